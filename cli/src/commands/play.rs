//! `play`: a model plays without a learner, alone or against a person.

use std::io::{stdin, stdout};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::BoolishValueParser;
use deckhand_actor::episode::Agent;
use deckhand_actor::person::HumanMatch;
use deckhand_actor::play::{Board, CustomPlay, WatchedPlay};
use deckhand_actor::source::mods::Role;
use deckhand_common::model::Model;
use deckhand_common::snapshot::Snapshot;
use deckhand_core::rules::Rules;
use deckhand_core::whole_run::MAX_ASCENSION;
use deckhand_envs::sts2::{self, spire_run};
use deckhand_learner::settings::within;
use tokio_util::sync::CancellationToken;
use tracing::info;

use super::players::Acting;
use super::setup::{Chosen, GameArgs};
use super::sources::SourceArgs;
use super::strength::Strength;
use super::{InferenceArgs, Invocation, players};
use crate::advice_page;
use crate::flags::{self, Idle, Origin};

#[derive(clap::Args)]
pub struct Args {
    /// A model file, a run directory, or a built-in agent: silent-run, silent-fights, silent,
    /// beasty-bar or dominion
    model: PathBuf,
    #[command(flatten)]
    sources: SourceArgs,
    #[command(flatten)]
    setup: GameArgs,
    /// Watch it play this baseline or model, instead of playing it yourself
    #[arg(long)]
    opponent: Option<PathBuf>,
    /// Fights, simulated runs or games to play [default: 1 on the simulator, no limit elsewhere]
    #[arg(long, value_parser = within(1..=u64::MAX))]
    episodes: Option<u64>,
    /// Deals as `eval` does with this seed; of two players, you are in the seat of its PLAYER
    /// [default: random]
    #[arg(long, value_parser = within(0..=u64::MAX))]
    seed: Option<u64>,
    /// Leave out this many deals of --seed, to watch that `episode` of `eval --log`
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = within(0..=u64::MAX))]
    skip: u64,
    /// Search with about N evaluations of the network a decision; 0 plays by the network alone
    #[arg(long, value_name = "N", default_value_t = players::DEFAULT_SEARCH, value_parser = players::search_budget)]
    search: u32,
    /// How well the model plays against you; it takes the place of --search [default: hard]
    #[arg(long, value_enum)]
    strength: Option<Strength>,
    /// Show the best lines, the ranked moves and the value, and leave the playing of a real game to you
    #[arg(long, value_parser = BoolishValueParser::new())]
    advise: bool,
    /// Serve the advice as a page on this address [default: 127.0.0.1:9099, or a free port]
    #[arg(long, value_name = "ADDR")]
    http: Option<String>,
    /// Play whole runs on the simulator and sts2-cli; for a model that only fights, rules choose
    /// between fights [default: if the model plays runs, and there is no --stage]
    #[arg(long, value_parser = BoolishValueParser::new())]
    whole_runs: bool,
    /// The ascension of those runs [default: 0, or the one that the model's run pinned]
    #[arg(long, value_name = "A", value_parser = within(0..=MAX_ASCENSION))]
    ascension: Option<u8>,
    /// Move through the screens between fights too: by the model if it plays runs, or else by rule
    #[arg(long, value_parser = BoolishValueParser::new(), conflicts_with = "advise")]
    unattended: bool,
    #[command(flatten)]
    acting: InferenceArgs,
}

pub async fn run(args: Args, call: &Invocation, stop: CancellationToken) -> Result<()> {
    ensure!(
        call.given.origin("json") != Some(Origin::Flag),
        "`play` has no JSON form; use `eval --json`"
    );
    let path = &args.model;
    let model = players::model(path, "`eval` scores it")?;
    if model.game.is_custom() {
        return serve_custom(model, args, call, stop).await;
    }
    let (game, is_simulated) = (model.game, args.sources.is_one_simulator());
    let is_sts2 = game.name() == sts2::NAME;
    let plays_runs = is_sts2 && spire_run::plays_runs(&model.vocabulary);
    let has_chosen_fights = args.setup.stage.is_some() || args.setup.curriculum.is_some();
    let whole_runs = is_sts2 && args.whole_runs || plays_runs && !has_chosen_fights;
    let is_flag = |key| call.given.origin(key) == Some(Origin::Flag);
    let is_overruled = is_flag("search") && !is_flag("strength");
    let strength = args.strength.filter(|_| flags::applies("strength", game) && !is_overruled);
    let idle = [
        Idle::when(strength.is_some(), "search", "--strength takes its place"),
        Idle::when(
            !args.sources.takes_deals(),
            "stage curriculum seed skip whole_runs ascension",
            "the real game deals its own fights",
        ),
        Idle::when(args.seed.is_none(), "skip", "there is no --seed, so the deals are random"),
        Idle::when(whole_runs, "stage curriculum", "a whole run deals its own fights"),
        Idle::when(!whole_runs, "ascension", "it is that of whole runs; add --whole-runs"),
        Idle::when(!(args.advise && is_sts2), "http", "it serves the page of --advise in sts2"),
    ];
    flags::check(&call.given, Some(game), args.sources.idle_flags().into_iter().chain(idle))?;

    let run = players::first_run([Some(&**path), args.opponent.as_deref()], game);
    let run = run.filter(|_| args.sources.takes_deals());
    let setup = match whole_runs {
        true => args.setup.of_whole_runs(run.as_ref(), game, args.ascension)?,
        false => args.setup.following(run.as_ref(), game, Chosen::ByStage)?,
    };
    if args.sources.takes_deals() {
        info!("playing {setup}");
    }
    // Where no seed deals the fights, it would only vary what search imagines.
    let seed = if args.sources.takes_deals() { args.seed.unwrap_or_else(rand::random) } else { 0 };
    let inference = args.acting.inference;
    let (stage, rules) = (setup.stage, setup.rules);
    let acting = Acting { inference, search: strength.map_or(args.search, Strength::search) };
    let agent = acting.agent(Snapshot { lineage: 0, model, stage, rules }, path)?;
    let Snapshot { model, rules, .. } = &agent.snapshot;
    if game.players() > 1 {
        ensure!(
            is_simulated || !call.given.is_typed("source"),
            "{} is played only on the simulator",
            game.name()
        );
        let stand_in = args
            .opponent
            .map(|name| players::contestant(&name, game, rules, Acting { search: 0, ..acting }))
            .transpose()?;
        let (games, advise) = (args.episodes.unwrap_or(1), args.advise);
        if strength.is_none() && stand_in.is_none() && !call.given.has("search") {
            info!("the model plays at --strength hard; there are also easy, medium and expert");
        }
        let agent = strength.unwrap_or(Strength::Hard).applied_to(agent);
        let session = HumanMatch { agent, stand_in, seed, games, advise };
        let playing = tokio::task::spawn_blocking(move || session.run(stdin().lock(), stdout()));
        return stop.run_until_cancelled(playing).await.unwrap_or(Ok(Ok(())))?;
    }
    if !model.has_picker() && !plays_runs && !is_simulated {
        info!("this model has not learned to pick card rewards; see `train --draft`");
    }
    let episodes = args.episodes.or(is_simulated.then_some(1));
    let watched = WatchedPlay { agent, seed, episodes, advise: args.advise };
    let role = match (args.advise, args.unattended) {
        (true, _) => Role::Advise,
        (false, true) => Role::Unattended,
        (false, false) => Role::Assist,
    };
    let (sources, board) = (args.sources.open(1, role)?, Board::default());
    // The simulator would be done before a browser had opened.
    if args.advise && is_sts2 && (!is_simulated || args.http.is_some()) {
        let is_required = call.given.origin("http") == Some(Origin::Flag);
        advice_page::serve(board.clone(), args.http.as_deref(), is_required).await?;
    }
    watched.run_with_board(args.skip, sources, stdout(), board, stop).await
}

async fn serve_custom(
    model: Model,
    args: Args,
    call: &Invocation,
    stop: CancellationToken,
) -> Result<()> {
    let idle = Idle::always(
        "episodes opponent strength advise http",
        "the model answers every seat of a custom game, for as long as that asks",
    );
    flags::check(
        &call.given,
        Some(model.game),
        args.sources.idle_flags().into_iter().chain([idle]),
    )?;
    let snapshot = Snapshot { lineage: 0, model, stage: 0, rules: Rules::default() };
    let agent = Agent::with_inference(snapshot, args.acting.inference)?;
    let seed = args.seed.unwrap_or_else(rand::random);
    CustomPlay { agent, seed }.run(args.sources.open(1, Role::Assist)?, stop).await
}
