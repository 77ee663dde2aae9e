//! The interpreter of [`Effect`]s.

use super::Combat;
use super::creature::{Slot, Who};
use super::draw::Draw;
use super::hooks::Subject;
use super::piles::{CardRef, Zone};
use super::stack::Task;
use crate::sts2::protocol::Outcome;
use crate::sts2::rules::card::Kind;
use crate::sts2::rules::effect::{Aim, Amount, Count, Effect};
use crate::sts2::rules::pick::Pick;
use crate::sts2::tables::{MonsterId, PowerId, RelicId};

/// Where an effect comes from, and what it carries over from the effects before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Source {
    /// The card being played. Without one, damage and block are unpowered.
    pub card: Option<CardRef>,
    /// The card that set a relic or a power off.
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
        let small = |amount| value(amount).clamp(0, u8::MAX.into()) as u8;
        match effect {
            Effect::Hits(damage, hits) => {
                source.tally = self.attack(source, value(damage), value(hits), false);
            }
            Effect::EchoingHit(damage) => _ = self.attack(source, value(damage), 1, true),
            Effect::GreedyHit(damage, gold) => {
                self.attack_for_gold(source, value(damage), value(gold))
            }
            Effect::DamageOthers(damage) => self.damage_others(source, value(damage)),
            Effect::DoubleAttack => self.boost.is_doubled = true,
            Effect::Apply(power, amount) => self.afflict(source, *power, value(amount)),
            Effect::Raise(power) => self.raise(*power),
            Effect::StripDefences => self.strip_defences(source),
            Effect::TriggerPoison => {
                self.targets(source).into_iter().for_each(|who| self.trigger_poison(who));
            }
            Effect::Stun => self.targets(source).into_iter().for_each(|who| self.stun(who)),
            Effect::SetHp(hp) => {
                for who in self.targets(source) {
                    self.creature_mut(who).hp = (*hp).into();
                }
            }

            Effect::Block(block) if source.card.is_some() => {
                source.tally = self.gain_card_block(source, value(block));
            }
            Effect::Block(block) | Effect::PlainBlock(block) => {
                self.gain_block(Who::Player, value(block))
            }
            Effect::Gain(power, amount) => self.apply_power(Who::Player, *power, value(amount)),
            Effect::GainCopy(power, amount, held) => {
                self.gain_copy(*power, value(amount), value(held))
            }
            Effect::Energy(energy) => self.gain_energy(value(energy)),
            Effect::Heal(hp) => self.heal(Who::Player, value(hp)),
            Effect::HealPercent(percent) => {
                self.heal(Who::Player, self.player.share_of_max_hp((*percent).into()));
            }
            Effect::MaxHp(change) => self.change_max_hp(value(change)),
            Effect::Gold(change) => self.change_gold(value(change)),
            Effect::TakeDamage(damage) => self.deal_damage(&[Who::Player], value(damage)),
            Effect::LoseHp(loss) => self.lose_hp(Who::Player, value(loss)),
            Effect::Perish => {
                self.player.hp = 0;
                self.finish(Outcome::Loss);
            }
            Effect::GainPotion(brew) => self.brew(*brew),
            Effect::FillPotionSlots => self.fill_potion_slots(),

            Effect::Draw(count, traits) => {
                let draw = Draw::extra(small(count), *traits);
                source.tally = self.draw(Draw { is_tallied: source.card.is_some(), ..draw });
            }
            Effect::HandDraw(count) => self.hand_draw += value(count),
            Effect::Choose(pick, count) => self.push(Task::Ask(*pick, small(count))),
            Effect::Offer(batch, count, pick) => {
                self.push(Task::Offer { batch: *batch, count: *count, pick: *pick });
            }
            Effect::Duplicate(copies) => self.push(Task::Ask(Pick::Duplicate(small(copies)), 1)),
            Effect::DiscardHand { redraw } => source.tally = self.discard(&self.hand(), *redraw),
            Effect::ExhaustHand => self.exhaust_all(&self.hand()),
            Effect::ShuffleAllIn => {
                self.piles.send_all(Zone::Hand, Zone::Draw);
                self.reshuffle();
            }
            Effect::FetchRares => self.fetch_rares(),
            Effect::FetchPower => self.fetch_power(),
            Effect::Shivs(count, kind) => self.create_shivs(value(count), *kind, upgraded),
            Effect::Create(batch, count) => self.create_batch(batch, small(count), upgraded),
            Effect::CopyToHand(traits) => {
                source.subject.into_iter().for_each(|card| self.copy(card, *traits))
            }

            Effect::ReplayShivs => {
                let left = self.exhausted_shivs().count() as u8;
                self.push(Task::ReplayShivs { left, target: source.target, upgrade: upgraded });
            }
            Effect::PlayFromTop(count) => self.play_from_top(small(count)),
            Effect::PlayFromDrawPile(count) => {
                self.push(Task::PlayFromDrawPile { left: small(count) })
            }
            Effect::PlayDiscardedAttacks(count) => self.play_discarded_attacks(small(count)),
            Effect::PlayLeftmost(left) => self.push(Task::PlayLeftmost { left: *left }),
            Effect::RepeatLastAttack => self.repeat_last_attack(),

            Effect::AddCost(cost) => {
                source.card.into_iter().for_each(|card| self.add_cost(card, *cost))
            }
            Effect::Return => source.card.into_iter().for_each(|card| self.mark_returning(card)),
            Effect::GrowCopies(damage) => {
                let damage = small(damage);
                source.card.into_iter().for_each(|card| self.grow_copies(card, damage));
            }
            Effect::MarkHand(traits) => self.mark_hand(*traits),
            Effect::MarkBasics(traits) => self.mark_basics(*traits),
            Effect::FreeRandomCard => self.free_random_card(),
            Effect::CapHandCosts => self.cap_hand_costs(upgraded),
            Effect::RollHandCosts => self.roll_hand_costs(),
            Effect::RollCost => source.subject.into_iter().for_each(|card| self.roll_cost(card)),
            Effect::GiveReplays(replays) => self.give_replays(small(replays)),
            Effect::Upgrade(which) => self.upgrade(*which, source),

            Effect::Repeat(times, effect) => {
                (0..value(times)).for_each(|_| self.perform(effect, source));
            }
            Effect::IfTargetHas(power, effect) => {
                if source.target.is_some_and(|slot| self.enemy(slot).body.has(*power)) {
                    self.perform(effect, source);
                }
            }
            Effect::If(only, effects) => {
                if self.notices(*only, Subject { card: source.subject, ..Subject::default() }) {
                    self.perform_all(effects, source);
                }
            }
        }
    }

    /// Work that one of them leaves on the stack waits for them all.
    pub(super) fn perform_all(&mut self, effects: &[Effect], source: &mut Source) {
        effects.iter().for_each(|effect| self.perform(effect, source));
    }

    pub(super) fn gain_energy(&mut self, energy: i32) {
        self.energy = self.energy.saturating_add(energy).max(0);
    }

    pub(super) fn change_gold(&mut self, change: i32) {
        if change > 0 && self.passive(RelicId::ECTOPLASM).is_some() {
            return;
        }
        self.gold = self.gold.saturating_add(change).max(0);
        self.ledger.gold_earned = self.ledger.gold_earned.saturating_add(change.max(0));
        if let Some(hp) = self.passive(RelicId::DRAGON_FRUIT).filter(|_| change > 0) {
            self.change_max_hp(hp);
        }
    }

    fn raise(&mut self, power: PowerId) {
        for who in self.targets(&Source::unpowered(Aim::All)) {
            if self.creature(who).has(power) {
                self.change_power(who, power, 1);
            }
        }
    }

    fn strip_defences(&mut self, source: &Source) {
        for target in self.targets(source) {
            self.remove_power(target, PowerId::ARTIFACT);
            self.lose_block(target, self.creature(target).block);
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
            Count::Plays => self.plays(),
            Count::AllPlays => self.earlier_plays.saturating_add(self.plays()),
            Count::DrawPile => self.piles.zone(Zone::Draw).len() as i32,
            Count::DiscardPile => self.piles.zone(Zone::Discard).len() as i32,
            Count::Block => self.player.block,
            Count::Turn => self.turn,
            Count::TargetDebuffs => source.target.map_or(0, |slot| {
                let powers = self.enemy(slot).body.powers.iter();
                powers.filter(|held| held.id.def().counts_as_debuff(held.amount.into())).count()
                    as i32
            }),
            Count::Stored => {
                self.find_living(MonsterId::AEONGLASS).map_or(0, |slot| self.enemy(slot).stored)
            }
        }
    }
}
