//! Beasty Bar for two players, scored by points. `docs/beasty-bar.md` has the rules.
//!
//! The [`Board`] is all that is public, and resolves a [`Move`]. A [`Game`] adds the hands and the
//! decks, and gives each player a [`View`], which is all that a [`Baseline`] or a network sees.

mod action;
mod baseline;
mod board;
mod card;
mod game;
#[cfg(test)]
mod tests;

pub use self::action::{ACTIONS, Move};
pub use self::baseline::Baseline;
pub use self::board::Board;
pub use self::card::{CARDS, Card, SPECIES, Species};
pub use self::game::{Game, View};

/// A queue of this length is emptied to two at the end of the turn.
pub const QUEUE: usize = 5;

/// The cards that a player holds, while their deck lasts.
pub const HAND: usize = 4;
