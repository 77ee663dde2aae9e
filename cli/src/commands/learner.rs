//! `learner`: the learner alone.

use anyhow::Result;
use tokio_util::sync::CancellationToken;
use tracing::info;

use super::farewell::Farewell;
use super::training::{self, TrainingArgs};
use crate::access::ServerAccess;
use crate::console::Console;
use crate::http;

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

pub async fn run(args: Args, json: bool, console: Console, stop: CancellationToken) -> Result<()> {
    let Args { listen, http, access, mut training } = args;
    let grpc = http::bind(&listen, "--listen").await?;
    let access = access.resolve(grpc.local_addr()?)?;
    let learner = training.open(http::bind(&http, "--http").await?, &stop)?;
    info!("listening for actors on {}", grpc.local_addr()?);
    let progress = training::watch(learner, grpc, access, &console, stop).await?;
    Farewell::new("learner", &training, progress).print(json)
}
