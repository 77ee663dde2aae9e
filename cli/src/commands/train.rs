//! `train`: a learner and an actor in one process, talking gRPC over loopback.

use anyhow::Result;
use deckhand_actor::source::{Source, SourceLimits, Sources};
use deckhand_actor::{Actor, ActorOptions, Credentials, LearnerAddress};
use deckhand_learner::Access;
use deckhand_learner::settings::within;
use deckhand_proto::Token;
use tokio_util::sync::CancellationToken;

use super::InferenceArgs;
use super::farewell::Farewell;
use super::training::{self, TrainingArgs};
use crate::console::Console;
use crate::http;

const DEFAULT_MINUTES: f64 = 20.0;
const ANY_PORT: &str = "127.0.0.1:0";

#[derive(clap::Args)]
#[command(after_help = "Without --minutes or --steps, training stops after 20 minutes.")]
pub struct Args {
    /// Address of the status page and /metrics [default: 127.0.0.1:9090, or any free port]
    #[arg(long, value_name = "ADDR")]
    http: Option<String>,
    /// Simulators to run at once [default: the cores that --threads leaves]
    #[arg(long, value_parser = within(1..=1024usize))]
    games: Option<usize>,
    #[command(flatten)]
    acting: InferenceArgs,
    #[command(flatten)]
    training: TrainingArgs,
}

/// The other half of the cores play.
pub fn usual_threads() -> usize {
    super::cores().div_ceil(2)
}

pub async fn run(args: Args, json: bool, console: Console, stop: CancellationToken) -> Result<()> {
    let Args { http, games, acting, mut training } = args;
    let options = ActorOptions::default().with_inference(acting.inference);
    if training.steps.is_none() {
        training.minutes.get_or_insert(DEFAULT_MINUTES);
    }
    let threads = *training.threads.get_or_insert(usual_threads());
    let grpc = http::bind(ANY_PORT, "the system").await?;
    let http = match http {
        Some(address) => http::bind(&address, "--http").await?,
        None => match http::bind(super::learner::DEFAULT_HTTP, "--http").await {
            Ok(listener) => listener,
            Err(_) => http::bind(ANY_PORT, "--http").await?,
        },
    };
    let learner = training.open(http, &stop)?;

    // Other users of this machine can reach the port too.
    let token = Token::new(&format!("{:032x}", rand::random::<u128>()))?;
    let actor = Actor {
        learner: LearnerAddress::new(
            &grpc.local_addr()?.to_string(),
            Credentials { token: Some(token.clone()), authority: None },
        )?,
        name: "local".into(),
        game: None,
        // A resumed run must not replay the fights that it began with.
        seed: training.seed ^ learner.progress().borrow().version.rotate_left(32),
    };
    let simulators = games.unwrap_or(super::cores().saturating_sub(threads).max(1));
    let sources =
        Sources::open(&[Source::Sim], SourceLimits { simulators, ..SourceLimits::default() })?;
    let access = Access::new(Some(token));
    let acting = async {
        let _stop_training = stop.clone().drop_guard();
        let playing = actor.run_with(sources, options, stop.clone());
        stop.run_until_cancelled(playing).await.transpose().map(drop)
    };
    let (trained, acted) =
        tokio::join!(training::watch(learner, grpc, access, &console, stop.clone()), acting);
    Farewell::new("train", &training, trained?).print(json)?;
    acted
}
