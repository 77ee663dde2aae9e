//! Enemies choosing their moves, and having them interrupted.

use rand::RngExt;

use super::Combat;
use super::creature::{Slot, Who};
use super::enemy::{Enemy, Presence};
use crate::sts2::rules::monster::{Condition, Deed, Limit, Next, Place};
use crate::sts2::rules::power::Blow;
use crate::sts2::tables::PowerId;

impl Combat {
    /// Follows the move graph, if the enemy has made its current move.
    pub(super) fn advance_move(&mut self, slot: Slot) {
        let enemy = self.enemy_mut(slot);
        enemy.just_arrived = false;
        enemy.startled = false;
        if enemy.presence != Presence::Vacant && enemy.moved {
            enemy.history.record(enemy.current);
            let next = &enemy.current_move().next;
            self.roll_move(slot, next);
        }
    }

    pub(super) fn roll_move(&mut self, slot: Slot, next: &Next) {
        let index = match *next {
            Next::Then(name) => self.enemy(slot).id.def().move_index(name),
            Next::Random(branches) => roll_branch(self.enemy_mut(slot), branches),
            Next::If(condition, yes, no) => {
                return self.roll_move(slot, if self.holds(slot, condition) { yes } else { no });
            }
        };
        self.enemy_mut(slot).intend(index);
    }

    pub(super) fn holds(&self, slot: Slot, condition: Condition) -> bool {
        let enemy = self.enemy(slot);
        match condition {
            Condition::MaySummon { after_moves, max_summons } => {
                let mut intended = self.living().flat_map(|other| self.enemy(other).intended());
                enemy.history.count >= after_moves
                    && self.summons < max_summons
                    && self.free_slot(Place::First).is_some()
                    && !intended.any(|deed| matches!(deed, Deed::Summon(..)))
            }
            Condition::Has(power) => enemy.body.has(power),
            Condition::HasFewer(power, amount) => enemy.body.amount(power) < amount,
            Condition::StoredLess(number) => enemy.stored < number,
            Condition::EnemiesAtMost(count) => self.living().count() <= count,
            Condition::Lives(id) => self.find_living(id).is_some(),
            Condition::BelowHalfHp => enemy.body.hp < enemy.body.max_hp / 2,
            Condition::HasMade(name) => enemy.history.has_made(enemy.id.def().move_index(name)),
            Condition::InOddSlot => slot % 2 == 1,
        }
    }

    /// The damage per hit and the number of hits that the enemy's intent shows.
    pub(super) fn intended_attack(&self, slot: Slot) -> Option<(i32, i32)> {
        let (enemy, level) = (self.enemy(slot), self.ascension);
        enemy.intended().iter().find_map(|deed| {
            let Deed::Attack(damage, hits) = deed else { return None };
            let extra = enemy.extra();
            let base = damage.at(level) + extra.damage;
            let hits = hits.at(level) + extra.hits;
            Some((self.hit_damage(Who::Enemy(slot), Who::Player, base), hits))
        })
    }

    /// Follows a loss of HP that the enemy survived.
    pub(super) fn interrupt_if_wounded_enough(&mut self, slot: Slot) {
        let body = &self.enemy(slot).body;
        let due = body.powers.iter().find_map(|held| {
            let interrupt = held.id.def().interrupt.as_ref()?;
            let deep = interrupt.on == Blow::DeepWound && body.hp <= held.amount.into();
            (deep || interrupt.on == Blow::Wound).then_some((held.id, interrupt))
        });
        if let Some((id, interrupt)) = due {
            for &power in interrupt.removes.iter().chain([&id]) {
                self.remove_power(Who::Enemy(slot), power);
            }
            let enemy = self.enemy_mut(slot);
            enemy.switch_to(interrupt.then);
            enemy.stunned = true;
        }
    }

    pub(super) fn stun(&mut self, who: Who) {
        if let Who::Enemy(slot) = who {
            self.enemy_mut(slot).stunned = true;
        }
    }

    /// Takes a stack of a power. With the last the owner is stunned, and then makes the move
    /// named, or else the one after its pending move.
    pub(super) fn wear_down(&mut self, owner: Who, power: PowerId, then: Option<&str>) {
        self.spend_stack(owner, power);
        let Who::Enemy(slot) = owner else { return };
        let enemy = self.enemy_mut(slot);
        if enemy.body.has(power) {
            return;
        }
        enemy.stunned = true;
        match then {
            Some(name) => enemy.switch_to(name),
            None => {
                enemy.history.record(enemy.current);
                let next = &enemy.current_move().next;
                self.roll_move(slot, next);
            }
        }
    }
}

fn roll_branch(enemy: &mut Enemy, branches: &[(&str, u8, Limit)]) -> u8 {
    let (def, history) = (enemy.id.def(), enemy.history);
    let allowed = branches.iter().filter_map(|&(name, weight, limit)| {
        let index = def.move_index(name);
        (!history.bars(index, limit)).then_some((index, u32::from(weight)))
    });
    let total: u32 = allowed.clone().map(|(_, weight)| weight).sum();
    let mut roll = enemy.dice.random_range(0..total.max(1));
    for (index, weight) in allowed {
        if roll < weight {
            return index;
        }
        roll -= weight;
    }
    def.move_index(branches[0].0)
}
