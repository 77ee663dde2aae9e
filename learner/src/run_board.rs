//! How the latest whole runs went: how far they got, and where they died.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};

use deckhand_core::whole_run::RunResult;

use crate::stats::{RecentRuns, RunOutcomes};

/// Runs remembered in all, which gives a standard error of 1.6 points at most.
const WINDOW: usize = 1000;
/// And for each ascension, since some are seldom dealt.
const ASCENSION_WINDOW: usize = 400;
/// Every line of `metrics.jsonl` has them.
const MAX_CAUSES: usize = 5;

#[derive(Default)]
pub(crate) struct RunBoard {
    latest: VecDeque<RunResult>,
    by_ascension: BTreeMap<u8, VecDeque<RunResult>>,
}

impl RunBoard {
    pub fn note(&mut self, run: RunResult) {
        let alike = self.by_ascension.entry(run.ascension).or_default();
        for (runs, window) in [(&mut self.latest, WINDOW), (alike, ASCENSION_WINDOW)] {
            if runs.len() == window {
                runs.pop_front();
            }
            runs.push_back(run);
        }
    }

    /// `None` before the first run.
    pub fn recent(&self) -> Option<RecentRuns> {
        let runs = Some(&self.latest).filter(|runs| !runs.is_empty())?;
        let share = |count: usize| rounded(count as f64 / runs.len() as f64);
        let reached = |act: usize| runs.iter().filter(|run| usize::from(run.act) > act).count();
        let shares = |(name, count)| (name, share(count));
        let places = self.deaths_by(|run| format!("act{}_{}", run.act, run.room.name()));
        let mut causes = Vec::from_iter(self.deaths_by(|run| run.cause.into()));
        causes.sort_by_key(|&(_, count)| Reverse(count));
        let ascensions = self.by_ascension.iter();
        Some(RecentRuns {
            all: outcomes(runs),
            reached_act: std::array::from_fn(|act| share(reached(act))),
            ascensions: ascensions
                .map(|(level, runs)| (level.to_string(), outcomes(runs)))
                .collect(),
            deaths: places.into_iter().map(shares).collect(),
            causes: causes.into_iter().take(MAX_CAUSES).map(shares).collect(),
        })
    }

    fn deaths_by(&self, name: fn(&RunResult) -> String) -> BTreeMap<String, usize> {
        let mut deaths = BTreeMap::new();
        for run in self.latest.iter().filter(|run| !run.won) {
            *deaths.entry(name(run)).or_default() += 1;
        }
        deaths
    }
}

fn outcomes(runs: &VecDeque<RunResult>) -> RunOutcomes {
    let mean = |of: fn(&RunResult) -> f64| runs.iter().map(of).sum::<f64>() / runs.len() as f64;
    RunOutcomes {
        runs: runs.len() as u32,
        win_rate: rounded(mean(|run| run.won.into())),
        mean_floor: rounded(mean(|run| run.floor.into())),
    }
}

/// Further digits would only lengthen the log.
fn rounded(figure: f64) -> f64 {
    (figure * 1e4).round() / 1e4
}

#[cfg(test)]
pub(crate) mod tests {
    use deckhand_core::whole_run::RoomKind;

    use super::*;

    pub fn death(ascension: u8, floor: u8) -> RunResult {
        let (act, room) = (floor.div_ceil(17), RoomKind::Boss);
        RunResult { won: false, ascension, floor, act, room, cause: "VANTOM_BOSS" }
    }

    #[test]
    fn a_rare_ascension_outlasts_the_window_and_a_win_is_no_death() {
        let mut board = RunBoard::default();
        assert_eq!(board.recent(), None);
        board.note(death(7, 3));
        for _ in 0..WINDOW / 4 {
            let won = RunResult { won: true, ..death(0, 48) };
            for run in [won, death(0, 48), death(10, 33), death(10, 17)] {
                board.note(run);
            }
        }
        let recent = board.recent().unwrap();
        assert_eq!(recent.all, RunOutcomes { runs: 1000, win_rate: 0.25, mean_floor: 36.5 });
        assert_eq!(recent.reached_act, [1.0, 0.75, 0.5]);
        let of = |level: &str| (recent.ascensions[level].runs, recent.ascensions[level].win_rate);
        assert_eq!(["0", "7", "10"].map(of), [(400, 0.5), (1, 0.0), (400, 0.0)]);
        assert_eq!((recent.deaths["act3_boss"], recent.deaths.len()), (0.25, 3));
        assert_eq!(recent.causes["VANTOM_BOSS"], 0.75);
    }
}
