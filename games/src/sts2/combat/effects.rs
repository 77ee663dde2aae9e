//! The interpreter of [`Effect`]s.

use super::Combat;
use super::creature::{Slot, Who};
use super::piles::{CardRef, Zone};
use super::stack::Task;
use crate::sts2::rules::card::Kind;
use crate::sts2::rules::effect::{Aim, Amount, Count, Effect};
use crate::sts2::tables::PowerId;

/// Where an effect comes from, and what it carries over from the effects before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Source {
    /// The card being played. Without one, damage and block are unpowered.
    pub card: Option<CardRef>,
    /// The card that set a relic off.
    pub subject: Option<CardRef>,
    pub aim: Aim,
    pub target: Option<Slot>,
    pub x: i32,
    pub tally: i32,
    /// Multipliers that a relic has granted to this play.
    pub block_factor: u8,
    pub debuff_factor: u8,
}

impl Source {
    pub fn unpowered(aim: Aim) -> Self {
        Self {
            card: None,
            subject: None,
            aim,
            target: None,
            x: 0,
            tally: 0,
            block_factor: 1,
            debuff_factor: 1,
        }
    }
}

impl Combat {
    pub(super) fn perform(&mut self, effect: &Effect, source: &mut Source) {
        if self.is_over() {
            return;
        }
        let upgraded = source.card.is_some_and(|card| self.piles[card].upgraded);
        let value = |amount| self.evaluate(amount, upgraded, source);
        match effect {
            Effect::Hits(damage, hits) => self.attack(source, value(damage), value(hits), false),
            Effect::EchoingHit(damage) => self.attack(source, value(damage), 1, true),
            Effect::DoubleAttack => self.doubled_attack = true,
            Effect::Block(block) if source.card.is_some() => {
                source.tally = self.gain_card_block(source, value(block));
            }
            Effect::Block(block) => self.gain_block(Who::Player, value(block)),
            Effect::Apply(power, amount) => self.afflict(source, *power, value(amount)),
            Effect::Gain(power, amount) => self.apply_power(Who::Player, *power, value(amount)),
            Effect::Energy(energy) => self.gain_energy(value(energy)),
            Effect::Heal(hp) => self.heal(Who::Player, value(hp)),
            Effect::TakeDamage(damage) => self.deal_damage(&[Who::Player], value(damage)),
            Effect::LoseHp(loss) => self.lose_hp(Who::Player, value(loss)),
            Effect::StripDefences => self.strip_defences(source),
            Effect::TriggerPoison => {
                self.targets(source).into_iter().for_each(|who| self.trigger_poison(who));
            }
            Effect::Draw(count, traits) => source.tally = self.draw(value(count), *traits),
            Effect::HandDraw(count) => self.hand_draw += value(count),
            Effect::Choose(pick, count) => self.push(Task::Ask(*pick, value(count) as u8)),
            Effect::DiscardHand { redraw } => source.tally = self.discard(&self.hand(), *redraw),
            Effect::Shivs(count, kind) => self.create_shivs(value(count), *kind, upgraded),
            Effect::ReplayShivs => {
                let left = self.exhausted_shivs().count() as u8;
                self.push(Task::ReplayShivs { left, target: source.target, upgrade: upgraded });
            }
            Effect::Cheapen => source.card.into_iter().for_each(|card| self.cheapen(card)),
            Effect::CopyToHand => source.subject.into_iter().for_each(|card| self.copy(card)),
            Effect::RandomCard(traits) => self.create_random_card(*traits),
            Effect::MarkHand(traits) => self.mark_hand(*traits),
            Effect::MarkBasics(traits) => self.mark_basics(*traits),
            Effect::FreeRandomCard => self.free_random_card(),
            Effect::UpgradeHand => self.upgrade_hand(),
            Effect::UpgradeInDrawPile => self.upgrade_in_draw_pile(),
            Effect::Repeat(times, effect) => {
                (0..value(times)).for_each(|_| self.perform(effect, source));
            }
            Effect::IfTargetHas(power, effect) => {
                if source.target.is_some_and(|slot| self.enemy(slot).body.has(*power)) {
                    self.perform(effect, source);
                }
            }
        }
    }

    pub(super) fn gain_energy(&mut self, energy: i32) {
        self.energy = self.energy.saturating_add(energy).max(0);
    }

    fn strip_defences(&mut self, source: &Source) {
        for target in self.targets(source) {
            self.creature_mut(target).block = 0;
            self.remove_power(target, PowerId::ARTIFACT);
        }
    }

    #[inline]
    fn evaluate(&self, amount: &Amount, upgraded: bool, source: &Source) -> i32 {
        let column = usize::from(upgraded);
        let (base, per) = (amount.base[column].into(), amount.per[column].into());
        if per == 0 {
            return base;
        }
        self.count(amount.count, source).saturating_mul(per).saturating_add(base)
    }

    fn count(&self, count: Count, source: &Source) -> i32 {
        let hand = self.piles.zone(Zone::Hand);
        match count {
            Count::Nothing => 0,
            Count::X => source.x,
            Count::Tally => source.tally,
            Count::Hand => hand.len() as i32,
            Count::SkillsInHand => {
                hand.iter().filter(|&&card| self.kind(card) == Kind::Skill).count() as i32
            }
            Count::AttacksPlayed => self.played[Kind::Attack as usize],
            Count::Discarded => self.discarded,
            Count::Drawn => self.drawn,
            Count::EnemyPoison => {
                self.living().map(|slot| self.enemy(slot).body.amount(PowerId::POISON)).sum()
            }
        }
    }
}
