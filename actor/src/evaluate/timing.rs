//! How long a player takes to decide.

use std::fmt;
use std::time::{Duration, Instant};

use anyhow::Result;
use deckhand_core::Rng;
use deckhand_core::environment::Environment;
use deckhand_core::query::Picks;
use deckhand_core::strategy::Strategy;
use serde::Serialize;

/// Those of one episode.
#[derive(Clone, Copy, Default)]
pub(super) struct Decisions {
    pub count: u32,
    total: Duration,
    slowest: Duration,
}

pub(super) struct Timed<'a> {
    strategy: Box<dyn Strategy + 'a>,
    pub decisions: Decisions,
}

impl<'a> Timed<'a> {
    pub fn new(strategy: Box<dyn Strategy + 'a>) -> Self {
        Self { strategy, decisions: Decisions::default() }
    }

    pub fn choose(&mut self, game: &mut dyn Environment, rng: &mut Rng) -> Result<Picks> {
        let start = Instant::now();
        let picks = self.strategy.choose(game, rng)?;
        let (time, Decisions { count, total, slowest }) = (start.elapsed(), self.decisions);
        self.decisions =
            Decisions { count: count + 1, total: total + time, slowest: slowest.max(time) };
        Ok(picks)
    }
}

/// By the clock on the wall, on the thread that decides. Forced moves count too.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Timing {
    /// How many there were.
    pub decisions: u64,
    /// Their mean.
    pub ms_per_decision: f64,
    /// The longest.
    pub slowest_decision_ms: f64,
}

impl Timing {
    pub(super) fn of(episodes: impl Iterator<Item = Decisions> + Clone) -> Self {
        let ms = |time: Duration| 1e3 * time.as_secs_f64();
        let decisions = episodes.clone().map(|each| u64::from(each.count)).sum::<u64>();
        Self {
            decisions,
            ms_per_decision: ms(episodes.clone().map(|each| each.total).sum())
                / decisions.max(1) as f64,
            slowest_decision_ms: ms(episodes.map(|each| each.slowest).max().unwrap_or_default()),
        }
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { decisions, ms_per_decision, slowest_decision_ms } = self;
        write!(
            out,
            "{decisions} decisions took {ms_per_decision:.2} ms each, and the slowest {slowest_decision_ms:.0} ms."
        )
    }
}
