//! What is left to do of a played card.

use super::card::Card;
use crate::Seat;

/// Militia's victim discards down to this.
pub const MILITIA_HAND: u32 = 3;

/// The kind of choice that an effect is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the choice that it names")]
pub enum Task {
    /// Carry the card out from its beginning. All the others are choices.
    Resolve,
    Discard,
    Trash,
    Play,
    Gain,
    TopDeck,
}

impl Task {
    /// In the order of their numbers.
    pub const ALL: [Self; 6] =
        [Self::Resolve, Self::Discard, Self::Trash, Self::Play, Self::Gain, Self::TopDeck];
}

/// A card's text that is still being resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effect {
    /// The card whose text it is.
    pub cause: Card,
    /// Who chooses, or whose card it is.
    pub seat: Seat,
    /// What it is waiting for.
    pub task: Task,
    /// The highest cost of a gain, or the most picks that Chapel and Poacher take.
    pub limit: u8,
    /// Picks so far.
    pub picked: u8,
    /// Cellar and Chapel pick in the order of the ids, so that each set has one sequence of moves.
    pub lowest: Card,
}

impl Effect {
    pub(super) fn new(cause: Card, seat: Seat, task: Task) -> Self {
        Self { cause, seat, task, limit: 0, picked: 0, lowest: Card::Copper }
    }

    /// The next part of the same card.
    pub(super) fn then(self, task: Task) -> Self {
        Self::new(self.cause, self.seat, task)
    }

    pub(super) fn up_to(self, limit: u8) -> Self {
        Self { limit, ..self }
    }

    /// The same choice, after a pick.
    pub(super) fn after(self, pick: Card) -> Self {
        let is_ordered = matches!(self.cause, Card::Cellar | Card::Chapel);
        let lowest = if is_ordered { pick } else { self.lowest };
        Self { picked: self.picked + 1, lowest, ..self }
    }
}
