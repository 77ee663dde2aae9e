//! A rollout on its way from the gRPC service to the training thread.

use std::time::Duration;

use deckhand_common::rollout::{Earlier, Ending, Rollout, SourceKind};
use deckhand_core::two_player::Opponent;
use deckhand_core::whole_run::RunResult;

use crate::target_policy::TargetPolicy;

/// A rollout that training can trust.
pub(crate) struct Delivery {
    pub rollout: Rollout,
    /// One for each step in a run that searches, and otherwise none.
    pub search_policies: Vec<TargetPolicy>,
    /// In a two-player game.
    pub opponent: Option<Opponent>,
    /// Against that opponent. It is the rollout's ending, unless a truncated game had a winner.
    pub result: Ending,
    /// If it ends a whole run.
    pub run: Option<RunResult>,
    pub source: SourceKind,
    /// The episode goes on in a later delivery.
    pub continues: bool,
    pub earlier: Earlier,
    pub playing: Duration,
    /// The actor and the game, fit for the log.
    pub sender: String,
}

impl Delivery {
    /// The frames before a crash cannot be trusted.
    pub fn usable_steps(&self) -> usize {
        if self.rollout.ending == Ending::Aborted { 0 } else { self.rollout.steps.len() }
    }
}
