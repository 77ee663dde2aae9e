//! Rollouts that the learner has not yet acknowledged. Games pause while it is full, so nothing is
//! dropped here, and it never exceeds its limit by more than each game's last episode.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::Instant;

use deckhand_common::rollout::SourceKind;
use deckhand_proto as proto;
use metrics::{counter, gauge};
use serde::Serialize;
use tokio::sync::{Notify, watch};

use super::wire::{self, Pace};
use crate::collector::Piece;
use crate::source::GameInfo;

/// The most that a learner can allow while connected: whatever waits here grows stale.
const MAX_WINDOW: usize = 32;
/// Episodes of real games, while the learner is away: hours of play.
const BUFFER: usize = 256;

/// Over the life of an actor.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Totals {
    /// Those that it played.
    pub episodes: u64,
    /// Those for which it has no receipt.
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
    /// Follows the queue's count, for a task that no rollout should wake.
    games: watch::Sender<Games>,
    /// Of the custom game that connected last, as JSON.
    description: Mutex<String>,
}

#[derive(Default)]
struct Queue {
    /// In order of sequence number, each with the time that it ended.
    pending: VecDeque<(proto::Rollout, Instant)>,
    last_sequence: u64,
    episodes: u64,
    /// Those whose last piece is in `pending`.
    pending_episodes: usize,
    games: Games,
    /// Those of `games` that are asking for room.
    waiting: Games,
    link: LinkState,
    closed: bool,
}

/// How many an actor has.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Games {
    pub real: usize,
    pub simulators: usize,
}

impl Games {
    fn of(&mut self, source: SourceKind) -> &mut usize {
        match source {
            SourceKind::Real => &mut self.real,
            SourceKind::Simulator => &mut self.simulators,
        }
    }
}

/// Counts a game until dropped.
pub(crate) struct CountedGame<'a>(&'a Outbox, SourceKind);

impl Drop for CountedGame<'_> {
    fn drop(&mut self) {
        self.0.change(|queue| *queue.games.of(self.1) -= 1);
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum LinkState {
    #[default]
    NeverConnected,
    Connected {
        window: usize,
    },
    Lost,
}

impl Queue {
    fn holds_back(&self, source: SourceKind) -> bool {
        // Simulators cannot crowd a real game out, and each of a large fleet has one place, which it
        // takes while it plays. More room than that would only add lag.
        let limit = |usual: usize| match source {
            SourceKind::Real => (usual + self.games.simulators).max(self.waiting.real),
            SourceKind::Simulator => usual,
        };
        let is_full = match self.link {
            LinkState::NeverConnected => true,
            LinkState::Connected { window } => self.pending.len() >= limit(window),
            // What a simulator played now would be stale after a few updates, and is cheap to replace.
            LinkState::Lost => {
                source == SourceKind::Simulator || self.pending_episodes >= limit(BUFFER)
            }
        };
        is_full && !self.closed
    }

    fn is_connected(&self) -> bool {
        matches!(self.link, LinkState::Connected { .. })
    }
}

impl Outbox {
    pub fn add_game(&self, source: SourceKind) -> CountedGame<'_> {
        self.change(|queue| *queue.games.of(source) += 1);
        CountedGame(self, source)
    }

    /// It goes to the learner with the count of games.
    pub fn describe(&self, json: String) {
        *self.description.lock().expect("no holder panics") = json;
        self.games.send_modify(|_| {});
    }

    pub fn description(&self) -> String {
        self.description.lock().expect("no holder panics").clone()
    }

    pub fn games(&self) -> watch::Receiver<Games> {
        self.games.subscribe()
    }

    /// Blocks until a game may play on. False once the actor is stopping.
    pub fn wait_for_room(&self, source: SourceKind) -> bool {
        let mut queue = self.lock();
        *queue.waiting.of(source) += 1;
        let waited = self.room.wait_while(queue, |queue| queue.holds_back(source));
        let mut queue = waited.expect("no holder panics");
        *queue.waiting.of(source) -= 1;
        !queue.closed
    }

    /// Ignores the episodes that the actor's own stopping cuts short.
    pub fn post(&self, piece: Piece, pace: Pace, game: &GameInfo) {
        let message = wire::rollout(piece, pace, game);
        self.change(|queue| {
            if !queue.closed {
                queue.last_sequence += 1;
                queue.episodes += u64::from(!message.continues);
                queue.pending_episodes += usize::from(!message.continues);
                let numbered = proto::Rollout { sequence: queue.last_sequence, ..message };
                queue.pending.push_back((numbered, Instant::now()));
            }
        });
    }

    /// The first pending rollout after `sequence`. It stays here until it is acknowledged.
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
            while let Some((sent, _)) =
                queue.pending.pop_front_if(|(sent, _)| sent.sequence <= receipt.sequence)
            {
                queue.pending_episodes -= usize::from(!sent.continues);
            }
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
        Totals { episodes: queue.episodes, unacknowledged: queue.pending_episodes }
    }

    fn change(&self, change: impl FnOnce(&mut Queue)) {
        let mut queue = self.lock();
        let held_back = SourceKind::ALL.map(|source| (source, queue.holds_back(source)));
        change(&mut queue);
        if held_back.iter().any(|&(source, was)| was && !queue.holds_back(source)) {
            self.room.notify_all();
        }
        self.changed.notify_waiters();
        self.games.send_if_modified(|games| std::mem::replace(games, queue.games) != queue.games);
        counter!("deckhand_actor_episodes_total").absolute(queue.episodes);
        gauge!("deckhand_actor_pending_episodes").set(queue.pending_episodes as f64);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn real_games_get_the_room_that_they_need_and_no_more() {
        let room = |real, simulators| {
            SourceKind::ALL.map(|source| {
                let (games, link) =
                    (Games { real, simulators }, LinkState::Connected { window: 32 });
                let mut queue = Queue { games, waiting: games, link, ..Queue::default() };
                while !queue.holds_back(source) {
                    queue.pending.push_back((proto::Rollout::default(), Instant::now()));
                }
                queue.pending.len()
            })
        };
        assert_eq!([room(32, 0), room(1, 4), room(1000, 0)], [[32, 32], [36, 32], [1000, 32]]);
    }

    #[test]
    fn a_receipt_frees_one_game_of_a_large_fleet_and_not_all() {
        let mut queue = Queue {
            pending: vec![(proto::Rollout::default(), Instant::now()); 499].into(),
            games: Games { real: 500, simulators: 0 },
            waiting: Games { real: 500, simulators: 0 },
            link: LinkState::Connected { window: 1 },
            ..Queue::default()
        };
        while !queue.holds_back(SourceKind::Real) {
            queue.waiting.real -= 1;
        }
        assert_eq!(queue.waiting.real, 499);
    }
}
