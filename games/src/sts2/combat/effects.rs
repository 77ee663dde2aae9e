//! The interpreter of [`Effect`]s.

use super::Combat;
use super::creature::{Slot, Who};
use super::damage::Targets;
use super::piles::{Card, CardRef, Zone};
use super::stack::Task;
use crate::sts2::rules::card::Traits;
use crate::sts2::rules::effect::{Aim, Amount, Count, Effect, ShivKind};
use crate::sts2::tables::{CardId, PowerId};

/// Where an effect comes from, and what it carries over from the effects before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Source {
    /// The card being played. Without one, damage and block are unpowered.
    pub card: Option<CardRef>,
    pub aim: Aim,
    pub target: Option<Slot>,
    pub x: i32,
    pub tally: i32,
}

impl Combat {
    /// Performs effects that no card play causes.
    pub(super) fn perform_unpowered(&mut self, effects: &[Effect]) {
        let mut source = Source { card: None, aim: Aim::All, target: None, x: 0, tally: 0 };
        for effect in effects {
            self.perform(effect, &mut source);
        }
    }

    pub(super) fn perform(&mut self, effect: &Effect, source: &mut Source) {
        if self.is_over() {
            return;
        }
        let upgraded = source.card.is_some_and(|card| self.piles[card].upgraded);
        let counts = *source;
        let value = |amount| evaluate(amount, upgraded, &counts);
        match *effect {
            Effect::Hits(damage, hits) => self.attack(source, value(damage), value(hits)),
            Effect::Block(block) => source.tally = self.defend(source, value(block)),
            Effect::Apply(power, amount) => {
                for target in self.targets(source) {
                    self.apply_power(target, power, value(amount));
                }
            }
            Effect::Gain(power, amount) => self.apply_power(Who::Player, power, value(amount)),
            Effect::Energy(energy) => self.energy = self.energy.saturating_add(value(energy)),
            Effect::Draw(count, traits) => self.draw(value(count), traits),
            Effect::HandDraw(count) => self.hand_draw += value(count),
            Effect::Choose(pick, count) => self.push(Task::Ask(pick, value(count) as u8)),
            Effect::DiscardHand { redraw } => source.tally = self.discard_hand(redraw),
            Effect::Shivs(count, kind) => self.create_shivs(value(count), kind, upgraded),
            Effect::ReplayShivs => {
                let left = self.exhausted_shivs().count() as u8;
                self.push(Task::ReplayShivs { left, target: source.target, upgrade: upgraded });
            }
            Effect::StripDefences => {
                for target in self.targets(source) {
                    self.creature_mut(target).block = 0;
                    self.remove_power(target, PowerId::ARTIFACT);
                }
            }
            Effect::Cheapen => {
                if let Some(card) = source.card {
                    self.piles[card].discount = self.piles[card].discount.saturating_add(1);
                }
            }
            Effect::MarkHand(traits) => {
                self.hand().into_iter().for_each(|card| self.piles[card].mark_this_turn(traits));
            }
            Effect::TakeDamage(damage) => self.deal_damage(&[Who::Player], value(damage)),
            Effect::LoseHp(loss) => self.lose_hp(Who::Player, value(loss)),
            Effect::Repeat(times, effect) => {
                (0..value(times)).for_each(|_| self.perform(effect, source));
            }
            Effect::IfTargetHas(power, effect) => {
                if source.target.is_some_and(|slot| self.enemy(slot).body.has(power)) {
                    self.perform(effect, source);
                }
            }
        }
    }

    /// The living enemies that the source aims at right now.
    fn targets(&mut self, source: &Source) -> Targets {
        let one = match source.aim {
            Aim::All => return self.living().map(Who::Enemy).collect(),
            Aim::Nobody => None,
            Aim::Chosen => source.target,
            Aim::Random => self.random_enemy(),
        };
        one.map(Who::Enemy).filter(|&who| self.is_alive(who)).into_iter().collect()
    }

    fn attack(&mut self, source: &Source, damage: i32, hits: i32) {
        for _ in 0..hits {
            let targets = self.targets(source);
            if self.is_over() || targets.is_empty() {
                break;
            }
            match source.card {
                Some(card) => _ = self.hit(Who::Player, &targets, damage + self.flat_bonus(card)),
                None => self.deal_damage(&targets, damage),
            }
        }
        if source.card.is_some() {
            self.remove_power(Who::Player, PowerId::VIGOR);
        }
    }

    /// Extra damage per hit that depends on which card hits.
    fn flat_bonus(&self, card: CardRef) -> i32 {
        match self.piles[card].id {
            CardId::SHIV => self.player.amount(PowerId::ACCURACY),
            _ => 0,
        }
    }

    /// Returns the block gained.
    fn defend(&mut self, source: &Source, base: i32) -> i32 {
        let block = if source.card.is_some() { self.card_block(base) } else { base };
        self.gain_block(Who::Player, block);
        block
    }

    fn create_shivs(&mut self, count: i32, kind: ShivKind, creator_upgraded: bool) {
        let mut shiv = Card::new(CardId::SHIV, kind == ShivKind::Matching && creator_upgraded);
        if kind == ShivKind::Inky {
            shiv.lasting = Traits::INKY;
        }
        for _ in 0..count {
            self.create_card(shiv, Zone::Hand);
        }
    }
}

fn evaluate(amount: Amount, upgraded: bool, source: &Source) -> i32 {
    let count = match amount.count {
        Count::Nothing => 0,
        Count::X => source.x,
        Count::Tally => source.tally,
    };
    let column = usize::from(upgraded);
    count.saturating_mul(amount.per[column].into()).saturating_add(amount.base[column].into())
}
