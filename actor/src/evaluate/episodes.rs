//! What a player did in each episode of an evaluation.

use anyhow::{Context, Result};

use super::played::Played;
use super::{Difference, MatchReport, Report, RunReport, Timing};

/// At least one, in the order of their seeds.
pub struct Episodes(pub(super) Vec<Played>);

impl Episodes {
    /// Of a game for one.
    pub fn report(&self) -> Report {
        Report::new(&self.0)
    }

    /// `None` unless they are whole runs.
    pub fn run_report(&self) -> Option<RunReport> {
        RunReport::new(&self.0)
    }

    /// Of a two-player game, against the opponent of this name.
    pub fn duel_report(&self, opponent: &str) -> Result<MatchReport> {
        MatchReport::new(&self.0, opponent).context("no game was played")
    }

    /// These less `others`, which are another player's in the same evaluation.
    pub fn minus(&self, others: &Self) -> Difference {
        Difference::new(&self.0, &others.0)
    }

    /// The sum of the player's rewards in each.
    pub fn rewards(&self) -> Vec<f64> {
        self.0.iter().map(|played| played.reward).collect()
    }

    /// 1 for each win, and 0 for any other.
    pub fn wins(&self) -> Vec<f64> {
        self.0.iter().map(|played| played.is_win().into()).collect()
    }

    /// What each cost the player, such as HP.
    pub fn costs(&self) -> Vec<f64> {
        self.0.iter().map(|played| played.cost.into()).collect()
    }

    /// The mean of [`Self::rewards`].
    pub fn mean_reward(&self) -> f64 {
        self.0.iter().map(|played| played.reward).sum::<f64>() / self.0.len() as f64
    }

    /// How long the player's decisions took.
    pub fn timing(&self) -> Timing {
        Timing::of(self.0.iter().map(|played| played.decisions))
    }

    /// The player's decisions in an episode.
    pub fn mean_steps(&self) -> f64 {
        self.0.iter().map(|played| f64::from(played.decisions.count)).sum::<f64>()
            / self.0.len() as f64
    }
}
