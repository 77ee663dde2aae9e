//! One evaluation, on a thread of its own: the newest weights, their average and the best so far,
//! on the same episodes.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Instant;

use anyhow::{Result, anyhow};
use deckhand_common::model::Model;
use tokio_util::sync::{CancellationToken, DropGuard};

use super::Evaluator;
use crate::record::{BestScore, EvaluationRecord};
use crate::state::TrainingState;

pub(super) struct Entrants {
    pub average: Option<Model>,
    pub best: Option<Incumbent>,
}

#[derive(Clone)]
pub(super) struct Incumbent {
    pub model: Model,
    pub score: BestScore,
    /// Those of that score. `None` if it is from an earlier start, whose rules may have differed.
    pub episodes: Option<u64>,
}

pub(super) struct Finished {
    pub record: EvaluationRecord,
    /// `None` if the best so far has kept its place.
    pub new_best: Option<Model>,
}

pub(super) struct Job {
    /// With the seconds that it took.
    thread: JoinHandle<(Result<Finished>, f64)>,
    cancel: CancellationToken,
    _cancel_on_drop: DropGuard,
}

impl Job {
    pub fn start(
        evaluator: Arc<dyn Evaluator>,
        state: &TrainingState,
        entrants: Entrants,
        episodes: u64,
    ) -> Result<Self> {
        let (latest, cancel) = (state.model.clone(), CancellationToken::new());
        let (steps, seconds, token) =
            (state.counters.steps, state.counters.seconds, cancel.clone());
        let blank = EvaluationRecord {
            update: latest.version,
            steps,
            seconds,
            episodes,
            ..EvaluationRecord::default()
        };
        let thread = std::thread::Builder::new().name("evaluation".into()).spawn(move || {
            let began = Instant::now();
            let finished = evaluate(&*evaluator, latest, entrants, blank, &token);
            (finished, began.elapsed().as_secs_f64())
        })?;
        Ok(Self { thread, _cancel_on_drop: cancel.clone().drop_guard(), cancel })
    }

    pub fn has_ended(&self) -> bool {
        self.thread.is_finished()
    }

    pub fn cancel(&self) {
        self.cancel.cancel();
    }

    /// `None` if it was cut short. Also returns the seconds that it took.
    pub fn join(self) -> (Option<Result<Finished>>, f64) {
        let failed = |_| (Err(anyhow!("its thread failed")), 0.0);
        let (finished, seconds) = self.thread.join().unwrap_or_else(failed);
        ((finished.is_ok() || !self.cancel.is_cancelled()).then_some(finished), seconds)
    }
}

/// Fills in the scores of `record`. A tie goes to the newer model.
fn evaluate(
    evaluator: &dyn Evaluator,
    latest: Model,
    Entrants { average, best }: Entrants,
    mut record: EvaluationRecord,
    cancel: &CancellationToken,
) -> Result<Finished> {
    let (began, mut models) = (Instant::now(), 0);
    let EvaluationRecord { update, episodes, .. } = record;
    let mut score = |model: &Model| {
        models += 1;
        evaluator.score(model, episodes, cancel)
    };
    record.latest = score(&latest)?;
    record.best = BestScore { update, averaged: false, score: record.latest };
    let mut new_best = Some(latest);
    if let Some(average) = average {
        let score = *record.average.insert(score(&average)?);
        if score.merit > record.best.score.merit {
            record.best = BestScore { update, averaged: true, score };
            new_best = Some(average);
        }
    }
    if let Some(best) = best {
        let is_current = best.episodes == Some(episodes);
        let score = if is_current { best.score.score } else { score(&best.model)? };
        if score.merit > record.best.score.merit {
            record.best = BestScore { score, ..best.score };
            new_best = None;
        }
    }
    record.seconds_per_episode = began.elapsed().as_secs_f64() / (models * episodes) as f64;
    Ok(Finished { record, new_best })
}
