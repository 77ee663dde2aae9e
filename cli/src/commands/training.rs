//! The flags and the life cycle that `train` and `learner` share.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use deckhand_common::game;
use deckhand_common::rollout::MAX_STEPS;
use deckhand_common::rules::DEFAULT_MAX_EPISODE_STEPS;
use deckhand_common::sts2::{self, RewardWeights};
use deckhand_common::text::{quote, read_text};
use deckhand_learner::device::DeviceChoice;
use deckhand_learner::record::Progress;
use deckhand_learner::settings::{Settings, within};
use deckhand_learner::store::{CONFIG_FILE, RunDirectory};
use deckhand_learner::{Access, Budget, Learner, Plan};
use serde::Serialize;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

use super::curriculum::CourseArgs;
use crate::console::{self, Console};
use crate::http::Exporter;
use crate::progress;

/// A run's own copy of a custom curriculum.
const CURRICULUM_FILE: &str = "curriculum.toml";

/// Serialises to the run's `config.toml`.
#[derive(clap::Args, Serialize)]
pub struct TrainingArgs {
    /// Game to train
    #[arg(long, default_value = sts2::NAME)]
    pub game: String,
    /// Run directory; resumed if it holds a run
    #[arg(long, value_name = "DIR", default_value = "runs/default")]
    #[serde(skip)]
    pub run: PathBuf,
    /// Stop after this many minutes; fractions and `inf` are allowed
    #[arg(long, value_parser = within(0.0..=f64::INFINITY))]
    pub minutes: Option<f64>,
    /// Stop after this many more steps
    #[arg(long, value_parser = within(0..=i64::MAX as u64))]
    pub steps: Option<u64>,
    #[command(flatten)]
    #[serde(flatten)]
    pub course: CourseArgs,
    /// Network of a new run [default: the game's own]
    #[arg(long)]
    pub net: Option<String>,
    /// Seed of the initial weights, the shuffles and the fights
    #[arg(long, default_value_t = 1, value_parser = within(0..=i64::MAX as u64))]
    pub seed: u64,
    /// Where to train; `auto` takes a GPU if this build and this machine have one
    #[arg(long, value_enum, default_value_t = DeviceChoice::Auto)]
    #[serde(skip)]
    pub device: DeviceChoice,
    /// Threads that share each gradient step on the CPU [default: every core; in `train`, half]
    #[arg(long, value_parser = within(1..=1024usize))]
    #[serde(skip)]
    pub threads: Option<usize>,
    /// Steps after which an episode is truncated
    #[arg(long, default_value_t = DEFAULT_MAX_EPISODE_STEPS, value_parser = within(1..=MAX_STEPS))]
    pub max_episode_steps: u32,
    /// Share of simulated fights that hide the piles' contents, as some bridges do
    #[arg(long, default_value_t = 0.2, value_parser = within(0.0..=1.0))]
    pub hide_piles: f64,
    /// Share of simulated fights that hide the relics
    #[arg(long, default_value_t = 0.1, value_parser = within(0.0..=1.0))]
    pub hide_relics: f64,
    #[command(flatten)]
    #[serde(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    #[serde(flatten)]
    pub reward: RewardWeights,
}

impl TrainingArgs {
    /// Checks the settings, takes the run directory and starts serving HTTP.
    pub fn open(&mut self, http: TcpListener) -> Result<Learner> {
        let plan = self.plan()?;
        let exporter = Exporter::install()?;
        let learner = Learner::open(RunDirectory::lock(&self.run)?, plan)?;
        exporter.serve(http, learner.page())?;
        Ok(learner)
    }

    fn plan(&mut self) -> Result<Plan> {
        if let Some(saved) = saved_game(&self.run) {
            let (run, wanted) = (self.run.display(), quote(&self.game));
            ensure!(
                saved == self.game,
                "{run} holds a run of the game {saved}, not {wanted}; pass another --run"
            );
        }
        let game = game::find(&self.game)?;
        let net = self.net.get_or_insert_with(|| game.networks()[0].name().into()).clone();
        game.network(&net)?;
        let kept = Some(self.run.join(CURRICULUM_FILE)).filter(|kept| kept.exists());
        self.course.curriculum = self.course.curriculum.take().or(kept);
        let mut rules = self.course.rules()?;
        (rules.max_episode_steps, rules.sts2.reward) = (self.max_episode_steps, self.reward);
        rules.sts2.veil = sts2::Veil { piles: self.hide_piles, relics: self.hide_relics };
        self.course.stage_or_last(game, &rules)?;
        let mut files = vec![(CONFIG_FILE, toml::to_string(self)?)];
        if self.course.curriculum.is_some() {
            files.push((CURRICULUM_FILE, rules.sts2.curriculum.text().into()));
        }
        let time =
            self.minutes.and_then(|minutes| Duration::try_from_secs_f64(60.0 * minutes).ok());
        Ok(Plan {
            game,
            net,
            seed: self.seed,
            stage: self.course.stage,
            rules,
            settings: self.settings.clone(),
            budget: Budget { time, steps: self.steps },
            device: self.device,
            threads: self.threads.unwrap_or_else(super::cores),
            files,
        })
    }
}

fn saved_game(run: &Path) -> Option<String> {
    let config: toml::Table = read_text(&run.join(CONFIG_FILE)).ok()?.parse().ok()?;
    config.get("game")?.as_str().map(quote)
}

/// Trains to the end, showing progress.
pub async fn watch(
    learner: Learner,
    grpc: TcpListener,
    access: Access,
    console: &Console,
    stop: CancellationToken,
) -> Result<Progress> {
    let showing = progress::show(learner.progress(), console);
    tokio::select! {
        finished = learner.run(grpc, access, stop) => finished,
        never = showing => match never {},
    }
}

/// What was saved, and what to type next.
#[derive(Serialize)]
pub struct Farewell<'a> {
    #[serde(skip)]
    pub command: &'static str,
    #[serde(skip)]
    pub course: &'a CourseArgs,
    pub run: &'a Path,
    #[serde(flatten)]
    pub progress: Progress,
}

impl Farewell<'_> {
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
        let pin =
            if self.course.stage.is_some() { format!(" --stage {stage}") } else { String::new() };
        let mut fights = format!("--stage {stage}");
        if self.course.curriculum.is_some() {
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
        writeln!(out, "  To evaluate: {program} eval {run} {fights}")?;
        write!(out, "  To watch:    {program} play {run} {fights}")
    }
}

/// Double quotes mean the same in every common shell.
fn shell_word(word: &str) -> String {
    if word.contains(' ') { format!("\"{word}\"") } else { word.into() }
}
