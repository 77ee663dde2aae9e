//! What `eval` prints.

use std::fmt;
use std::path::Path;

use deckhand_actor::evaluate::{Contestant, Difference, DraftReport, MatchReport, Report, Timing};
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

/// One player's results.
#[derive(Serialize)]
pub struct Side {
    #[serde(skip)]
    name: String,
    #[serde(flatten)]
    scores: Scores,
    /// These two only with `--search`, so that any other report repeats byte for byte.
    #[serde(skip_serializing_if = "Option::is_none")]
    search: Option<u32>,
    #[serde(flatten)]
    timing: Option<Timing>,
}

impl Side {
    pub fn new(
        name: &Path,
        player: &Contestant,
        search: Option<u32>,
        scores: Scores,
        timing: Option<Timing>,
    ) -> Self {
        let (mut name, timing) =
            (quote(&name.to_string_lossy()), timing.filter(|_| search.is_some()));
        let search = search.map(|budget| if player.baseline().is_some() { 0 } else { budget });
        if let Some(budget @ 1..) = search {
            name += &format!(" with --search {budget}");
        }
        Self { name, scores, search, timing }
    }

    fn table(&self, cost: &str) -> String {
        let timing = self.timing.as_ref().map(|timing| format!("\n{timing}"));
        self.scores.table(cost) + &timing.unwrap_or_default()
    }
}

#[derive(Serialize)]
pub struct Evaluation<'a> {
    #[serde(skip)]
    pub setup: &'a GameSetup,
    #[serde(flatten)]
    pub played: Played,
    pub seed: u64,
    #[serde(flatten)]
    pub ours: Side,
    #[serde(flatten)]
    pub comparison: Option<Comparison>,
}

#[derive(Serialize)]
pub struct Comparison {
    /// The other player's.
    pub versus: Side,
    pub difference: Difference,
}

impl fmt::Display for Evaluation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { setup, seed, ours, .. } = self;
        let (player, cost) = (&ours.name, setup.game.cost_name().unwrap_or("cost"));
        write!(out, "{player} on {setup}, seed {seed}:\n{}", ours.table(cost))?;
        let Some(Comparison { versus, difference }) = &self.comparison else {
            return Ok(());
        };
        let other = &versus.name;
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
