//! Damage and block, in exact integer arithmetic.

use arrayvec::ArrayVec;

use super::creature::Who;
use super::{Combat, SLOTS};
use crate::sts2::protocol::Outcome;
use crate::sts2::tables::PowerId::*;

/// Those whom one hit lands on together.
pub(super) type Targets = ArrayVec<Who, SLOTS>;

impl Combat {
    /// A powered hit's damage before block, which is also what an intent shows.
    pub(super) fn hit_damage(&self, attacker: Who, target: Who, base: i32) -> i32 {
        let (from, to) = (self.creature(attacker), self.creature(target));
        let multipliers =
            [(from.has(WEAK), 3, 4), (to.has(VULNERABLE), 3, 2), (from.has(SHRINK), 7, 10)];
        let damage = scale(base + from.amount(STRENGTH) + from.amount(VIGOR), &multipliers);
        self.capped(target, damage)
    }

    /// One powered hit: everyone takes the damage, and only then does anyone die.
    /// Returns whether it cost HP.
    pub(super) fn hit(&mut self, attacker: Who, targets: &[Who], base: i32) -> bool {
        let mut wounded = false;
        for &target in targets {
            let damage = self.hit_damage(attacker, target, base);
            self.deal_damage(&[attacker], self.creature(target).amount(THORNS));
            let unblocked = self.absorb(target, damage);
            wounded |= self.wound(target, unblocked);
        }
        self.settle_deaths(targets);
        wounded
    }

    /// Unpowered damage, which block absorbs.
    pub(super) fn deal_damage(&mut self, targets: &[Who], damage: i32) {
        if damage > 0 {
            for &target in targets {
                let unblocked = self.absorb(target, self.capped(target, damage));
                self.wound(target, unblocked);
            }
            self.settle_deaths(targets);
        }
    }

    /// Unpowered damage that ignores block.
    pub(super) fn lose_hp(&mut self, who: Who, loss: i32) {
        self.wound(who, self.capped(who, loss));
        self.settle_deaths(&[who]);
    }

    /// What a card that prints `base` block gives.
    pub(super) fn card_block(&self, base: i32) -> i32 {
        scale(base + self.player.amount(DEXTERITY), &[(self.player.has(FRAIL), 3, 4)])
    }

    pub(super) fn gain_block(&mut self, who: Who, block: i32) {
        if !self.is_over() {
            let creature = self.creature_mut(who);
            creature.block = creature.block.saturating_add(block);
        }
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
    fn wound(&mut self, who: Who, loss: i32) -> bool {
        if loss <= 0 || !self.is_alive(who) {
            return false;
        }
        let loss = if self.spend_stack(who, SLIPPERY) { 1 } else { loss };
        let creature = self.creature_mut(who);
        creature.hp = (creature.hp - loss).max(0);
        true
    }

    fn settle_deaths(&mut self, hurt: &[Who]) {
        for &who in hurt {
            match who {
                _ if self.is_alive(who) => {}
                Who::Player => self.finish(Outcome::Loss),
                Who::Enemy(slot) => self.kill(slot),
            }
        }
    }
}

/// Multiplies by each `(applies, numerator, denominator)` and truncates once, as the game's
/// decimals do. Floats would make 90 x 0.7 come to 62.
fn scale(amount: i32, multipliers: &[(bool, i64, i64)]) -> i32 {
    let (mut numerator, mut denominator) = (i64::from(amount.max(0)), 1);
    for &(applies, times, over) in multipliers {
        if applies {
            numerator *= times;
            denominator *= over;
        }
    }
    (numerator / denominator).try_into().unwrap_or(i32::MAX)
}
