//! The actors that have joined: who is connected, what each has sent, and how far it is trusted.

pub(crate) mod arrival;
pub(crate) mod rate;
mod trust;

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use dashmap::DashMap;
use deckhand_common::rollout::SourceKind;
use deckhand_common::snapshot::PolicyVersion;
use deckhand_core::text::quote;
use deckhand_proto as proto;
use serde::Serialize;
use tokio::sync::watch;
use tokio_util::sync::CancellationToken;
use tonic::Status;

use self::arrival::Arrival;
use self::rate::Rate;
use self::trust::Trust;
use crate::telemetry;
use crate::telemetry::DropReason;

const MAX_ACTORS: usize = 4096;
/// Counted for one actor, of each kind.
const MAX_GAMES: u32 = 10_000;
const MAX_NAME_CHARS: usize = 64;
/// How long an offline actor is listed, and its retries recognised.
const REMEMBER_FOR: Duration = Duration::from_secs(3600);
/// An actor has a share of the inbox for this long after a rollout of a quick game.
const BUSY_FOR: Duration = Duration::from_secs(10);
const STATUSES: [&str; 5] = ["online", "idle", "stale", "set_aside", "offline"];

/// Sharded, because every upload of every actor touches it. No guard outlives a method.
pub(crate) struct Fleet {
    actors: DashMap<u64, Actor>,
    counts: Mutex<Counts>,
    stale_after: Duration,
}

/// Over the connected actors, as of the last upkeep.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    /// Those that compete for the inbox. Idle actors and slow games do not.
    pub busy: usize,
    /// Those with real games and no simulator.
    pub real_only: usize,
    /// By [`SourceKind`].
    games: [usize; 2],
}

struct Actor {
    name: String,
    subscriptions: u32,
    /// Its handshake, its first game's arrival or its latest rollout.
    last_heard: Instant,
    last_quick_rollout: Option<Instant>,
    /// The policy that ended its latest rollout.
    played: watch::Sender<Option<PolicyVersion>>,
    /// Ends its latest fetch.
    fetch: CancellationToken,
    /// For a subscriber: when it was last sent a snapshot, and how long after the one before.
    pushed: Option<(Instant, Duration)>,
    last_sequence: u64,
    episodes: u64,
    steps: u64,
    refusals: u64,
    /// Rollouts, by [`DropReason`].
    drops: [u64; DropReason::LABELS.len()],
    dropped_steps: u64,
    lag: u64,
    rate: Rate,
    /// By [`SourceKind`]; `None` if it has never said.
    games: Option<[u32; 2]>,
    trust: Trust,
}

impl Actor {
    fn games_of(&self, source: SourceKind) -> Option<u32> {
        self.games.map(|games| games[source as usize])
    }
}

/// A row of the actor table.
#[derive(Debug, Serialize)]
pub(crate) struct ActorRow {
    pub name: String,
    pub status: &'static str,
    pub episodes: u64,
    pub steps: u64,
    /// Rollouts that were faulty.
    pub refusals: u64,
    /// Rollouts that were not trained on, the faulty ones included.
    pub dropped: u64,
    pub dropped_steps: u64,
    /// `None` if it does not say.
    pub real_games: Option<u32>,
    pub simulators: Option<u32>,
    pub episodes_per_minute: f64,
    pub steps_per_second: f64,
    /// Of its latest step, in versions.
    pub lag: u64,
    pub silent_seconds: f64,
}

/// Marks an actor as connected until dropped.
pub(crate) struct Presence(Arc<Fleet>, u64);

impl Drop for Presence {
    fn drop(&mut self) {
        if let Some(mut actor) = self.0.actors.get_mut(&self.1) {
            actor.subscriptions -= 1;
        }
    }
}

impl Fleet {
    pub fn new(stale_after: Duration) -> Self {
        Self { actors: DashMap::new(), counts: Mutex::default(), stale_after }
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
            last_quick_rollout: None,
            played: watch::Sender::new(None),
            fetch: CancellationToken::new(),
            pushed: None,
            last_sequence: 0,
            episodes: 0,
            steps: 0,
            refusals: 0,
            drops: Default::default(),
            dropped_steps: 0,
            lag: 0,
            rate: Rate::new(now),
            games: None,
            trust: Trust::default(),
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
        Ok(Presence(self.clone(), id))
    }

    /// Follows the policy that the actor plays with. Fails if it has not joined.
    pub fn played(&self, id: u64) -> Result<watch::Receiver<Option<PolicyVersion>>, Status> {
        Ok(self.actors.get(&id).ok_or_else(stranger)?.played.subscribe())
    }

    /// An actor has one fetch at a time: the token is cancelled when its next begins.
    pub fn begin_fetch(&self, id: u64) -> Result<CancellationToken, Status> {
        let mut actor = self.actors.get_mut(&id).ok_or_else(stranger)?;
        std::mem::take(&mut actor.fetch).cancel();
        Ok(actor.fetch.clone())
    }

    pub fn note_push(&self, id: u64, now: Instant) {
        if let Some(mut actor) = self.actors.get_mut(&id) {
            actor.pushed = Some((now, actor.pushed.map_or(Duration::ZERO, |(last, _)| now - last)));
        }
    }

    /// How long a subscriber goes between snapshots, which it cannot report itself.
    pub fn push_interval(&self, id: u64, now: Instant) -> Duration {
        let pushed = self.actors.get(&id).and_then(|actor| actor.pushed);
        pushed.map_or(Duration::ZERO, |(last, gap)| gap.max(now - last))
    }

    pub fn counts(&self) -> Counts {
        *self.counts.lock().expect("no holder panics")
    }

    pub fn games(&self, source: SourceKind) -> usize {
        self.counts().games[source as usize]
    }

    pub fn report(&self, count: &proto::GameCount, now: Instant) -> Result<(), Status> {
        let mut actor = self.actors.get_mut(&count.actor_id).ok_or_else(stranger)?;
        let games = [count.real_games, count.simulators].map(|games| games.min(MAX_GAMES));
        if actor.games.replace(games) == Some([0; 2]) {
            actor.last_heard = now;
        }
        Ok(())
    }

    /// Records a rollout, and returns its actor's name; `None` for a retry of one already seen.
    pub fn first_sight(
        &self,
        id: u64,
        arrival: &Arrival,
        now: Instant,
    ) -> Result<Option<String>, Status> {
        let mut actor = self.actors.get_mut(&id).ok_or_else(stranger)?;
        actor.last_heard = now;
        // Number 0 is never a retry: it goes on to be refused.
        if (1..=actor.last_sequence).contains(&arrival.sequence) {
            return Ok(None);
        }
        let episodes = u64::from(!arrival.continues);
        actor.last_sequence = actor.last_sequence.max(arrival.sequence);
        actor.episodes += episodes;
        actor.steps += arrival.steps;
        actor.lag = arrival.lag;
        actor.last_quick_rollout = arrival.is_quick.then_some(now).or(actor.last_quick_rollout);
        actor.played.send_if_modified(|played| played.replace(arrival.last) != Some(arrival.last));
        if let Some(completed) = arrival.completed {
            actor.rate.add(completed, episodes, arrival.steps);
        }
        Ok(Some(actor.name.clone()))
    }

    /// Returns how many rollouts the actor has lost for this reason.
    pub fn note_drop(&self, id: u64, arrival: &Arrival, reason: DropReason, is_fault: bool) -> u64 {
        let Some(mut actor) = self.actors.get_mut(&id) else { return 0 };
        actor.refusals += u64::from(is_fault);
        actor.dropped_steps += arrival.steps;
        actor.drops[reason as usize] += 1;
        actor.drops[reason as usize]
    }

    /// `None` if the actor is unknown.
    pub fn trust<T>(&self, id: u64, act: impl FnOnce(&mut Trust) -> T) -> Option<T> {
        self.actors.get_mut(&id).map(|mut actor| act(&mut actor.trust))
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
                _ if actor.trust.is_set_aside() => "set_aside",
                _ if silent <= self.stale_after => "online",
                _ if actor.games == Some([0; 2]) => "idle",
                _ => "stale",
            },
            episodes: actor.episodes,
            steps: actor.steps,
            refusals: actor.refusals,
            dropped: actor.drops.iter().sum(),
            dropped_steps: actor.dropped_steps,
            real_games: actor.games_of(SourceKind::Real),
            simulators: actor.games_of(SourceKind::Simulator),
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
        for status in STATUSES {
            telemetry::actors(status, rows.iter().filter(|row| row.status == status).count());
        }
        let mut counts = Counts::default();
        for actor in self.actors.iter().filter(|actor| actor.subscriptions > 0) {
            let [real, simulators] = actor.games.unwrap_or_default().map(|games| games as usize);
            let is_recent = |then| now.saturating_duration_since(then) < BUSY_FOR;
            counts.busy += usize::from(actor.last_quick_rollout.is_some_and(is_recent));
            counts.real_only += usize::from(real > 0 && simulators == 0);
            counts.games[SourceKind::Real as usize] += real;
            counts.games[SourceKind::Simulator as usize] += simulators;
        }
        *self.counts.lock().expect("no holder panics") = counts;
        SourceKind::ALL.into_iter().for_each(|kind| telemetry::games(kind, self.games(kind)));
    }
}

fn stranger() -> Status {
    Status::not_found("unknown actor_id; call Handshake first")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ppo::tests::state;

    #[test]
    fn a_silent_connection_turns_stale_and_a_restart_is_listed_once() {
        let (fleet, start) = (Arc::new(Fleet::new(Duration::from_secs(120))), Instant::now());
        let at = |seconds| start + Duration::from_secs(seconds);
        let statuses = |now| fleet.rows(now).iter().map(|row| row.status).collect::<Vec<_>>();
        fleet.join(1, "pc", start).unwrap();
        let presence = fleet.connect(1).unwrap();
        assert_eq!(statuses(at(119)), ["online"]);
        assert_eq!(statuses(at(121)), ["stale"]);
        drop(presence);
        assert_eq!(statuses(at(122)), ["offline"]);
        fleet.join(2, "pc", at(123)).unwrap();
        let _presence = fleet.connect(2).unwrap();
        assert_eq!(statuses(at(124)), ["online"]);
    }

    #[test]
    fn an_actor_that_waits_for_games_is_idle_and_not_stale() {
        let (fleet, start) = (Arc::new(Fleet::new(Duration::from_secs(120))), Instant::now());
        let at = |seconds| start + Duration::from_secs(seconds);
        let report = |real_games, now| {
            fleet
                .report(&proto::GameCount { actor_id: 1, real_games, ..Default::default() }, now)
                .unwrap()
        };
        fleet.join(1, "pc", start).unwrap();
        let _presence = fleet.connect(1).unwrap();
        report(0, start);
        assert_eq!(fleet.rows(at(500))[0].status, "idle");
        report(2, at(500));
        assert_eq!([501, 700].map(|now| fleet.rows(at(now))[0].status), ["online", "stale"]);
    }

    #[test]
    fn a_retry_counts_once_even_across_a_reconnect() {
        let (fleet, now) = (Fleet::new(Duration::MAX), Instant::now());
        let rollout = proto::Rollout {
            sequence: 1,
            steps: vec![Default::default(); 5],
            ..Default::default()
        };
        let arrival = Arrival::of(&rollout, &state(0).model, now);
        assert!(fleet.first_sight(1, &arrival, now).is_err(), "no handshake yet");
        fleet.join(1, "pc", now).unwrap();
        assert!(fleet.first_sight(1, &arrival, now).unwrap().is_some());
        fleet.join(1, "pc", now).unwrap();
        assert!(fleet.first_sight(1, &arrival, now).unwrap().is_none());
        assert_eq!(fleet.rows(now)[0].steps, 5);
    }
}
