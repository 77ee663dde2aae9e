//! How powers and relics react to [`Event`]s. Powers that only change a number are read where
//! that number is computed.

use std::mem;

use super::creature::{Held, Slot, Who};
use super::stack::Task;
use super::{Combat, MAX_HAND, SLOTS};
use crate::sts2::rules::effect::Pick;
use crate::sts2::rules::trigger::Event::{self, *};
use crate::sts2::rules::trigger::{Expiry, When};
use crate::sts2::tables::PowerId::{self, *};
use crate::sts2::tables::RelicId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Relic {
    pub id: RelicId,
    pub counter: u8,
}

impl Combat {
    /// Tells the player's powers, the relics and then each enemy's powers, oldest first.
    pub(super) fn fire(&mut self, event: Event) {
        self.tell_powers(Who::Player, event);
        for index in 0..self.relics.len() {
            self.tell_relic(index, event);
        }
        for slot in 0..SLOTS as Slot {
            self.tell_powers(Who::Enemy(slot), event);
        }
    }

    #[inline]
    fn tell_powers(&mut self, owner: Who, event: Event) {
        if self.creature(owner).powers.is_empty() {
            return;
        }
        // Reactions add and remove powers: those added must not hear this event.
        for Held { id, .. } in self.creature(owner).powers.clone() {
            if !self.is_over()
                && let Some(&mut held) = self.creature_mut(owner).held_mut(id)
            {
                self.react(owner, held, event);
                self.wear_off(owner, id, event);
            }
        }
    }

    fn react(&mut self, owner: Who, held: Held, event: Event) {
        let (amount, before_play) = (i32::from(held.amount), i32::from(held.before_play));
        let own = owner.side();
        match (held.id, event) {
            (id, BeforePlay) => {
                if let Some(held) = self.creature_mut(owner).held_mut(id) {
                    held.before_play = held.amount;
                }
            }
            (AFTERIMAGE, AfterPlay(_)) => self.gain_block(owner, before_play),
            (BLOCK_NEXT_TURN, BlockCleared) => self.gain_block(owner, amount),
            (CONSTRICT, Ended(side)) if side == own => self.deal_damage(&[owner], amount),
            (DRAW_CARDS_NEXT_TURN | TOOLS_OF_THE_TRADE, BeforeHandDraw) => self.hand_draw += amount,
            (ENERGY_NEXT_TURN, EnergyReset) => self.energy += amount,
            (PLATING, Started(side)) if side == own && self.turn > 1 => {
                self.change_power(owner, PLATING, -1);
            }
            (PLATING, Ending(side)) if side == own => self.gain_block(owner, amount),
            (POISON, Started(side)) if side == own => {
                self.lose_hp(owner, amount);
                self.spend_stack(owner, POISON);
            }
            (RAVENOUS, Died(_)) => {
                self.stun(owner);
                self.apply_power(owner, STRENGTH, amount);
            }
            (RITUAL, Ended(side)) if side == own && !self.skips_tick(owner, RITUAL) => {
                self.apply_power(owner, STRENGTH, amount);
            }
            (STRANGLE, AfterPlay(_)) => self.lose_hp(owner, before_play),
            (TOOLS_OF_THE_TRADE, AfterHandDraw) => {
                self.push(Task::Ask(Pick::Discard, amount.clamp(0, MAX_HAND as i32) as u8));
            }
            (WRAITH_FORM, Started(side)) if side == own => {
                self.apply_power(owner, DEXTERITY, -amount);
            }
            _ => {}
        }
    }

    fn wear_off(&mut self, owner: Who, id: PowerId, event: Event) {
        match id.def().expiry {
            Expiry::Ends(at) if at == event => self.remove_power(owner, id),
            Expiry::Ticks(at) if at == event && !self.skips_tick(owner, id) => {
                self.spend_stack(owner, id);
            }
            _ => {}
        }
    }

    /// True once for a fresh power.
    fn skips_tick(&mut self, owner: Who, id: PowerId) -> bool {
        self.creature_mut(owner).held_mut(id).is_some_and(|held| mem::take(&mut held.fresh))
    }

    fn stun(&mut self, who: Who) {
        if let Who::Enemy(slot) = who {
            self.enemy_mut(slot).stunned = true;
        }
    }

    fn tell_relic(&mut self, index: usize, event: Event) {
        let relic = &mut self.relics[index];
        let def = relic.id.def();
        if def.on != event {
            return;
        }
        let due = match def.when {
            When::Turns(first, last) => (first..=last).contains(&self.turn),
            When::Every(period) => {
                relic.counter = (relic.counter + 1) % period;
                relic.counter == 0
            }
        };
        if due {
            self.perform_unpowered(def.effects);
        }
    }
}
