//! Episodes that the learner has not yet acknowledged. Games pause between episodes while it is
//! full, so nothing is dropped here, and it never exceeds its limit by more than one per game.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard};

use deckhand_common::rollout::Rollout;
use deckhand_proto as proto;
use tokio::sync::Notify;

use super::wire;

/// While connected. Small, because whatever waits here grows stale.
const WINDOW: usize = 32;
/// While the learner is away. Hours of play for a real game.
const BUFFER: usize = 256;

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
    /// In order of sequence number.
    pending: VecDeque<proto::Rollout>,
    last_sequence: u64,
    /// 0 until the first snapshot, which keeps games from starting without a policy.
    limit: usize,
    closed: bool,
}

impl Outbox {
    /// Blocks until another episode may start. False once the actor is stopping.
    pub fn wait_for_room(&self) -> bool {
        let full = |queue: &mut Queue| !queue.closed && queue.pending.len() >= queue.limit;
        !self.room.wait_while(self.lock(), full).expect("no holder panics").closed
    }

    pub fn post(&self, rollout: Rollout) {
        let mut message = wire::rollout(rollout);
        let mut queue = self.lock();
        queue.last_sequence += 1;
        message.sequence = queue.last_sequence;
        queue.pending.push_back(message);
        drop(queue);
        self.changed.notify_waiters();
    }

    /// The first pending episode after `sequence`. It stays here until it is acknowledged.
    pub async fn next_after(&self, sequence: u64) -> proto::Rollout {
        self.when(|queue| {
            let index = queue.pending.partition_point(|rollout| rollout.sequence <= sequence);
            queue.pending.get(index).cloned()
        })
        .await
    }

    pub fn acknowledge(&self, sequence: u64) {
        self.change(|queue| {
            while queue.pending.pop_front_if(|rollout| rollout.sequence <= sequence).is_some() {}
        });
    }

    pub fn set_connected(&self, connected: bool) {
        self.change(|queue| match connected {
            true => queue.limit = WINDOW,
            false if queue.limit > 0 => queue.limit = BUFFER,
            false => {}
        });
    }

    /// Waits until everything is acknowledged, or there is no learner to acknowledge it.
    pub async fn flushed(&self) {
        self.close();
        self.when(|queue| (queue.pending.is_empty() || queue.limit != WINDOW).then_some(())).await;
    }

    pub fn close(&self) {
        self.change(|queue| queue.closed = true);
    }

    fn change(&self, change: impl FnOnce(&mut Queue)) {
        let mut queue = self.lock();
        change(&mut queue);
        if queue.closed || queue.pending.len() < queue.limit {
            self.room.notify_all();
        }
        self.changed.notify_waiters();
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
