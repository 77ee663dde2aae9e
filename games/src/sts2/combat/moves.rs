//! Enemies choosing and making their moves.

use rand::RngExt;

use super::Combat;
use super::creature::{Slot, Who};
use super::enemy::{Correction, Enemy, Presence};
use super::piles::{Card, Zone};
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

    fn holds(&self, slot: Slot, condition: Condition) -> bool {
        match condition {
            Condition::MaySummon { after_moves, max_summons } => {
                let mut intended = self.living().flat_map(|other| self.enemy(other).intended());
                self.enemy(slot).history.count >= after_moves
                    && self.summons < max_summons
                    && self.free_slot(Place::First).is_some()
                    && !intended.any(|deed| matches!(deed, Deed::Summon(..)))
            }
            Condition::Has(power) => self.enemy(slot).body.has(power),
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

    pub(super) fn take_enemy_turn(&mut self, slot: Slot) {
        let enemy = self.enemy_mut(slot);
        match enemy.presence {
            Presence::Vacant => {}
            Presence::Downed => {
                enemy.presence = Presence::Standing;
                enemy.body.hp = enemy.body.max_hp;
            }
            Presence::Standing if enemy.just_arrived => {}
            Presence::Standing if enemy.stunned => enemy.stunned = false,
            Presence::Standing => {
                enemy.moved = true;
                let extra = enemy.extra();
                for deed in enemy.current_move().deeds {
                    if !self.is_over() && self.is_alive(Who::Enemy(slot)) {
                        self.perform_deed(slot, deed, extra);
                    }
                }
            }
        }
    }

    fn perform_deed(&mut self, slot: Slot, deed: &Deed, extra: Correction) {
        let (who, level) = (Who::Enemy(slot), self.ascension);
        match *deed {
            Deed::Attack(damage, hits) => {
                self.enemy_attack(who, damage.at(level) + extra.damage, hits.at(level) + extra.hits)
            }
            Deed::Block(block) => self.gain_block(who, block.at(level)),
            Deed::Gain(power, amount) => self.apply_power(who, power, amount.at(level)),
            Deed::Inflict(power, amount) => self.apply_power(Who::Player, power, amount.at(level)),
            Deed::AddCards(id, count) => {
                for _ in 0..count {
                    self.create_card(Card::plain(id), Zone::Discard);
                }
            }
            Deed::ShuffleIn(id) => self.shuffle_in(Card::plain(id)),
            Deed::Heal(hp) => self.heal(who, hp.at(level)),
            Deed::Store(damage) => self.enemy_mut(slot).stored += damage.at(level),
            Deed::StorePower(power) => {
                self.enemy_mut(slot).stored = self.creature(who).amount(power);
                self.remove_power(who, power);
            }
            Deed::Summon(id, place) => self.summon(id, place),
            Deed::Escape => self.remove_enemy(slot),
            Deed::Die => self.kill(slot),
        }
    }

    fn enemy_attack(&mut self, who: Who, damage: i32, hits: i32) {
        let mut wounds = 0;
        for _ in 0..hits {
            if !self.is_over() && self.is_alive(who) {
                wounds += self.hit(who, &[Who::Player], damage).wounded.len() as i32;
            }
        }
        self.remove_power(who, PowerId::VIGOR);
        self.apply_power(who, PowerId::STRENGTH, wounds * self.creature(who).amount(PowerId::SUCK));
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
