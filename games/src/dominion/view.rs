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

/// All that one player may know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct View {
    /// Whose view it is.
    pub observer: Seat,
    /// The turn in progress, which may be the other player's.
    pub turn: Turn,
    /// The cards of this game.
    pub piles: Piles,
    /// The cards left in the piles.
    pub supply: Counts,
    /// The cards that have been trashed.
    pub trash: Counts,
    /// The observer's cards, with the deck in no order.
    pub own: Zones,
    /// The top card of the observer's deck and the next, if the observer put them there.
    pub known_top: [Option<Card>; 2],
    /// What is known of the other player's.
    pub opponent: Opponent,
    /// The top one first.
    pub effects: ArrayVec<Effect, SHOWN_EFFECTS>,
    /// The latest events that the observer saw.
    pub history: History,
}

/// Every gain and trashing is public, so the collection is known exactly. Where its cards are is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opponent {
    /// All of their cards.
    pub owned: Counts,
    /// The cards in their hand.
    pub hand_size: u8,
    /// The cards in their deck.
    pub deck_size: u8,
    /// The cards in their discard pile.
    pub discard_size: u8,
}

impl View {
    /// False for the victim of an attack.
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
    /// What one player may know.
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
