//! Rules, state types, simulators and scripted baselines, a module per game.
//!
//! This crate knows nothing of tensors, tokio or I/O.

pub mod beasty_bar;
pub mod dominion;
mod seat;
pub mod sts2;

pub use self::seat::{IllegalAction, Seat};

/// The generator behind every seeded draw: fast, serialisable and the same on every platform.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;
