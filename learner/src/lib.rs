//! The learner: takes rollouts over gRPC, trains with PPO, and publishes snapshots.
//!
//! `service` runs on tokio and feeds the `inbox`; the `trainer` has a thread of its own,
//! calls [`ppo`], and keeps the run directory in [`store`].
//!
//! A learner that actors could join. With a budget of no steps, it saves its run and stops at once:
//!
//! ```
//! use deckhand_learner::device::DeviceChoice;
//! use deckhand_learner::store::RunDirectory;
//! use deckhand_learner::{Access, Budget, Learner, Plan};
//!
//! # #[tokio::main]
//! # async fn main() -> anyhow::Result<()> {
//! # let folder = tempfile::tempdir()?;
//! let plan = Plan {
//!     game: deckhand_common::registry::find("nim")?,
//!     net: "heaps".into(),
//!     seed: 1,
//!     from: None,
//!     stage: None,
//!     rules: Default::default(),
//!     settings: Default::default(),
//!     budget: Budget { time: None, steps: Some(0) },
//!     device: DeviceChoice::Cpu,
//!     threads: 1,
//!     files: Vec::new(),
//! };
//! let learner = Learner::open(RunDirectory::lock(folder.path())?, plan)?;
//! let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
//! learner.run(listener, Access::new(None), Default::default()).await?;
//! assert!(folder.path().join("model.safetensors").exists());
//! # Ok(())
//! # }
//! ```

mod ancestry;
mod anchor;
mod batch;
mod curriculum;
mod dashboard;
mod delivery;
pub mod device;
mod evaluation;
mod fleet;
mod health;
mod inbox;
mod journal;
mod load;
mod new_ids;
mod plan;
mod plateau;
mod pool;
pub mod ppo;
mod publisher;
mod reuse;
mod run_board;
mod scaling;
mod schedule;
mod scoreboard;
mod service;
pub mod settings;
mod staleness;
pub mod state;
pub mod stats;
pub mod store;
mod target_policy;
mod telemetry;
mod tensorboard;
mod trainer;

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use tokio::net::TcpListener;
use tokio::sync::{oneshot, watch};
use tokio_util::sync::CancellationToken;

use self::dashboard::Dashboard;
pub use self::evaluation::{Evaluator, Scored};
pub use self::health::Health;
pub use self::plan::{LearnerOptions, Plan};
pub use self::schedule::Budget;
pub use self::service::Access;
use self::service::Service;
#[doc(hidden)]
pub use self::stats as record;
use self::stats::Progress;
pub use self::telemetry::POLICY_LAG;
use self::trainer::Trainer;

/// How long a stopping learner waits for a training thread that gives no sign of life.
const STOP_PATIENCE: Duration = Duration::from_secs(30);

/// A run that is open, and ready to train.
pub struct Learner {
    trainer: Trainer,
    service: Service,
    dashboard: Arc<Dashboard>,
}

impl Learner {
    /// Resumes the run in `directory`, or starts one.
    pub fn open(directory: store::RunDirectory, plan: Plan) -> Result<Self> {
        Self::open_with(directory, plan, LearnerOptions::default())
    }

    /// As [`Self::open`], with options.
    pub fn open_with(
        directory: store::RunDirectory,
        plan: Plan,
        options: LearnerOptions,
    ) -> Result<Self> {
        telemetry::register();
        let (sender, receiver) = inbox::channel(plan.settings.batch_steps);
        let dashboard = Arc::new(Dashboard::new(plan.game, &plan.settings));
        let trainer = Trainer::open(directory, plan, options, receiver, dashboard.clone())?;
        let service = Service::new(dashboard.clone(), trainer.snapshots(), sender);
        Ok(Self { trainer, service, dashboard })
    }

    /// Follows the run as it trains.
    pub fn progress(&self) -> watch::Receiver<Progress> {
        self.trainer.progress()
    }

    /// For a health check: whether the training thread is alive.
    pub fn health(&self) -> Health {
        self.dashboard.health.clone()
    }

    /// The status page.
    pub fn page(&self) -> axum::Router {
        self.dashboard.clone().router(self.progress())
    }

    /// Trains until the budget is spent or `stop` is cancelled, then saves. Cancels `stop` itself
    /// on the way out.
    pub async fn run(
        self,
        listener: TcpListener,
        access: Access,
        stop: CancellationToken,
    ) -> Result<Progress> {
        let Self { trainer, service, dashboard } = self;
        let serving = tokio::spawn(service.serve(listener, access, stop.clone()));
        let (done, trained) = oneshot::channel();
        let token = stop.clone();
        // Not on tokio's blocking pool, whose shutdown would wait for a thread that has hung.
        std::thread::Builder::new().name("trainer".into()).spawn(move || {
            let _stop_serving = token.clone().drop_guard();
            drop(done.send(trainer.run(&token)));
        })?;
        let trained = tokio::select! {
            trained = trained => trained.context("the training thread failed")?,
            fault = hung_after_stop(&dashboard.health, &stop) => {
                Err(anyhow!("{fault}. The run resumes from its last checkpoint"))
            }
        };
        let served = serving.await;
        let progress = trained?;
        served.context("the gRPC server failed")??;
        Ok(progress)
    }
}

async fn hung_after_stop(health: &Health, stop: &CancellationToken) -> String {
    stop.cancelled().await;
    loop {
        // First, so that a process that was only suspended has time to beat.
        tokio::time::sleep(Duration::from_secs(1)).await;
        if let Some(fault) = health.fault_after(STOP_PATIENCE) {
            return fault;
        }
    }
}
