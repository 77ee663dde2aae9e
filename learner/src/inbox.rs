//! The queue from the gRPC service to the training thread, bounded in steps. When it is full,
//! uploads wait, receipts stop, and actors pause: backpressure rather than drops.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use deckhand_core::custom::Description;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::delivery::Delivery;
use crate::telemetry;
use crate::telemetry::DropReason;

/// The semaphore is the bound; the channel only carries what holds a permit.
pub(crate) fn channel(capacity: usize) -> (Sender, Receiver) {
    let (sender, receiver) = mpsc::channel();
    let room = Arc::new(Semaphore::new(capacity));
    (Sender { sender, room, capacity, has_described: Arc::default() }, Receiver(receiver))
}

#[derive(Clone)]
pub(crate) struct Sender {
    sender: mpsc::Sender<(Message, Option<Room>)>,
    room: Arc<Semaphore>,
    capacity: usize,
    has_described: Arc<AtomicBool>,
}

pub(crate) enum Message {
    Rollout(Delivery),
    /// Of a custom game.
    Description(Description),
}

/// Space for one rollout, given back when dropped.
pub(crate) struct Room {
    _permit: OwnedSemaphorePermit,
}

impl Sender {
    /// How many rollouts of this length each actor may have under way, so that all of them
    /// together hold about one batch. More would only grow stale.
    pub fn window(&self, actors: usize, steps: usize) -> u32 {
        (self.capacity / (actors.max(1) * steps).max(1)).max(1) as u32
    }

    /// Waits for space. Callers are served in order, so no actor starves.
    pub async fn reserve(&self, steps: usize) -> Room {
        let permits = self.room.clone().acquire_many_owned(steps.clamp(1, self.capacity) as u32);
        Room { _permit: permits.await.expect("the semaphore is never closed") }
    }

    pub fn send(&self, delivery: Delivery, room: Room) {
        let episodes = usize::from(!delivery.continues);
        if self.sender.send((Message::Rollout(delivery), Some(room))).is_err() {
            telemetry::dropped(DropReason::Shutdown, episodes);
        }
    }

    /// Only the first is passed on, so it needs no room.
    pub fn describe(&self, game: Description) {
        if !self.has_described.swap(true, Ordering::SeqCst) {
            // It fails only when training has ended.
            drop(self.sender.send((Message::Description(game), None)));
        }
    }
}

pub(crate) struct Receiver(mpsc::Receiver<(Message, Option<Room>)>);

impl Receiver {
    pub fn receive(&self, patience: Duration) -> Option<Message> {
        self.0.recv_timeout(patience).ok().map(|(message, _room)| message)
    }
}

impl Drop for Receiver {
    fn drop(&mut self) {
        let ends = |(message, _): &(_, _)| matches!(message, Message::Rollout(it) if !it.continues);
        let episodes = self.0.try_iter().filter(ends);
        telemetry::dropped(DropReason::Shutdown, episodes.count());
    }
}
