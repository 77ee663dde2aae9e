//! The learner: takes rollouts over gRPC, trains with PPO, and pushes snapshots back.
//!
//! [`service`] runs on tokio and feeds the [`inbox`]; the [`trainer`] has a thread of its own,
//! calls [`ppo`], and keeps the run directory in [`store`].

mod ancestry;
mod batch;
mod curriculum;
mod dashboard;
pub mod device;
mod inbox;
mod new_ids;
mod plan;
mod plateau;
mod pool;
pub mod ppo;
mod publisher;
pub mod record;
mod reuse;
mod schedule;
mod scoreboard;
mod service;
pub mod settings;
mod staleness;
pub mod state;
pub mod store;
mod telemetry;
mod trainer;

use std::sync::Arc;

use anyhow::{Context, Result};
use tokio::net::TcpListener;
use tokio::sync::watch;
use tokio_util::sync::CancellationToken;

use self::dashboard::Dashboard;
pub use self::plan::Plan;
use self::record::Progress;
pub use self::schedule::Budget;
pub use self::service::Access;
use self::service::Service;
pub use self::telemetry::POLICY_LAG;
use self::trainer::Trainer;

pub struct Learner {
    trainer: Trainer,
    service: Service,
    dashboard: Arc<Dashboard>,
}

impl Learner {
    /// Resumes the run in `directory`, or starts one.
    pub fn open(directory: store::RunDirectory, plan: Plan) -> Result<Self> {
        telemetry::register();
        let (sender, receiver) = inbox::channel(plan.settings.batch_steps);
        let dashboard = Arc::new(Dashboard::new(plan.game, plan.settings.stale_after()));
        let trainer = Trainer::open(directory, plan, receiver, dashboard.clone())?;
        let service = Service::new(dashboard.clone(), trainer.snapshots(), sender);
        Ok(Self { trainer, service, dashboard })
    }

    pub fn progress(&self) -> watch::Receiver<Progress> {
        self.trainer.progress()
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
        let Self { trainer, service, .. } = self;
        let serving = tokio::spawn(service.serve(listener, access, stop.clone()));
        let trained = tokio::task::spawn_blocking(move || {
            let _stop_serving = stop.clone().drop_guard();
            trainer.run(&stop)
        })
        .await;
        let served = serving.await;
        let progress = trained.context("the training thread failed")??;
        served.context("the gRPC server failed")??;
        Ok(progress)
    }
}
