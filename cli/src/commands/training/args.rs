//! The flags that `train` and `learner` share.

use std::path::PathBuf;

use deckhand_common::registry;
use deckhand_common::rollout::MAX_STEPS;
use deckhand_core::rules::{DEFAULT_MAX_EPISODE_STEPS, Opponents};
use deckhand_core::two_player::Opponent;
use deckhand_core::whole_run::MAX_ASCENSION;
use deckhand_envs::sts2;
use deckhand_envs::sts2::{RewardWeights, RunRules};
use deckhand_learner::device::DeviceChoice;
use deckhand_learner::settings::{Settings, within};
use deckhand_learner::{Plan, store};
use serde::Serialize;

use crate::commands::setup::GameArgs;
use crate::flags::{self, Idle};

/// Serialises to the run's `config.toml`.
#[derive(clap::Args, Serialize)]
pub struct TrainingArgs {
    /// Game to train, such as sts2, beasty-bar or dominion; `custom` is any that describes itself
    #[arg(long, default_value = sts2::NAME, value_parser = flags::name)]
    pub game: String,
    /// Run directory; resumed if it holds a run. The default is runs/GAME for any game but sts2,
    /// runs/draft with --draft and runs/whole with --whole-runs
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
    pub setup: GameArgs,
    /// Network of a new run [default: the game's own]
    #[arg(long, value_parser = flags::name)]
    pub net: Option<String>,
    /// Its width, if it has a choice: a multiple of 32
    #[arg(long, value_parser = within(0..=1usize << 16))]
    pub width: Option<usize>,
    /// Its depth in layers, if it has a choice
    #[arg(long, value_parser = within(0..=1usize << 16))]
    pub depth: Option<usize>,
    /// Shares of the games, such as self=6,pool=2,heuristic=1 [default: the game's own]
    #[arg(long, value_name = "MIX")]
    pub opponents: Option<Opponents>,
    /// Start a new run from a model file, a run or a built-in agent (such as silent or dominion), with
    /// what it was trained on and a low learning rate
    #[arg(long, value_name = "MODEL")]
    #[serde(skip)]
    pub from: Option<PathBuf>,
    /// Seed of the initial weights, the shuffles and the fights; timing still makes runs differ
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
    /// Play whole runs, from Neow to the last boss, with the spire-run network
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    pub whole_runs: bool,
    /// Play every run at this ascension [default: a mix, two in five at 0]
    #[arg(long, value_name = "A", value_parser = within(0..=MAX_ASCENSION))]
    pub ascension: Option<u8>,
    /// Share of a run's ordinary fights to train on, beside its elites and bosses; 0 trains on no fight
    #[arg(long, default_value_t = RunRules::FIGHT_SHARE, value_parser = within(0.0..=1.0))]
    pub fight_share: f64,
    /// Share of simulated fights that hide the piles' contents, as some bridges do
    #[arg(long, default_value_t = 0.2, value_parser = within(0.0..=1.0))]
    pub hide_piles: f64,
    /// Share of simulated fights that hide the relics
    #[arg(long, default_value_t = 0.1, value_parser = within(0.0..=1.0))]
    pub hide_relics: f64,
    /// Share of the fights of stage 12 and later to deal from the elites alone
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
    /// Whether its games search. `--search` may have been set for other commands.
    pub fn searches(&self) -> bool {
        self.settings.search > 0
            && self.settings.imitate.is_none()
            && registry::find(&self.game).is_ok_and(|game| game.players() > 1)
    }

    /// Beside those that are for another game.
    pub(super) fn idle_flags(&self, plan: &Plan) -> Vec<Idle> {
        let Plan { game, rules, settings, .. } = plan;
        let opponents = rules.opponents.resolve(*game).unwrap_or_default();
        let has_pool = opponents.iter().any(|(opponent, _)| *opponent == Opponent::Pool);
        let is_below_last = plan.stage.is_some_and(|stage| stage + 1 < game.stages(rules));
        let has_dropout = game.network(&plan.net).is_ok_and(|network| network.has_dropout());
        let has_budget = plan.budget.time.is_some() || plan.budget.steps.is_some();
        vec![
            Idle::when(
                settings.draft,
                "stage elite_fights act_fights gamma gae_lambda reward_hp_lost reward_turn reward_win \
                 reward_hp_left reward_loss",
                "a draft plays no fights: it judges each pick by the frozen network's value",
            ),
            Idle::when(
                self.whole_runs,
                "stage curriculum elite_fights act_fights",
                "a whole run deals its own fights",
            ),
            Idle::when(self.whole_runs, "max_episode_steps", "a whole run has limits of its own"),
            Idle::when(
                !self.whole_runs,
                "ascension fight_share run_gae_lambda run_entropy_scale",
                "it is for --whole-runs",
            ),
            Idle::when(
                settings.imitate.is_some(),
                "fight_share",
                "only the choices between fights are imitated",
            ),
            Idle::when(
                is_below_last,
                "elite_fights act_fights",
                "it mixes the last stage of Act 1 and those after it, and --stage pins an earlier one",
            ),
            Idle::when(self.act_fights >= 1.0, "elite_fights", "--act-fights takes every fight"),
            Idle::when(
                settings.imitate.is_some(),
                "clip_coef target_kl v_trace_lag",
                "imitation has no ratio to an old policy",
            ),
            Idle::when(
                settings.search > 0,
                "clip_coef target_kl v_trace_lag",
                "learning from search has no ratio to an old policy",
            ),
            Idle::when(
                game.players() == 1 || settings.imitate.is_some(),
                "search",
                "only two-player games are trained with search, and not while imitating",
            ),
            Idle::when(
                settings.imitate.is_some() || settings.search > 0,
                "anchor_coef",
                "only PPO has an anchor",
            ),
            Idle::when(!has_pool, "pool_size pool_interval", "--opponents gives `pool` no share"),
            Idle::when(settings.pool_size == 0, "pool_interval", "--pool-size is 0"),
            Idle::when(!has_dropout, "dropout", "this network has no dropout layers"),
            Idle::when(has_budget, "anneal_steps", "the schedule runs over --minutes or --steps"),
            Idle::when(
                settings.anneal_to >= 1.0,
                "anneal_steps restart_schedule",
                "--anneal-to 1 keeps the rates level",
            ),
            Idle::when(
                !store::holds_run(&self.run),
                "restart_schedule",
                "a new run starts its schedule anyway",
            ),
            Idle::when(settings.eval_share == 0.0, "eval_episodes", "--eval-share is 0"),
            Idle::when(settings.real_share == 0.0, "real_reuse", "--real-share is 0"),
            Idle::when(
                settings.max_batch_steps < settings.batch_steps,
                "max_batch_steps",
                "--batch-steps is larger",
            ),
            Idle::when(
                settings.slow_learning_rate > settings.learning_rate,
                "slow_learning_rate",
                "--learning-rate is lower",
            ),
        ]
    }
}
