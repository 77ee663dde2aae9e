//! `play`: a model plays without a learner, alone or against a person.

use std::io::{stdin, stdout};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::BoolishValueParser;
use deckhand_actor::episode::Agent;
use deckhand_actor::person::Challenge;
use deckhand_actor::play::Exhibition;
use deckhand_actor::source::Source;
use deckhand_actor::source::mods::Role;
use deckhand_common::game::GAMES;
use deckhand_common::model::Model;
use deckhand_common::snapshot::Snapshot;
use deckhand_learner::settings::within;
use tokio_util::sync::CancellationToken;

use super::actor::SourceArgs;
use super::curriculum::CourseArgs;
use super::{InferenceArgs, players};

#[derive(clap::Args)]
pub struct Args {
    /// A model file or a run directory
    model: PathBuf,
    #[command(flatten)]
    sources: SourceArgs,
    #[command(flatten)]
    course: CourseArgs,
    /// In a two-player game: watch it play this baseline or model, instead of playing it yourself
    #[arg(long)]
    opponent: Option<String>,
    /// Fights or games to play [default: 1 on the simulator, no limit elsewhere]
    #[arg(long, value_parser = within(1..=u64::MAX))]
    episodes: Option<u64>,
    /// Deals as `eval` does with this seed; of two players, you are in the seat of its PLAYER
    /// [default: random]
    #[arg(long)]
    seed: Option<u64>,
    /// Show the ranked moves and the value, and leave the playing of a real game to you
    #[arg(long, value_parser = BoolishValueParser::new())]
    advise: bool,
    /// Move through the screens between fights too, as an actor does
    #[arg(long, value_parser = BoolishValueParser::new(), conflicts_with = "advise")]
    unattended: bool,
    #[command(flatten)]
    acting: InferenceArgs,
}

pub async fn run(args: Args, json: bool, stop: CancellationToken) -> Result<()> {
    ensure!(!json, "`play` has no JSON form; use `eval --json`");
    let (path, name) = (&args.model, args.model.to_string_lossy());
    ensure!(
        path.exists() || !GAMES.iter().any(|game| game.baselines().contains(&&*name)),
        "`{name}` is a baseline, and `play` takes a model file or a run directory; `eval {name}` scores it"
    );
    let (model, rules) = (Model::load(path)?, args.course.rules()?);
    let stage = args.course.stage_or_last(model.game, &rules)?;
    let seed = args.seed.unwrap_or_else(rand::random);
    let inference = args.acting.inference;
    let agent = Agent::with_inference(Snapshot { lineage: 0, model, stage, rules }, inference)?;
    let Snapshot { model, rules, .. } = &agent.snapshot;
    let stand_in = players::opponent(args.opponent.as_deref(), model.game, rules, inference)?;
    if model.game.players() > 1 {
        ensure!(
            args.sources.source == [Source::Sim],
            "{} is played only on the simulator",
            model.game.name()
        );
        let (games, advise) = (args.episodes.unwrap_or(1), args.advise);
        let challenge = Challenge { agent, stand_in, seed, games, advise };
        let playing = tokio::task::spawn_blocking(move || challenge.run(stdin().lock(), stdout()));
        return stop.run_until_cancelled(playing).await.unwrap_or(Ok(Ok(())))?;
    }
    if !model.has_picker() && args.sources.source != [Source::Sim] {
        tracing::info!("this model has not learned to pick card rewards; see `train --draft`");
    }
    let exhibition = Exhibition {
        agent,
        seed,
        episodes: args.episodes.or((args.sources.source == [Source::Sim]).then_some(1)),
        advise: args.advise,
    };
    let role = match (args.advise, args.unattended) {
        (true, _) => Role::Advise,
        (false, true) => Role::Unattended,
        (false, false) => Role::Assist,
    };
    exhibition.run(args.sources.open(1, role)?, stdout(), stop).await
}
