//! The last words of `train` and `learner`.

use std::fmt;
use std::path::Path;

use anyhow::Result;
use deckhand_common::game;
use deckhand_learner::record::Progress;
use serde::Serialize;

use super::training::{CURRICULUM_FILE, TrainingArgs};
use crate::{console, progress};

/// What was saved, and what to type next.
#[derive(Serialize)]
pub struct Farewell<'a> {
    #[serde(skip)]
    command: &'static str,
    #[serde(skip)]
    training: &'a TrainingArgs,
    run: &'a Path,
    #[serde(flatten)]
    progress: Progress,
}

impl<'a> Farewell<'a> {
    pub fn new(command: &'static str, training: &'a TrainingArgs, progress: Progress) -> Self {
        Self { command, training, run: &training.run, progress }
    }

    pub fn print(&self, json: bool) -> Result<()> {
        console::note(&self.to_string());
        if json { console::result(self, json) } else { Ok(()) }
    }
}

impl fmt::Display for Farewell<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Progress { version, steps, episodes, stage, .. } = self.progress;
        let program = shell_word(&std::env::args_os().next().unwrap_or_default().to_string_lossy());
        let run = shell_word(&self.run.to_string_lossy());
        let pin = if self.training.course.stage.is_some() {
            format!(" --stage {stage}")
        } else {
            String::new()
        };
        let mut fights = format!("--stage {stage}");
        let draft = if self.progress.draft { " --draft" } else { "" };
        if self.training.course.curriculum.is_some() {
            let copy = self.run.join(CURRICULUM_FILE);
            fights += &format!(" --curriculum {}", shell_word(&copy.to_string_lossy()));
        }
        if self.progress.latest.is_some() {
            writeln!(
                out,
                "{}",
                progress::line(&Progress { seconds_left: None, ..self.progress.clone() })
            )?;
        }
        writeln!(
            out,
            "Saved {run} after {version} updates, {steps} steps and {episodes} episodes."
        )?;
        writeln!(out, "  To resume:   {program} {} --run {run}{pin}", self.command)?;
        if game::find(&self.training.game).is_ok_and(|game| game.players() > 1) {
            let kingdom = self.training.course.kingdom.as_ref();
            let kingdom = kingdom.map(|cards| format!(" --kingdom {cards}")).unwrap_or_default();
            writeln!(out, "  To evaluate: {program} eval {run}{kingdom}")?;
            return write!(out, "  To play it:  {program} play {run}{kingdom}");
        }
        writeln!(out, "  To evaluate: {program} eval {run} {fights}{draft}")?;
        write!(out, "  To watch:    {program} play {run} {fights}")
    }
}

/// Double quotes mean the same in every common shell.
fn shell_word(word: &str) -> String {
    if word.contains(' ') { format!("\"{word}\"") } else { word.into() }
}
