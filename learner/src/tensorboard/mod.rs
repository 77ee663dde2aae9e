//! A run's curves for TensorBoard, by steps. Tags are Stable-Baselines3's wherever it has one, so
//! that the curves overlay its runs.

mod events;

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::settings::Settings;
use crate::stats::{EvaluationRecord, Score, UpdateRecord};
use crate::store::{RunDirectory, TENSORBOARD};

/// Every update is written up to this one, then every second for as long, and so on. A million
/// updates give 7,500 points.
const DENSE_UPDATES: u64 = 1000;

pub(crate) struct TensorBoard {
    /// Within the run directory. Each start of the learner has its own.
    file: PathBuf,
    header: Vec<u8>,
    has_hp: bool,
    settings: Settings,
    /// Records that are still to be written.
    pending: Vec<u8>,
    /// The latest update, if it was passed over.
    skipped: Option<Vec<u8>>,
}

impl TensorBoard {
    /// The run has made `steps`.
    pub fn new(directory: &RunDirectory, steps: u64, has_hp: bool, settings: &Settings) -> Self {
        // TensorBoard reads files in the order of their names.
        let seconds = events::unix_seconds() as u64;
        let name = |n: u32| {
            Path::new(TENSORBOARD).join(format!("events.out.tfevents.{seconds}.deckhand.{n:03}"))
        };
        let file = (0..).map(name).find(|name| !directory.has(name)).expect("some name is free");
        let (header, settings) = (events::header(steps + 1), settings.clone());
        Self { file, header, has_hp, settings, pending: Vec::new(), skipped: None }
    }

    /// `age` is how many seconds ago it was made.
    pub fn add_update(&mut self, record: &UpdateRecord, age: f64) {
        let event =
            events::scalars(record.steps, events::unix_seconds() - age, self.of_update(record));
        self.skipped = None;
        match record.update.is_multiple_of(record.update.div_ceil(DENSE_UPDATES).max(1)) {
            true => self.pending.extend(event),
            false => self.skipped = Some(event),
        }
    }

    pub fn add_evaluation(&mut self, record: &EvaluationRecord, age: f64) {
        let mut values = vec![("eval/episodes".into(), record.episodes as f64)];
        values.extend(self.of_score("eval", record.latest));
        values.extend(
            record.average.into_iter().flat_map(|score| self.of_score("eval_average", score)),
        );
        values.extend(self.of_score("eval_best", record.best.score));
        self.pending.extend(events::scalars(record.steps, events::unix_seconds() - age, values));
    }

    /// So that the curves end where the run does.
    pub fn add_last_update(&mut self) {
        self.pending.extend(self.skipped.take().unwrap_or_default());
    }

    /// What cannot be written is dropped: `metrics.jsonl` is the record.
    pub fn flush(&mut self, directory: &RunDirectory) -> Result<()> {
        directory.append_to(&self.file, &self.header, &std::mem::take(&mut self.pending))
    }

    fn of_update(&self, record: &UpdateRecord) -> Vec<(String, f64)> {
        let UpdateRecord { batch, training, .. } = record;
        let mut values = vec![
            ("rollout/ep_rew_mean", batch.mean_return),
            ("rollout/ep_len_mean", batch.mean_steps),
            ("rollout/success_rate", batch.win_rate),
            ("time/fps", record.steps_per_s),
            ("train/approx_kl", training.approx_kl.into()),
            ("train/clip_fraction", training.clip_fraction.into()),
            ("train/clip_range", self.settings.clip_coef),
            ("train/entropy_loss", (-training.entropy).into()),
            ("train/explained_variance", training.explained_variance.into()),
            ("train/learning_rate", record.learning_rate),
            ("train/policy_gradient_loss", training.policy_loss.into()),
            ("train/value_loss", training.value_loss.into()),
            ("train/grad_norm", training.grad_norm.into()),
            ("train/policy_lag", batch.mean_lag),
        ];
        if self.has_hp {
            values.push(("rollout/hp_lost_mean", batch.mean_hp_lost));
            values.push(match &record.whole_runs {
                Some(runs) => ("runs/mean_floor", runs.all.mean_floor),
                None => ("rollout/stage", record.stage.into()),
            });
        }
        if let Some(real) = record.real {
            values.push(("real_games/success_rate", real.win_rate));
            values.push(("real_games/hp_lost_mean", real.mean_hp_lost));
            values.push(("real_games/batch_share", record.real_share));
        }
        let versus = record
            .versus
            .iter()
            .map(|(name, results)| (format!("versus/{name}"), results.win_rate));
        let ascensions = record.whole_runs.iter().flat_map(|runs| &runs.ascensions);
        let wins = ascensions.map(|(level, runs)| (format!("runs/wins_a{level}"), runs.win_rate));
        values
            .into_iter()
            .map(|(tag, value)| (tag.into(), value))
            .chain(versus)
            .chain(wins)
            .collect()
    }

    fn of_score(&self, group: &str, score: Score) -> Vec<(String, f64)> {
        let values = [
            ("mean_reward", score.mean_return),
            ("mean_ep_length", score.mean_steps),
            ("success_rate", score.win_rate),
        ];
        let hp = self.has_hp.then_some(("mean_hp_lost", score.mean_hp_lost));
        let floor = score.mean_floor.map(|floor| ("mean_floor", floor));
        let values = values.into_iter().chain(hp).chain(floor);
        values.map(|(tag, value)| (format!("{group}/{tag}"), value)).collect()
    }
}
