//! How old a rollout's last step may be.

use std::collections::VecDeque;

/// With a higher `--max-lag`, a real rollout is never stale.
const MAX_TICKS: usize = 1 << 16;

/// The oldest versions that are still trained on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Cutoffs {
    pub real: u64,
    pub simulator: u64,
}

/// Beside a simulator, several versions pass during one move of a real game. So a real rollout ages
/// by a clock of its own, which ticks once for each batch's worth of new real steps.
pub(crate) struct Staleness {
    max_lag: u32,
    since_tick: f64,
    /// The versions at the latest ticks, oldest first.
    ticks: VecDeque<u64>,
}

impl Staleness {
    pub fn new(max_lag: u32) -> Self {
        Self { max_lag, since_tick: 0.0, ticks: VecDeque::new() }
    }

    /// `real_fraction` is real games' part of the new steps behind `version`.
    pub fn advance(&mut self, version: u64, real_fraction: f64) -> Cutoffs {
        self.since_tick += real_fraction;
        if self.since_tick >= 1.0 {
            self.since_tick -= 1.0;
            self.ticks.push_back(version);
        }
        let allowed = self.max_lag as usize;
        if self.ticks.len() > allowed.min(MAX_TICKS) + 1 {
            self.ticks.pop_front();
        }
        Cutoffs {
            real: if self.ticks.len() > allowed { self.ticks[0] } else { 0 },
            simulator: version.saturating_sub(self.max_lag.into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(fractions: impl IntoIterator<Item = f64>) -> Cutoffs {
        let mut staleness = Staleness::new(3);
        (1..).zip(fractions).map(|(version, real)| staleness.advance(version, real)).last().unwrap()
    }

    #[test]
    fn real_games_alone_age_as_simulators_do() {
        assert_eq!(after([1.0; 10]), Cutoffs { real: 7, simulator: 7 });
    }

    #[test]
    fn neither_a_simulator_nor_their_own_backlog_makes_real_rollouts_stale() {
        let outage_then_backlog = [0.0; 6000].into_iter().chain([0.5; 6]);
        assert_eq!(after(outage_then_backlog), Cutoffs { real: 0, simulator: 6003 });
    }
}
