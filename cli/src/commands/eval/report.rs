//! What `eval` prints.

use std::fmt;
use std::path::Path;

use deckhand_actor::evaluate::{Difference, DraftReport, MatchReport, Report};
use deckhand_core::text::quote;
use serde::Serialize;

use crate::commands::setup::{GameSetup, Played};

#[derive(Serialize)]
#[serde(untagged)]
pub enum Scores {
    Fights(Report),
    Picks(DraftReport),
    Games(MatchReport),
}

#[derive(Serialize)]
pub struct Evaluation<'a> {
    #[serde(skip)]
    pub setup: &'a GameSetup,
    #[serde(skip)]
    pub player: &'a Path,
    #[serde(flatten)]
    pub played: Played,
    pub seed: u64,
    #[serde(flatten)]
    pub scores: Scores,
    #[serde(flatten)]
    pub comparison: Option<Comparison<'a>>,
}

#[derive(Serialize)]
pub struct Comparison<'a> {
    #[serde(skip)]
    pub other: &'a Path,
    /// The other player's.
    pub versus: Scores,
    pub difference: Difference,
}

impl fmt::Display for Evaluation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { setup, seed, scores, .. } = self;
        let name = |path: &Path| quote(&path.to_string_lossy());
        let (player, cost) = (name(self.player), setup.game.cost_name().unwrap_or("cost"));
        write!(out, "{player} on {setup}, seed {seed}:\n{}", scores.table(cost))?;
        let Some(Comparison { other, versus, difference }) = &self.comparison else {
            return Ok(());
        };
        let other = name(other);
        write!(out, "\n\n{other} on the same seeds:\n{}", versus.table(cost))?;
        write!(out, "\n\nPaired difference, {player} minus {other}:\n{}", difference.table(cost))
    }
}

impl Scores {
    fn table(&self, cost: &str) -> String {
        match self {
            Self::Fights(report) => report.table(cost).to_string(),
            Self::Picks(report) => report.to_string(),
            Self::Games(report) => report.to_string(),
        }
    }
}
