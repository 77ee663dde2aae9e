//! Real games and simulators, counted apart: in any total, a simulator drowns the real ones out.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

use deckhand_common::rollout::SourceKind;
use serde::Serialize;

use crate::batch::FinishedEpisode;
use crate::delivery::Delivery;
use crate::fleet::Fleet;
use crate::fleet::arrival::Arrival;
use crate::fleet::rate::Rate;
use crate::stats::RecentEpisodes;
use crate::telemetry;

/// Episodes behind a source's win rate and HP.
const WINDOW: usize = 100;

/// By [`SourceKind`].
pub(crate) struct Sources([Mutex<SourceStats>; 2]);

struct SourceStats {
    steps: u64,
    dropped_steps: u64,
    episodes: u64,
    rate: Rate,
    latest: VecDeque<FinishedEpisode>,
}

/// A row of the page's table. Totals count from this start of the learner.
#[derive(Serialize)]
pub(crate) struct SourceRow {
    source: &'static str,
    games: usize,
    steps: u64,
    dropped_steps: u64,
    episodes: u64,
    steps_per_second: f64,
    recent: Option<RecentEpisodes>,
}

impl Sources {
    pub fn new(now: Instant) -> Self {
        Self(SourceKind::ALL.map(|_| {
            let (rate, latest) = (Rate::new(now), VecDeque::new());
            Mutex::new(SourceStats { steps: 0, dropped_steps: 0, episodes: 0, rate, latest })
        }))
    }

    pub fn accepted(&self, delivery: &Delivery, now: Instant) {
        let (mut stats, steps) = (self.of(delivery.source), delivery.usable_steps() as u64);
        let episodes = u64::from(!delivery.continues);
        stats.steps += steps;
        stats.episodes += episodes;
        stats.rate.add(now, episodes, steps);
        stats.latest.extend(FinishedEpisode::of(delivery));
        if stats.latest.len() > WINDOW {
            stats.latest.pop_front();
        }
    }

    pub fn dropped(&self, arrival: &Arrival) {
        self.of(arrival.source).dropped_steps += arrival.steps;
        telemetry::dropped_from(arrival.source, arrival.steps);
    }

    /// `None` before the first episode.
    pub fn recent(&self, source: SourceKind) -> Option<RecentEpisodes> {
        let latest = &self.of(source).latest;
        let mean = |of: fn(&FinishedEpisode) -> f64| {
            latest.iter().map(of).sum::<f64>() / latest.len() as f64
        };
        (!latest.is_empty()).then(|| RecentEpisodes {
            episodes: latest.len() as u32,
            win_rate: mean(|episode| episode.won.into()),
            mean_hp_lost: mean(|episode| episode.tally.hp_lost.into()),
        })
    }

    pub fn rows(&self, actors: &Fleet, now: Instant) -> [SourceRow; 2] {
        SourceKind::ALL.map(|source| {
            let (recent, games) = (self.recent(source), actors.games(source));
            let stats = self.of(source);
            SourceRow {
                source: source.label(),
                games,
                steps: stats.steps,
                dropped_steps: stats.dropped_steps,
                episodes: stats.episodes,
                steps_per_second: stats.rate.per_second(now).1,
                recent,
            }
        })
    }

    fn of(&self, source: SourceKind) -> MutexGuard<'_, SourceStats> {
        self.0[source as usize].lock().expect("no holder panics")
    }
}
