//! What the learner reports about itself.

use std::collections::BTreeMap;
use std::path::PathBuf;

use deckhand_common::model::Model;
use deckhand_core::whole_run::ACTS;
use serde::{Deserialize, Deserializer, Serialize};

use crate::ppo::UpdateStats;

/// One line of `metrics.jsonl`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct UpdateRecord {
    /// The policy version that this update produced.
    pub update: u64,
    /// Totals of the run.
    pub steps: u64,
    /// The run's total.
    pub episodes: u64,
    /// The run's time in training.
    pub seconds: f64,
    /// The latest stage that the batch was played at.
    pub stage: u32,
    /// Since the previous update.
    pub steps_per_s: f64,
    /// As the schedule had it for this update.
    #[serde(default)]
    pub learning_rate: f64,
    /// Of the steps trained on, reused ones included.
    #[serde(default)]
    pub real_share: f64,
    /// Once a real game has finished an episode.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub real: Option<RecentEpisodes>,
    /// How the batch's episodes went.
    #[serde(flatten)]
    pub batch: BatchStats,
    /// How the gradient steps went.
    #[serde(flatten)]
    pub training: UpdateStats,
    /// In a two-player game: by opponent.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub versus: BTreeMap<String, RecentResults>,
    /// Once a whole run has ended since the learner started.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub whole_runs: Option<RecentRuns>,
}

/// How the latest whole runs of training went. Every share is of all of them, the won ones included.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RecentRuns {
    /// Whatever their ascension.
    #[serde(flatten)]
    pub all: RunOutcomes,
    /// The share that entered each act, so the first is 1.
    pub reached_act: [f64; ACTS],
    /// The latest of each ascension that has been dealt, by its number.
    pub ascensions: BTreeMap<String, RunOutcomes>,
    /// The share that died in each place, such as `act2_elite`.
    pub deaths: BTreeMap<String, f64>,
    /// The share that died to each of the deadliest encounters and events.
    pub causes: BTreeMap<String, f64>,
}

/// Of some whole runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunOutcomes {
    /// How many the figures are over.
    pub runs: u32,
    /// The share won.
    pub win_rate: f64,
    /// Of the last floor that each entered.
    pub mean_floor: f64,
}

/// How the latest training games against one opponent went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RecentResults {
    /// How many the rates are over.
    pub games: u32,
    /// The share won.
    pub win_rate: f64,
    /// The share drawn.
    pub draw_rate: f64,
}

/// The latest episodes of real games, or of simulators.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RecentEpisodes {
    /// How many the figures are over.
    pub episodes: u32,
    /// The share won.
    pub win_rate: f64,
    /// In an episode.
    pub mean_hp_lost: f64,
}

/// Means over the episodes that ended in one batch; if none did, those of the batch before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BatchStats {
    /// How many ended.
    pub batch_episodes: u32,
    /// In a two-player game, over the latest games against scripted players instead. NaN, and
    /// null in JSON, until there has been one, and always in a custom game for one.
    #[serde(deserialize_with = "number_or_nan")]
    pub win_rate: f64,
    /// 0 in a game without HP.
    pub mean_hp_lost: f64,
    /// As the game counts them.
    pub mean_turns: f64,
    /// The decisions in an episode. NaN until the first of a custom game has ended.
    #[serde(deserialize_with = "number_or_nan")]
    pub mean_steps: f64,
    /// The sum of an episode's rewards. NaN until then too.
    #[serde(deserialize_with = "number_or_nan")]
    pub mean_return: f64,
    /// In versions, over its rollouts.
    pub mean_lag: f64,
}

fn number_or_nan<'de, D: Deserializer<'de>>(input: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(input)?.unwrap_or(f64::NAN))
}

/// One line of `evaluations.jsonl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EvaluationRecord {
    /// The version that was scored, and the run's totals then.
    pub update: u64,
    /// The run's steps.
    pub steps: u64,
    /// The run's time in training.
    pub seconds: f64,
    /// Played by each model.
    pub episodes: u64,
    /// Of the newest weights.
    pub latest: Score,
    /// Of a running average of the weights.
    pub average: Option<Score>,
    /// Of `best.safetensors`, on the same episodes.
    pub best: BestScore,
    /// What one model's episode took to play.
    pub seconds_per_episode: f64,
    /// Of the time since the learner started: what its evaluations have taken.
    pub time_share: f64,
}

/// How a model did when it took its best moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// What models are ranked by. Higher is better.
    pub merit: f64,
    /// The share of episodes won.
    pub win_rate: f64,
    /// The mean of the game's cost.
    pub mean_hp_lost: f64,
    /// The sum of an episode's rewards.
    pub mean_return: f64,
    /// The decisions in an episode.
    pub mean_steps: f64,
    /// Of whole runs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_floor: Option<f64>,
}

/// Which model is the best, and how it scored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BestScore {
    /// The version that it comes from.
    pub update: u64,
    /// It is the average of the weights up to that update.
    pub averaged: bool,
    /// On the evaluation's episodes.
    #[serde(flatten)]
    pub score: Score,
}

/// The run as it stands.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Progress {
    /// The updates so far.
    pub version: u64,
    /// Those accepted for training.
    pub steps: u64,
    /// Those that have ended.
    pub episodes: u64,
    /// Of the curriculum.
    pub stage: u32,
    /// The highest that the curriculum has.
    #[serde(skip)]
    pub last_stage: u32,
    /// The run trains card picks, so its wins and HP mean nothing.
    pub draft: bool,
    /// Simulators play whole runs, which have no stages.
    pub whole_runs: bool,
    /// A baseline makes the moves, so the wins and HP are its own.
    pub imitating: bool,
    /// The stage is held back by its HP floor.
    pub under_floor: bool,
    /// The latest update used the settings for slow games.
    pub slow: bool,
    /// A supervised learner has spent its budget, and idles.
    pub finished: bool,
    /// An estimate when the budget is in steps; `None` without a budget.
    pub seconds_left: Option<f64>,
    /// `None` before this start's first update.
    pub latest: Option<UpdateRecord>,
    /// The newest, which may be from an earlier start.
    pub evaluation: Option<EvaluationRecord>,
    /// The run directory, which may have been moved since the start.
    #[serde(skip)]
    pub directory: PathBuf,
    /// In a run of a custom game.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub custom: Option<CustomGame>,
}

/// What a run knows of its custom game.
#[derive(Clone, Debug, Serialize)]
pub struct CustomGame {
    /// `None` until a game has described itself.
    pub name: Option<String>,
    /// How many play.
    pub seats: usize,
}

impl CustomGame {
    pub(crate) fn of(model: &Model) -> Self {
        Self { name: model.description().map(|game| game.name.clone()), seats: model.players() }
    }
}

#[doc(hidden)]
pub use self::RecentResults as Form;
