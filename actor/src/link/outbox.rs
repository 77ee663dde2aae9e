//! Episodes that the learner has not yet acknowledged. Games pause between episodes while it is
//! full, so nothing is dropped here, and it never exceeds its limit by more than each game's last.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use deckhand_proto as proto;
use metrics::{counter, gauge};
use serde::Serialize;
use tokio::sync::Notify;

use super::wire;
use crate::recorder::Recording;

/// The most that a learner can allow while connected: whatever waits here grows stale.
const MAX_WINDOW: usize = 32;
/// While the learner is away. Hours of play for a real game.
const BUFFER: usize = 256;

/// How a game's thread spent the time since its previous episode.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub waiting: Duration,
    pub playing: Duration,
}

/// Over the life of an actor.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Totals {
    pub episodes: u64,
    pub unacknowledged: usize,
}

impl fmt::Display for Totals {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "played {} episodes; {} have no receipt", self.episodes, self.unacknowledged)
    }
}

#[derive(Default)]
pub(crate) struct Outbox {
    queue: Mutex<Queue>,
    /// Wakes game threads.
    room: Condvar,
    /// Wakes tasks.
    changed: Notify,
}

#[derive(Default)]
struct Queue {
    /// In order of sequence number, each with the time that it ended.
    pending: VecDeque<(proto::Rollout, Instant)>,
    last_sequence: u64,
    link: LinkState,
    closed: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum LinkState {
    /// There is no policy to play with yet.
    #[default]
    NeverConnected,
    Connected {
        window: usize,
    },
    Lost,
}

impl Queue {
    fn holds_games_back(&self) -> bool {
        let limit = match self.link {
            LinkState::NeverConnected => 0,
            LinkState::Connected { window } => window,
            LinkState::Lost => BUFFER,
        };
        !self.closed && self.pending.len() >= limit
    }

    fn is_connected(&self) -> bool {
        matches!(self.link, LinkState::Connected { .. })
    }
}

impl Outbox {
    /// Blocks until another episode may start. False once the actor is stopping.
    pub fn wait_for_room(&self) -> bool {
        let waited = self.room.wait_while(self.lock(), |queue| queue.holds_games_back());
        !waited.expect("no holder panics").closed
    }

    /// Ignores the episodes that the actor's own stopping cuts short.
    pub fn post(&self, recording: Recording, pace: Pace) {
        let messages = wire::rollouts(recording, pace);
        self.change(|queue| {
            for message in messages.into_iter().filter(|_| !queue.closed) {
                queue.last_sequence += 1;
                let numbered = proto::Rollout { sequence: queue.last_sequence, ..message };
                queue.pending.push_back((numbered, Instant::now()));
            }
        });
    }

    /// The first pending episode after `sequence`. It stays here until it is acknowledged.
    pub async fn next_after(&self, sequence: u64) -> proto::Rollout {
        self.when(|queue| {
            let index = queue.pending.partition_point(|(rollout, _)| rollout.sequence <= sequence);
            let (rollout, ended) = queue.pending.get(index)?;
            Some(proto::Rollout { age_ms: ended.elapsed().as_millis() as u64, ..rollout.clone() })
        })
        .await
    }

    pub fn acknowledge(&self, receipt: &proto::Receipt) {
        self.change(|queue| {
            while queue
                .pending
                .pop_front_if(|(sent, _)| sent.sequence <= receipt.sequence)
                .is_some()
            {}
            if let LinkState::Connected { window } = &mut queue.link {
                *window = (receipt.window as usize).clamp(1, MAX_WINDOW);
            }
        });
    }

    pub fn set_connected(&self, connected: bool) {
        self.change(|queue| match (queue.is_connected(), connected) {
            (false, true) => queue.link = LinkState::Connected { window: 1 },
            (true, false) => queue.link = LinkState::Lost,
            _ => {}
        });
    }

    /// Closes, then waits until everything is acknowledged or there is no learner to do so.
    pub async fn flushed(&self) {
        self.close();
        self.when(|queue| (queue.pending.is_empty() || !queue.is_connected()).then_some(())).await;
    }

    pub fn close(&self) {
        self.change(|queue| queue.closed = true);
    }

    pub fn totals(&self) -> Totals {
        let queue = self.lock();
        Totals { episodes: queue.last_sequence, unacknowledged: queue.pending.len() }
    }

    fn change(&self, change: impl FnOnce(&mut Queue)) {
        let mut queue = self.lock();
        let held_back = queue.holds_games_back();
        change(&mut queue);
        if held_back && !queue.holds_games_back() {
            self.room.notify_all();
        }
        self.changed.notify_waiters();
        counter!("deckhand_actor_episodes_total").absolute(queue.last_sequence);
        gauge!("deckhand_actor_pending_episodes").set(queue.pending.len() as f64);
        gauge!("deckhand_actor_connected").set(f64::from(queue.is_connected()));
    }

    async fn when<T>(&self, ready: impl Fn(&Queue) -> Option<T>) -> T {
        loop {
            // Created before the look, so that no change in between is missed.
            let changed = self.changed.notified();
            if let Some(value) = ready(&self.lock()) {
                return value;
            }
            changed.await;
        }
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().expect("no holder panics")
    }
}
