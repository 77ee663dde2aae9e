//! What an actor sends the learner: an episode or a piece of one, as one player lived it.

use anyhow::{Context, Result, ensure};
use deckhand_core::episode::EpisodeStats;
pub use deckhand_core::episode::MAX_STEPS;
#[doc(hidden)]
pub use deckhand_core::episode::{EpisodeStats as Tally, MAX_MAGNITUDE, Verdict};
use deckhand_core::query::{Head, MAX_OBSERVATION_WORDS, Picks, Query};
use deckhand_core::vocabulary::{EncodingMisses, MAX_ID_BYTES, MAX_NEW_IDS};

use crate::model::Model;
use crate::snapshot::PolicyVersion;

/// Bound on an episode's turns and HP.
pub const MAX_TALLY: u32 = 10_000;

/// What a rollout was played on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SourceKind {
    /// A game outside the actor, reached through a mod or the game socket.
    Real,
    /// A simulator inside the actor.
    Simulator,
}

impl SourceKind {
    /// In the order of their numbers.
    pub const ALL: [Self; 2] = [Self::Real, Self::Simulator];

    /// The `source` label in metrics.
    pub fn label(self) -> &'static str {
        match self {
            Self::Real => "real",
            Self::Simulator => "simulator",
        }
    }
}

/// The part of an episode that earlier pieces carried.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Earlier {
    /// Their steps.
    pub steps: u32,
    /// The sum of their rewards.
    pub reward: f32,
}

/// What one player did in an episode, or in a piece of one.
#[derive(Clone, Debug, PartialEq)]
pub struct Rollout {
    /// The policy that played its first step.
    pub version: PolicyVersion,
    /// Of the curriculum.
    pub stage: u32,
    /// In the order played.
    pub steps: Vec<Transition>,
    /// What followed the last step.
    pub ending: Ending,
    /// The episode's figures so far.
    pub tally: EpisodeStats,
    /// What the encoder could not represent.
    pub gaps: EncodingMisses,
}

/// One answer to one query, with all that is needed to reproduce its log-prob.
#[derive(Clone, Debug, PartialEq)]
pub struct Transition {
    /// What was asked.
    pub query: Query,
    /// What was answered.
    pub picks: Picks,
    /// Of that answer, under the policy that gave it.
    pub log_prob: f32,
    /// That policy's value of the position.
    pub value: f32,
    /// Earned between this answer and this player's next query.
    pub reward: f32,
}

/// How a rollout ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// The episode was played to its end.
    Terminal(Verdict),
    /// Cut at the step cap or at the end of a piece; `next_value` is the value of the state that
    /// followed.
    Truncated {
        /// What the advantages bootstrap from.
        next_value: f32,
    },
    /// The game crashed, stalled or left. Counted, never trained on.
    Aborted,
}

impl Ending {
    /// Every value of [`Self::label`].
    pub const LABELS: [&str; 5] = ["win", "loss", "draw", "truncated", "aborted"];

    /// The `outcome` label in metrics.
    pub fn label(self) -> &'static str {
        Self::LABELS[match self {
            Self::Terminal(verdict) => verdict as usize,
            Self::Truncated { .. } => 3,
            Self::Aborted => 4,
        }]
    }
}

impl Rollout {
    /// Checks everything that training relies on. `model` is the newest of the run: its
    /// vocabulary covers that of every earlier version. `draft` is the rule of that name.
    pub fn check(&self, model: &Model, draft: bool) -> Result<()> {
        ensure!(self.steps.len() <= MAX_STEPS as usize, "more than {MAX_STEPS} steps");
        let EpisodeStats { turns, hp_lost, hp_left } = self.tally;
        for (name, count) in [("turns", turns), ("hp_lost", hp_lost), ("hp_left", hp_left)] {
            ensure!(count <= MAX_TALLY, "{name} {count} is above {MAX_TALLY}");
        }
        let new_ids = &self.gaps.new_ids;
        ensure!(new_ids.len() <= MAX_NEW_IDS, "more than {MAX_NEW_IDS} new ids");
        ensure!(new_ids.iter().all(|(_, id)| id.len() <= MAX_ID_BYTES), "a new id is too long");
        if let Ending::Truncated { next_value } = self.ending {
            check_number("next_value", next_value)?;
        }
        let trains =
            if draft { "card rewards alone, from the simulator" } else { "no card rewards" };
        for (index, step) in self.steps.iter().enumerate() {
            ensure!(
                (step.query.head == Head::DRAFT) == draft,
                "step {index}: this run trains on {trains}"
            );
            step.check(model).with_context(|| format!("step {index}"))?;
        }
        Ok(())
    }
}

impl Transition {
    fn check(&self, model: &Model) -> Result<()> {
        check_within("reward", self.reward, model.game.limits().reward)?;
        check_number("value", self.value)?;
        check_number("log_prob", self.log_prob)?;
        ensure!(self.log_prob < 1e-3, "log_prob {} is positive", self.log_prob);
        ensure!(self.query.observation.len() <= MAX_OBSERVATION_WORDS, "oversized observation");
        self.query.menu.check(&self.picks)?;
        model.network.check(&self.query, &model.vocabulary)
    }
}

fn check_number(name: &str, number: f32) -> Result<()> {
    check_within(name, number, MAX_MAGNITUDE)
}

fn check_within(name: &str, number: f32, limit: f32) -> Result<()> {
    ensure!(number.abs() <= limit, "{name} {number} is not within ±{limit}");
    Ok(())
}
