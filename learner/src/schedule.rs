//! When training ends, and how far the learning rate has fallen on the way.

use std::time::Duration;

use tracing::info;

use crate::settings::Settings;
use crate::state::Counters;

/// Counted from this start of the learner, or under `--supervised` from the start of the run.
/// Whichever runs out first ends it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    /// Stop after this long.
    pub time: Option<Duration>,
    /// Stop after this many steps.
    pub steps: Option<u64>,
}

impl Budget {
    /// From 0 to 1 and beyond; `None` if there is no limit.
    pub(crate) fn share_spent(&self, time: Duration, steps: u64) -> Option<f64> {
        let share = |spent: f64, limit: f64| if limit > 0.0 { spent / limit } else { 1.0 };
        let by_time = self.time.map(|limit| share(time.as_secs_f64(), limit.as_secs_f64()));
        let by_steps = self.steps.map(|limit| share(steps as f64, limit as f64));
        by_time.into_iter().chain(by_steps).reduce(f64::max)
    }

    /// What the run so far has left of it.
    fn after(self, counters: &Counters) -> Self {
        Self {
            time: self.time.map(|limit| limit.saturating_sub(counters.time())),
            steps: self.steps.map(|limit| limit.saturating_sub(counters.steps)),
        }
    }
}

/// The position runs from 0, the full learning rate, to 1, and a resumed run goes on from its own.
pub(crate) struct Schedule {
    /// What is left for this start of the learner.
    pub budget: Budget,
    start: f64,
    anneal_steps: u64,
}

impl Schedule {
    /// A checkpoint that has no position is placed by its totals, against `earlier`, the budget
    /// that the run last had.
    pub fn resume(
        counters: &Counters,
        earlier: Budget,
        budget: Budget,
        settings: &Settings,
    ) -> Self {
        let anneal_steps = settings.anneal_steps;
        let saved = counters.schedule.or(earlier.share_spent(counters.time(), counters.steps));
        let saved = saved.unwrap_or(counters.steps as f64 / anneal_steps as f64);
        Self {
            budget: if settings.supervised { budget.after(counters) } else { budget },
            start: if settings.restart_schedule { 0.0 } else { saved.clamp(0.0, 1.0) },
            anneal_steps,
        }
    }

    pub fn start(&self) -> f64 {
        self.start
    }

    pub fn log_start(&self, settings: &Settings) {
        let rate = settings.annealed(self.start).learning_rate;
        if rate < settings.learning_rate {
            info!(
                "the learning rate goes on from {rate:.1e}, {:.0}% through its schedule; \
                 --restart-schedule begins again at {:.1e}, which suits a run that was only a trial",
                100.0 * self.start,
                settings.learning_rate
            );
        }
    }

    /// `time` and `steps` count from this start of the learner.
    pub fn position(&self, time: Duration, steps: u64) -> f64 {
        let advance = match self.budget.share_spent(time, steps) {
            Some(spent) => (1.0 - self.start) * spent,
            None => steps as f64 / self.anneal_steps as f64,
        };
        (self.start + advance).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ppo::tests::state;

    /// After 0, 50 and 400 more steps of a run that has made 100.
    fn positions(saved: Option<f64>, steps: Option<u64>, settings: Settings) -> [f64; 3] {
        let counters = Counters { steps: 100, schedule: saved, ..state(0).counters };
        let settings = Settings { anneal_steps: 400, ..settings };
        let schedule =
            Schedule::resume(&counters, Budget::default(), Budget { time: None, steps }, &settings);
        [0, 50, 400].map(|steps| schedule.position(Duration::ZERO, steps))
    }

    #[test]
    fn a_resumed_run_goes_on_from_its_position_with_or_without_a_budget() {
        assert_eq!(positions(Some(0.5), Some(100), Settings::default()), [0.5, 0.75, 1.0]);
        assert_eq!(positions(Some(0.5), None, Settings::default()), [0.5, 0.625, 1.0]);
        assert_eq!(positions(Some(1.0), Some(100), Settings::default()), [1.0; 3]);
    }

    #[test]
    fn a_run_that_saved_no_position_is_placed_by_its_steps() {
        assert_eq!(positions(None, None, Settings::default()), [0.25, 0.375, 1.0]);
        let counters = Counters { steps: 100, schedule: None, ..state(0).counters };
        let (earlier, settings) = (Budget { time: None, steps: Some(125) }, Settings::default());
        assert_eq!(Schedule::resume(&counters, earlier, Budget::default(), &settings).start(), 0.8);
    }

    #[test]
    fn the_schedule_starts_again_only_when_asked() {
        let settings = Settings { restart_schedule: true, ..Settings::default() };
        assert_eq!(positions(Some(1.0), Some(100), settings), [0.0, 0.5, 1.0]);
    }

    #[test]
    fn a_supervised_budget_counts_the_whole_run() {
        let settings = Settings { supervised: true, ..Settings::default() };
        assert_eq!(positions(Some(0.5), Some(200), settings), [0.5, 0.75, 1.0]);
    }
}
