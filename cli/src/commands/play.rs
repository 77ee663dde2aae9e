//! `play`: a model plays without a learner.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::BoolishValueParser;
use deckhand_actor::episode::Agent;
use deckhand_actor::play::Exhibition;
use deckhand_actor::source::Source;
use deckhand_actor::source::mods::Role;
use deckhand_common::model::Model;
use deckhand_common::snapshot::Snapshot;
use deckhand_learner::settings::within;
use tokio_util::sync::CancellationToken;

use super::actor::SourceArgs;
use super::curriculum::CourseArgs;

#[derive(clap::Args)]
pub struct Args {
    /// A model file or a run directory
    model: PathBuf,
    #[command(flatten)]
    sources: SourceArgs,
    #[command(flatten)]
    course: CourseArgs,
    /// Fights to play [default: 1 on the simulator, no limit elsewhere]
    #[arg(long, value_parser = within(1..=u64::MAX))]
    episodes: Option<u64>,
    /// Replays the fights of `eval` with this seed [default: random]
    #[arg(long)]
    seed: Option<u64>,
    /// Show the ranked moves and the value, and leave the playing of a real game to you
    #[arg(long, value_parser = BoolishValueParser::new())]
    advise: bool,
    /// Move through the screens between fights too, as an actor does
    #[arg(long, value_parser = BoolishValueParser::new(), conflicts_with = "advise")]
    unattended: bool,
}

pub async fn run(args: Args, json: bool, stop: CancellationToken) -> Result<()> {
    ensure!(!json, "`play` has no JSON form; use `eval --json`");
    let (model, rules) = (Model::load(&args.model)?, args.course.rules()?);
    let stage = args.course.stage_or_last(model.game, &rules)?;
    if !model.has_picker() && args.sources.source != [Source::Sim] {
        tracing::info!("this model has not learned to pick card rewards; see `train --draft`");
    }
    let exhibition = Exhibition {
        agent: Agent::new(Snapshot { lineage: 0, model, stage, rules })?,
        seed: args.seed.unwrap_or_else(rand::random),
        episodes: args.episodes.or((args.sources.source == [Source::Sim]).then_some(1)),
        advise: args.advise,
    };
    let role = match (args.advise, args.unattended) {
        (true, _) => Role::Advise,
        (false, true) => Role::Unattended,
        (false, false) => Role::Assist,
    };
    exhibition.run(args.sources.open(1, role)?, std::io::stdout(), stop).await
}
