//! Who is connected, and what each has sent.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use dashmap::DashMap;
use deckhand_common::text::quote;
use deckhand_proto as proto;
use serde::Serialize;
use tonic::Status;

use super::load::Times;
use super::rate::Rate;
use crate::telemetry;

const MAX_ACTORS: usize = 4096;
const MAX_NAME_CHARS: usize = 64;
/// How long an offline actor is listed, and its retries recognised.
const REMEMBER_FOR: Duration = Duration::from_secs(3600);

/// Sharded, because every upload of every actor touches it. No guard outlives a method.
pub(crate) struct Registry {
    actors: DashMap<u64, Actor>,
    subscriptions: AtomicUsize,
    stale_after: Duration,
}

struct Actor {
    name: String,
    subscriptions: u32,
    /// Its handshake or its latest rollout.
    last_heard: Instant,
    last_sequence: u64,
    episodes: u64,
    steps: u64,
    refusals: u64,
    lag: u64,
    rate: Rate,
}

/// What the dashboard keeps of one upload.
pub(crate) struct Arrival {
    sequence: u64,
    steps: u64,
    lag: u64,
    /// When the episode ended; `None` if that is before this machine's clock begins.
    completed: Option<Instant>,
    pub times: Times,
}

impl Arrival {
    pub fn of(rollout: &proto::Rollout, newest_version: u64, now: Instant) -> Self {
        Self {
            sequence: rollout.sequence,
            steps: rollout.steps.len() as u64,
            lag: newest_version.saturating_sub(rollout.version),
            completed: now.checked_sub(Duration::from_millis(rollout.age_ms)),
            times: Times::of(rollout),
        }
    }
}

/// A row of the actor table.
#[derive(Debug, Serialize)]
pub(crate) struct ActorRow {
    pub name: String,
    pub status: &'static str,
    pub episodes: u64,
    pub steps: u64,
    pub refusals: u64,
    pub episodes_per_minute: f64,
    pub steps_per_second: f64,
    /// Of its latest episode, in versions.
    pub lag: u64,
    pub silent_seconds: f64,
}

/// Marks an actor as connected until dropped.
pub(crate) struct Presence(Arc<Registry>, u64);

impl Drop for Presence {
    fn drop(&mut self) {
        self.0.subscriptions.fetch_sub(1, Ordering::Relaxed);
        if let Some(mut actor) = self.0.actors.get_mut(&self.1) {
            actor.subscriptions -= 1;
        }
    }
}

impl Registry {
    pub fn new(stale_after: Duration) -> Self {
        Self { actors: DashMap::new(), subscriptions: AtomicUsize::new(0), stale_after }
    }

    /// Returns the name as it will be shown.
    pub fn join(&self, id: u64, name: &str, now: Instant) -> Result<String, Status> {
        if self.actors.len() >= MAX_ACTORS && !self.actors.contains_key(&id) {
            self.forget_longest_gone()?;
        }
        let mut actor = self.actors.entry(id).or_insert_with(|| Actor {
            name: quote(name).chars().take(MAX_NAME_CHARS).collect(),
            subscriptions: 0,
            last_heard: now,
            last_sequence: 0,
            episodes: 0,
            steps: 0,
            refusals: 0,
            lag: 0,
            rate: Rate::new(now),
        });
        actor.last_heard = now;
        Ok(actor.name.clone())
    }

    fn forget_longest_gone(&self) -> Result<(), Status> {
        let offline = self.actors.iter().filter(|actor| actor.subscriptions == 0);
        let oldest = offline.map(|actor| (actor.last_heard, *actor.key())).min();
        let full = || Status::resource_exhausted(format!("the learner has {MAX_ACTORS} actors"));
        self.actors.remove_if(&oldest.ok_or_else(full)?.1, |_, actor| actor.subscriptions == 0);
        Ok(())
    }

    pub fn connect(self: &Arc<Self>, id: u64) -> Result<Presence, Status> {
        self.actors.get_mut(&id).ok_or_else(stranger)?.subscriptions += 1;
        self.subscriptions.fetch_add(1, Ordering::Relaxed);
        Ok(Presence(self.clone(), id))
    }

    pub fn connected(&self) -> usize {
        self.subscriptions.load(Ordering::Relaxed)
    }

    /// Records a rollout. False if it is a retry of one already seen.
    pub fn first_sight(&self, id: u64, arrival: &Arrival, now: Instant) -> Result<bool, Status> {
        let mut actor = self.actors.get_mut(&id).ok_or_else(stranger)?;
        actor.last_heard = now;
        let is_new = arrival.sequence > actor.last_sequence;
        if is_new {
            actor.last_sequence = arrival.sequence;
            actor.episodes += 1;
            actor.steps += arrival.steps;
            actor.lag = arrival.lag;
            if let Some(completed) = arrival.completed {
                actor.rate.add(completed, arrival.steps);
            }
        }
        Ok(is_new)
    }

    /// Returns the actor's name if this refusal should be logged: the 1st, 2nd, 4th, 8th...
    pub fn note_refusal(&self, id: u64) -> Option<String> {
        let mut actor = self.actors.get_mut(&id)?;
        actor.refusals += 1;
        actor.refusals.is_power_of_two().then(|| actor.name.clone())
    }

    /// By name. An actor that was restarted under its old name is listed once.
    pub fn rows(&self, now: Instant) -> Vec<ActorRow> {
        let mut rows: Vec<_> = self.actors.iter().map(|actor| self.row(&actor, now)).collect();
        let gone = |row: &ActorRow| row.status == "offline";
        rows.sort_by(|a, b| {
            (&a.name, gone(a))
                .cmp(&(&b.name, gone(b)))
                .then(a.silent_seconds.total_cmp(&b.silent_seconds))
        });
        rows.dedup_by(|later, earlier| gone(later) && later.name == earlier.name);
        rows
    }

    fn row(&self, actor: &Actor, now: Instant) -> ActorRow {
        let silent = now.saturating_duration_since(actor.last_heard);
        let (episodes_per_second, steps_per_second) = actor.rate.per_second(now);
        ActorRow {
            episodes_per_minute: 60.0 * episodes_per_second,
            steps_per_second,
            lag: actor.lag,
            name: actor.name.clone(),
            status: match actor.subscriptions {
                0 => "offline",
                _ if silent > self.stale_after => "stale",
                _ => "online",
            },
            episodes: actor.episodes,
            steps: actor.steps,
            refusals: actor.refusals,
            silent_seconds: silent.as_secs_f64(),
        }
    }

    /// Forgets actors long gone, and refreshes the gauges.
    pub fn upkeep(&self, now: Instant) {
        self.actors.retain(|_, actor| {
            actor.subscriptions > 0
                || now.saturating_duration_since(actor.last_heard) < REMEMBER_FOR
        });
        let rows = self.rows(now);
        for status in ["online", "stale", "offline"] {
            telemetry::actors(status, rows.iter().filter(|row| row.status == status).count());
        }
    }
}

fn stranger() -> Status {
    Status::not_found("unknown actor_id; call Handshake first")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_silent_connection_turns_stale_and_a_restart_is_listed_once() {
        let (registry, start) = (Arc::new(Registry::new(Duration::from_secs(120))), Instant::now());
        let at = |seconds| start + Duration::from_secs(seconds);
        let statuses = |now| registry.rows(now).iter().map(|row| row.status).collect::<Vec<_>>();
        registry.join(1, "pc", start).unwrap();
        let presence = registry.connect(1).unwrap();
        assert_eq!(statuses(at(119)), ["online"]);
        assert_eq!(statuses(at(121)), ["stale"]);
        drop(presence);
        assert_eq!(statuses(at(122)), ["offline"]);
        registry.join(2, "pc", at(123)).unwrap();
        let _presence = registry.connect(2).unwrap();
        assert_eq!(statuses(at(124)), ["online"]);
    }

    #[test]
    fn a_retry_counts_once_even_across_a_reconnect() {
        let (registry, now) = (Registry::new(Duration::MAX), Instant::now());
        let rollout = proto::Rollout {
            sequence: 1,
            steps: vec![Default::default(); 5],
            ..Default::default()
        };
        let arrival = Arrival::of(&rollout, 0, now);
        assert!(registry.first_sight(1, &arrival, now).is_err(), "no handshake yet");
        registry.join(1, "pc", now).unwrap();
        assert!(registry.first_sight(1, &arrival, now).unwrap());
        registry.join(1, "pc", now).unwrap();
        assert!(!registry.first_sight(1, &arrival, now).unwrap());
        assert_eq!(registry.rows(now)[0].steps, 5);
    }
}
