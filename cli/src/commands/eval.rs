//! `eval`: scores a model or a baseline.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use deckhand_actor::episode::Agent;
use deckhand_actor::evaluate::{Contestant, Trial};
use deckhand_common::game::{self, Game};
use deckhand_common::model::Model;
use deckhand_common::rollout::MAX_STEPS;
use deckhand_common::rules::Rules;
use deckhand_common::snapshot::Snapshot;
use deckhand_common::sts2;
use deckhand_learner::settings::within;
use tracing::{info, warn};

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
    let (game, contestant) = contestant(args, &rules)?;
    let stage = args.course.stage_or_last(game, &rules)?;
    let (seed, episodes) = (args.seed, args.episodes);
    info!("playing {episodes} episodes of {}", game.name());
    let trial = Trial { game, rules: &rules, stage, suite, seed, episodes };
    if args.draft {
        if matches!(&contestant, Contestant::Model(agent) if !agent.snapshot.model.has_picker()) {
            warn!("this model has not learned to pick cards; see `train --draft`");
        }
        return console::result(&trial.compare_picks(&contestant, super::cores())?, json);
    }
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
