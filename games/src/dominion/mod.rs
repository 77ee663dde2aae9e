//! Dominion for two players: the base set, second edition. `docs/dominion.md` has the rulings.
//!
//! A [`Game`] runs the turns, and keeps what is left to do of each played card as an [`Effect`] on
//! a stack. Each player gets a [`View`], which is all that a [`Bot`], an [`Engine`] or a
//! network sees.

mod action;
mod bot;
mod card;
mod choices;
mod counts;
mod effect;
mod engine;
mod game;
mod history;
mod kingdom;
mod paired_shuffle;
mod player;
#[cfg(test)]
mod tests;
mod texts;
mod view;

pub use self::action::{ACTIONS, Move};
pub use self::bot::Bot;
pub use self::card::{Bonus, CARDS, Card};
pub use self::counts::Counts;
pub use self::effect::{Effect, MILITIA_HAND, Task};
pub use self::engine::Engine;
pub use self::game::{Game, MAX_TURNS, Phase, Turn};
pub use self::history::{Deed, Event, HISTORY, History, News};
pub use self::kingdom::{KINGDOM, Kingdom, KingdomError, PILES, Piles};
pub use self::player::Zones;
pub use self::view::{Opponent, SHOWN_EFFECTS, View};
