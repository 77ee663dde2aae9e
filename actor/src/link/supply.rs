//! The weights that games play with, and whether any game wants newer ones.
//!
//! The link fetches only while games use what it has fetched. After a lull the weights may be of any
//! age, so the next episode waits until the learner has been asked.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use tokio::sync::Notify;

use crate::collector::PieceLimits;
use crate::episode::Agent;

/// A few versions of the quickest learner.
const LULL: Duration = Duration::from_millis(200);
/// A real game can also rest within an episode, as it does before its first fight. After this long
/// with no decision, the next waits for weights too, but only briefly.
const LONG_LULL: Duration = Duration::from_secs(3);
const DECISION_PATIENCE: Duration = Duration::from_secs(1);

/// What the learner wants played, and how it wants it sent.
#[derive(Clone)]
pub(crate) struct Orders {
    pub agent: Arc<Agent>,
    pub pieces: PieceLimits,
    /// From the start of the fetch that brought them until the next may start.
    pub renewal: Duration,
}

#[derive(Default)]
pub(crate) struct Supply {
    state: Mutex<State>,
    /// Wakes game threads.
    ready: Condvar,
    is_wanted: AtomicBool,
    /// Wakes the link.
    wanted: Notify,
}

#[derive(Default)]
struct State {
    orders: Option<Orders>,
    /// The learner is there, and may have far newer ones.
    is_doubtful: bool,
    last_decision: Option<Instant>,
    closed: bool,
}

#[derive(PartialEq)]
pub(super) enum Demand {
    Steady,
    AfterLull,
}

impl Supply {
    /// Blocks until there are weights to start an episode with. False once the actor is stopping.
    pub fn wait_until_ready(&self) -> bool {
        let waited = self.ready.wait_while(self.lock(), |state| {
            self.want();
            !state.closed && (state.orders.is_none() || state.is_doubtful)
        });
        !waited.expect("no holder panics").closed
    }

    /// The same, for weights that are made for a custom game's spaces.
    pub fn wait_until_described(&self) -> Option<Arc<Agent>> {
        let waited = self.ready.wait_while(self.lock(), |state| {
            self.want();
            let model = state.orders.as_ref().map(|orders| &orders.agent.snapshot.model);
            !state.closed && model.is_none_or(|model| model.awaits_description())
        });
        let state = waited.expect("no holder panics");
        state.orders.as_ref().filter(|_| !state.closed).map(|orders| orders.agent.clone())
    }

    /// For a decision.
    pub fn take_agent(&self) -> Option<Arc<Agent>> {
        self.want();
        let mut state = self.lock();
        if state.is_doubtful && state.last_decision.is_none_or(|last| last.elapsed() > LONG_LULL) {
            let waited = self.ready.wait_timeout_while(state, DECISION_PATIENCE, |state| {
                self.want();
                state.is_doubtful && !state.closed
            });
            state = waited.expect("no holder panics").0;
        }
        state.last_decision = Some(Instant::now());
        state.orders.as_ref().map(|orders| orders.agent.clone())
    }

    pub fn orders(&self) -> Option<Orders> {
        self.lock().orders.clone()
    }

    pub fn close(&self) {
        self.change(|state| state.closed = true);
    }

    /// Waits until a game has used the weights since the last call, or waits for some.
    pub(super) async fn demand(&self) -> Demand {
        if tokio::time::timeout(LULL, self.wanted()).await.is_ok() {
            return Demand::Steady;
        }
        self.set_doubtful(true);
        self.wanted().await;
        Demand::AfterLull
    }

    pub(super) fn deliver(&self, orders: Orders) {
        let version = orders.agent.snapshot.model.version;
        metrics::gauge!("deckhand_actor_policy_version").set(version as f64);
        // Freed outside the lock, which every decision takes.
        let _old = self.change(|state| {
            state.is_doubtful = false;
            state.orders.replace(orders)
        });
    }

    pub(super) fn set_doubtful(&self, is_doubtful: bool) {
        self.change(|state| state.is_doubtful = is_doubtful);
    }

    fn want(&self) {
        if !self.is_wanted.swap(true, Ordering::SeqCst) {
            self.wanted.notify_one();
        }
    }

    async fn wanted(&self) {
        while !self.is_wanted.swap(false, Ordering::SeqCst) {
            self.wanted.notified().await;
        }
    }

    /// Waiting games wake, and ask again if they must wait on.
    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut self.lock());
        self.ready.notify_all();
        result
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no holder panics")
    }
}
