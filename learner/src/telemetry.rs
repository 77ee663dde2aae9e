//! The learner's Prometheus metrics. No label holds a peer's text, so the set of series is fixed.

use deckhand_common::rollout::{Ending, SourceKind};
use deckhand_core::whole_run::{ACTS, MAX_ASCENSION, RoomKind, RunResult};
use metrics::{counter, describe_counter, describe_gauge, describe_histogram, gauge, histogram};
use tracing::error;

use crate::delivery::Delivery;
use crate::load::{Diagnosis, PARTS};
use crate::stats::{EvaluationRecord, UpdateRecord};

/// A histogram's name and buckets, for the exporter to set up.
pub const POLICY_LAG: (&str, &[f64]) =
    ("deckhand_policy_lag", &[0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 32.0, 64.0]);

const UPDATES: &str = "deckhand_updates_total";
const STEPS: &str = "deckhand_steps_total";
const EPISODES: &str = "deckhand_episodes_total";
const DROPPED: &str = "deckhand_dropped_total";
const CLIPPED: &str = "deckhand_clipped_values_total";
const LEFT_OUT: &str = "deckhand_left_out_total";
const FAILURES: &str = "deckhand_failures_total";
const RECEIVED_BYTES: &str = "deckhand_rollout_bytes_total";
const SNAPSHOT_BYTES: &str = "deckhand_snapshot_bytes";
const BUSY: &str = "deckhand_learner_busy_ratio";
const WAITING: &str = "deckhand_actor_wait_ratio";
const BOTTLENECK: &str = "deckhand_bottleneck";
const ACTORS: &str = "deckhand_actors";
const VERSUS: &str = "deckhand_win_rate_against";
const VERSION: &str = "deckhand_policy_version";
const STAGE: &str = "deckhand_stage";
const FINISHED: &str = "deckhand_finished";
const HUNG: &str = "deckhand_hung";
const SENT_BYTES: &str = "deckhand_sent_model_bytes_total";
// Names of their own, since a new label on a total would change the series that queries select.
const GAMES: &str = "deckhand_games";
const SOURCE_STEPS: &str = "deckhand_source_steps_total";
const SOURCE_DROPPED: &str = "deckhand_source_dropped_steps_total";
const SOURCE_EPISODES: &str = "deckhand_source_episodes_total";
const SOURCE_HP_LOST: &str = "deckhand_source_hp_lost_total";
const EVAL_WIN_RATE: &str = "deckhand_eval_win_rate";
const EVAL_HP_LOST: &str = "deckhand_eval_hp_lost";
const EVAL_RETURN: &str = "deckhand_eval_return";
const EVAL_EPISODES: &str = "deckhand_eval_episodes";
const EVAL_TIME: &str = "deckhand_eval_time_ratio";
const BEST_VERSION: &str = "deckhand_best_version";
const EVAL_FLOOR: &str = "deckhand_eval_floor";
const RUNS: &str = "deckhand_runs_total";
const RUN_FLOORS: &str = "deckhand_run_floors_total";
const RUN_DEATHS: &str = "deckhand_run_deaths_total";
const RUN_CAUSES: &str = "deckhand_run_death_causes_total";

type Reading = fn(&UpdateRecord) -> f64;

/// Gauges that follow the latest update.
const LATEST: &[(&str, &str, Reading)] = &[
    ("deckhand_win_rate", "Share of episodes won", |r| r.batch.win_rate),
    ("deckhand_hp_lost", "Mean HP lost in an episode", |r| r.batch.mean_hp_lost),
    ("deckhand_episode_steps", "Mean steps in an episode", |r| r.batch.mean_steps),
    ("deckhand_episode_return", "Mean sum of rewards", |r| r.batch.mean_return),
    ("deckhand_policy_loss", "Clipped policy loss", |r| r.training.policy_loss.into()),
    ("deckhand_value_loss", "Mean squared value error", |r| r.training.value_loss.into()),
    ("deckhand_entropy", "Policy entropy in nats", |r| r.training.entropy.into()),
    ("deckhand_approx_kl", "KL from the acting policy", |r| r.training.approx_kl.into()),
    ("deckhand_explained_variance", "Fit of the values", |r| r.training.explained_variance.into()),
    ("deckhand_learning_rate", "Adam's step size", |r| r.learning_rate),
    ("deckhand_real_share", "Share of the batch from real games", |r| r.real_share),
];

/// Why a rollout was not used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DropReason {
    Stale,
    Invalid,
    /// Played with weights that a crash has lost.
    LostVersion,
    Shutdown,
    /// An episode with no move in it.
    Empty,
    /// Its actor keeps failing audits.
    SetAside,
}

impl DropReason {
    pub const LABELS: [&str; 6] =
        ["stale", "invalid", "lost_version", "shutdown", "empty", "set_aside"];

    pub fn label(self) -> &'static str {
        Self::LABELS[self as usize]
    }
}

/// Something that went wrong and was survived.
#[derive(Clone, Copy)]
pub(crate) enum Failure {
    Write,
    NonFiniteUpdate,
    Unauthenticated,
    Accept,
    Evaluation,
}

const FAILURE_KINDS: [&str; 5] =
    ["write", "non_finite_update", "unauthenticated", "accept", "evaluation"];

/// Describes every metric and starts the counters at 0, so that rates exist from the first scrape.
pub(crate) fn register() {
    for (name, help) in [
        (UPDATES, "PPO updates"),
        (STEPS, "Steps accepted for training"),
        (RECEIVED_BYTES, "Bytes of rollouts received"),
        (SENT_BYTES, "Bytes of models sent to actors"),
        (CLIPPED, "Observed values that hit a cap of the encoder"),
        (LEFT_OUT, "Cards, enemies and actions beyond the network's slots"),
    ] {
        describe_counter!(name, help);
        counter!(name).increment(0);
    }
    let sources = SourceKind::ALL.map(SourceKind::label);
    for (name, help, label, values) in [
        (EPISODES, "Episodes accepted", "outcome", &Ending::LABELS[..]),
        (DROPPED, "Episodes received but not accepted", "reason", &DropReason::LABELS),
        (FAILURES, "Failures that the learner survived", "kind", &FAILURE_KINDS),
        (SOURCE_STEPS, "Steps accepted for training", "source", &sources),
        (SOURCE_DROPPED, "Steps received but not accepted", "source", &sources),
        (SOURCE_HP_LOST, "HP lost in episodes that were played out", "source", &sources),
    ] {
        describe_counter!(name, help);
        values.iter().for_each(|&value| counter!(name, label => value).increment(0));
    }
    describe_counter!(SOURCE_EPISODES, "Episodes accepted");
    for source in sources {
        for outcome in Ending::LABELS {
            counter!(SOURCE_EPISODES, "source" => source, "outcome" => outcome).increment(0);
        }
    }
    describe_gauge!(GAMES, "Games that the connected actors have");
    describe_gauge!(FINISHED, "1 once a supervised learner has spent its budget");
    gauge!(FINISHED).set(0);
    describe_gauge!(SNAPSHOT_BYTES, "Size of the newest model");
    describe_gauge!(HUNG, "1 while the training thread is stuck");
    describe_gauge!(BUSY, "Share of recent time that the training thread worked");
    describe_gauge!(WAITING, "Share of recent time that games waited for receipts");
    describe_gauge!(BOTTLENECK, "1 for the part that limits training, 0 for the others");
    describe_gauge!(ACTORS, "Actors known to the learner");
    describe_gauge!(VERSUS, "Share of the latest games won against one opponent");
    describe_gauge!(VERSION, "Version of the newest snapshot");
    describe_gauge!(STAGE, "Curriculum stage");
    describe_gauge!(EVAL_WIN_RATE, "Share of the latest evaluation's episodes won");
    describe_gauge!(EVAL_HP_LOST, "Mean HP lost in the latest evaluation");
    describe_gauge!(EVAL_RETURN, "Mean sum of rewards in the latest evaluation");
    describe_gauge!(EVAL_EPISODES, "Episodes that each model played in the latest evaluation");
    describe_gauge!(EVAL_TIME, "Share of the time that evaluations have taken");
    describe_gauge!(BEST_VERSION, "The update that the best model is from");
    describe_histogram!(POLICY_LAG.0, "Versions between playing an episode and receiving it");
    LATEST.iter().for_each(|&(name, help, _)| describe_gauge!(name, help));
    // A histogram appears once it has a handle.
    drop(histogram!(POLICY_LAG.0));
}

/// The same for a learner of whole runs. A cause of death appears with its first.
pub(crate) fn register_runs() {
    describe_gauge!(EVAL_FLOOR, "Mean last floor in the latest evaluation");
    describe_counter!(RUNS, "Whole runs that ended");
    describe_counter!(RUN_FLOORS, "Floors that those runs entered");
    describe_counter!(RUN_DEATHS, "Runs that died, by where");
    describe_counter!(RUN_CAUSES, "Runs that died, by encounter or event");
    for level in (0..=MAX_ASCENSION).map(|level| level.to_string()) {
        for outcome in ["win", "loss"] {
            counter!(RUNS, "ascension" => level.clone(), "outcome" => outcome).increment(0);
        }
        counter!(RUN_FLOORS, "ascension" => level).increment(0);
    }
    for act in 1..=ACTS {
        for room in RoomKind::ALL {
            counter!(RUN_DEATHS, "act" => act.to_string(), "room" => room.name()).increment(0);
        }
    }
}

fn run_ended(RunResult { won, ascension, floor, act, room, cause }: RunResult) {
    let outcome = if won { "win" } else { "loss" };
    counter!(RUNS, "ascension" => ascension.to_string(), "outcome" => outcome).increment(1);
    counter!(RUN_FLOORS, "ascension" => ascension.to_string()).increment(floor.into());
    if !won {
        counter!(RUN_DEATHS, "act" => act.to_string(), "room" => room.name()).increment(1);
        counter!(RUN_CAUSES, "cause" => cause).increment(1);
    }
}

pub(crate) fn lag(versions: u64) {
    histogram!(POLICY_LAG.0).record(versions as f64);
}

pub(crate) fn accepted(delivery: &Delivery) {
    let (rollout, source) = (&delivery.rollout, delivery.source.label());
    counter!(STEPS).increment(delivery.usable_steps() as u64);
    counter!(SOURCE_STEPS, "source" => source).increment(delivery.usable_steps() as u64);
    if !delivery.continues {
        let outcome = rollout.ending.label();
        if rollout.ending != Ending::Aborted {
            counter!(SOURCE_HP_LOST, "source" => source).increment(rollout.tally.hp_lost.into());
        }
        counter!(SOURCE_EPISODES, "source" => source, "outcome" => outcome).increment(1);
        counter!(EPISODES, "outcome" => outcome).increment(1);
    }
    delivery.run.into_iter().for_each(run_ended);
    counter!(CLIPPED).increment(rollout.gaps.clipped.into());
    counter!(LEFT_OUT).increment(rollout.gaps.left_out.into());
}

pub(crate) fn received(bytes: usize) {
    counter!(RECEIVED_BYTES).increment(bytes as u64);
}

pub(crate) fn sent(bytes: usize) {
    counter!(SENT_BYTES).increment(bytes as u64);
}

pub(crate) fn hung(is_hung: bool) {
    gauge!(HUNG).set(f64::from(is_hung));
}

pub(crate) fn load(diagnosis: &Diagnosis) {
    gauge!(BUSY).set(diagnosis.learner_busy);
    gauge!(WAITING).set(diagnosis.games_waiting);
    for part in PARTS {
        gauge!(BOTTLENECK, "part" => part).set(f64::from(diagnosis.bottleneck == part));
    }
}

pub(crate) fn dropped_from(source: SourceKind, steps: u64) {
    counter!(SOURCE_DROPPED, "source" => source.label()).increment(steps);
}

pub(crate) fn dropped(reason: DropReason, episodes: usize) {
    counter!(DROPPED, "reason" => reason.label()).increment(episodes as u64);
}

pub(crate) fn failed(failure: Failure) {
    counter!(FAILURES, "kind" => FAILURE_KINDS[failure as usize]).increment(1);
}

pub(crate) fn updated(record: &UpdateRecord) {
    counter!(UPDATES).increment(1);
    for (name, _, read) in LATEST.iter().copied().filter(|(_, _, read)| !read(record).is_nan()) {
        gauge!(name).set(read(record));
    }
    for (opponent, results) in &record.versus {
        gauge!(VERSUS, "opponent" => opponent.clone()).set(results.win_rate);
    }
}

pub(crate) fn evaluated(record: &EvaluationRecord) {
    let average = record.average.unwrap_or(record.latest);
    for (model, score) in
        [("latest", record.latest), ("average", average), ("best", record.best.score)]
    {
        gauge!(EVAL_WIN_RATE, "model" => model).set(score.win_rate);
        gauge!(EVAL_HP_LOST, "model" => model).set(score.mean_hp_lost);
        gauge!(EVAL_RETURN, "model" => model).set(score.mean_return);
        if let Some(floor) = score.mean_floor {
            gauge!(EVAL_FLOOR, "model" => model).set(floor);
        }
    }
    gauge!(EVAL_EPISODES).set(record.episodes as f64);
    gauge!(EVAL_TIME).set(record.time_share);
    gauge!(BEST_VERSION).set(record.best.update as f64);
}

/// A full disk must not end an overnight run: the weights are safe in memory until it has room.
pub(crate) fn log_write_error(written: anyhow::Result<()>) {
    if let Err(cause) = written {
        failed(Failure::Write);
        error!("{cause:#}; training goes on, and the run is saved once that is mended");
    }
}

pub(crate) fn published(version: u64, stage: u32, bytes: usize) {
    gauge!(SNAPSHOT_BYTES).set(bytes as f64);
    gauge!(VERSION).set(version as f64);
    gauge!(STAGE).set(stage);
}

pub(crate) fn actors(status: &'static str, count: usize) {
    gauge!(ACTORS, "status" => status).set(count as f64);
}

pub(crate) fn games(source: SourceKind, count: usize) {
    gauge!(GAMES, "source" => source.label()).set(count as f64);
}

pub(crate) fn finished() {
    gauge!(FINISHED).set(1);
}
