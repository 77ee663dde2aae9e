//! What `eval` prints.

use std::fmt;
use std::path::Path;

use deckhand_actor::evaluate::{
    Contestant, Difference, DraftReport, MatchReport, Report, RunReport, Timing,
};
use deckhand_core::text::quote;
use serde::Serialize;

use crate::commands::players;
use crate::commands::setup::{GameSetup, Played};

const SCRIPTED: &str = "This model only fights, so the script of `greedy` chose between fights.";
const SIMULATED: &str = "These runs are simulated: docs/run-simulator.md says what is left out.";

#[derive(Serialize)]
#[serde(untagged)]
pub enum Scores {
    Fights(Report),
    Picks(DraftReport),
    Runs(RunReport),
    Games(MatchReport),
}

/// One player's results.
#[derive(Serialize)]
pub struct Side {
    #[serde(skip)]
    name: String,
    #[serde(flatten)]
    scores: Scores,
    /// In whole runs: the player is a model that only fights.
    #[serde(skip_serializing_if = "Option::is_none")]
    scripted_choices: Option<bool>,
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
        let scripted_choices =
            matches!(scores, Scores::Runs(_)).then(|| players::only_fights(player));
        Self { name, scores, scripted_choices, search, timing }
    }

    fn table(&self, cost: &str) -> String {
        let timing = self.timing.as_ref().map(|timing| format!("\n{timing}"));
        let script = (self.scripted_choices == Some(true)).then(|| format!("\n{SCRIPTED}"));
        self.scores.table(cost) + &script.unwrap_or_default() + &timing.unwrap_or_default()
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
        if let Some(Comparison { versus, difference }) = &self.comparison {
            let (other, difference) = (&versus.name, difference.table(cost));
            write!(out, "\n\n{other} on the same seeds:\n{}", versus.table(cost))?;
            write!(out, "\n\nPaired difference, {player} minus {other}:\n{difference}")?;
        }
        if setup.is_whole_runs() { write!(out, "\n\n{SIMULATED}") } else { Ok(()) }
    }
}

impl Scores {
    fn table(&self, cost: &str) -> String {
        match self {
            Self::Fights(report) => report.table(cost).to_string(),
            Self::Picks(report) => report.to_string(),
            Self::Runs(report) => report.to_string(),
            Self::Games(report) => report.to_string(),
        }
    }
}
