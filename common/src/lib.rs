//! What needs the list of games: the [`registry`] itself, the [`model`] file, and the [`rollout`]s
//! and [`snapshot`]s that actors and the learner exchange.
//!
//! The built-in agent plays one fight:
//!
//! ```
//! use deckhand_common::inference::Inference;
//! use deckhand_common::model::Model;
//! use deckhand_core::distribution;
//! use deckhand_core::environment::{EventKind, Start};
//! use deckhand_core::episode::EpisodeSeed;
//! use deckhand_core::rules::Rules;
//! use deckhand_core::vocabulary::EncodingMisses;
//!
//! let model = Model::load("silent".as_ref())?;
//! let policy = Inference::default().policy(&model)?;
//! let mut fight = model.game.simulator(None)?;
//! fight.reset(Start { seed: EpisodeSeed::evaluation(0, 0), stage: 0, rules: &Rules::default() })?;
//! while fight.advance()?.kind == EventKind::Question {
//!     let query = fight.query(&mut model.tokenizer(&mut EncodingMisses::default()))?;
//!     let scores = policy.evaluate(&query)?.scores;
//!     fight.answer(&distribution::best(&scores, &query.menu).picks)?;
//! }
//! assert!(fight.tally().hp_left > 0);
//! # anyhow::Ok(())
//! ```

pub mod explain;
pub mod inference;
pub mod model;
pub mod registry;
mod released;
pub mod rollout;
pub mod snapshot;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use self::released::*;
