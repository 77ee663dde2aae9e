//! The flags and the life cycle that `train` and `learner` share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, ensure};
use deckhand_common::Rng;
use deckhand_common::duel::{Opponent, Opponents};
use deckhand_common::game::{self, Game};
use deckhand_common::model::{self, Model};
use deckhand_common::network::{Network, Size};
use deckhand_common::rollout::MAX_STEPS;
use deckhand_common::rules::DEFAULT_MAX_EPISODE_STEPS;
use deckhand_common::sts2::{self, RewardWeights};
use deckhand_common::text::{quote, read_text};
use deckhand_learner::device::DeviceChoice;
use deckhand_learner::record::Progress;
use deckhand_learner::settings::{Settings, within};
use deckhand_learner::store::{CONFIG_FILE, RunDirectory};
use deckhand_learner::{Access, Budget, Learner, Plan};
use rand::SeedableRng;
use serde::Serialize;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tracing::{info, warn};

use super::curriculum::CourseArgs;
use crate::console::{self, Console};
use crate::http::Exporter;
use crate::progress;

/// A run's own copy of a custom curriculum.
pub const CURRICULUM_FILE: &str = "curriculum.toml";

/// Serialises to the run's `config.toml`.
#[derive(clap::Args, Serialize)]
pub struct TrainingArgs {
    /// Game to train: sts2, beasty-bar or dominion
    #[arg(long, default_value = sts2::NAME)]
    pub game: String,
    /// Run directory; resumed if it holds a run. The default is runs/GAME for a two-player game,
    /// and runs/draft with --draft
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
    /// Its width, if it has a choice: a multiple of 32
    #[arg(long)]
    pub width: Option<usize>,
    /// Its depth in layers, if it has a choice
    #[arg(long)]
    pub depth: Option<usize>,
    /// Shares of the games of a two-player run, such as self=6,pool=2,heuristic=1 [default: the game's own]
    #[arg(long, value_name = "MIX")]
    pub opponents: Option<Opponents>,
    /// Start a new run from this model file or run directory, at the last stage, with its discount and
    /// reward and a low learning rate
    #[arg(long, value_name = "MODEL")]
    pub from: Option<PathBuf>,
    /// Seed of the initial weights, the shuffles and the fights
    #[arg(long, default_value_t = 1, value_parser = within(0..=i64::MAX as u64))]
    pub seed: u64,
    /// Where to train; `auto` takes a GPU that passes a test computation, or else the CPU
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
    /// Share of the last stage's fights to deal from the elites alone
    #[arg(long, default_value_t = 0.0, value_parser = within(0.0..=1.0))]
    pub elite_fights: f64,
    /// Share to deal from a random floor of the gauntlet, with its small decks and missing HP
    #[arg(long, default_value_t = 0.0, value_parser = within(0.0..=1.0))]
    pub act_fights: f64,
    #[command(flatten)]
    #[serde(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    #[serde(flatten)]
    pub reward: RewardWeights,
}

impl TrainingArgs {
    /// Checks the settings, takes the run directory and starts serving HTTP.
    pub fn open(&mut self, http: TcpListener, stop: &CancellationToken) -> Result<Learner> {
        let opened = CancellationToken::new();
        tokio::spawn(opened.clone().run_until_cancelled_owned(exit_if_stuck(stop.clone())));
        let _opening = opened.drop_guard();
        let plan = self.plan()?;
        let exporter = Exporter::install()?;
        let learner = Learner::open(RunDirectory::lock(&self.run)?, plan)?;
        exporter.serve(http, learner.page(), Some(learner.health()))?;
        Ok(learner)
    }

    fn plan(&mut self) -> Result<Plan> {
        let mut from = self.origin()?;
        let game = game::find(&self.game)?;
        if let Some(theirs) = from.as_ref().map(|model| model.game.name()) {
            ensure!(theirs == game.name(), "--from has a model of {theirs}, not {}", game.name());
        }
        let held = from.clone().or_else(|| Model::load(&self.run).ok()).map(|model| model.network);
        let net = self
            .net
            .get_or_insert_with(|| {
                held.clone().unwrap_or_else(|| game.networks().remove(0)).name().into()
            })
            .clone();
        let network = game.network(&net)?;
        if let Some(sized) = self.sized(&*network, held.as_deref())? {
            from = Some(Model::new(game, sized, &mut Rng::seed_from_u64(self.seed))?);
        }
        if let Some(teacher) = &self.settings.imitate {
            info!(
                "this run imitates {}, and does not learn from rewards; the results shown are the teacher's",
                quote(teacher)
            );
            let known = game.baselines();
            ensure!(
                known.contains(&&teacher[..]),
                "--imitate takes a baseline: {}",
                known.join(", ")
            );
        }
        if let Some(model) = &from {
            if model.has_picker() && !self.settings.draft {
                warn!(
                    "the card picker will not follow the network as it trains; draft again afterwards"
                );
            }
            let its_net = model.network.name();
            ensure!(its_net == net, "--from has a {its_net} network, not {net}");
        }
        let kept = Some(self.run.join(CURRICULUM_FILE)).filter(|kept| kept.exists());
        self.course.curriculum = self.course.curriculum.take().or(kept);
        let mut rules = self.course.rules()?;
        (rules.max_episode_steps, rules.sts2.reward) = (self.max_episode_steps, self.reward);
        rules.sts2.veil = sts2::Veil { piles: self.hide_piles, relics: self.hide_relics };
        rules.sts2.focus = sts2::Focus { elites: self.elite_fights, act: self.act_fights };
        network.adapt(&mut rules);
        (rules.draft, rules.teacher) = (self.settings.draft, self.settings.imitate.clone());
        rules.opponents = self.opponents(game)?;
        let last = self.course.stage_or_last(game, &rules)?;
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
            from,
            stage: self.course.stage.or(rules.draft.then_some(last)),
            rules,
            settings: self.settings.clone(),
            budget: Budget { time, steps: self.steps },
            device: self.device,
            threads: self.threads.unwrap_or_else(super::cores),
            files,
        })
    }

    /// The network for a new run, if `--width` or `--depth` asks for a size. `held` is that of the
    /// run or of `--from`, which keeps its own.
    fn sized(
        &self,
        network: &dyn Network,
        held: Option<&dyn Network>,
    ) -> Result<Option<Arc<dyn Network>>> {
        if (self.width, self.depth) == (None, None) {
            return Ok(None);
        }
        let usual = held.unwrap_or(network).size().unwrap_or(Size { width: 0, depth: 0 });
        let size = Size {
            width: self.width.unwrap_or(usual.width),
            depth: self.depth.unwrap_or(usual.depth),
        };
        let sized = network.resized(size)?;
        ensure!(
            held.is_none() || size == usual,
            "the model to go on from has width {} and depth {}; another size needs a new --run, without --from",
            usual.width,
            usual.depth
        );
        Ok(held.is_none().then_some(sized))
    }

    fn opponents(&self, game: &dyn Game) -> Result<Opponents> {
        let Some(mix) = &self.opponents else { return Ok(Opponents::default()) };
        ensure!(game.players() > 1, "{} has one player, and so no --opponents", game.name());
        if !mix.resolve(game)?.iter().any(|(opponent, _)| matches!(opponent, Opponent::Baseline(_)))
        {
            warn!(
                "--opponents has no scripted player, so the win rate will not show progress; use `eval`"
            );
        }
        Ok(mix.clone())
    }

    /// Checks that the flags fit the run, if there is one. If not, reads the model of `--from`.
    fn origin(&self) -> Result<Option<Model>> {
        let (run, draft, imitate) =
            (self.run.display(), self.settings.draft, &self.settings.imitate);
        ensure!(!draft || imitate.is_none(), "a run cannot have both --draft and --imitate");
        let saved: toml::Table = read_text(&self.run.join(CONFIG_FILE))
            .ok()
            .and_then(|text| text.parse().ok())
            .unwrap_or_default();
        let text = |key| saved.get(key).and_then(toml::Value::as_str);
        if let Some(game) = text("game") {
            let (game, wanted) = (quote(game), quote(&self.game));
            ensure!(
                game == wanted,
                "{run} holds a run of the game {game}, not {wanted}; pass another --run"
            );
        }
        if !self.run.join(model::FILE_NAME).exists() {
            ensure!(
                self.from.is_some() || !draft,
                "--draft needs --from MODEL, the network to draft for"
            );
            return self.from.as_deref().map(Model::load).transpose();
        }
        ensure!(
            self.from.as_deref().is_none_or(|from| Some(from) == text("from").map(Path::new)),
            "{run} already holds a run, and --from starts a new one; pass another --run"
        );
        let drafts = saved.get("draft") == Some(&true.into());
        ensure!(
            saved.is_empty() || (drafts, text("imitate")) == (draft, imitate.as_deref()),
            "{run} holds a run with another --draft or --imitate; pass `--from {run}` and another --run"
        );
        // The same command resumes, so that a supervisor can restart it.
        if let Some(from) = self.from.as_deref().filter(|_| draft) {
            ensure!(
                Model::load(&self.run)?.fights_like(&Model::load(from)?)?,
                "{run} drafts for an earlier {}; pass another --run, or resume without --from",
                from.display()
            );
        }
        Ok(None)
    }
}

/// Opening a run blocks, and on a stalled disk would outlast any signal. Nothing is trained yet.
async fn exit_if_stuck(stop: CancellationToken) {
    stop.cancelled().await;
    tokio::time::sleep(Duration::from_secs(8)).await;
    console::note("error: stopped while opening the run directory; check its disk");
    std::process::exit(1);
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
