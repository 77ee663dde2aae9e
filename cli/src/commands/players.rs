//! The arguments that say who plays, for `eval`, `record` and `play`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use deckhand_actor::episode::Agent;
use deckhand_actor::evaluate::Contestant;
use deckhand_common::inference::Inference;
use deckhand_common::model::{Model, Objective};
use deckhand_common::registry::games;
use deckhand_common::snapshot::Snapshot;
use deckhand_common::{model, registry};
use deckhand_core::game::Game;
use deckhand_core::rules::Rules;
use deckhand_core::search::MAX_EVALUATIONS;
use deckhand_core::text::nearest;
use deckhand_envs::custom::NO_SIMULATOR;
use deckhand_envs::sts2::spire_run;
use deckhand_learner::settings::within;
use toml::Table;

use super::InferenceArgs;
use crate::flags::{self, Given};
use crate::saved_run::SavedRun;

#[derive(clap::Args)]
pub struct PlayerArgs {
    /// A model file, a run directory, a built-in agent (such as silent or dominion), or a baseline
    /// such as `random` or `greedy`
    pub player: PathBuf,
    /// Game [default: the model's, or the first that has the baselines named]
    #[arg(long, value_parser = flags::name)]
    game: Option<String>,
    /// A baseline or a model [default: in `eval`, the game's own choice; in `record`, the player]
    #[arg(long)]
    opponent: Option<PathBuf>,
    /// Let the player search, with about N evaluations of its network a decision; 32 takes about
    /// 1 ms in sts2. An opponent does not search [default: 0, which is none]
    #[arg(long, value_name = "N", value_parser = search_budget)]
    pub search: Option<u32>,
    #[command(flatten)]
    acting: InferenceArgs,
}

impl PlayerArgs {
    /// `versus` is one more player.
    pub fn game(&self, versus: Option<&Path>, given: &Given) -> Result<&'static dyn Game> {
        if let Some(name) = &self.game {
            return registry::find(name).and_then(with_simulator);
        }
        if !games().iter().any(|game| is_baseline(&self.player, *game))
            && let Ok(model) = Model::load(&self.player)
        {
            with_simulator(model.game)?;
        }
        let games_of = |name: &Path| {
            let mut games: Vec<_> =
                games().iter().copied().filter(|game| is_baseline(name, *game)).collect();
            if games.is_empty() {
                games.extend(Model::load(name).map(|model| model.game));
            }
            games.into_iter().map(|game| game.name()).collect::<Vec<_>>()
        };
        let opponent = self.opponent.as_deref().filter(|_| given.is_typed("opponent"));
        let of_each = [Some(&*self.player), versus, opponent]
            .map(|name| name.map(games_of).unwrap_or_default());
        // The player counts first, and a flag that only some games have counts last. A mistyped name
        // then gets the blame, and not the one beside it.
        let fit = |game: &&dyn Game| {
            let takes = |key| given.is_typed(key) && flags::applies(key, *game);
            (of_each.each_ref().map(|games| games.contains(&game.name())), takes("kingdom"))
        };
        Ok(games().iter().copied().rev().max_by_key(fit).unwrap_or(games()[0]))
    }

    /// With this budget for search.
    pub fn acting(&self, search: Option<u32>) -> Acting {
        Acting { inference: self.acting.inference, search: search.unwrap_or(0) }
    }

    /// `None` in a game for one.
    pub fn opponent(&self, game: &dyn Game) -> Option<&Path> {
        self.opponent.as_deref().filter(|_| flags::applies("opponent", game))
    }
}

/// Refuses a custom game.
pub fn with_simulator(game: &'static dyn Game) -> Result<&'static dyn Game> {
    ensure!(!game.is_custom(), NO_SIMULATOR);
    Ok(game)
}

fn baseline(name: &Path, game: &dyn Game) -> Option<&'static str> {
    game.baselines().iter().copied().find(|baseline| name.as_os_str() == *baseline)
}

pub fn is_baseline(name: &Path, game: &dyn Game) -> bool {
    baseline(name, game).is_some()
}

/// The first of `players` that is a run, or one of its files.
pub fn first_run<'a>(
    players: impl IntoIterator<Item = Option<&'a Path>>,
    game: &dyn Game,
) -> Option<SavedRun> {
    players.into_iter().flatten().filter(|name| !is_baseline(name, game)).find_map(SavedRun::of)
}

/// Whether `players` play whole runs unless told otherwise: the first run among them decides, and
/// without one, any model that makes the choices between fights.
pub fn default_to_whole_runs<'a>(
    players: impl IntoIterator<Item = Option<&'a Path>>,
    run: Option<&SavedRun>,
    game: &dyn Game,
) -> bool {
    let mut models = players.into_iter().flatten().filter(|name| !is_baseline(name, game));
    let plays_runs = |name| Model::load(name).is_ok_and(|it| it.network.name() == spire_run::NAME);
    flags::applies("whole_runs", game)
        && run.map_or_else(|| models.any(plays_runs), SavedRun::has_whole_runs)
}

/// Whether it is a model that, in a whole run, leaves the choices between fights to the script.
pub fn only_fights(player: &Contestant) -> bool {
    matches!(player, Contestant::Model(agent) if agent.snapshot.model.network.name() != spire_run::NAME)
}

/// For where only a model will do. `remedy` is what to do with a baseline.
pub fn model(path: &Path, remedy: &str) -> Result<Model> {
    ensure!(
        model::exists(path) || !games().iter().copied().any(|game| is_baseline(path, game)),
        "`{}` is a baseline, and this takes a model file, a run directory or a built-in agent; {remedy}",
        path.display()
    );
    Model::load(path)
}

/// A baseline or a model of `game`.
pub fn contestant(
    player: &Path,
    game: &dyn Game,
    rules: &Rules,
    acting: Acting,
) -> Result<Contestant> {
    if let Some(name) = baseline(player, game) {
        return Ok(Contestant::Baseline(name.into()));
    }
    let name = player.to_string_lossy();
    if !model::exists(player) {
        let meant = model::built_in_like(player)
            .or_else(|| nearest(&name, game.baselines().iter().copied()));
        bail!(
            "`{name}` is neither a model file, a run directory, a built-in agent ({}) nor a baseline ({}) of {}{}",
            model::built_in_names().join(", "),
            game.baselines().join(", "),
            game.name(),
            meant.map(|meant| format!("; try `{meant}`")).unwrap_or_default()
        );
    }
    let model = Model::load(player)?;
    let plays = model.game.name();
    ensure!(plays == game.name(), "{name} is a model of the game {plays}, not {}", game.name());
    let snapshot = Snapshot { lineage: 0, model, stage: 0, rules: rules.clone() };
    Ok(Contestant::Model(Box::new(acting.agent(snapshot, player)?)))
}

pub const NO_NETWORK: &str = "a scripted player has no network to search with";

/// The budget of `play` and `explain`, where a person waits for one move at a time.
pub const DEFAULT_SEARCH: u32 = 256;

/// How a model moves.
#[derive(Clone, Copy)]
pub struct Acting {
    pub inference: Inference,
    /// The budget of `--search`.
    pub search: u32,
}

impl Acting {
    /// `file` is where the snapshot's model came from.
    pub fn agent(self, snapshot: Snapshot, file: &Path) -> Result<Agent> {
        let agent = Agent::with_inference(snapshot, self.inference)?;
        if self.search == 0 {
            return Ok(agent);
        }
        let objective = objective(file, agent.snapshot.model.game)?;
        Ok(agent.with_search(objective.search_settings(self.search)))
    }
}

/// What the model's value was trained for. Where the file does not say, its run's settings do, or
/// else the defaults.
fn objective(file: &Path, game: &dyn Game) -> Result<Objective> {
    if let Some(stated) = Objective::load(file)? {
        return Ok(stated);
    }
    let mut settings = Table::try_from(Objective::default())?;
    settings.extend(game.settings().parse::<Table>()?);
    settings.extend(SavedRun::of(file).map(|run| run.settings).unwrap_or_default());
    Ok(settings.try_into().unwrap_or_default())
}

pub fn search_budget(text: &str) -> Result<u32, String> {
    within(0..=MAX_EVALUATIONS)(text)
}

pub fn of_model(model: Model, rules: &Rules, inference: Inference) -> Result<Contestant> {
    let snapshot = Snapshot { lineage: 0, model, stage: 0, rules: rules.clone() };
    Ok(Contestant::Model(Box::new(Agent::with_inference(snapshot, inference)?)))
}
