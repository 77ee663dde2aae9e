//! Which policy versions lead up to the present weights.
//!
//! A crash rewinds a run to its checkpoint, and the version numbers after it are used again for
//! other weights and other vocabularies. So each start of the learner is a new lineage, which
//! remembers where it branched off from the earlier ones.

use deckhand_common::snapshot::PolicyVersion;
use serde::{Deserialize, Serialize};

const MAX_REMEMBERED: usize = 16;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Ancestry {
    /// Names the run. 0 in an older checkpoint, until its next start.
    #[serde(default)]
    run_id: u64,
    lineage: u64,
    /// The last surviving version of each earlier lineage, newest first.
    ancestors: Vec<PolicyVersion>,
}

impl Ancestry {
    /// Starts `lineage` from version `number` of the present one.
    pub(crate) fn branch(&mut self, number: u64, lineage: u64) {
        self.ancestors.insert(0, PolicyVersion { lineage: self.lineage, number });
        self.ancestors.truncate(MAX_REMEMBERED);
        self.lineage = lineage;
        if self.run_id == 0 {
            self.run_id = lineage;
        }
    }

    pub(crate) fn run_id(&self) -> u64 {
        self.run_id
    }

    pub(crate) fn lineage(&self) -> u64 {
        self.lineage
    }

    pub(crate) fn includes(&self, version: PolicyVersion) -> bool {
        let leads_to =
            |last: &PolicyVersion| last.lineage == version.lineage && version.number <= last.number;
        version.lineage == self.lineage || self.ancestors.iter().any(leads_to)
    }
}
