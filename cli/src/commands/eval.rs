//! `eval`: scores a model or a baseline.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use deckhand_actor::evaluate::{Contestant, Trial};
use deckhand_common::rollout::MAX_STEPS;
use deckhand_common::sts2;
use deckhand_learner::settings::within;
use tracing::{info, warn};

use super::curriculum::CourseArgs;
use super::players::{self, PlayerArgs, Players};
use crate::console;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    players: PlayerArgs,
    #[command(flatten)]
    course: CourseArgs,
    /// Fight every encounter of one tier: weak, normal, elite or boss
    #[arg(long)]
    suite: Option<String>,
    /// Play whole acts, and compare the model's card picks with random ones and with skipping
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    draft: bool,
    /// Play these fights in rotation: a file with a `reset` message on each line
    #[arg(long, value_name = "FILE")]
    fights: Option<PathBuf>,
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
    let sets = [args.draft, args.suite.is_some(), args.fights.is_some()];
    ensure!(
        sets.iter().filter(|&&is_set| is_set).count() < 2,
        "use only one of --draft, --suite and --fights"
    );
    let mut rules = args.course.rules()?;
    let share = |field| f64::from(args.hide.contains(&field));
    rules.sts2.veil = sts2::Veil { piles: share(Field::Piles), relics: share(Field::Relics) };
    if let Some(path) = &args.fights {
        rules.sts2.read_fights(path)?;
    }
    let suite = if args.draft { Some(sts2::GAUNTLET) } else { args.suite.as_deref() };
    if suite == Some(sts2::GAUNTLET) {
        rules.max_episode_steps = MAX_STEPS;
    }
    let Players { game, player: contestant, opponent } = args.players.load(&mut rules)?;
    ensure!(
        game.players() == 1 || (sets == [false; 3] && args.hide.is_empty()),
        "--draft, --suite, --fights and --hide are for sts2"
    );
    let stage = args.course.stage_or_last(game, &rules)?;
    let (seed, episodes) = (args.seed, args.episodes);
    info!("playing {episodes} episodes of {}", game.name());
    let trial = Trial { game, rules: &rules, stage, suite, seed, episodes };
    if game.players() > 1 {
        let name = args.players.opponent.as_deref().unwrap_or(game.rival());
        let rival = || players::contestant(name, game, &rules, args.players.acting.inference);
        let opponent = opponent.map_or_else(rival, Ok)?;
        return console::result(&trial.duel([&contestant, &opponent], name, super::cores())?, json);
    }
    if args.draft {
        if matches!(&contestant, Contestant::Model(agent) if !agent.snapshot.model.has_picker()) {
            warn!("this model has not learned to pick cards; see `train --draft`");
        }
        return console::result(&trial.compare_picks(&contestant, super::cores())?, json);
    }
    console::result(&trial.run(&contestant, super::cores())?, json)
}
