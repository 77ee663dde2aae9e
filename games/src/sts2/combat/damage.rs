//! Damage and block, in exact integer arithmetic.

use arrayvec::ArrayVec;

use super::creature::Who;
use super::effects::Source;
use super::exact::Exact;
use super::hooks::Subject;
use super::{Combat, SLOTS};
use crate::sts2::protocol::Outcome;
use crate::sts2::rules::card::Tag;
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
    /// Before block.
    pub damage: i32,
}

/// What bears on every hit of the player's attack in progress.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Boost {
    pub is_doubled: bool,
    pub is_tripled: bool,
    /// An enchantment has left half a point of damage.
    pub has_half: bool,
}

impl Combat {
    /// A powered hit's damage before block, which is also what an intent shows.
    pub(super) fn hit_damage(&self, attacker: Who, target: Who, base: i32) -> i32 {
        let (from, to) = (self.creature(attacker), self.creature(target));
        let boost = if attacker == Who::Player { self.boost } else { Boost::default() };
        let bonus = from.amount(STRENGTH) + from.amount(VIGOR) + to.amount(TAINTED);
        let mut damage = Exact::with_half(base.saturating_add(bonus), boost.has_half);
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
        for power in [FLUTTER, SOAR] {
            if to.has(power) {
                damage.percent(power.def().percent);
            }
        }
        if to.has(SURROUNDED) && self.is_behind(attacker) {
            damage.percent(SURROUNDED.def().percent);
        }
        if boost.is_tripled {
            damage.percent(GIGANTIFICATION.def().percent);
        }
        damage.double(i32::from(from.has(DOUBLE_DAMAGE)) + i32::from(boost.is_doubled));
        self.capped(target, damage.truncated())
    }

    /// One powered hit: everyone takes the damage, then come its triggers, then the deaths.
    pub(super) fn hit(&mut self, attacker: Who, targets: &[Who], base: i32) -> Toll {
        let mut toll = Toll::default();
        let boot = self.passive(RelicId::THE_BOOT).filter(|_| attacker == Who::Player);
        for &target in targets {
            let damage = self.hit_damage(attacker, target, base);
            toll.damage = toll.damage.saturating_add(damage);
            self.deal_damage(&[attacker], self.creature(target).amount(THORNS));
            let block = self.creature(target).block;
            let is_cut = self.land(target, damage, boot.unwrap_or(1));
            self.tell_powers(target, Event::Struck, Subject::default());
            if is_cut {
                toll.wounded.push(target);
                self.tell_powers(target, Event::Cut, Subject::default());
                self.tell_powers(attacker, Event::DrewBlood, Subject::default());
            } else if block >= damage.max(1) {
                self.tell_powers(attacker, Event::Parried, Subject::default());
            }
        }
        let venom = self.creature(attacker).amount(ENVENOM);
        if venom > 0 {
            toll.wounded.iter().for_each(|&who| self.afflict_one(who, POISON, venom, 1));
        }
        toll.kills = toll.wounded.iter().filter(|&&who| !self.is_alive(who)).count() as i32;
        self.settle(&toll.wounded);
        toll
    }

    /// Unpowered damage, which block absorbs.
    #[inline]
    pub(super) fn deal_damage(&mut self, targets: &[Who], damage: i32) {
        if damage > 0 {
            let wounds = |&target: &Who| self.land(target, self.capped(target, damage), 1);
            let wounded: Targets = targets.iter().copied().filter(wounds).collect();
            self.settle(&wounded);
        }
    }

    /// Unpowered damage that ignores block.
    pub(super) fn lose_hp(&mut self, who: Who, loss: i32) {
        if self.wound(who, self.capped(who, loss), 1) {
            self.settle(&[who]);
        }
    }

    pub(super) fn heal(&mut self, who: Who, hp: i32) {
        let creature = self.creature_mut(who);
        if creature.hp > 0 {
            creature.hp = creature.hp.saturating_add(hp).min(creature.max_hp);
        }
    }

    /// A gain heals as much. A loss takes only the HP above the new maximum.
    pub(super) fn change_max_hp(&mut self, change: i32) {
        self.player.max_hp = self.player.max_hp.saturating_add(change).max(1);
        self.heal(Who::Player, change.max(0));
    }

    /// Gives the block of a card that prints `base`, and returns it.
    pub(super) fn gain_card_block(&mut self, source: &mut Source, base: i32) -> i32 {
        if self.player.has(NO_BLOCK) {
            return 0;
        }
        let bonus = source.card.map_or(0, |card| {
            let card = &self.piles[card];
            let fastened =
                if card.def().tag == Tag::Defend { self.player.amount(FASTEN) } else { 0 };
            fastened + card.enchantment_def().map_or(0, |def| def.block.with_x(card.level))
        });
        let base = base.saturating_add(bonus);
        if base.saturating_add(self.player.amount(DEXTERITY)) > 0 && source.block_factor == 1 {
            let vambrace = self.spend_passive(RelicId::VAMBRACE).unwrap_or(1);
            let legion = self.call_on(RelicId::PAELS_LEGION).unwrap_or(1);
            source.block_factor = (vambrace * legion) as u8;
        }
        self.gain_powered_block(Who::Player, base, source.block_factor.into())
    }

    /// The block of a card or of a move, which Dexterity and Frail bear on.
    pub(super) fn gain_powered_block(&mut self, who: Who, base: i32, factor: i32) -> i32 {
        let creature = self.creature(who);
        let base = base.saturating_add(creature.amount(DEXTERITY));
        let mut block = Exact::new(base.saturating_mul(factor));
        if creature.has(FRAIL) {
            block.percent(FRAIL.def().percent);
        }
        self.add_block(who, block)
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
        match self.creature(target) {
            creature if creature.has(INTANGIBLE) => damage.min(1),
            creature if creature.has(HARD_TO_KILL) => damage.min(creature.amount(HARD_TO_KILL)),
            _ => damage,
        }
    }

    /// Damage meets block, and then HP. Returns whether any HP was lost.
    fn land(&mut self, target: Who, damage: i32, least_loss: i32) -> bool {
        let blocked = damage.min(self.creature(target).block);
        self.lose_block(target, blocked);
        let is_wounded = self.wound(target, damage - blocked, least_loss);
        if is_wounded && target == Who::Player {
            self.spend_passive(RelicId::LAVA_LAMP);
        }
        is_wounded
    }

    pub(super) fn lose_block(&mut self, who: Who, loss: i32) {
        let creature = self.creature_mut(who);
        creature.block -= loss;
        if loss > 0 && creature.block == 0 {
            self.tell_powers(who, Event::BlockBroken, Subject::default());
            if let Some(amount) = self.passive(RelicId::HAND_DRILL).filter(|_| who != Who::Player) {
                self.apply_power(who, VULNERABLE, amount);
            }
        }
    }

    /// Every loss of HP passes through here. Returns whether there was one.
    fn wound(&mut self, who: Who, mut loss: i32, least: i32) -> bool {
        let creature = self.creature(who);
        let mut limit = creature.has(HARDENED_SHELL).then(|| creature.amount(HARDENED_SHELL));
        if who == Who::Player {
            loss -= self.passive(RelicId::TUNGSTEN_ROD).unwrap_or(0);
            limit = limit.or(self.passive(RelicId::BEATING_REMNANT));
        }
        if let Some(limit) = limit {
            loss = loss.min(limit.saturating_sub(creature.lost));
        }
        if loss <= 0 || creature.hp == 0 || self.spend_stack(who, BUFFER) {
            return false;
        }
        let loss = if self.spend_stack(who, SLIPPERY) { least } else { loss.max(least) };
        let creature = self.creature_mut(who);
        creature.hp = (creature.hp - loss).max(0);
        creature.lost = creature.lost.saturating_add(loss);
        true
    }

    /// What follows a loss of HP: the survivors' triggers, then the deaths.
    fn settle(&mut self, wounded: &[Who]) {
        for &who in wounded {
            if self.is_alive(who) {
                self.tell_powers(who, Event::Hurt, Subject::default());
                match who {
                    Who::Player => self.fire(Event::Wounded),
                    Who::Enemy(slot) => self.interrupt_if_wounded_enough(slot),
                }
            }
        }
        for &who in wounded {
            match who {
                _ if self.is_alive(who) => {}
                Who::Player => self.face_death(),
                Who::Enemy(slot) => self.kill(slot),
            }
        }
    }

    /// A potion saves the player, or else Lizard Tail, or the fight is lost.
    fn face_death(&mut self) {
        let potion = self.spend_reviving_potion();
        let Some(percent) = potion.or_else(|| self.spend_passive(RelicId::LIZARD_TAIL)) else {
            return self.finish(Outcome::Loss);
        };
        self.player.hp = self.player.share_of_max_hp(percent).max(1);
        if potion.is_some() {
            self.after_potion();
        }
    }
}
