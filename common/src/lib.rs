//! What actors and the learner share: encoders, vocabularies, networks, the masked distribution,
//! rollouts and the model file. Nothing here knows of tokio, tonic or metrics.
//!
//! [`game`] and [`network`] hold the traits that keep the acting loop and PPO free of any one
//! game; [`sts2`] implements them itself, and two-player games through [`duel`] and [`circuit`].

pub mod beasty_bar;
pub mod circuit;
pub mod dataset;
pub mod distribution;
pub mod dominion;
pub mod duel;
pub mod files;
pub mod game;
pub mod inference;
pub mod model;
pub mod network;
pub mod ops;
pub mod query;
pub mod rollout;
pub mod rules;
pub mod snapshot;
pub mod sts2;
pub mod text;
pub mod vocabulary;

pub use deckhand_games::Rng;
