//! What the learner reports about itself.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize};

use crate::ppo::UpdateStats;

/// One line of `metrics.jsonl`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct UpdateRecord {
    /// The policy version that this update produced.
    pub update: u64,
    /// Totals of the run.
    pub steps: u64,
    pub episodes: u64,
    pub seconds: f64,
    /// The latest stage that the batch was played at.
    pub stage: u32,
    /// Since the previous update.
    pub steps_per_s: f64,
    #[serde(default)]
    pub learning_rate: f64,
    /// Of the steps trained on, reused ones included.
    #[serde(default)]
    pub real_share: f64,
    /// Once a real game has finished an episode.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub real: Option<RecentEpisodes>,
    #[serde(flatten)]
    pub batch: BatchStats,
    #[serde(flatten)]
    pub training: UpdateStats,
    /// In a two-player game: by opponent.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub versus: BTreeMap<String, Form>,
}

/// How the latest training games against one opponent went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Form {
    pub games: u32,
    pub win_rate: f64,
    pub draw_rate: f64,
}

/// The latest episodes of real games, or of simulators.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RecentEpisodes {
    pub episodes: u32,
    pub win_rate: f64,
    pub mean_hp_lost: f64,
}

/// Means over the episodes that ended in one batch; if none did, those of the batch before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BatchStats {
    pub batch_episodes: u32,
    /// In a two-player game, over the latest games against scripted players instead. NaN, and
    /// null in JSON, until there has been one.
    #[serde(deserialize_with = "number_or_nan")]
    pub win_rate: f64,
    pub mean_hp_lost: f64,
    pub mean_turns: f64,
    pub mean_steps: f64,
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
    pub steps: u64,
    pub seconds: f64,
    /// Played by each model.
    pub episodes: u64,
    pub latest: Score,
    /// Of a running average of the weights.
    pub average: Option<Score>,
    /// Of `best.safetensors`, on the same episodes.
    pub best: BestScore,
    pub seconds_per_episode: f64,
    /// Of the time since the learner started: what its evaluations have taken.
    pub time_share: f64,
}

/// How a model did when it took its best moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// What models are ranked by. Higher is better.
    pub merit: f64,
    pub win_rate: f64,
    pub mean_hp_lost: f64,
    pub mean_return: f64,
    pub mean_steps: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BestScore {
    pub update: u64,
    /// It is the average of the weights up to that update.
    pub averaged: bool,
    #[serde(flatten)]
    pub score: Score,
}

/// The run as it stands.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Progress {
    pub version: u64,
    pub steps: u64,
    pub episodes: u64,
    pub stage: u32,
    #[serde(skip)]
    pub last_stage: u32,
    /// The run trains card picks, so its wins and HP mean nothing.
    pub draft: bool,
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
    pub latest: Option<UpdateRecord>,
    pub evaluation: Option<EvaluationRecord>,
    /// The run directory, which may have been moved since the start.
    #[serde(skip)]
    pub directory: PathBuf,
}
