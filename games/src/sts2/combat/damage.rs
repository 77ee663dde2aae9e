//! Damage and block, in exact integer arithmetic.

use arrayvec::ArrayVec;

use super::creature::Who;
use super::effects::Source;
use super::{Combat, SLOTS};
use crate::sts2::protocol::Outcome;
use crate::sts2::rules::trigger::Event;
use crate::sts2::tables::PowerId::*;
use crate::sts2::tables::RelicId;

/// Those whom one hit lands on together.
pub(super) type Targets = ArrayVec<Who, SLOTS>;

/// What one hit did.
#[derive(Default)]
pub(super) struct Toll {
    /// Those who lost HP.
    pub wounded: Targets,
    pub kills: i32,
}

impl Combat {
    /// A powered hit's damage before block, which is also what an intent shows.
    pub(super) fn hit_damage(&self, attacker: Who, target: Who, base: i32) -> i32 {
        let (from, to) = (self.creature(attacker), self.creature(target));
        let mut damage =
            Exact::new(base.saturating_add(from.amount(STRENGTH) + from.amount(VIGOR)));
        if from.has(WEAK) {
            let krane = self.passive(RelicId::PAPER_KRANE).filter(|_| target == Who::Player);
            damage.percent(krane.unwrap_or(WEAK.def().percent));
        }
        if to.has(VULNERABLE) {
            damage.percent(VULNERABLE.def().percent);
        }
        if from.has(SHRINK) {
            damage.percent(SHRINK.def().percent);
        }
        if to.has(SLOW) {
            damage.percent(self.plays().saturating_mul(SLOW.def().percent).saturating_add(100));
        }
        if from.has(TRACKING) && to.has(WEAK) {
            damage.percent(100 + from.amount(TRACKING));
        }
        damage.double(i32::from(from.has(DOUBLE_DAMAGE)) + i32::from(self.doubled_attack));
        self.capped(target, damage.truncated())
    }

    /// One powered hit: everyone takes the damage, then come its triggers, then the deaths.
    pub(super) fn hit(&mut self, attacker: Who, targets: &[Who], base: i32) -> Toll {
        let mut wounded = Targets::new();
        for &target in targets {
            let damage = self.hit_damage(attacker, target, base);
            self.deal_damage(&[attacker], self.creature(target).amount(THORNS));
            let unblocked = self.absorb(target, damage);
            if self.wound(target, unblocked) {
                wounded.push(target);
            }
        }
        let venom = self.creature(attacker).amount(ENVENOM);
        if venom > 0 {
            wounded.iter().for_each(|&who| self.afflict_one(who, POISON, venom, 1));
        }
        let kills = wounded.iter().filter(|&&who| !self.is_alive(who)).count() as i32;
        self.settle(&wounded);
        Toll { wounded, kills }
    }

    /// Unpowered damage, which block absorbs.
    #[inline]
    pub(super) fn deal_damage(&mut self, targets: &[Who], damage: i32) {
        if damage > 0 {
            let wounds = |&target: &Who| {
                let unblocked = self.absorb(target, self.capped(target, damage));
                self.wound(target, unblocked)
            };
            let wounded: Targets = targets.iter().copied().filter(wounds).collect();
            self.settle(&wounded);
        }
    }

    /// Unpowered damage that ignores block.
    pub(super) fn lose_hp(&mut self, who: Who, loss: i32) {
        if self.wound(who, self.capped(who, loss)) {
            self.settle(&[who]);
        }
    }

    pub(super) fn heal(&mut self, who: Who, hp: i32) {
        let creature = self.creature_mut(who);
        creature.hp = creature.hp.saturating_add(hp).min(creature.max_hp);
    }

    /// Gives the block of a card that prints `base`, and returns it.
    pub(super) fn gain_card_block(&mut self, source: &mut Source, base: i32) -> i32 {
        let base = base.saturating_add(self.player.amount(DEXTERITY));
        if base > 0
            && source.block_factor == 1
            && let Some(factor) = self.spend_passive(RelicId::VAMBRACE)
        {
            source.block_factor = factor as u8;
        }
        let mut block = Exact::new(base.saturating_mul(source.block_factor.into()));
        if self.player.has(FRAIL) {
            block.percent(FRAIL.def().percent);
        }
        self.add_block(Who::Player, block)
    }

    /// Unpowered block.
    pub(super) fn gain_block(&mut self, who: Who, block: i32) {
        if !self.is_over() {
            self.add_block(who, Exact::new(block));
        }
    }

    fn add_block(&mut self, who: Who, mut block: Exact) -> i32 {
        let creature = self.creature_mut(who);
        block.double(creature.amount(SHADOWMELD));
        let block = block.truncated();
        creature.block = creature.block.saturating_add(block);
        block
    }

    fn capped(&self, target: Who, damage: i32) -> i32 {
        if self.creature(target).has(INTANGIBLE) { damage.min(1) } else { damage }
    }

    /// Returns what gets through the block.
    fn absorb(&mut self, target: Who, damage: i32) -> i32 {
        let creature = self.creature_mut(target);
        let blocked = damage.min(creature.block);
        creature.block -= blocked;
        damage - blocked
    }

    /// Every loss of HP passes through here. Returns whether there was one.
    fn wound(&mut self, who: Who, mut loss: i32) -> bool {
        let creature = self.creature(who);
        let mut limit = creature.has(HARDENED_SHELL).then(|| creature.amount(HARDENED_SHELL));
        if who == Who::Player {
            loss -= self.passive(RelicId::TUNGSTEN_ROD).unwrap_or(0);
            limit = limit.or(self.passive(RelicId::BEATING_REMNANT));
        }
        if let Some(limit) = limit {
            loss = loss.min(limit.saturating_sub(creature.lost));
        }
        if loss <= 0 || creature.hp == 0 {
            return false;
        }
        let loss = if self.spend_stack(who, SLIPPERY) { 1 } else { loss };
        let creature = self.creature_mut(who);
        creature.hp = (creature.hp - loss).max(0);
        creature.lost = creature.lost.saturating_add(loss);
        true
    }

    /// What follows a loss of HP: the survivors' triggers, then the deaths.
    fn settle(&mut self, wounded: &[Who]) {
        for &who in wounded {
            match who {
                _ if !self.is_alive(who) => {}
                Who::Player => self.fire(Event::Wounded),
                Who::Enemy(slot) => self.interrupt_if_wounded_enough(slot),
            }
        }
        for &who in wounded {
            match who {
                _ if self.is_alive(who) => {}
                Who::Player => match self.spend_passive(RelicId::LIZARD_TAIL) {
                    Some(percent) => self.player.hp = self.player.share_of_max_hp(percent).max(1),
                    None => self.finish(Outcome::Loss),
                },
                Who::Enemy(slot) => self.kill(slot),
            }
        }
    }
}

/// A number that is multiplied exactly and truncated once, as the game's decimals are. Floats
/// would make 90 x 0.7 come to 62.
struct Exact {
    numerator: i64,
    denominator: i64,
}

impl Exact {
    fn new(amount: i32) -> Self {
        Self { numerator: amount.max(0).into(), denominator: 1 }
    }

    fn percent(&mut self, percent: i32) {
        self.numerator = self.numerator.saturating_mul(percent.max(0).into());
        self.denominator *= 100;
    }

    fn double(&mut self, times: i32) {
        self.numerator = self.numerator.saturating_mul(1 << times.clamp(0, 31));
    }

    fn truncated(self) -> i32 {
        // Most numbers have no multiplier, and a division is slow.
        let Self { numerator, denominator } = self;
        let whole = if denominator > 1 { numerator / denominator } else { numerator };
        whole.try_into().unwrap_or(i32::MAX)
    }
}
