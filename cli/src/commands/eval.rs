//! `eval`: scores a model or a baseline.

use std::path::Path;

use anyhow::{Result, ensure};
use deckhand_actor::episode::Agent;
use deckhand_actor::evaluate::{Contestant, Trial};
use deckhand_common::game::{self, Game};
use deckhand_common::model::Model;
use deckhand_common::rules::Rules;
use deckhand_common::snapshot::Snapshot;
use deckhand_common::sts2;
use deckhand_learner::settings::within;
use tracing::info;

use super::curriculum::CourseArgs;
use crate::console;

#[derive(clap::Args)]
pub struct Args {
    /// A model file, a run directory, or a baseline such as `random` or `greedy`
    player: String,
    /// Game [default: the model's, or sts2]
    #[arg(long)]
    game: Option<String>,
    #[command(flatten)]
    course: CourseArgs,
    /// Fight every encounter of one tier: weak, normal, elite or boss
    #[arg(long)]
    suite: Option<String>,
    /// Episodes to play
    #[arg(long, default_value_t = 2000, value_parser = within(1..=10_000_000u64))]
    episodes: u64,
    /// The same seed gives the same fights, whoever plays
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Hide these from a model, as some bridges to the real game do
    #[arg(long, value_enum, value_delimiter = ',')]
    hide: Vec<Field>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Field {
    Piles,
    Relics,
}

pub fn run(args: &Args, json: bool) -> Result<()> {
    let mut rules = args.course.rules()?;
    let share = |field| f64::from(args.hide.contains(&field));
    rules.sts2.veil = sts2::Veil { piles: share(Field::Piles), relics: share(Field::Relics) };
    let (game, contestant) = contestant(args, &rules)?;
    let stage = args.course.stage_or_last(game, &rules)?;
    let (suite, seed, episodes) = (args.suite.as_deref(), args.seed, args.episodes);
    info!("playing {episodes} episodes of {} at stage {stage}", game.name());
    let trial = Trial { game, rules: &rules, stage, suite, seed, episodes };
    console::result(&trial.run(&contestant, super::cores())?, json)
}

fn contestant(args: &Args, rules: &Rules) -> Result<(&'static dyn Game, Contestant)> {
    let (player, game) = (&args.player, game::find(args.game.as_deref().unwrap_or(sts2::NAME))?);
    if game.baselines().contains(&&player[..]) {
        return Ok((game, Contestant::Baseline(player.clone())));
    }
    ensure!(
        Path::new(player).exists(),
        "`{player}` is neither a model file, a run directory nor a baseline ({})",
        game.baselines().join(", ")
    );
    let model = Model::load(player.as_ref())?;
    let plays = model.game;
    ensure!(
        args.game.is_none() || plays.name() == game.name(),
        "{player} is a model of the game {}, not {}",
        plays.name(),
        game.name()
    );
    let agent = Agent::new(Snapshot { lineage: 0, model, stage: 0, rules: rules.clone() })?;
    Ok((plays, Contestant::Model(Box::new(agent))))
}
