//! Which snapshots an actor is offered.
//!
//! Simulators get every version. Actors with only real games share a sparser feed: beside a
//! simulator, ten versions pass during one of their moves.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::Instant;

use crate::publisher::{MAX_RECENT_BYTES, Published, RecentModel, Snapshots};

/// The sparse feed takes a new version this often, and whenever real games have played a batch.
pub(super) const SPARSE_INTERVAL: Duration = Duration::from_secs(3);
const MAX_LENT: usize = 24;

pub(super) struct Feeds {
    pub every: Snapshots,
    sparse: watch::Sender<Arc<Published>>,
    /// Models of actors that skip versions, oldest first, so that they can still be audited.
    lent: Mutex<VecDeque<Arc<RecentModel>>>,
}

impl Feeds {
    pub fn new(every: Snapshots) -> Self {
        let sparse = watch::Sender::new(every.borrow().clone());
        Self { every, sparse, lent: Mutex::default() }
    }

    pub fn newest(&self) -> Arc<Published> {
        self.every.borrow().clone()
    }

    pub fn sparse(&self) -> Snapshots {
        self.sparse.subscribe()
    }

    pub async fn keep_up(&self) -> Infallible {
        let mut every = self.every.clone();
        loop {
            let (due, last) = (Instant::now() + SPARSE_INTERVAL, self.sparse.borrow().clone());
            let ticked = every.wait_for(|newest| newest.real_tick != last.real_tick);
            // Whether or not it ticks in time, the newest version is next.
            let _ = tokio::time::timeout_at(due, ticked).await;
            match every.wait_for(|newest| newest.is_newer_than(last.version())).await {
                Ok(newest) => drop(self.sparse.send_replace(newest.clone())),
                Err(_training_has_ended) => break,
            }
        }
        std::future::pending().await
    }

    pub fn lend(&self, published: &Published) {
        let (model, mut lent) = (&published.recent[0], self.lent.lock().expect("no holder panics"));
        // A described model takes the version of the one before it.
        if !published.model.awaits_description()
            && !lent.iter().any(|known| Arc::ptr_eq(known, model))
        {
            lent.push_back(model.clone());
        }
        if lent.len() > (MAX_RECENT_BYTES / published.wire.model.len()).clamp(1, MAX_LENT) {
            lent.pop_front();
        }
    }

    /// A model of this start of the learner, if it is still at hand.
    pub fn model(&self, version: u64) -> Option<Arc<RecentModel>> {
        let (newest, lent) = (self.newest(), self.lent.lock().expect("no holder panics"));
        newest.recent.iter().chain(&*lent).find(|it| it.model.version == version).cloned()
    }
}
