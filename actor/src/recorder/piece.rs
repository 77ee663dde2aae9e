//! The pieces in which an episode travels.

use std::time::Duration;

use deckhand_common::duel::Opponent;
use deckhand_common::rollout::{Earlier, Ending, Rollout, Tally, Transition};
use deckhand_common::snapshot::PolicyVersion;
use deckhand_common::vocabulary::Gaps;

/// One seat's consecutive steps. Unless it ends the episode, it bootstraps from the next state.
pub struct Piece {
    pub rollout: Rollout,
    pub continues: bool,
    pub earlier: Earlier,
    /// The newest version that acted, of the same lineage as the rollout's.
    pub last_version: u64,
    /// Since the previous piece, of either seat.
    pub inference: Duration,
    /// In a two-player game.
    pub opponent: Option<Opponent>,
}

/// A seat's steps since its last piece.
#[derive(Default)]
pub(super) struct Unsent {
    pub steps: Vec<Transition>,
    /// The policy that played each.
    versions: Vec<PolicyVersion>,
    earlier: Earlier,
}

impl Unsent {
    pub fn push(&mut self, step: Transition, version: PolicyVersion) {
        self.steps.push(step);
        self.versions.push(version);
    }

    /// Splits off the first `count` steps, once there is one more, and gives that one's value.
    pub fn cut(&mut self, count: usize) -> Option<(Self, f32)> {
        let next_value = self.steps.get(count)?.value;
        let (steps, versions) = (self.steps.split_off(count), self.versions.split_off(count));
        let earlier = Earlier {
            steps: self.earlier.steps + count as u32,
            reward: self.earlier.reward + self.steps.iter().map(|step| step.reward).sum::<f32>(),
        };
        Some((std::mem::replace(self, Self { steps, versions, earlier }), next_value))
    }
}

/// What the pieces of one episode have in common.
#[derive(Clone, Copy)]
pub(super) struct EpisodeInfo {
    pub stage: u32,
    pub version_at_reset: PolicyVersion,
    pub opponent: Option<Opponent>,
}

impl EpisodeInfo {
    pub fn piece(self, unsent: Unsent, ending: Ending, tally: Tally, inference: Duration) -> Piece {
        let Self { stage, version_at_reset, opponent } = self;
        let Unsent { steps, versions, earlier } = unsent;
        let version = versions.first().copied().unwrap_or(version_at_reset);
        let last = versions.iter().rfind(|each| each.lineage == version.lineage);
        let last_version = last.unwrap_or(&version).number;
        let rollout = Rollout { version, stage, steps, ending, tally, gaps: Gaps::default() };
        Piece { rollout, continues: false, earlier, last_version, inference, opponent }
    }
}
