//! What an actor sends the learner: an episode or a piece of one, as one player lived it.

use std::cmp::Ordering;

use anyhow::{Context, Result, ensure};

use crate::duel::Seat;
use crate::model::Model;
use crate::query::{Head, MAX_OBSERVATION_WORDS, Picks, Query};
use crate::snapshot::PolicyVersion;
use crate::vocabulary::{Gaps, MAX_ID_BYTES, MAX_NEW_IDS};

/// The highest step cap, and so the longest rollout.
pub const MAX_STEPS: u32 = 4096;
/// Bound on a reward, value or log-prob. Past it, squared errors would swamp a whole batch.
pub const MAX_MAGNITUDE: f32 = 1e4;
/// Bound on an episode's turns and HP.
pub const MAX_TALLY: u32 = 10_000;

/// What a rollout was played on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SourceKind {
    /// A game outside the actor, reached through a mod or the game socket.
    Real,
    Simulator,
}

impl SourceKind {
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
    pub steps: u32,
    pub reward: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rollout {
    /// The oldest policy that acted in the episode.
    pub version: PolicyVersion,
    pub stage: u32,
    pub steps: Vec<Transition>,
    pub ending: Ending,
    pub tally: Tally,
    pub gaps: Gaps,
}

/// One answer to one query, with all that is needed to reproduce its log-prob.
#[derive(Clone, Debug, PartialEq)]
pub struct Transition {
    pub query: Query,
    pub picks: Picks,
    pub log_prob: f32,
    pub value: f32,
    /// Earned between this answer and the next query.
    pub reward: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Terminal(Verdict),
    /// Cut at the step cap or at the end of a piece; `next_value` is the value of the state that
    /// followed.
    Truncated {
        next_value: f32,
    },
    /// The game crashed, stalled or left. Counted, never trained on.
    Aborted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Win,
    Loss,
    Draw,
}

impl Verdict {
    /// From a comparison of one's own score with the other's.
    pub fn of(comparison: Ordering) -> Self {
        match comparison {
            Ordering::Greater => Self::Win,
            Ordering::Less => Self::Loss,
            Ordering::Equal => Self::Draw,
        }
    }

    /// What the first seat's verdict means for `seat`.
    pub fn for_seat(self, seat: Seat) -> Self {
        match (self, seat) {
            (Self::Win, Seat::Second) => Self::Loss,
            (Self::Loss, Seat::Second) => Self::Win,
            _ => self,
        }
    }
}

impl Ending {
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

/// An episode's figures for people. The HP fields are 0 in games without HP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub turns: u32,
    pub hp_lost: u32,
    pub hp_left: u32,
}

impl Rollout {
    /// Checks everything that training relies on. `model` is the newest of the run: its
    /// vocabulary covers that of every earlier version. `draft` is the rule of that name.
    pub fn check(&self, model: &Model, draft: bool) -> Result<()> {
        ensure!(self.steps.len() <= MAX_STEPS as usize, "more than {MAX_STEPS} steps");
        let Tally { turns, hp_lost, hp_left } = self.tally;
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
        check_number("reward", self.reward)?;
        check_number("value", self.value)?;
        check_number("log_prob", self.log_prob)?;
        ensure!(self.log_prob < 1e-3, "log_prob {} is positive", self.log_prob);
        ensure!(self.query.observation.len() <= MAX_OBSERVATION_WORDS, "oversized observation");
        self.query.menu.check(&self.picks)?;
        model.network.check(&self.query, &model.vocabulary)
    }
}

fn check_number(name: &str, number: f32) -> Result<()> {
    ensure!(number.abs() <= MAX_MAGNITUDE, "{name} {number} is not within ±{MAX_MAGNITUDE}");
    Ok(())
}
