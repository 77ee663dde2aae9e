//! `actor`: plays games for a learner.

use std::time::Duration;

use anyhow::Result;
use deckhand_actor::source::mods::Role;
use deckhand_actor::source::{Source, SourceLimits, Sources};
use deckhand_actor::{Actor, ActorOptions, LearnerAddress};
use deckhand_common::game;
use deckhand_learner::settings::within;
use tokio_util::sync::CancellationToken;

use super::InferenceArgs;
use crate::access::ClientAccess;
use crate::console;
use crate::http::{self, Exporter};

#[derive(clap::Args)]
pub struct Args {
    /// The learner to play for
    #[arg(long, value_name = "URL", default_value = "http://127.0.0.1:9998")]
    learner: String,
    #[command(flatten)]
    sources: SourceArgs,
    /// Simulators that a `sim` source runs at once [default: one for each core]
    #[arg(long, value_parser = within(1..=1024usize))]
    games: Option<usize>,
    /// Refuse a learner that trains any other game
    #[arg(long)]
    game: Option<String>,
    /// Name in the learner's actor table [default: this machine's]
    #[arg(long)]
    name: Option<String>,
    /// Address of /metrics and /healthz [default: none]
    #[arg(long, value_name = "ADDR")]
    http: Option<String>,
    /// For an actor that is restarted whenever it exits: wait for a learner that refuses it, and
    /// try again each minute
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    supervised: bool,
    #[command(flatten)]
    acting: InferenceArgs,
    #[command(flatten)]
    access: ClientAccess,
}

/// Where games come from, for `actor` and `play`.
#[derive(clap::Args)]
pub struct SourceArgs {
    /// sim, listen:HOST:PORT, sts2-agent:URL, sts2mcp:URL, tcp-bridge:HOST:PORT or
    /// sts2-cli:COMMAND; may be repeated
    #[arg(long, default_value = "sim")]
    pub source: Vec<Source>,
    /// Seconds that a game may stay silent during a fight before the episode is aborted
    #[arg(long, default_value = "120", value_parser = super::seconds)]
    game_timeout: Duration,
    /// Seconds that the state of sts2mcp or tcp-bridge must stay the same before a move is made
    #[arg(long, default_value = "0.05", value_parser = super::seconds)]
    settle_seconds: Duration,
    /// Let games connect from other machines; their socket has no authentication
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    allow_unauthenticated: bool,
}

impl SourceArgs {
    pub fn open(&self, simulators: usize, role: Role) -> Result<Sources> {
        Sources::open(
            &self.source,
            SourceLimits {
                simulators,
                game_timeout: self.game_timeout,
                allow_remote: self.allow_unauthenticated,
                role,
                settle: self.settle_seconds,
            },
        )
    }
}

pub async fn run(args: Args, json: bool, stop: CancellationToken) -> Result<()> {
    let actor = Actor {
        learner: LearnerAddress::new(&args.learner, args.access.resolve()?)?,
        name: args.name.unwrap_or_else(|| gethostname::gethostname().to_string_lossy().into()),
        game: args.game.as_deref().map(game::find).transpose()?,
        // Never from the settings: actors that share a file would all play the same fights.
        seed: rand::random(),
    };
    if let Some(address) = &args.http {
        Exporter::install()?.serve(
            http::bind(address, "--http").await?,
            axum::Router::new(),
            None,
        )?;
    }
    let sources = args.sources.open(args.games.unwrap_or_else(super::cores), Role::Train)?;
    let mut options = ActorOptions::default().with_inference(args.acting.inference);
    options.outlasts_refusals = args.supervised;
    let totals = actor.run_with(sources, options, stop).await?;
    tracing::info!("{totals}");
    if json { console::result(&totals, json) } else { Ok(()) }
}
