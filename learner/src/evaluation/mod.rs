//! A run scores itself now and then, beside its training, and keeps its best model.

mod allowance;
mod average;
mod job;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use deckhand_common::model::Model;
use tokio_util::sync::CancellationToken;
use tracing::warn;

use self::allowance::Allowance;
use self::average::Average;
use self::job::{Entrants, Finished, Incumbent, Job};
use crate::settings::Settings;
use crate::state::TrainingState;
use crate::stats::{EvaluationRecord, Score};
use crate::store::{Best, RunDirectory};
use crate::telemetry;
use crate::telemetry::log_write_error;

/// Plays a model. The learner has no games of its own, so whoever starts it supplies this.
pub trait Evaluator: Send + Sync {
    /// On the first `episodes` of one fixed series, which training never sees. Once `cancel` is
    /// cancelled, it fails soon.
    fn score(&self, model: &Model, episodes: u64, cancel: &CancellationToken) -> Result<Scored>;
}

/// How a model did in one evaluation.
#[derive(Clone)]
pub struct Scored {
    /// The means.
    pub score: Score,
    /// What each episode adds to [`Score::merit`], in the order of the series.
    pub merits: Vec<f64>,
}

pub(crate) struct SelfEvaluation {
    /// `None` if the run does not evaluate itself.
    evaluator: Option<Arc<dyn Evaluator>>,
    allowance: Allowance,
    average: Average,
    best: Option<Incumbent>,
    /// A new best model that could not be written yet.
    unsaved: Option<Best>,
    running: Option<Job>,
    /// The update that was scored last.
    scored: Option<u64>,
    started: Instant,
}

impl SelfEvaluation {
    /// `last` is the newest evaluation in the run's log.
    pub fn open(
        evaluator: Option<Arc<dyn Evaluator>>,
        settings: &Settings,
        best: Option<Best>,
        last: Option<&EvaluationRecord>,
    ) -> Self {
        let mut allowance = Allowance::new(settings);
        let last = best.as_ref().map(|best| last.unwrap_or(&best.evaluation));
        if let Some(last) = last {
            allowance.resume(last.episodes, last.seconds_per_episode);
        }
        Self {
            evaluator: evaluator.filter(|_| settings.eval_share > 0.0),
            allowance,
            average: Average::default(),
            scored: last.map(|last| last.update),
            best: best.map(|Best { model, evaluation }| Incumbent {
                model,
                score: evaluation.best,
                peak: Vec::new(),
            }),
            unsaved: None,
            running: None,
            started: Instant::now(),
        }
    }

    /// To be called after each update.
    pub fn note(&mut self, model: &Model) -> Result<()> {
        if self.evaluator.is_some() { self.average.add(model) } else { Ok(()) }
    }

    /// Starts an evaluation if one is due, and returns one that has finished. Never waits.
    pub fn poll(
        &mut self,
        state: &TrainingState,
        directory: &RunDirectory,
    ) -> Option<EvaluationRecord> {
        let is_idle = self.running.is_none() && self.scored.unwrap_or(0) != state.model.version;
        if let Some(episodes) = self.allowance.due(self.now()).filter(|_| is_idle) {
            self.start(state, episodes);
        }
        let job = self.running.take_if(|job| job.has_ended())?;
        self.collect(job, state, directory)
    }

    /// Scores the final weights, if that is likely to take at most `patience` or the run has no
    /// best model yet. Gives up once `keep_waiting` is false.
    pub fn finish(
        &mut self,
        state: &TrainingState,
        directory: &RunDirectory,
        patience: Duration,
        keep_waiting: impl Fn() -> bool,
    ) -> Vec<EvaluationRecord> {
        let mut records = Vec::new();
        if let Some(job) = self.running.take() {
            job.cancel();
            records.extend(self.collect(job, state, directory));
        }
        let episodes = match self.allowance.last(self.now(), patience.as_secs_f64()) {
            None if self.best.is_none() => Some(self.allowance.episodes()),
            affordable => affordable,
        };
        if let Some(episodes) = episodes.filter(|_| self.scored != Some(state.model.version)) {
            self.start(state, episodes);
        }
        if let Some(job) = self.running.take() {
            while !job.has_ended() && keep_waiting() {
                std::thread::sleep(Duration::from_millis(2));
            }
            job.cancel();
            records.extend(self.collect(job, state, directory));
        }
        self.save_best(state, directory);
        records
    }

    fn now(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    fn start(&mut self, state: &TrainingState, episodes: u64) {
        let Some(evaluator) = self.evaluator.clone() else { return };
        let started = self.average.model(&state.model).and_then(|average| {
            Job::start(evaluator, state, Entrants { average, best: self.best.clone() }, episodes)
        });
        self.running = started.map_err(|cause| self.note_failure(cause)).ok();
    }

    fn collect(
        &mut self,
        job: Job,
        state: &TrainingState,
        directory: &RunDirectory,
    ) -> Option<EvaluationRecord> {
        let (finished, seconds) = job.join();
        self.allowance.spend(seconds, self.now());
        let finished = finished?.context("an evaluation failed");
        let Finished { mut record, new_best, peak } =
            finished.map_err(|cause| self.note_failure(cause)).ok()?;
        self.allowance.note_finished(record.episodes, record.seconds_per_episode);
        record.time_share = self.allowance.share_spent(self.now());
        self.scored = Some(record.update);
        if let Some(model) = &new_best {
            self.unsaved = Some(Best { model: model.clone(), evaluation: record });
        }
        let model = new_best.or(self.best.take().map(|best| best.model))?;
        self.best = Some(Incumbent { model, score: record.best, peak });
        self.save_best(state, directory);
        Some(record)
    }

    fn save_best(&mut self, state: &TrainingState, directory: &RunDirectory) {
        if let Some(best) = &self.unsaved {
            let saved = directory.save_best(best, &state.counters);
            self.unsaved.take_if(|_| saved.is_ok());
            log_write_error(saved);
        }
    }

    fn note_failure(&mut self, cause: anyhow::Error) {
        telemetry::failed(telemetry::Failure::Evaluation);
        self.allowance.spend(0.0, self.now());
        warn!("{cause:#}; training goes on");
    }
}
