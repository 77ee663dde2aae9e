//! Rules, state types, simulators and scripted baselines, a module per game.
//!
//! This crate knows nothing of tensors, tokio or I/O.

pub mod sts2;

/// The generator behind every seeded draw: fast, serialisable and the same on every platform.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;
