//! The training thread: gather a batch, update, publish, and now and then save.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use deckhand_common::game::Game;
use deckhand_common::model::Model;
use deckhand_common::rules::Rules;
use deckhand_common::vocabulary::MAX_TOKENS;
use tokio::sync::watch;
use tokio_util::sync::CancellationToken;
use tracing::{error, info, warn};

use crate::batch::Batch;
use crate::curriculum::Curriculum;
use crate::dashboard::Dashboard;
use crate::device::DeviceChoice;
use crate::inbox::{self, Delivery};
use crate::pool::Pool;
use crate::ppo::Engine;
use crate::publisher::{Publisher, Snapshots};
use crate::record::{Progress, UpdateRecord};
use crate::scoreboard::Scoreboard;
use crate::settings::Settings;
use crate::state::TrainingState;
use crate::store::RunDirectory;
use crate::telemetry::{self, DropReason, Failure};

/// How long an idle trainer takes to notice a stop or a deadline.
const POLL: Duration = Duration::from_millis(50);
const MAX_FAILED_UPDATES_IN_A_ROW: u32 = 10;

/// What to train, how, and for how long.
pub struct Plan {
    pub game: &'static dyn Game,
    pub net: String,
    pub seed: u64,
    /// The weights that a new run starts from.
    pub from: Option<Model>,
    /// Pins the curriculum to one stage.
    pub stage: Option<u32>,
    pub rules: Rules,
    pub settings: Settings,
    pub budget: Budget,
    pub device: DeviceChoice,
    pub threads: usize,
    /// Settings to keep in the run directory: each file's name and text.
    pub files: Vec<(&'static str, String)>,
}

/// Counted from this start of the learner. Whichever runs out first ends it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    pub time: Option<Duration>,
    pub steps: Option<u64>,
}

impl Budget {
    /// From 0 to 1 and beyond; `None` if there is no limit.
    fn share_spent(&self, time: Duration, steps: u64) -> Option<f64> {
        let share = |spent: f64, limit: f64| if limit > 0.0 { spent / limit } else { 1.0 };
        let by_time = self.time.map(|limit| share(time.as_secs_f64(), limit.as_secs_f64()));
        let by_steps = self.steps.map(|limit| share(steps as f64, limit as f64));
        by_time.into_iter().chain(by_steps).reduce(f64::max)
    }
}

pub(crate) struct Trainer {
    plan: Plan,
    directory: RunDirectory,
    state: TrainingState,
    engine: Engine,
    curriculum: Curriculum,
    pool: Pool,
    scoreboard: Scoreboard,
    dashboard: Arc<Dashboard>,
    inbox: inbox::Receiver,
    publisher: Publisher,
    progress: watch::Sender<Progress>,
    batch: Batch,
    new_ids: BTreeSet<(usize, String)>,
    failed_updates: u32,
    stale_episodes: u64,
    steps_since_start: u64,
    started: Instant,
    last_update: Instant,
    last_save: Instant,
    unsaved: bool,
}

impl Trainer {
    pub fn open(
        mut directory: RunDirectory,
        plan: Plan,
        inbox: inbox::Receiver,
        dashboard: Arc<Dashboard>,
    ) -> Result<Self> {
        let engine = Engine::new(plan.device.open()?, plan.threads)?;
        let mut state =
            directory.resume_or_start(plan.game, &plan.net, plan.seed, plan.from.as_ref())?;
        if plan.settings.draft {
            state.add_picker()?;
        }
        state.counters.ancestry.branch(state.model.version, rand::random());
        let (rule, stages) = (plan.game.promotion(&plan.rules), plan.game.stages(&plan.rules));
        let curriculum = Curriculum::start(&mut state.counters, rule, stages, plan.stage);
        for (name, text) in &plan.files {
            directory.replace(name.as_ref(), text.as_bytes())?;
        }
        directory.save(&state, plan.settings.keep_checkpoints)?;

        directory.replay_log(|record| dashboard.record(record))?;

        let pool = Pool::open(&directory, &state.model, &plan)?;

        let now = Instant::now();
        let trainer = Self {
            publisher: Publisher::new(&state, &plan.rules, &pool)?,
            pool,
            scoreboard: Scoreboard::default(),
            progress: watch::Sender::default(),
            batch: Batch::default(),
            new_ids: BTreeSet::new(),
            failed_updates: 0,
            stale_episodes: 0,
            steps_since_start: 0,
            started: now,
            last_update: now,
            last_save: now,
            unsaved: false,
            plan,
            directory,
            state,
            engine,
            curriculum,
            dashboard,
            inbox,
        };
        trainer.report(None);
        Ok(trainer)
    }

    pub fn snapshots(&self) -> Snapshots {
        self.publisher.subscribe()
    }

    pub fn progress(&self) -> watch::Receiver<Progress> {
        self.progress.subscribe()
    }

    pub fn run(mut self, stop: &CancellationToken) -> Result<Progress> {
        let trained = self.train(stop);
        self.learn_ids()?;
        self.save().context("the final checkpoint was not written")?;
        self.report(None);
        trained.map(|()| self.progress.borrow().clone())
    }

    fn train(&mut self, stop: &CancellationToken) -> Result<()> {
        while !stop.is_cancelled() && !self.budget_is_spent() {
            let began = Instant::now();
            let received = self.inbox.receive(POLL);
            self.dashboard.load.learner_idled(began.elapsed());
            if let Some(delivery) = received {
                self.admit(delivery);
            }
            if self.batch_is_ready() {
                self.update()?;
            }
            // Early by one round of this loop, so that the interval is an upper bound.
            let age = self.last_save.elapsed() + began.elapsed().max(POLL);
            if self.unsaved && age.as_secs_f64() >= self.plan.settings.checkpoint_seconds {
                survive(self.save());
            }
            self.report(None);
        }
        stop.cancel();
        // From a real game, a part batch can be many minutes of play.
        if self.batch.steps() > 0 { self.update() } else { Ok(()) }
    }

    fn admit(&mut self, Delivery { mut rollout, opponent }: Delivery) {
        // A new row would change how the frozen network fights.
        if !self.plan.settings.draft && self.new_ids.len() < MAX_TOKENS {
            self.new_ids.append(&mut rollout.gaps.new_ids);
        }
        let lag = self.state.model.version - rollout.version.number;
        telemetry::lag(lag);
        if lag > self.plan.settings.max_lag.into() {
            self.stale_episodes += 1;
            if self.stale_episodes.is_power_of_two() {
                let count = self.stale_episodes;
                warn!(
                    "dropped an episode {lag} versions old ({count} so far); slow games beside fast ones need a higher --max-lag"
                );
            }
            return telemetry::dropped(DropReason::Stale, 1);
        }
        telemetry::accepted(&rollout);
        self.curriculum.note(&mut self.state.counters, &rollout);
        self.scoreboard.note(opponent, rollout.ending);
        let steps = self.batch.push(rollout);
        telemetry::steps(steps);
        self.state.counters.episodes += 1;
        self.state.counters.steps += steps as u64;
        self.steps_since_start += steps as u64;
    }

    fn batch_is_ready(&self) -> bool {
        let (settings, steps) = (&self.plan.settings, self.batch.steps());
        let overdue = self.last_update.elapsed().as_secs_f64() >= settings.batch_seconds;
        let is_last = self.plan.budget.steps.is_some_and(|limit| self.steps_since_start >= limit);
        steps >= settings.batch_steps
            || (overdue && steps >= settings.minibatch_steps)
            || (is_last && steps > 0)
    }

    fn update(&mut self) -> Result<()> {
        let batch = std::mem::take(&mut self.batch);
        let mut batch_stats = batch.stats(self.state.model.version);
        batch_stats.win_rate = self.scoreboard.against_baselines().unwrap_or(batch_stats.win_rate);
        let settings = self.plan.settings.annealed(self.share_spent().unwrap_or(0.0));
        let updated = self.state.update(batch.rollouts(), &settings, &self.engine)?;
        let seconds =
            std::mem::replace(&mut self.last_update, Instant::now()).elapsed().as_secs_f64();
        self.state.counters.seconds += seconds;
        let Some(training) = updated else { return self.note_failed_update() };
        (self.failed_updates, self.unsaved) = (0, true);

        let counters = &self.state.counters;
        let record = UpdateRecord {
            update: self.state.model.version,
            steps: counters.steps,
            episodes: counters.episodes,
            seconds: counters.seconds,
            stage: batch.rollouts().iter().map(|rollout| rollout.stage).max().unwrap_or(0),
            steps_per_s: batch.steps() as f64 / seconds,
            batch: batch_stats,
            training,
            versus: self.scoreboard.forms(),
        };
        self.learn_ids()?;
        survive(self.pool.offer(&self.state.model, &self.directory));
        self.publisher.publish(&self.state, &self.plan.rules, &self.pool)?;
        telemetry::updated(&record);
        self.dashboard.record(&record);
        survive(self.directory.append(&record));
        self.report(Some(record));
        Ok(())
    }

    fn note_failed_update(&mut self) -> Result<()> {
        telemetry::failed(Failure::NonFiniteUpdate);
        self.failed_updates += 1;
        ensure!(
            self.failed_updates < MAX_FAILED_UPDATES_IN_A_ROW,
            "{MAX_FAILED_UPDATES_IN_A_ROW} updates in a row went non-finite; the last good weights \
             are saved, so resume with a lower --learning-rate"
        );
        warn!("an update went non-finite and was discarded");
        Ok(())
    }

    fn learn_ids(&mut self) -> Result<()> {
        let added = self.state.learn_ids(&std::mem::take(&mut self.new_ids))?;
        if added > 0 {
            info!("the vocabulary grew by {added}");
        }
        Ok(())
    }

    fn save(&mut self) -> Result<()> {
        self.last_save = Instant::now();
        self.directory.save(&self.state, self.plan.settings.keep_checkpoints)?;
        self.unsaved = false;
        Ok(())
    }

    fn share_spent(&self) -> Option<f64> {
        self.plan.budget.share_spent(self.started.elapsed(), self.steps_since_start)
    }

    fn budget_is_spent(&self) -> bool {
        self.share_spent().is_some_and(|share| share >= 1.0)
    }

    fn report(&self, record: Option<UpdateRecord>) {
        let (counters, elapsed) = (&self.state.counters, self.started.elapsed().as_secs_f64());
        let spent = self.share_spent().filter(|&share| share > 0.0);
        self.progress.send_modify(|progress| {
            *progress = Progress {
                version: self.state.model.version,
                steps: counters.steps,
                episodes: counters.episodes,
                stage: counters.stage,
                draft: self.plan.settings.draft,
                imitating: self.plan.settings.imitate.is_some(),
                under_floor: self.curriculum.is_under_floor(),
                seconds_left: spent.map(|share| (elapsed / share - elapsed).max(0.0)),
                latest: record.or(progress.latest.take()),
            }
        });
    }
}

/// A full disk must not end an overnight run: the weights are safe in memory until it has room.
fn survive(written: Result<()>) {
    if let Err(cause) = written {
        telemetry::failed(Failure::Write);
        error!("{cause:#}; training goes on, and earlier checkpoints are unharmed");
    }
}
