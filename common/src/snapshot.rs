//! All that an actor needs to play, published by the learner as one immutable value.

use serde::{Deserialize, Serialize};

use crate::model::Model;
use crate::rules::Rules;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PolicyVersion {
    /// Random for each start of the learner. A crash loses the newest versions and their numbers
    /// are used again; this tells the two apart.
    pub lineage: u64,
    pub number: u64,
}

#[derive(Clone)]
pub struct Snapshot {
    pub lineage: u64,
    pub model: Model,
    pub stage: u32,
    pub rules: Rules,
}

impl Snapshot {
    pub fn version(&self) -> PolicyVersion {
        PolicyVersion { lineage: self.lineage, number: self.model.version }
    }
}
