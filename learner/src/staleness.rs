//! How old a rollout's last step may be.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use deckhand_common::rollout::SourceKind;

/// With a higher `--max-lag`, a real rollout is never stale.
const MAX_TICKS: usize = 1 << 16;
/// The pace of updates is taken over this many.
const PACE_VERSIONS: usize = 32;
/// An actor that takes longer than this to renew its weights has a slow link.
const SLOW_RENEWAL: Duration = Duration::from_millis(300);
/// The most that is allowed for such a link, in multiples of `--max-lag`.
const MAX_ALLOWANCE: u64 = 7;

/// The oldest versions that are still trained on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Cutoffs {
    real: u64,
    simulator: u64,
    versions_per_s: f64,
    max_allowance: u64,
}

impl Cutoffs {
    /// `renewal` is the time from one of the actor's fetches to the next. Its weights are old when
    /// they arrive, and serve until the next do: under two renewals, whatever the actor does.
    pub fn oldest(&self, source: SourceKind, renewal: Duration) -> u64 {
        let passing = 2.0 * renewal.as_secs_f64() * self.versions_per_s;
        let allowance = if renewal > SLOW_RENEWAL { passing as u64 } else { 0 };
        let usual = if source == SourceKind::Real { self.real } else { self.simulator };
        usual.saturating_sub(allowance.min(self.max_allowance))
    }
}

/// Beside a simulator, several versions pass during one move of a real game. So a real rollout ages
/// by a clock of its own, which ticks once for each batch's worth of new real steps.
pub(crate) struct Staleness {
    max_lag: u32,
    since_tick: f64,
    /// The versions at the latest ticks, oldest first.
    ticks: VecDeque<u64>,
    /// When the latest versions appeared, oldest first.
    times: VecDeque<Instant>,
}

impl Staleness {
    pub fn new(max_lag: u32) -> Self {
        Self { max_lag, since_tick: 0.0, ticks: VecDeque::new(), times: VecDeque::new() }
    }

    /// `real_fraction` is real games' part of the new steps behind `version`.
    pub fn advance(&mut self, version: u64, real_fraction: f64, now: Instant) -> Cutoffs {
        self.since_tick += real_fraction;
        if self.since_tick >= 1.0 {
            self.since_tick -= 1.0;
            self.ticks.push_back(version);
        }
        let allowed = self.max_lag as usize;
        if self.ticks.len() > allowed.min(MAX_TICKS) + 1 {
            self.ticks.pop_front();
        }
        if self.times.len() > PACE_VERSIONS {
            self.times.pop_front();
        }
        self.times.push_back(now);
        let seconds = (now - self.times[0]).as_secs_f64().max(f64::MIN_POSITIVE);
        Cutoffs {
            real: if self.ticks.len() > allowed { self.ticks[0] } else { 0 },
            simulator: version.saturating_sub(self.max_lag.into()),
            versions_per_s: (self.times.len() - 1) as f64 / seconds,
            max_allowance: MAX_ALLOWANCE * u64::from(self.max_lag),
        }
    }

    /// The version at the latest tick of real games' clock.
    pub fn last_tick(&self) -> Option<u64> {
        self.ticks.back().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For real games and for simulators, after 8 versions a second with a `--max-lag` of 3.
    fn oldest(fractions: impl IntoIterator<Item = f64>, renewal_ms: u64) -> [u64; 2] {
        let (mut staleness, start) = (Staleness::new(3), Instant::now());
        let advance = |(version, real)| {
            staleness.advance(version, real, start + Duration::from_millis(125 * version))
        };
        let cutoffs = (1..).zip(fractions).map(advance).last().unwrap();
        SourceKind::ALL.map(|source| cutoffs.oldest(source, Duration::from_millis(renewal_ms)))
    }

    #[test]
    fn real_games_alone_age_as_simulators_do() {
        assert_eq!(oldest([1.0; 10], 0), [7, 7]);
    }

    #[test]
    fn neither_a_simulator_nor_their_own_backlog_makes_real_rollouts_stale() {
        assert_eq!(oldest([0.0; 6000].into_iter().chain([0.5; 6]), 0), [0, 6003]);
    }

    #[test]
    fn a_slow_link_is_allowed_for_within_limits() {
        assert_eq!([200, 1000, 60_000].map(|ms| oldest([0.0; 100], ms)[1]), [97, 81, 76]);
    }
}
