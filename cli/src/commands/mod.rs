//! A module for each command, and what several of them share.

pub mod actor;
mod attached;
pub mod bench;
pub mod curriculum;
pub mod eval;
pub mod explain;
pub mod export;
pub mod learner;
pub mod play;
mod players;
pub mod record;
pub mod rollback;
mod setup;
pub mod sim;
mod sources;
mod strength;
pub mod train;
mod training;

use std::time::Duration;

use deckhand_common::inference::Inference;
use deckhand_learner::settings::within;

use crate::flags::Given;

/// How a command was called, beside the values of its own flags.
pub struct Invocation {
    pub json: bool,
    pub given: Given,
}

/// For every command that plays with a network.
#[derive(Clone, Copy, clap::Args)]
pub struct InferenceArgs {
    /// What runs the network at each decision: `kernels`, Deckhand's own and faster, or `candle`, the
    /// reference
    #[arg(long, value_enum, default_value_t, hide_possible_values = true)]
    pub inference: Inference,
}

fn seconds(text: &str) -> Result<Duration, String> {
    within(0.001..=1e6)(text).map(Duration::from_secs_f64)
}
