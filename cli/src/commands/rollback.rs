//! `rollback`: lists a run's history, or takes the run back to a checkpoint of it.

use std::fmt;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use deckhand_core::text::one_line;
use deckhand_learner::settings::within;
use deckhand_learner::store::{Milestone, RunDirectory, milestones};
use serde::Serialize;

use crate::console;

#[derive(clap::Args)]
pub struct Args {
    /// The run directory
    directory: PathBuf,
    /// The update to go back to [default: list them, and change nothing]
    #[arg(long, value_name = "UPDATE", value_parser = within(0..=u64::MAX))]
    to: Option<u64>,
}

#[derive(Serialize)]
struct History {
    checkpoints: Vec<Listed>,
}

#[derive(Serialize)]
struct Listed {
    #[serde(flatten)]
    milestone: Milestone,
    file: PathBuf,
}

#[derive(Serialize)]
struct RolledBack {
    #[serde(flatten)]
    milestone: Milestone,
    moved_to: PathBuf,
}

pub fn run(Args { directory, to }: &Args, json: bool) -> Result<()> {
    ensure!(directory.is_dir(), "there is no run directory {}", directory.display());
    let history = milestones(directory)?;
    ensure!(!history.is_empty(), "{} has no history/ of checkpoints", directory.display());
    let Some(update) = *to else {
        let listed =
            |milestone: Milestone| Listed { milestone, file: directory.join(milestone.file()) };
        return console::result(
            &History { checkpoints: history.into_iter().map(listed).collect() },
            json,
        );
    };
    let milestone = history.into_iter().find(|each| each.update == update).with_context(|| {
        format!("the history has no update {update}; leave out --to for a list")
    })?;
    let moved_to = RunDirectory::lock(directory)?.roll_back(milestone)?;
    console::result(&RolledBack { milestone, moved_to }, json)
}

impl fmt::Display for History {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for Listed { milestone, file } in &self.checkpoints {
            writeln!(out, "{milestone}: {}", one_line(&file.to_string_lossy()))?;
        }
        write!(out, "`eval` takes each of these files, and `--to UPDATE` goes back to one.")
    }
}

impl fmt::Display for RolledBack {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { milestone, moved_to } = self;
        write!(
            out,
            "The run is back at {milestone}. What came after is in {}.",
            one_line(&moved_to.to_string_lossy())
        )
    }
}
