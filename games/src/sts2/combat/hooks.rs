//! Telling powers of [`Event`]s. Powers that only change a number are read where that number is
//! computed.

use arrayvec::ArrayVec;

use super::creature::{Held, MAX_POWERS, Slot, Who};
use super::piles::CardRef;
use super::reactions::Reacting;
use super::stack::Task;
use super::{Combat, SLOTS};
use crate::sts2::rules::power::Expiry;
use crate::sts2::rules::trigger::Event;
use crate::sts2::tables::{MonsterId, PowerId};

/// What an event concerns.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Subject {
    pub card: Option<CardRef>,
    /// Energy that the card's play took.
    pub paid: i32,
    pub monster: Option<MonsterId>,
    /// The player ended the turn with no block, whatever a listener has given since.
    pub had_no_block: bool,
}

impl Subject {
    pub fn card(card: CardRef) -> Self {
        Self { card: Some(card), ..Self::default() }
    }
}

impl Combat {
    #[inline(always)]
    pub(super) fn fire(&mut self, event: Event) {
        self.fire_about(event, Subject::default());
    }

    /// Tells the player's powers, the relics and then each enemy's powers, oldest first. Inlined,
    /// so that the event's bit is a constant and one that nobody hears costs three tests.
    #[inline(always)]
    pub(super) fn fire_about(&mut self, event: Event, subject: Subject) {
        self.tell_powers(Who::Player, event, subject);
        if self.relics_hear.has(event) {
            self.tell_relics(event, subject);
        }
        self.tell_enemies(event, subject);
    }

    /// The same for a moment of the turn, where a prompt holds up the relics that come after it.
    #[inline(always)]
    pub(super) fn announce(&mut self, event: Event) {
        let depth = self.stack.len();
        self.tell_powers(Who::Player, event, Subject::default());
        if self.stack.len() > depth {
            self.push_at(depth, Task::Announce { event, relic: 0 });
        } else if self.relics_hear.has(event) {
            self.announce_from(event, 0);
        } else {
            self.tell_enemies(event, Subject::default());
        }
    }

    pub(super) fn announce_from(&mut self, event: Event, first_relic: u8) {
        let depth = self.stack.len();
        for relic in first_relic..self.relics.len() as u8 {
            self.tell_relic(relic.into(), event, Subject::default());
            if self.stack.len() > depth {
                return self.push_at(depth, Task::Announce { event, relic: relic + 1 });
            }
        }
        self.tell_enemies(event, Subject::default());
    }

    #[inline(always)]
    fn tell_enemies(&mut self, event: Event, subject: Subject) {
        if self.enemies_hear.has(event) {
            for slot in 0..SLOTS as Slot {
                self.tell_powers(Who::Enemy(slot), event, subject);
            }
        }
    }

    #[inline(always)]
    pub(super) fn tell_powers(&mut self, owner: Who, event: Event, subject: Subject) {
        if self.creature(owner).heard.has(event) {
            self.tell_listening_powers(owner, event, subject);
        }
    }

    fn tell_listening_powers(&mut self, owner: Who, event: Event, subject: Subject) {
        // Reactions add and remove powers: those added must not hear this event.
        let ids = self.creature(owner).powers.iter().map(|held| held.id);
        let ids: ArrayVec<_, MAX_POWERS> = ids.filter(|id| id.def().hears.has(event)).collect();
        let depth = self.stack.len();
        for id in ids {
            if self.is_over() {
                return;
            }
            let queued = self.stack.len() - depth;
            let Some(held) = self.creature_mut(owner).held_mut(id) else { continue };
            if event == Event::BeforePlay {
                held.before_play = held.amount;
            }
            let Held { amount, before_play, .. } = *held;
            let amount = if event == Event::AfterPlay { before_play } else { amount };
            for &(on, reaction) in id.def().reactions {
                if on.owned_by(owner.side()) == event && amount != 0 && !self.waits(owner, id) {
                    self.react(
                        reaction,
                        Reacting { owner, id, amount: amount.into(), event, subject },
                    );
                }
            }
            self.wear_off(owner, id, event, subject);
            // The older power's work goes first.
            self.stack[depth..].rotate_left(queued);
        }
    }

    fn wear_off(&mut self, owner: Who, id: PowerId, event: Event, subject: Subject) {
        let def = id.def();
        match def.expiry {
            Expiry::Ends(at) if at.owned_by(owner.side()) == event => self.remove_power(owner, id),
            Expiry::Ticks(at) if at.owned_by(owner.side()) == event => self.tick(owner, id),
            _ if owner == Who::Player
                && def.dies_with.is_some()
                && def.dies_with == subject.monster =>
            {
                self.remove_power(owner, id);
            }
            _ => {}
        }
    }

    fn tick(&mut self, owner: Who, id: PowerId) {
        if !self.waits(owner, id) && self.creature(owner).amount(id) > 0 {
            self.change_power(owner, id, -1);
        }
    }

    /// True once for a new power that sits out its first tick.
    fn waits(&mut self, owner: Who, id: PowerId) -> bool {
        let is_waiting = |held: &mut Held| std::mem::take(&mut held.count) > 0;
        id.def().waits_on.is_some() && self.creature_mut(owner).held_mut(id).is_some_and(is_waiting)
    }
}
