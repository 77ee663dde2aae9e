//! All that an actor needs to play, published by the learner as one immutable value.

use deckhand_core::rules::Rules;
use serde::{Deserialize, Serialize};

use crate::model::Model;

/// Names one set of weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PolicyVersion {
    /// Random for each start of the learner. A crash loses the newest versions and their numbers
    /// are used again; this tells the two apart.
    pub lineage: u64,
    /// The updates behind them.
    pub number: u64,
}

/// What actors play with, until the next one.
#[derive(Clone)]
pub struct Snapshot {
    /// See [`PolicyVersion::lineage`].
    pub lineage: u64,
    /// The newest weights and vocabulary.
    pub model: Model,
    /// Of the curriculum.
    pub stage: u32,
    /// The run's settings.
    pub rules: Rules,
}

impl Snapshot {
    /// That of its model.
    pub fn version(&self) -> PolicyVersion {
        PolicyVersion { lineage: self.lineage, number: self.model.version }
    }
}
