//! The arguments that say who plays, for `eval` and `record`.

use std::path::Path;

use anyhow::{Result, ensure};
use deckhand_actor::episode::Agent;
use deckhand_actor::evaluate::Contestant;
use deckhand_common::game::{self, Game};
use deckhand_common::inference::Inference;
use deckhand_common::model::Model;
use deckhand_common::rollout::MAX_STEPS;
use deckhand_common::rules::Rules;
use deckhand_common::snapshot::Snapshot;

use super::InferenceArgs;

#[derive(clap::Args)]
pub struct PlayerArgs {
    /// A model file, a run directory, or a baseline such as `random` or `greedy`
    player: String,
    /// Game [default: the model's, or the first that has the baselines named]
    #[arg(long)]
    game: Option<String>,
    /// In a two-player game: a baseline or a model [default: in `eval`, the game's own choice; in
    /// `record`, the player]
    #[arg(long)]
    pub opponent: Option<String>,
    #[command(flatten)]
    pub acting: InferenceArgs,
}

pub struct Players {
    pub game: &'static dyn Game,
    pub player: Contestant,
    pub opponent: Option<Contestant>,
}

impl PlayerArgs {
    /// Also lifts the step cap for a two-player game, which ends by its own rules.
    pub fn load(&self, rules: &mut Rules) -> Result<Players> {
        let game = self.game.as_deref().map_or_else(|| Ok(self.implied_game()), game::find)?;
        if game.players() > 1 {
            rules.max_episode_steps = MAX_STEPS;
        }
        let inference = self.acting.inference;
        let player = contestant(&self.player, game, rules, inference)?;
        let opponent = opponent(self.opponent.as_deref(), game, rules, inference)?;
        Ok(Players { game, player, opponent })
    }

    fn implied_game(&self) -> &'static dyn Game {
        let names = || [&self.player].into_iter().chain(&self.opponent);
        let knows_all =
            |game: &&dyn Game| names().all(|name| game.baselines().contains(&&name[..]));
        let of_a_model = || names().find_map(|name| Some(Model::load(name.as_ref()).ok()?.game));
        // So that a mistyped name gets the blame, and not the one beside it.
        let knows_most = || {
            let known = |game: &&dyn Game| {
                names().filter(|name| game.baselines().contains(&&name[..])).count()
            };
            game::GAMES.into_iter().rev().max_by_key(known)
        };
        let game = game::GAMES.into_iter().find(knows_all).or_else(of_a_model).or_else(knows_most);
        game.unwrap_or(game::GAMES[0])
    }
}

pub fn opponent(
    name: Option<&str>,
    game: &dyn Game,
    rules: &Rules,
    inference: Inference,
) -> Result<Option<Contestant>> {
    ensure!(
        name.is_none() || game.players() > 1,
        "{} has no --opponent: it is a game for one player",
        game.name()
    );
    name.map(|name| contestant(name, game, rules, inference)).transpose()
}

/// A baseline or a model of `game`.
pub fn contestant(
    player: &str,
    game: &dyn Game,
    rules: &Rules,
    inference: Inference,
) -> Result<Contestant> {
    if game.baselines().contains(&player) {
        return Ok(Contestant::Baseline(player.into()));
    }
    ensure!(
        Path::new(player).exists(),
        "`{player}` is neither a model file, a run directory nor a baseline ({}) of {}",
        game.baselines().join(", "),
        game.name()
    );
    let model = Model::load(player.as_ref())?;
    let plays = model.game.name();
    ensure!(plays == game.name(), "{player} is a model of the game {plays}, not {}", game.name());
    let snapshot = Snapshot { lineage: 0, model, stage: 0, rules: rules.clone() };
    Ok(Contestant::Model(Box::new(Agent::with_inference(snapshot, inference)?)))
}
