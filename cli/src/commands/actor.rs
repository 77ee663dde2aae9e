//! `actor`: plays games for a learner.

use anyhow::Result;
use deckhand_actor::source::mods::Role;
use deckhand_actor::{Actor, ActorOptions, LearnerAddress};
use deckhand_common::registry;
use deckhand_learner::settings::within;
use tokio_util::sync::CancellationToken;

use super::attached::AttachedArgs;
use super::sources::SourceArgs;
use super::{InferenceArgs, Invocation};
use crate::access::ClientAccess;
use crate::http::{self, Exporter};
use crate::{console, cores, flags};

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
    #[arg(long, value_parser = flags::name)]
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
    parent: AttachedArgs,
    #[command(flatten)]
    acting: InferenceArgs,
    #[command(flatten)]
    access: ClientAccess,
}

pub async fn run(args: Args, call: &Invocation, stop: CancellationToken) -> Result<()> {
    flags::check(&call.given, None, args.sources.idle_flags())?;
    let actor = Actor {
        learner: LearnerAddress::new(&args.learner, args.access.resolve()?)?,
        name: args.name.unwrap_or_else(|| gethostname::gethostname().to_string_lossy().into()),
        game: args.game.as_deref().map(registry::find).transpose()?,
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
    let sources = args.sources.open(args.games.unwrap_or_else(cores), Role::Train)?;
    args.parent.follow_parent(&sources, &stop)?;
    let mut options = ActorOptions::default().with_inference(args.acting.inference);
    options.outlasts_refusals = args.supervised;
    let totals = actor.run_with(sources, options, stop).await?;
    tracing::info!("{totals}");
    if call.json { console::json(&totals) } else { Ok(()) }
}
