//! All that one player may know.

use arrayvec::ArrayVec;

use super::card::Card;
use super::counts::Counts;
use super::effect::{Effect, Task};
use super::game::{Game, Turn};
use super::history::History;
use super::kingdom::Piles;
use super::player::Zones;
use crate::Seat;

/// From the top of the stack.
pub const SHOWN_EFFECTS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct View {
    pub observer: Seat,
    pub turn: Turn,
    pub piles: Piles,
    pub supply: Counts,
    pub trash: Counts,
    pub own: Zones,
    /// The top card of the observer's deck and the next, if the observer put them there.
    pub known_top: [Option<Card>; 2],
    pub opponent: Opponent,
    /// The top one first.
    pub effects: ArrayVec<Effect, SHOWN_EFFECTS>,
    pub history: History,
}

/// Every gain and trashing is public, so the collection is known exactly. Where its cards are is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opponent {
    pub owned: Counts,
    pub hand_size: u8,
    pub deck_size: u8,
    pub discard_size: u8,
}

impl View {
    pub fn is_own_turn(&self) -> bool {
        self.turn.seat == self.observer
    }

    /// The choice that a card is asking of the observer.
    pub fn question(&self) -> Option<Effect> {
        self.effects.first().copied().filter(|effect| effect.task != Task::Resolve)
    }

    /// Plays that Throne Rooms have yet to repeat.
    pub fn repeats(&self) -> usize {
        self.effects.iter().filter(|effect| effect.task == Task::Resolve).count()
    }
}

impl Game {
    pub fn view(&self, observer: Seat) -> View {
        let theirs = self.zones(observer.other());
        let size = |zone: Counts| u8::try_from(zone.size()).unwrap_or(u8::MAX);
        // That the other player has a choice, and their picks so far, would tell of their cards.
        let is_shown = |effect: &Effect| effect.seat == observer || effect.task == Task::Resolve;
        View {
            observer,
            turn: self.turn,
            piles: self.piles,
            supply: self.supply,
            trash: self.trash,
            own: *self.zones(observer),
            known_top: self.players[observer].known_top(),
            opponent: Opponent {
                owned: theirs.owned(),
                hand_size: size(theirs.hand),
                deck_size: size(theirs.deck),
                discard_size: size(theirs.discard),
            },
            effects: self
                .stack
                .iter()
                .rev()
                .copied()
                .filter(is_shown)
                .take(SHOWN_EFFECTS)
                .collect(),
            history: self.histories[observer].clone(),
        }
    }
}
