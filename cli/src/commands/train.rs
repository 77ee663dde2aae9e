//! `train`: a learner and an actor in one process, talking gRPC over loopback.

use anyhow::{Context, Result};
use deckhand_actor::source::{Source, SourceLimits, Sources};
use deckhand_actor::{Actor, ActorOptions, Credentials, LearnerAddress};
use deckhand_core::custom;
use deckhand_learner::Access;
use deckhand_learner::settings::within;
use deckhand_proto::Token;

use super::attached::AttachedArgs;
use super::training::{self, Extras, RunSummary, TrainingArgs};
use super::{InferenceArgs, Invocation};
use crate::flags::Idle;
use crate::signals::Signals;
use crate::{cores, http};

const DEFAULT_MINUTES: f64 = 20.0;
const SIMULATED: &str = "`train` plays only the simulator; real games join a `learner`";
const ANY_PORT: &str = "127.0.0.1:0";

#[derive(clap::Args)]
#[command(mut_arg("minutes", |arg| arg.help("Stop after this many minutes; fractions and `inf` are allowed [default: 20, without --steps]")))]
pub struct Args {
    /// Address of the status page and /metrics [default: 127.0.0.1:9090, or any free port]
    #[arg(long, value_name = "ADDR")]
    http: Option<String>,
    /// Simulators to run at once [default: the cores that --threads leaves; with --search, all]
    #[arg(long, value_parser = within(1..=1024usize))]
    games: Option<usize>,
    /// Address that custom games connect to; it must be on this machine
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:9999")]
    game_socket: String,
    #[command(flatten)]
    parent: AttachedArgs,
    #[command(flatten)]
    acting: InferenceArgs,
    #[command(flatten)]
    training: TrainingArgs,
}

/// Searching games that keep one thread of the learner busy.
const SEARCHERS_A_THREAD: usize = 8;

/// The other half of the cores play. Where they search, the learner has far less to do.
pub fn usual_threads(searches: bool) -> usize {
    cores().div_ceil(if searches { SEARCHERS_A_THREAD } else { 2 })
}

pub async fn run(args: Args, call: &Invocation, signals: Signals) -> Result<()> {
    let Args { http, games, game_socket, parent, acting, mut training } = args;
    let options = ActorOptions::default().with_inference(acting.inference);
    if training.steps.is_none() {
        training.minutes.get_or_insert(DEFAULT_MINUTES);
    }
    let threads = *training.threads.get_or_insert(usual_threads(training.searches()));
    let grpc = http::bind(ANY_PORT, "the system").await?;
    let http = match http {
        Some(address) => http::bind(&address, "--http").await?,
        None => match http::bind(super::learner::DEFAULT_HTTP, "--http").await {
            Ok(listener) => listener,
            Err(_) => http::bind(ANY_PORT, "--http").await?,
        },
    };
    let simulated = Idle::always(
        "real_share real_reuse slow_epochs slow_minibatch_steps slow_learning_rate",
        SIMULATED,
    );
    let is_custom = training.game == custom::NAME;
    let counted =
        Idle::when(is_custom, "games", "it counts simulators, and a custom game has none");
    let few = Idle::when(!is_custom, "max_batch_steps", SIMULATED);
    let extras = Extras { idle: vec![simulated, counted, few], ..Extras::default() };
    let spare = if training.searches() { cores() } else { cores().saturating_sub(threads) };
    let limits =
        SourceLimits { simulators: games.unwrap_or(spare.max(1)), ..SourceLimits::default() };
    let sources = match is_custom {
        true => Sources::open(&[Source::Listen(game_socket)], limits)
            .context("--game-socket; for games on other machines, use `learner` and `actor`")?,
        false => Sources::open(&[Source::Sim], limits)?,
    };
    let (learner, stop) = (training.open(http, extras, &call.given, &signals)?, signals.stop);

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
    parent.follow_parent(&sources, &stop)?;
    let access = Access::new(Some(token));
    let acting = async {
        let _stop_training = stop.clone().drop_guard();
        let playing = actor.run_with(sources, options, stop.clone());
        tokio::select! {
            // First, or the actor would report the stopping learner as lost.
            biased;
            () = stop.cancelled() => Ok(()),
            played = playing => played.map(drop),
        }
    };
    let (trained, acted) =
        tokio::join!(training::watch(learner, grpc, access, stop.clone()), acting);
    let progress = trained?;
    acted.with_context(|| {
        format!("the run is saved at update {}, but its games failed", progress.version)
    })?;
    RunSummary::print("train", &training, progress, call)
}
