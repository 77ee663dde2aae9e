//! The last words of `train` and `learner`.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use deckhand_common::registry;
use deckhand_common::registry::games;
use deckhand_core::text::{one_line, shell_word};
use deckhand_learner::stats::{EvaluationRecord, Progress};
use deckhand_learner::store::BEST_FILE;
use serde::Serialize;

use super::TrainingArgs;
use crate::access::{TOKEN_VARIABLE, has_token_variable};
use crate::commands::Invocation;
use crate::commands::players::is_baseline;
use crate::flags::{self, Given};
use crate::{console, progress};

/// A resumed run does not take these up from its directory, and would be another run without them.
const TO_REPEAT: [&str; 13] = [
    "stage",
    "game_socket",
    "listen",
    "http",
    "token_file",
    "allow_unauthenticated",
    "tls_cert",
    "tls_key",
    "threads",
    "games",
    "device",
    "inference",
    "supervised",
];
/// With `--supervised` they count over the whole run.
const BUDGET: [&str; 2] = ["minutes", "steps"];

/// What was saved, and what to type next.
#[derive(Serialize)]
pub struct RunSummary<'a> {
    #[serde(skip)]
    command: &'static str,
    #[serde(skip)]
    training: &'a TrainingArgs,
    #[serde(skip)]
    given: &'a Given,
    run: String,
    #[serde(flatten)]
    progress: Progress,
}

impl<'a> RunSummary<'a> {
    pub fn print(
        command: &'static str,
        training: &'a TrainingArgs,
        progress: Progress,
        call: &'a Invocation,
    ) -> Result<()> {
        let run = progress.directory.to_string_lossy().into();
        let summary = Self { command, training, given: &call.given, run, progress };
        console::note(&summary.to_string());
        if call.json { console::json(&summary) } else { Ok(()) }
    }

    fn flags_to_resume(&self) -> String {
        let game = registry::find(&self.training.game).unwrap_or(games()[0]);
        let is_needed = |key: &str| {
            flags::applies(key, game)
                && (TO_REPEAT.contains(&key)
                    || (self.training.settings.supervised && BUDGET.contains(&key)))
        };
        let needed = self.given.all().filter(|setting| is_needed(&setting.key));
        needed.map(|setting| format!(" {}", setting.to_shell())).collect()
    }

    fn best(&self, evaluation: &EvaluationRecord, has_two_players: bool) -> String {
        let EvaluationRecord { best, episodes, update, .. } = *evaluation;
        let (file, wins) = (self.progress.directory.join(BEST_FILE), 100.0 * best.score.win_rate);
        let score = match (self.progress.draft, has_two_players) {
            _ if let Some(floor) = best.score.mean_floor => {
                format!("{wins:.0}% of {episodes} runs won, mean floor {floor:.1}")
            }
            (true, _) => format!("{wins:.0}% of {episodes} acts cleared"),
            (_, true) => format!("{wins:.0}% of {episodes} games won"),
            _ => format!(
                "{wins:.0}% of {episodes} fights won, {:.1} HP lost",
                best.score.mean_hp_lost
            ),
        };
        let which = if best.averaged { "averaged up to" } else { "of" };
        let when = match update < self.progress.version {
            true => format!(" That was judged at update {update}, by the settings of the time."),
            false => String::new(),
        };
        let file = one_line(&file.to_string_lossy());
        format!("Its best model is {file}, {which} update {}: {score}.{when}", best.update)
    }
}

impl fmt::Display for RunSummary<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Progress { version, steps, episodes, stage, draft, .. } = self.progress;
        let has_two_players =
            registry::find(&self.training.game).is_ok_and(|game| game.players() > 1);
        let program = shell_word(std::env::args_os().next().unwrap_or_default());
        let run = shell_word(unmistakable(&self.progress.directory));
        if self.progress.latest.is_some() {
            writeln!(
                out,
                "{}",
                progress::line(&Progress { seconds_left: None, ..self.progress.clone() })
            )?;
        }
        write!(
            out,
            "Saved {} after {version} updates, {steps} steps and {episodes} episodes.",
            one_line(&self.run)
        )?;
        // The program that started this one has commands of its own.
        if self.given.has("attached") {
            return Ok(());
        }
        writeln!(out)?;
        if let Some(evaluation) = &self.progress.evaluation {
            writeln!(out, "{}", self.best(evaluation, has_two_players))?;
        }
        if self.command == "learner" && !self.given.has("token_file") && has_token_variable() {
            writeln!(out, "The token is not saved: keep {TOKEN_VARIABLE} set when you resume.")?;
        }
        writeln!(
            out,
            "  To resume:   {program} {} --run {run}{}",
            self.command,
            self.flags_to_resume()
        )?;
        if self.progress.custom.is_some() {
            return write!(
                out,
                "  To serve it: {program} play {run} --source listen:127.0.0.1:9999"
            );
        }
        let has_stages = self.training.setup.stage.is_none() && !self.progress.whole_runs;
        let is_climbing = has_stages && stage < self.progress.last_stage;
        let fights = match &self.training.setup.kingdom {
            Some(kingdom) => format!(" --kingdom {kingdom}"),
            None if is_climbing => format!(" --stage {stage}"),
            None => String::new(),
        };
        writeln!(
            out,
            "  To evaluate: {program} eval {run}{}",
            if draft { " --draft" } else { &fights }
        )?;
        let verb = if has_two_players { "To play it: " } else { "To watch:   " };
        write!(out, "  {verb} {program} play {run}{fights}")
    }
}

/// So that a command does not take the path for a flag, a baseline or the home folder.
fn unmistakable(path: &Path) -> PathBuf {
    let is_mistakable = path.to_string_lossy().starts_with(['-', '~', '$', '%'])
        || games().iter().copied().any(|game| is_baseline(path, game));
    if is_mistakable { Path::new(".").join(path) } else { path.into() }
}
