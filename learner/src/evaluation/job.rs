//! One evaluation, on a thread of its own: the newest weights, their average and the best so far,
//! on the same episodes.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Instant;

use anyhow::{Result, anyhow};
use deckhand_common::model::Model;
use tokio_util::sync::{CancellationToken, DropGuard};

use super::{Evaluator, Scored};
use crate::state::TrainingState;
use crate::stats::{BestScore, EvaluationRecord};

pub(super) struct Entrants {
    pub average: Option<Model>,
    pub best: Option<Incumbent>,
}

#[derive(Clone)]
pub(super) struct Incumbent {
    pub model: Model,
    pub score: BestScore,
    /// By episode, the merits of the highest score so far. Measured against that, a slow decline
    /// cannot creep in. Empty if the score is from an earlier start, whose rules may have differed.
    pub peak: Vec<f64>,
}

pub(super) struct Finished {
    pub record: EvaluationRecord,
    /// `None` if the best so far has kept its place.
    pub new_best: Option<Model>,
    /// See [`Incumbent::peak`].
    pub peak: Vec<f64>,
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

/// Fills in the scores of `record`. The best so far was chosen for its score, and so was probably
/// lucky: it keeps its place only against a model that is clearly worse.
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
    let Scored { score: of_latest, merits: mut peak } = score(&latest)?;
    record.latest = of_latest;
    record.best = BestScore { update, averaged: false, score: of_latest };
    let mut new_best = Some(latest);
    if let Some(average) = average {
        let Scored { score, merits } = score(&average)?;
        record.average = Some(score);
        if score.merit > of_latest.merit {
            record.best = BestScore { update, averaged: true, score };
            new_best = Some(average);
            peak = merits;
        }
    }
    if let Some(mut best) = best {
        if best.peak.len() != peak.len() {
            let Scored { score, merits } = score(&best.model)?;
            best.score.score = score;
            best.peak = merits;
        }
        let lead = Lead::of(&best.peak, &peak);
        if lead.mean > CLEAR_LEAD * lead.standard_error
            && best.score.score.merit > record.best.score.merit
        {
            record.best = best.score;
            new_best = None;
        }
        if lead.mean > 0.0 {
            peak = best.peak;
        }
    }
    record.seconds_per_episode = began.elapsed().as_secs_f64() / (models * episodes) as f64;
    Ok(Finished { record, new_best, peak })
}

/// In standard errors.
const CLEAR_LEAD: f64 = 2.0;

/// Of one model's merits over another's, episode by episode.
struct Lead {
    mean: f64,
    standard_error: f64,
}

impl Lead {
    fn of(ahead: &[f64], behind: &[f64]) -> Self {
        let (leads, count) = (|| ahead.iter().zip(behind).map(|(a, b)| a - b), ahead.len() as f64);
        let mean = leads().sum::<f64>() / count;
        let variance =
            leads().map(|lead| (lead - mean).powi(2)).sum::<f64>() / (count - 1.0).max(1.0);
        Self { mean, standard_error: (variance / count).sqrt() }
    }
}
