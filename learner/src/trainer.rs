//! The training thread: gather a batch, update, publish, and now and then save.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use deckhand_common::model::Objective;
use deckhand_common::rollout::SourceKind;
use deckhand_core::custom::Description;
use deckhand_core::text::quote;
use deckhand_core::vocabulary::MAX_TOKENS;
use tokio::sync::watch;
use tokio_util::sync::CancellationToken;
use tracing::{info, warn};

use crate::anchor::Anchor;
use crate::batch::Batch;
use crate::curriculum::Curriculum;
use crate::dashboard::Dashboard;
use crate::delivery::Delivery;
use crate::evaluation::SelfEvaluation;
use crate::inbox::Message;
use crate::journal::Journal;
use crate::new_ids::NewIds;
use crate::plan::{LearnerOptions, Plan};
use crate::pool::Pool;
use crate::ppo::Engine;
use crate::publisher::{Publisher, Snapshots};
use crate::reuse::RealSteps;
use crate::run_board::RunBoard;
use crate::schedule::Schedule;
use crate::scoreboard::Scoreboard;
use crate::settings::Settings;
use crate::state::TrainingState;
use crate::stats::{BatchStats, CustomGame, Progress, UpdateRecord};
use crate::store::{Milestone, RunDirectory};
use crate::telemetry::{Failure, log_write_error};
use crate::{inbox, telemetry};

/// How long an idle trainer takes to notice a stop or a deadline.
const POLL: Duration = Duration::from_millis(50);
const MAX_FAILED_UPDATES_IN_A_ROW: u32 = 10;
/// The longest last evaluation after a signal: well under the 10 s that Docker allows.
const PATIENCE_AFTER_SIGNAL: Duration = Duration::from_secs(3);

pub(crate) struct Trainer {
    plan: Plan,
    directory: RunDirectory,
    state: TrainingState,
    engine: Engine,
    curriculum: Curriculum,
    pool: Pool,
    anchor: Option<Anchor>,
    scoreboard: Scoreboard,
    run_board: RunBoard,
    evaluation: SelfEvaluation,
    journal: Journal,
    hurry: CancellationToken,
    dashboard: Arc<Dashboard>,
    inbox: inbox::Receiver,
    publisher: Publisher,
    progress: watch::Sender<Progress>,
    batch: Batch,
    real_steps: RealSteps,
    new_ids: NewIds,
    schedule: Schedule,
    last_stats: BatchStats,
    last_milestone: Option<Milestone>,
    /// The latest update used the settings for slow games.
    slow: bool,
    finished: bool,
    failed_updates: u32,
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
        LearnerOptions { evaluator, hurry }: LearnerOptions,
        inbox: inbox::Receiver,
        dashboard: Arc<Dashboard>,
    ) -> Result<Self> {
        let (health, hurried) = (dashboard.health.clone(), hurry.clone());
        let engine = Engine::new(plan.device.open()?, plan.threads)?.on_pass(move || {
            health.beat();
            ensure!(!hurried.is_cancelled(), "the update was left");
            Ok(())
        });
        let mut state =
            directory.resume_or_start(plan.game, &plan.net, plan.seed, plan.from.as_ref())?;
        if plan.settings.draft {
            state.add_picker()?;
        }
        state.counters.ancestry.branch(state.model.version, rand::random());
        let curriculum =
            Curriculum::start(&mut state.counters, &state.model, &plan.rules, plan.stage);
        let earlier_budget = directory.saved_budget();
        for (name, text) in &plan.files {
            directory.keep_settings(name, text)?;
        }
        let schedule =
            Schedule::resume(&state.counters, earlier_budget, plan.budget, &plan.settings);
        state.counters.schedule = Some(schedule.start());
        state.counters.objective = Some(Objective::new(plan.settings.gamma, &plan.rules));
        info!("the run's id is {:016x}", state.counters.ancestry.run_id());
        engine.log_sizes(&plan.settings);
        schedule.log_start(&plan.settings);
        directory.save(&state, plan.settings.keep_checkpoints)?;

        log_write_error(directory.bound_log(&plan.settings));
        let journal = Journal::open(&directory, dashboard.clone(), &plan, &state.counters)?;
        let mut last = journal.earlier_update.clone().unwrap_or_default();
        if plan.game.is_custom() && journal.earlier_update.is_none() {
            // Its first episode may take many updates, and 0 may be its best return.
            (last.batch.mean_return, last.batch.mean_steps) = (f64::NAN, f64::NAN);
        }
        let (best, scored) = (directory.best(&state.counters), journal.last_evaluation.as_ref());
        let pool = Pool::open(&directory, &state.model, &plan)?;

        let now = Instant::now();
        let mut trainer = Self {
            publisher: Publisher::new(&state, &plan, &pool)?,
            pool,
            anchor: None,
            scoreboard: Scoreboard::resume(&last.versus, &plan.rules.opponents.resolve(plan.game)?),
            run_board: RunBoard::default(),
            evaluation: SelfEvaluation::open(evaluator, &plan.settings, best, scored),
            journal,
            hurry,
            progress: watch::Sender::default(),
            batch: Batch::default(),
            real_steps: RealSteps::default(),
            new_ids: NewIds::default(),
            schedule,
            last_stats: last.batch,
            last_milestone: directory.last_milestone()?,
            slow: false,
            finished: false,
            failed_updates: 0,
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
        trainer.keep_milestone();
        if trainer.plan.settings.has_anchor() {
            trainer.anchor = Some(Anchor::open(&trainer.directory.location())?);
        }
        trainer.report(None);
        trainer.dashboard.health.beat();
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
        self.evaluate_last(stop);
        self.journal.close(&self.directory);
        self.report(None);
        trained?;
        self.idle_until(stop);
        Ok(self.progress.borrow().clone())
    }

    /// After the last save, so that being killed here costs no training.
    fn evaluate_last(&mut self, stop: &CancellationToken) {
        let is_patient = self.budget_is_spent();
        let patience = if is_patient { Duration::MAX } else { PATIENCE_AFTER_SIGNAL };
        // A supervised learner has not cancelled `stop` itself, so that is a signal.
        let awaits_signal = !stop.is_cancelled();
        let keep_waiting = || {
            self.dashboard.health.beat();
            !(self.hurry.is_cancelled() || (awaits_signal && stop.is_cancelled()))
        };
        for record in self.evaluation.finish(&self.state, &self.directory, patience, keep_waiting) {
            self.journal.add_evaluation(record, &self.directory);
        }
    }

    /// Exiting would only get a supervised learner started again. Its inbox fills, so games pause.
    fn idle_until(&mut self, stop: &CancellationToken) {
        if !stop.is_cancelled() {
            info!("the run has spent its budget and is saved; idling until stopped");
            telemetry::finished();
            self.finished = true;
            self.report(None);
        }
        while !stop.is_cancelled() {
            std::thread::sleep(POLL);
            self.dashboard.load.learner_idled(POLL);
            self.dashboard.health.beat();
        }
        if self.finished {
            // The directory may have been deleted meanwhile.
            log_write_error(self.save());
            self.report(None);
        }
    }

    fn train(&mut self, stop: &CancellationToken) -> Result<()> {
        while !stop.is_cancelled() && !self.budget_is_spent() {
            self.dashboard.health.beat();
            let began = Instant::now();
            let received = self.inbox.receive(POLL);
            self.dashboard.load.learner_idled(began.elapsed());
            match received {
                Some(Message::Rollout(delivery)) => self.admit(delivery),
                Some(Message::Description(game)) => self.describe(game)?,
                None => {}
            }
            if self.batch_is_ready() {
                self.update()?;
            }
            self.keep_milestone();
            if let Some(record) = self.evaluation.poll(&self.state, &self.directory) {
                self.journal.add_evaluation(record, &self.directory);
            }
            // Early by one round of this loop, so that the interval is an upper bound.
            let age = self.last_save.elapsed() + began.elapsed().max(POLL);
            if self.unsaved && age.as_secs_f64() >= self.plan.settings.checkpoint_seconds {
                log_write_error(self.save());
            }
            self.report(None);
        }
        if !self.plan.settings.supervised {
            stop.cancel();
        }
        // From a real game, a part batch can be many minutes of play.
        if self.batch.steps() > 0 { self.update() } else { Ok(()) }
    }

    /// Starts a new run of a custom game, now that its spaces are known.
    fn describe(&mut self, game: Description) -> Result<()> {
        info!("the game is `{}`, with {}", quote(&game.name), game.sizes_in_words());
        self.state.describe(game)?;
        self.pool = Pool::open(&self.directory, &self.state.model, &self.plan)?;
        self.last_milestone = None;
        self.keep_milestone();
        self.last_update = Instant::now();
        self.publisher.publish(&self.state, &self.plan, &self.pool, 0.0)
    }

    fn admit(&mut self, mut delivery: Delivery) {
        let new_ids = std::mem::take(&mut delivery.rollout.gaps.new_ids);
        // A new row would change how the frozen network of a draft fights.
        if !new_ids.is_empty() && !self.plan.settings.draft {
            let vocabulary = &self.state.model.vocabulary;
            let unknown =
                new_ids.into_iter().filter(|(list, id)| vocabulary.token(*list, id).is_none());
            self.new_ids.note(&delivery.sender, unknown);
        }
        telemetry::lag(self.state.model.version - delivery.rollout.version.number);
        telemetry::accepted(&delivery);
        self.dashboard.sources.accepted(&delivery, Instant::now());
        if !delivery.continues {
            // A real game may play fights of its own, so it has a say only if no simulator does.
            let simulators = self.dashboard.actors.games(SourceKind::Simulator);
            if delivery.source == SourceKind::Simulator || simulators == 0 {
                self.curriculum.note(&mut self.state.counters, &delivery.rollout);
            }
            self.scoreboard.note(delivery.opponent, delivery.result);
            delivery.run.into_iter().for_each(|run| self.run_board.note(run));
            self.state.counters.episodes += 1;
        }
        self.state.counters.steps += delivery.usable_steps() as u64;
        self.steps_since_start += delivery.usable_steps() as u64;
        self.batch.push(delivery);
    }

    fn batch_is_ready(&self) -> bool {
        let (settings, steps) = (&self.plan.settings, self.batch.steps());
        let overdue = self.last_update.elapsed().as_secs_f64() >= settings.batch_seconds;
        let is_last =
            self.schedule.budget.steps.is_some_and(|limit| self.steps_since_start >= limit);
        // A minibatch that has grown with the threads must not keep slow games waiting.
        let least = settings.minibatch_steps.min(4 * settings.slow_minibatch_steps);
        let games = |source| self.dashboard.actors.games(source);
        let tables = if self.plan.game.is_custom() { games(SourceKind::Simulator) } else { 0 };
        self.batch.is_full(games(SourceKind::Real), tables, settings)
            || (overdue && steps >= least)
            || (is_last && steps > 0)
    }

    fn update(&mut self) -> Result<()> {
        let batch = std::mem::take(&mut self.batch);
        let settings = self.settings_for(&batch);
        let (steps, real_steps) = (batch.steps(), batch.real_steps());
        let stage = batch.rollouts().iter().map(|rollout| rollout.stage).max().unwrap_or(0);
        self.last_stats = batch.stats(self.state.model.version, self.last_stats);
        let win_rate = match self.state.model.players() {
            // Alone in a custom game, a player has a return and no wins.
            1 if self.plan.game.is_custom() => f64::NAN,
            1 => self.last_stats.win_rate,
            _ => self.scoreboard.against_baselines().unwrap_or(f64::NAN),
        };

        let reused = self.real_steps.top_up(batch.real_rollouts(), steps - real_steps, &settings);
        let reused_steps: usize = reused.iter().map(|rollout| rollout.steps.len()).sum();
        let (mut rollouts, searched) = batch.into_parts();
        rollouts.extend(reused);
        let policies = match self.anchor.as_ref().filter(|_| settings.has_anchor()) {
            Some(anchor) => anchor.policies(&rollouts, &self.engine),
            None => Ok(searched),
        };
        let update =
            |all: Vec<_>| self.state.update_towards(&rollouts, &all, &settings, &self.engine);
        let updated = match policies.and_then(update) {
            Err(_) if self.hurry.is_cancelled() => return Ok(()),
            updated => updated?,
        };
        let seconds =
            std::mem::replace(&mut self.last_update, Instant::now()).elapsed().as_secs_f64();
        self.state.counters.seconds += seconds;
        let Some(training) = updated else { return self.note_failed_update() };
        self.failed_updates = 0;
        self.unsaved = true;

        let counters = &self.state.counters;
        let record = UpdateRecord {
            update: self.state.model.version,
            steps: counters.steps,
            episodes: counters.episodes,
            seconds: counters.seconds,
            stage: stage.min(counters.stage),
            steps_per_s: steps as f64 / seconds,
            learning_rate: settings.learning_rate,
            real_share: (real_steps + reused_steps) as f64 / (steps + reused_steps) as f64,
            real: self.dashboard.sources.recent(SourceKind::Real),
            batch: BatchStats { win_rate, ..self.last_stats },
            training,
            versus: self.scoreboard.forms(),
            whole_runs: self.run_board.recent(),
        };
        self.learn_ids()?;
        log_write_error(self.pool.offer(&self.state.model, &self.directory));
        let real_fraction = real_steps as f64 / steps as f64;
        self.publisher.publish(&self.state, &self.plan, &self.pool, real_fraction)?;
        self.evaluation.note(&self.state.model)?;
        self.journal.add_update(&record, &mut self.directory);
        log_write_error(self.directory.bound_log(&self.plan.settings));
        self.report(Some(record));
        Ok(())
    }

    /// Moves the schedule on, and picks the settings that suit the batch.
    fn settings_for(&mut self, batch: &Batch) -> Settings {
        let position = self.schedule.position(self.started.elapsed(), self.steps_since_start);
        self.state.counters.schedule = Some(position);
        let slow = batch.is_scarce(self.last_update.elapsed().as_secs_f64(), self.slow);
        let usual = &self.plan.settings;
        let mut settings = if slow { usual.for_slow_games() } else { usual.clone() };
        if self.state.model.description().is_some_and(|game| game.seats > 1) {
            settings.entropy_coef = usual.self_play_entropy_coef;
        }
        let settings = settings.annealed(position);
        if std::mem::replace(&mut self.slow, slow) != slow {
            let Settings { epochs, minibatch_steps, learning_rate, .. } = settings;
            info!(
                "steps are {} scarce: {epochs} epochs, minibatches of {minibatch_steps}, learning \
                 rate {learning_rate:.1e}",
                if slow { "now" } else { "no longer" }
            );
        }
        settings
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
        let ids = self.new_ids.take_confirmed();
        let added = self.state.learn_ids(&ids)?;
        if added > 0 {
            info!("the vocabulary grew by {added}");
        }
        let vocabulary = &self.state.model.vocabulary;
        for (list, name) in vocabulary.names().enumerate() {
            if vocabulary.rows(list) == MAX_TOKENS && ids.iter().any(|id| id.0 == list) {
                self.new_ids.warn_of_full_list(name);
            }
        }
        Ok(())
    }

    fn keep_milestone(&mut self) {
        let (now, interval) =
            (Milestone::of(&self.state), 60.0 * self.plan.settings.history_minutes);
        if self.last_milestone.is_none_or(|last| now.is_due_after(last, interval)) {
            self.last_milestone = Some(now);
            // The checkpoint comes first, so that a crash leaves no milestone ahead of the run.
            log_write_error(self.save().and_then(|()| self.directory.add_to_history(&self.state)));
        }
    }

    fn save(&mut self) -> Result<()> {
        self.last_save = Instant::now();
        self.directory.save(&self.state, self.plan.settings.keep_checkpoints)?;
        self.unsaved = false;
        Ok(())
    }

    fn share_spent(&self) -> Option<f64> {
        self.schedule.budget.share_spent(self.started.elapsed(), self.steps_since_start)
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
                whole_runs: self.plan.rules.sts2.runs().is_some(),
                imitating: self.plan.settings.imitate.is_some(),
                slow: self.slow,
                finished: self.finished,
                under_floor: self.curriculum.is_under_floor(),
                seconds_left: spent.map(|share| (elapsed / share - elapsed).max(0.0)),
                latest: record.or(progress.latest.take()),
                evaluation: self.journal.last_evaluation,
                directory: self.directory.location(),
                last_stage: self.curriculum.last_stage(),
                custom: self.plan.game.is_custom().then(|| CustomGame::of(&self.state.model)),
            }
        });
    }
}
