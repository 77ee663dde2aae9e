//! `learner`: the learner alone.

use anyhow::Result;
use deckhand_learner::store;
use tracing::info;

use super::Invocation;
use super::training::{self, Extras, RunSummary, TrainingArgs};
use crate::access::ServerAccess;
use crate::flags::Idle;
use crate::http;
use crate::saved_run::SavedRun;
use crate::signals::Signals;

pub const DEFAULT_HTTP: &str = "127.0.0.1:9090";

#[derive(clap::Args)]
pub struct Args {
    /// Address that actors connect to
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:9998")]
    listen: String,
    /// Address of the status page, /metrics and /healthz
    #[arg(long, value_name = "ADDR", default_value = DEFAULT_HTTP)]
    http: String,
    #[command(flatten)]
    access: ServerAccess,
    #[command(flatten)]
    training: TrainingArgs,
}

pub async fn run(args: Args, call: &Invocation, signals: Signals) -> Result<()> {
    let Args { listen, http, access: asked, mut training } = args;
    let grpc = http::bind(&listen, "--listen").await?;
    let address = grpc.local_addr()?;
    let access = asked.resolve(address)?;
    // The command that started a run resumes it, so its own seed earns no warning.
    let saved = SavedRun::of(&training.run).filter(|_| store::has_checkpoint(&training.run));
    let is_reseeded =
        saved.is_some_and(|run| run.get("seed").is_ok_and(|seed| seed != Some(training.seed)));
    let idle = vec![
        asked.idle_flags(address),
        Idle::when(is_reseeded, "seed", "a resumed learner goes on with its saved random state"),
    ];
    let chosen =
        Some(&listen[..]).filter(|listen| call.given.has("listen") && !listen.ends_with(":0"));
    let extras = Extras { idle, files: asked.record(chosen, &training.run)?.into_iter().collect() };
    let learner =
        training.open(http::bind(&http, "--http").await?, extras, &call.given, &signals)?;
    info!("listening for actors on {address}");
    let progress = training::watch(learner, grpc, access, signals.stop).await?;
    RunSummary::print("learner", &training, progress, call)
}
