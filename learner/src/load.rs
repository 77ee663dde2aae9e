//! Finds the bottleneck, from where the learner and the games spent the last half minute.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use deckhand_proto as proto;
use serde::Serialize;

const WINDOW: Duration = Duration::from_secs(30);
/// Above this share of its time at work, the learner is the limit.
const BUSY: f64 = 0.8;
/// Games that wait this much for receipts from an idle learner are waiting for the network.
const WAITING: f64 = 0.3;

pub(crate) const PARTS: [&str; 3] = ["games", "network", "learner"];

/// Seconds, summed over game threads.
#[derive(Clone, Copy, Default)]
pub(crate) struct Times {
    waiting: f64,
    playing: f64,
    inference: f64,
}

impl Times {
    pub fn of(rollout: &proto::Rollout) -> Self {
        // One long outage, or one false figure, must not outweigh the whole window.
        let seconds = |micros| Duration::from_micros(micros).min(WINDOW).as_secs_f64();
        let playing = seconds(rollout.play_us);
        Self {
            waiting: seconds(rollout.wait_us),
            playing,
            inference: seconds(rollout.inference_us).min(playing),
        }
    }
}

#[derive(Default)]
pub(crate) struct Load(Mutex<Ledger>);

#[derive(Default)]
struct Ledger {
    totals: Totals,
    /// Oldest first.
    samples: VecDeque<(Instant, Totals)>,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    learner_idle: f64,
    games: Times,
}

#[derive(Debug, Serialize)]
pub(crate) struct Diagnosis {
    /// One of [`PARTS`].
    pub bottleneck: &'static str,
    pub learner_busy: f64,
    pub games_waiting: f64,
    /// The share of playing time.
    pub inference: f64,
}

impl Load {
    pub fn learner_idled(&self, time: Duration) {
        self.lock().totals.learner_idle += time.as_secs_f64();
    }

    pub fn episode_played(&self, times: Times) {
        let games = &mut self.lock().totals.games;
        games.waiting += times.waiting;
        games.playing += times.playing;
        games.inference += times.inference;
    }

    pub fn sample(&self, now: Instant) {
        let ledger = &mut *self.lock();
        ledger.samples.retain(|&(taken, _)| now.saturating_duration_since(taken) <= WINDOW);
        ledger.samples.push_back((now, ledger.totals));
    }

    pub fn diagnose(&self) -> Diagnosis {
        let ledger = self.lock();
        let ends = ledger.samples.front().zip(ledger.samples.back());
        let span = ends.map_or(0.0, |(old, new)| (new.0 - old.0).as_secs_f64());
        let grown = |of: fn(&Totals) -> f64| ends.map_or(0.0, |(old, new)| of(&new.1) - of(&old.1));
        let share =
            |part: f64, whole: f64| if whole > 0.0 { (part / whole).clamp(0.0, 1.0) } else { 0.0 };

        let (waiting, playing) = (grown(|t| t.games.waiting), grown(|t| t.games.playing));
        let learner_busy = share(span - grown(|t| t.learner_idle), span);
        let games_waiting = share(waiting, waiting + playing);
        let [games, network, learner] = PARTS;
        let bottleneck = match (learner_busy > BUSY, games_waiting > WAITING) {
            (true, _) => learner,
            (false, true) => network,
            (false, false) => games,
        };
        Diagnosis {
            bottleneck,
            learner_busy,
            games_waiting,
            inference: share(grown(|t| t.games.inference), playing),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Ledger> {
        self.0.lock().expect("no holder panics")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_is_blamed_in_its_turn_and_then_forgiven() {
        let (load, mut now) = (Load::default(), Instant::now());
        for (idle_ms, waiting, expected) in
            [(50, 0.9, "learner"), (700, 0.6, "network"), (700, 0.05, "games")]
        {
            for _ in 0..35 {
                load.learner_idled(Duration::from_millis(idle_ms));
                load.episode_played(Times { waiting, playing: 1.0 - waiting, inference: 0.0 });
                now += Duration::from_secs(1);
                load.sample(now);
            }
            assert_eq!(load.diagnose().bottleneck, expected);
        }
    }
}
