//! Training settings. Each is a flag, a `DECKHAND_*` variable and a key of `config.toml`.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use clap::Parser;
use deckhand_common::model::Objective;
use deckhand_common::rollout::MAX_STEPS;
use deckhand_core::search::MAX_EVALUATIONS;
use deckhand_core::text::plain_whole_number;
use serde::Serialize;

/// The settings of PPO and of the learner.
#[derive(Clone, Debug, Parser, Serialize)]
#[command(next_help_heading = "Training", about = None)]
pub struct Settings {
    /// Train only the picks of card rewards, for the frozen network of --from
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    pub draft: bool,
    /// Learn to copy the moves of this baseline, as a start for a later run --from this one; of
    /// several between commas, each game draws one
    #[arg(long, value_name = "BASELINE")]
    pub imitate: Option<String>,
    /// In a two-player game, search each move with about N evaluations of the network, and learn the
    /// search's policy as AlphaZero does; 0 is PPO
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = within(0..=MAX_EVALUATIONS))]
    #[serde(skip_serializing_if = "is_zero")]
    pub search: u32,
    /// Steps collected for each update [grows with --threads, unless you set this or --minibatch-steps]
    #[arg(long, default_value_t = 2048, value_parser = within(1..=1usize << 20))]
    pub batch_steps: usize,
    /// With hundreds of real games, or of copies of a custom game, the batch grows, up to this [follows --batch-steps, if you set that]
    #[arg(long, default_value_t = 65_536, value_parser = within(1..=1usize << 20))]
    pub max_batch_steps: usize,
    /// Steps in each gradient step [grows with --threads, to give each 64]
    #[arg(long, default_value_t = 256, value_parser = within(1..=1usize << 16))]
    pub minibatch_steps: usize,
    /// Passes over each batch
    #[arg(long, default_value_t = 1, value_parser = within(1..=100u32))]
    pub epochs: u32,
    /// Adam's step size
    #[arg(long, default_value_t = 2e-3, value_parser = within(0.0..=1.0))]
    pub learning_rate: f64,
    /// The learning rate and the entropy bonus fall evenly to this share of themselves, over
    /// --minutes or --steps; a resumed run goes on from where they stood
    #[arg(long, default_value_t = 0.1, value_parser = within(0.0..=1.0))]
    pub anneal_to: f64,
    /// Steps over which they fall when there is neither --minutes nor --steps
    #[arg(long, default_value_t = 20_000_000, value_parser = within(1..=i64::MAX as u64))]
    pub anneal_steps: u64,
    /// Resume at the full learning rate and entropy bonus
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    #[serde(skip)]
    pub restart_schedule: bool,
    /// For a learner that is restarted whenever it exits: --minutes and --steps count over the whole
    /// run, and once they are spent it idles until it is stopped
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    #[serde(skip)]
    pub supervised: bool,
    /// Discount for each step
    #[arg(long, default_value_t = Objective::DEFAULT_GAMMA, value_parser = within(0.0..=1.0))]
    pub gamma: f64,
    /// GAE's trade of bias (0) against variance (1)
    #[arg(long, default_value_t = 0.85, value_parser = within(0.0..=1.0))]
    pub gae_lambda: f64,
    /// Advantages are divided by their deviation, or by this if it is larger; where all episodes end
    /// alike, that keeps the value's errors from steering the policy
    #[arg(long, default_value_t = 0.0, value_parser = within(0.0..=1e6))]
    pub min_advantage_std: f64,
    /// How far the probability ratio may move from 1 before it earns nothing more
    #[arg(long, default_value_t = 0.2, value_parser = within(0.001..=1.0))]
    pub clip_coef: f64,
    /// Weight of the value loss
    #[arg(long, default_value_t = 0.5, value_parser = within(0.0..=100.0))]
    pub value_coef: f64,
    /// Weight of the entropy bonus
    #[arg(long, default_value_t = 0.02, value_parser = within(0.0..=10.0))]
    pub entropy_coef: f64,
    /// Takes its place in a custom game with several seats, where self-play would otherwise settle on
    /// a few lines of play [follows --entropy-coef, if you set that]
    #[arg(long, default_value_t = 0.15, value_parser = within(0.0..=10.0))]
    pub self_play_entropy_coef: f64,
    /// Weight of the cross-entropy to the policy that the run began with, which keeps PPO trying
    /// what the model of --from does; it is not annealed
    #[arg(long, default_value_t = 0.0, value_parser = within(0.0..=10.0))]
    pub anchor_coef: f64,
    /// Takes the place of --gae-lambda for the choices between fights, which have no discount
    #[arg(long, default_value_t = 0.9, value_parser = within(0.0..=1.0))]
    pub run_gae_lambda: f64,
    /// Multiplies --entropy-coef for the choices between fights
    #[arg(long, default_value_t = 2.0, value_parser = within(0.0..=100.0))]
    pub run_entropy_scale: f64,
    /// Cap on the gradient's global norm
    #[arg(long, default_value_t = 0.5, value_parser = within(1e-6..=1e6))]
    pub max_grad_norm: f64,
    /// An update stops once a minibatch's approximate KL is above this
    #[arg(long, default_value_t = 0.1, value_parser = within(1e-9..=1e6))]
    pub target_kl: f64,
    /// From this mean lag in versions, a batch is scored again, weighted by V-trace and clipped
    /// around the newest policy; `inf` is never
    #[arg(long, default_value_t = 2.0, value_parser = within(0.0..=f64::INFINITY))]
    pub v_trace_lag: f64,
    /// Share of activations dropped in training, by networks that have dropout; above 0, the ratio
    /// to the acting policy no longer starts at 1
    #[arg(long, default_value_t = 0.0, value_parser = within(0.0..=0.9))]
    pub dropout: f64,
    /// Past models kept as opponents, in a two-player game
    #[arg(long, default_value_t = 8, value_parser = within(0..=64usize))]
    pub pool_size: usize,
    /// Updates between additions to that pool
    #[arg(long, default_value_t = 100, value_parser = within(1..=1_000_000u64))]
    pub pool_interval: u64,
    /// Rollouts whose last step was played more than this many versions ago are dropped; for a real
    /// game, only real games' part in those versions counts, and a slow link is allowed for
    #[arg(long, default_value_t = 16, value_parser = within(0..=u32::MAX))]
    pub max_lag: u32,
    /// Seconds after which slow games get an update from a part batch, once it has a minibatch or four slow ones
    #[arg(long, default_value_t = 30.0, value_parser = within(0.0..=1e6))]
    pub batch_seconds: f64,
    /// Steps after which an actor sends what it has of an episode
    #[arg(long, default_value_t = 128, value_parser = within(1..=MAX_STEPS))]
    pub piece_steps: u32,
    /// Seconds after which it does so sooner, if it has 16 steps
    #[arg(long, default_value_t = 15.0, value_parser = within(0.0..=1e6))]
    pub piece_seconds: f64,
    /// Beside simulators, real games' steps are used again until they make this share of a batch
    #[arg(long, default_value_t = 0.1, value_parser = within(0.0..=0.9))]
    pub real_share: f64,
    /// The most batches that one real step is used in
    #[arg(long, default_value_t = 128, value_parser = within(1..=100_000u32))]
    pub real_reuse: u32,
    /// Takes the place of --epochs while a few slow games are all there is [follows --epochs, if you
    /// set that]
    #[arg(long, default_value_t = 4, value_parser = within(1..=100u32))]
    pub slow_epochs: u32,
    /// The same for --minibatch-steps
    #[arg(long, default_value_t = 64, value_parser = within(1..=1usize << 16))]
    pub slow_minibatch_steps: usize,
    /// The same for --learning-rate, if that is higher
    #[arg(long, default_value_t = 3e-4, value_parser = within(0.0..=1.0))]
    pub slow_learning_rate: f64,
    /// Share of the time that the run may spend on scoring itself, on one thread, to keep its best
    /// model; 0 is none
    #[arg(long, default_value_t = 0.04, value_parser = within(0.0..=1.0))]
    pub eval_share: f64,
    /// Episodes that it plays each time, once that share allows so many
    #[arg(long, default_value_t = 2000, value_parser = within(1..=1_000_000u64))]
    pub eval_episodes: u64,
    /// Seconds between checkpoints
    #[arg(long, default_value_t = 10.0, value_parser = within(0.0..=1e6))]
    pub checkpoint_seconds: f64,
    /// Checkpoints to keep
    #[arg(long, default_value_t = 3, value_parser = within(2..=100_000usize))]
    pub keep_checkpoints: usize,
    /// Minutes between the checkpoints that are kept to go back to
    #[arg(long, default_value_t = 60.0, value_parser = within(0.0..=1e6))]
    pub history_minutes: f64,
    /// Seconds without a rollout after which a connected actor counts as stale
    #[arg(long, default_value_t = 120.0, value_parser = within(0.1..=1e6))]
    pub stale_seconds: f64,
    /// Seconds that the training thread may be stuck before the health checks fail
    #[arg(long, default_value_t = 120.0, value_parser = within(1.0..=1e6))]
    pub hang_seconds: f64,
    /// Size at which the older lines of metrics.jsonl are thinned; `inf` is never
    #[arg(long, default_value_t = 32.0, value_parser = within(0.01..=f64::INFINITY))]
    pub max_log_megabytes: f64,
}

impl Default for Settings {
    /// The flags' defaults.
    fn default() -> Self {
        Self::parse_from([""])
    }
}

impl Settings {
    /// As they stand once this share of the schedule is `spent`.
    pub fn annealed(&self, spent: f64) -> Self {
        let share = 1.0 - (1.0 - self.anneal_to) * spent.clamp(0.0, 1.0);
        let (learning_rate, entropy_coef) = (share * self.learning_rate, share * self.entropy_coef);
        Self { learning_rate, entropy_coef, ..self.clone() }
    }

    /// For a batch of scarce steps.
    pub fn for_slow_games(&self) -> Self {
        Self {
            epochs: self.slow_epochs,
            minibatch_steps: self.slow_minibatch_steps,
            learning_rate: self.slow_learning_rate.min(self.learning_rate),
            ..self.clone()
        }
    }

    /// Whether the moves are the policy's own, so that ratios to it mean something.
    pub(crate) fn is_on_policy(&self) -> bool {
        self.imitate.is_none() && self.search == 0
    }

    /// Whether PPO is pulled towards the run's first policy.
    pub(crate) fn has_anchor(&self) -> bool {
        self.anchor_coef > 0.0 && self.is_on_policy()
    }

    /// Whether an update needs a policy for each step, from a search or from the anchor.
    pub(crate) fn has_target_policies(&self) -> bool {
        self.search > 0 || self.has_anchor()
    }

    pub(crate) fn stale_after(&self) -> Duration {
        Duration::from_secs_f64(self.stale_seconds)
    }
}

/// A saved `search = 0` would also turn off the search of a `play` that is given the file.
fn is_zero(number: &u32) -> bool {
    *number == 0
}

/// A flag parser for a number in `range`. A whole one may be written `1e6` or `1_000_000`.
pub fn within<T>(range: RangeInclusive<T>) -> impl Fn(&str) -> Result<T, String> + Clone
where
    T: FromStr + PartialOrd + Display + Clone,
{
    move |text| {
        let number = text.trim().parse().ok().or_else(|| plain_whole_number(text)?.parse().ok());
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            let kind = if "0.5".parse::<T>().is_ok() { "number" } else { "whole number" };
            let commas = if text.contains(',') { ", with no comma" } else { "" };
            format!("expected a {kind} from {} to {}{commas}", range.start(), range.end())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn annealing_is_linear_and_ends_with_the_budget() {
        let settings = Settings {
            learning_rate: 1.0,
            entropy_coef: 2.0,
            anneal_to: 0.5,
            ..Settings::default()
        };
        let at =
            |spent| (settings.annealed(spent).learning_rate, settings.annealed(spent).entropy_coef);
        assert_eq!([0.0, 0.5, 1.0, 3.0].map(at), [(1.0, 2.0), (0.75, 1.5), (0.5, 1.0), (0.5, 1.0)]);
    }
}
