//! What `eval` prints.

use std::fmt;
use std::path::Path;

use deckhand_actor::evaluate::{Difference, DraftReport, DuelReport, Report};
use deckhand_common::text::quote;
use serde::Serialize;

use crate::commands::course::{Course, Played};

#[derive(Serialize)]
#[serde(untagged)]
pub enum Scores {
    Fights(Report),
    Picks(DraftReport),
    Games(DuelReport),
}

#[derive(Serialize)]
pub struct Evaluation<'a> {
    #[serde(skip)]
    pub course: &'a Course,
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
        let Self { course, seed, scores, .. } = self;
        let name = |path: &Path| quote(&path.to_string_lossy());
        let player = name(self.player);
        write!(out, "{player} on {course}, seed {seed}:\n{scores}")?;
        let Some(Comparison { other, versus, difference }) = &self.comparison else {
            return Ok(());
        };
        let other = name(other);
        write!(out, "\n\n{other} on the same seeds:\n{versus}")?;
        write!(out, "\n\nPaired difference, {player} minus {other}:\n{difference}")
    }
}

impl fmt::Display for Scores {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Fights(report) => report.fmt(out),
            Self::Picks(report) => report.fmt(out),
            Self::Games(report) => report.fmt(out),
        }
    }
}
