//! The curves of a whole run, in bounded memory.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::stats::{EvaluationRecord, RecentRuns, UpdateRecord};

/// Even. When there are this many points, neighbours are merged.
const MAX_POINTS: usize = 400;
const MAX_EVALUATIONS: usize = 100;
const MAX_STAGE_MARKS: usize = 256;

type Reading = fn(&UpdateRecord) -> f64;

const SERIES: &[(&str, Reading)] = &[
    ("steps", |r| r.steps as f64),
    ("win_rate", |r| r.batch.win_rate),
    ("mean_hp_lost", |r| r.batch.mean_hp_lost),
    ("mean_return", |r| r.batch.mean_return),
    ("mean_steps", |r| r.batch.mean_steps),
    ("mean_lag", |r| r.batch.mean_lag),
    ("policy_loss", |r| r.training.policy_loss.into()),
    ("value_loss", |r| r.training.value_loss.into()),
    ("entropy", |r| r.training.entropy.into()),
    ("approx_kl", |r| r.training.approx_kl.into()),
    ("steps_per_s", |r| r.steps_per_s),
    ("learning_rate", |r| r.learning_rate),
    ("real_share", |r| r.real_share),
];

#[derive(Default)]
pub(super) struct History {
    /// All but the last cover at least `2^merges` updates.
    points: Vec<Point>,
    merges: u32,
    last_update: u64,
    stages: Vec<StageMark>,
    evaluations: Vec<EvaluationRecord>,
}

struct Point {
    updates: u64,
    sums: [f64; SERIES.len()],
    /// Win rates, by opponent.
    versus: Sparse,
    real: Sparse,
    whole_runs: Sparse,
}

/// Figures that only some updates have: by name, their sum and how many there were.
type Sparse = BTreeMap<String, (f64, f64)>;

#[derive(Clone, Copy, Serialize)]
struct StageMark {
    stage: u32,
    steps: u64,
}

#[derive(Serialize)]
pub(super) struct Curves {
    /// Means, all of one length.
    series: BTreeMap<&'static str, Vec<f64>>,
    /// Win rates by opponent, of that length too; `None` before the first game.
    versus: BTreeMap<String, Vec<Option<f64>>>,
    /// The win rate and HP lost of real games, in the same way.
    real: BTreeMap<String, Vec<Option<f64>>>,
    /// The mean floor of whole runs, and the share won of all and at each ascension, in the same way.
    whole_runs: BTreeMap<String, Vec<Option<f64>>>,
    /// Where each stage began.
    stages: Vec<StageMark>,
    evaluations: Vec<EvaluationRecord>,
}

impl History {
    pub fn record(&mut self, update: &UpdateRecord) {
        let changed = self.stages.last().is_none_or(|mark| mark.stage != update.stage);
        if changed && self.stages.len() < MAX_STAGE_MARKS {
            self.stages.push(StageMark { stage: update.stage, steps: update.steps });
        }
        let versus = update.versus.iter().map(|(name, form)| (name.clone(), (form.win_rate, 1.0)));
        let real = update
            .real
            .iter()
            .flat_map(|real| [("win_rate", real.win_rate), ("mean_hp_lost", real.mean_hp_lost)]);
        // A line of a thinned log stands for the updates before it too.
        let last = std::mem::replace(&mut self.last_update, update.update);
        let updates = update.update.saturating_sub(last).clamp(1, u32::MAX.into());
        let point = Point {
            updates,
            sums: std::array::from_fn(|at| updates as f64 * SERIES[at].1(update)),
            versus: versus.collect(),
            real: real.map(|(name, figure)| (name.into(), (figure, 1.0))).collect(),
            whole_runs: update.whole_runs.as_ref().map(run_figures).unwrap_or_default(),
        };
        match self.points.last_mut() {
            Some(last) if last.updates < 1 << self.merges.min(60) => *last = last.merged(&point),
            _ => {
                if self.points.len() == MAX_POINTS {
                    self.points =
                        self.points.chunks(2).map(|pair| pair[0].merged(&pair[1])).collect();
                    self.merges += 1;
                }
                self.points.push(point);
            }
        }
    }

    /// When there are too many, the one that is closest to its neighbours goes.
    pub fn record_evaluation(&mut self, evaluation: &EvaluationRecord) {
        let all = &mut self.evaluations;
        all.push(*evaluation);
        if all.len() > MAX_EVALUATIONS {
            let gap = |&at: &usize| all[at + 1].steps.abs_diff(all[at - 1].steps);
            let closest = (1..MAX_EVALUATIONS).min_by_key(gap).unwrap_or_default();
            all.remove(closest);
        }
    }

    pub fn curves(&self) -> Curves {
        let means = |at: usize| self.points.iter().map(|p| p.sums[at] / p.updates as f64).collect();
        let series = SERIES.iter().enumerate().map(|(at, &(name, _))| (name, means(at))).collect();
        let (versus, real) = (self.sparse_means(|p| &p.versus), self.sparse_means(|p| &p.real));
        Curves {
            series,
            versus,
            real,
            whole_runs: self.sparse_means(|p| &p.whole_runs),
            stages: self.stages.clone(),
            evaluations: self.evaluations.clone(),
        }
    }

    fn sparse_means(&self, of: fn(&Point) -> &Sparse) -> BTreeMap<String, Vec<Option<f64>>> {
        let mut curves = BTreeMap::new();
        for (at, point) in self.points.iter().enumerate() {
            for (name, (sum, count)) in of(point) {
                let means =
                    curves.entry(name.clone()).or_insert_with(|| vec![None; self.points.len()]);
                means[at] = Some(sum / count);
            }
        }
        curves
    }
}

impl Point {
    fn merged(&self, other: &Self) -> Self {
        Self {
            updates: self.updates + other.updates,
            sums: std::array::from_fn(|at| self.sums[at] + other.sums[at]),
            versus: merged(&self.versus, &other.versus),
            real: merged(&self.real, &other.real),
            whole_runs: merged(&self.whole_runs, &other.whole_runs),
        }
    }
}

fn run_figures(RecentRuns { all, ascensions, .. }: &RecentRuns) -> Sparse {
    let wins = ascensions.iter().map(|(level, runs)| (format!("win_rate_a{level}"), runs.win_rate));
    let overall = [("win_rate".into(), all.win_rate), ("mean_floor".into(), all.mean_floor)];
    wins.chain(overall).map(|(name, figure)| (name, (figure, 1.0))).collect()
}

fn merged(ours: &Sparse, theirs: &Sparse) -> Sparse {
    let mut merged = ours.clone();
    for (name, (sum, count)) in theirs {
        let both = merged.entry(name.clone()).or_default();
        *both = (both.0 + sum, both.1 + count);
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_is_averaged_down_and_keeps_its_stage_changes() {
        let mut history = History::default();
        for steps in 0..3200 {
            let stage = u32::from(steps >= 1001);
            history.record(&UpdateRecord { steps, stage, ..UpdateRecord::default() });
        }
        let Curves { series, stages, .. } = history.curves();
        let means_of_eight: Vec<_> = (0..400).map(|point| f64::from(8 * point) + 3.5).collect();
        assert_eq!(series["steps"], means_of_eight);
        assert_eq!(stages.iter().map(|mark| mark.steps).collect::<Vec<_>>(), [0, 1001]);
    }
}
