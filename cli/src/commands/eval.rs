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
    /// Game [default: the model's, or the first that has the baselines named]
    #[arg(long)]
    game: Option<String>,
    /// In a two-player game: a baseline, a model file or a run directory [default: the game's last
    /// baseline]
    #[arg(long)]
    opponent: Option<String>,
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
    let asked = args.game.as_deref().map(game::find).transpose()?;
    let (game, contestant) =
        contestant(&args.player, asked.or_else(|| implied_game(args)), &rules)?;
    if game.players() > 1 {
        ensure!(
            sets == [false; 3] && args.hide.is_empty(),
            "--draft, --suite, --fights and --hide are for sts2"
        );
        rules.max_episode_steps = MAX_STEPS;
    } else {
        ensure!(args.opponent.is_none(), "{} has no --opponent; is --game missing?", game.name());
    }
    let stage = args.course.stage_or_last(game, &rules)?;
    let (seed, episodes) = (args.seed, args.episodes);
    info!("playing {episodes} episodes of {}", game.name());
    let trial = Trial { game, rules: &rules, stage, suite, seed, episodes };
    if game.players() > 1 {
        let name =
            args.opponent.as_deref().or(game.baselines().last().copied()).unwrap_or_default();
        let (_, opponent) = self::contestant(name, Some(game), &rules)?;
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

/// That of the first player to be a model, or else the first game to have both as baselines.
fn implied_game(args: &Args) -> Option<&'static dyn Game> {
    let names = || [&args.player].into_iter().chain(&args.opponent);
    let knows_all = |game: &&dyn Game| names().all(|name| game.baselines().contains(&&name[..]));
    let of_a_model = || names().find_map(|name| Some(Model::load(name.as_ref()).ok()?.game));
    game::GAMES.into_iter().find(knows_all).or_else(of_a_model)
}

/// A baseline or a model, which must be of the game `asked` if there is one.
pub fn contestant(
    player: &str,
    asked: Option<&'static dyn Game>,
    rules: &Rules,
) -> Result<(&'static dyn Game, Contestant)> {
    let game = asked.unwrap_or(&sts2::Sts2);
    if game.baselines().contains(&player) {
        return Ok((game, Contestant::Baseline(player.into())));
    }
    ensure!(
        Path::new(player).exists(),
        "`{player}` is neither a model file, a run directory nor a baseline ({})",
        game.baselines().join(", ")
    );
    let model = Model::load(player.as_ref())?;
    let plays = model.game;
    ensure!(
        asked.is_none() || plays.name() == game.name(),
        "{player} is a model of the game {}, not {}",
        plays.name(),
        game.name()
    );
    let agent = Agent::new(Snapshot { lineage: 0, model, stage: 0, rules: rules.clone() })?;
    Ok((plays, Contestant::Model(Box::new(agent))))
}
