//! The pieces in which an episode travels.

use std::time::{Duration, Instant};

use deckhand_common::rollout::{Earlier, Ending, Rollout, Transition};
use deckhand_common::snapshot::PolicyVersion;
use deckhand_core::episode::{EpisodeStats, Verdict};
use deckhand_core::two_player::Opponent;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_core::whole_run::RunResult;

/// Time alone cuts no shorter piece, whose advantages would rest mostly on the bootstrap.
const MIN_TIMED_STEPS: usize = 16;

/// A piece ends at whichever comes first.
#[derive(Clone, Copy, Debug)]
pub struct PieceLimits {
    /// After this many steps.
    pub steps: usize,
    /// Or after this long.
    pub time: Duration,
}

impl PieceLimits {
    /// Limits that are never reached.
    pub const WHOLE_EPISODES: Self = Self { steps: usize::MAX, time: Duration::MAX };
}

/// One seat's consecutive steps, or a whole inner episode. Unless it ends an episode, it bootstraps
/// from the next state.
pub struct Piece {
    /// Its steps.
    pub rollout: Rollout,
    /// Whether the episode goes on in a later piece.
    pub continues: bool,
    /// What the episode's earlier pieces held.
    pub earlier: Earlier,
    /// The newest version that acted, of the same lineage as the rollout's.
    pub last_version: u64,
    /// Since the previous piece, of either seat.
    pub inference: Duration,
    /// In a two-player game.
    pub opponent: Option<Opponent>,
    /// With the last piece of a whole run.
    pub run: Option<RunResult>,
    /// With the last piece of a custom game of several seats: how this one stood against the others.
    pub standing: Option<Verdict>,
    /// For each step, the search's chance of each option. Empty where it did not search.
    pub search_policies: Vec<Vec<f32>>,
}

/// A seat's steps since its last piece.
#[derive(Default)]
pub(super) struct Unsent {
    pub steps: Vec<Transition>,
    /// The policy that played each.
    versions: Vec<PolicyVersion>,
    search_policies: Vec<Vec<f32>>,
    earlier: Earlier,
    /// When the first was played.
    since: Option<Instant>,
}

impl Unsent {
    pub fn push(&mut self, step: Transition, version: PolicyVersion, search_policy: Vec<f32>) {
        self.since.get_or_insert_with(Instant::now);
        self.steps.push(step);
        self.versions.push(version);
        self.search_policies.push(search_policy);
    }

    /// To the latest step. Before the first, it counts only towards the episode's return.
    pub fn pay(&mut self, reward: f32) {
        *self.steps.last_mut().map_or(&mut self.earlier.reward, |step| &mut step.reward) += reward;
    }

    /// Splits off all but the newest step, if they make a piece, and gives that one's value.
    pub fn cut(&mut self, limits: PieceLimits) -> Option<(Self, f32)> {
        let (count, since) = (self.steps.len().checked_sub(1)?, self.since?);
        if count < limits.steps && (count < MIN_TIMED_STEPS || since.elapsed() < limits.time) {
            return None;
        }
        let next_value = self.steps[count].value;
        let (steps, versions) = (self.steps.split_off(count), self.versions.split_off(count));
        let earlier = Earlier {
            steps: self.earlier.steps.saturating_add(count as u32),
            reward: self.earlier.reward + self.steps.iter().map(|step| step.reward).sum::<f32>(),
        };
        let search_policies = self.search_policies.split_off(count);
        let rest = Self { steps, versions, search_policies, earlier, since: Some(Instant::now()) };
        Some((std::mem::replace(self, rest), next_value))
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
    pub fn piece(
        self,
        unsent: Unsent,
        ending: Ending,
        tally: EpisodeStats,
        inference: Duration,
    ) -> Piece {
        let Self { stage, version_at_reset, opponent } = self;
        let Unsent { steps, versions, search_policies, earlier, .. } = unsent;
        let version = versions.first().copied().unwrap_or(version_at_reset);
        let last = versions.iter().rfind(|each| each.lineage == version.lineage);
        let last_version = last.unwrap_or(&version).number;
        let rollout =
            Rollout { version, stage, steps, ending, tally, gaps: EncodingMisses::default() };
        Piece {
            rollout,
            continues: false,
            earlier,
            last_version,
            inference,
            opponent,
            run: None,
            standing: None,
            search_policies,
        }
    }
}
