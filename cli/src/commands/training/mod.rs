//! The flags and the life cycle that `train` and `learner` share.

mod args;
mod evaluator;
mod origin;
mod plan;
mod summary;

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use deckhand_learner::stats::Progress;
use deckhand_learner::store::RunDirectory;
use deckhand_learner::{Access, Learner, LearnerOptions};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

pub use self::args::TrainingArgs;
use self::evaluator::SimulatedEvaluator;
pub use self::summary::RunSummary;
use crate::flags::{self, Given, Idle};
use crate::http::Exporter;
use crate::signals::Signals;
use crate::{console, progress};

/// What a command adds to the flags that both have.
#[derive(Default)]
pub struct Extras {
    pub idle: Vec<Idle>,
    /// To keep in the run directory: each file's name and text.
    pub files: Vec<(&'static str, String)>,
}

impl TrainingArgs {
    /// Checks the settings, takes the run directory and starts serving HTTP.
    pub fn open(
        &mut self,
        http: TcpListener,
        extras: Extras,
        given: &Given,
        signals: &Signals,
    ) -> Result<Learner> {
        let opened = CancellationToken::new();
        tokio::spawn(opened.clone().run_until_cancelled_owned(exit_if_stuck(signals.stop.clone())));
        let _opening = opened.drop_guard();
        let (mut plan, setup) = self.plan(given)?;
        flags::check(
            given,
            Some(plan.game),
            extras.idle.into_iter().chain(self.idle_flags(&plan)),
        )?;
        plan.files.extend(extras.files);
        let mut options = LearnerOptions::default();
        if flags::applies("eval_share", plan.game) {
            options.evaluator = Some(Arc::new(SimulatedEvaluator::new(setup, &plan.rules)));
        }
        options.hurry = signals.hurry.clone();
        let exporter = Exporter::install()?;
        let learner = Learner::open_with(RunDirectory::lock(&self.run)?, plan, options)?;
        exporter.serve(http, learner.page(), Some(learner.health()))?;
        Ok(learner)
    }
}

/// Opening a run blocks, and on a stalled disk would outlast any signal. Nothing is trained yet.
async fn exit_if_stuck(stop: CancellationToken) {
    stop.cancelled().await;
    tokio::time::sleep(Duration::from_secs(8)).await;
    console::note("error: stopped while opening the run directory; check its disk");
    std::process::exit(1);
}

/// Trains to the end, showing progress.
pub async fn watch(
    learner: Learner,
    grpc: TcpListener,
    access: Access,
    stop: CancellationToken,
) -> Result<Progress> {
    let showing = progress::show(learner.progress());
    tokio::select! {
        finished = learner.run(grpc, access, stop) => finished,
        never = showing => match never {},
    }
}
