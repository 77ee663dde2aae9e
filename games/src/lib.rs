//! Rules, state types, simulators and scripted baselines, a module per game.
//!
//! This crate knows nothing of tensors, tokio or I/O.
//!
//! A fight of Slay the Spire 2, played at random:
//!
//! ```
//! use deckhand_games::Rng;
//! use deckhand_games::sts2::{Combat, Curriculum};
//! use rand::SeedableRng;
//!
//! let (stage, seed) = (0, 7);
//! let setup = Curriculum::parse(Curriculum::BUILT_IN)?.setup(stage, seed, None)?;
//! let mut fight = Combat::new(&setup)?;
//! fight.play_randomly(&mut Rng::seed_from_u64(0));
//! assert!(fight.outcome().is_some());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod beasty_bar;
pub mod dominion;
mod seat;
pub mod sts2;

pub use self::seat::{IllegalAction, Seat};

/// The generator behind every seeded draw: fast, serialisable and the same on every platform.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;
