//! The layers under the user's own in `train` and `learner`: what a resumed run saved, then what
//! suits the model that a run starts from, then the defaults of the network and the game.

use std::path::{Path, PathBuf};

use anyhow::Result;
use deckhand_common::model::{Model, Objective};
use deckhand_common::{model, registry};
use deckhand_core::custom;
use deckhand_core::game::Game;
use deckhand_envs::sts2::spire_run;
use deckhand_learner::ppo::SMALLEST_SHARD;
use deckhand_learner::store::{self, CONFIG_FILE};
use toml::{Table, Value};
use tracing::warn;

use super::layers::Layers;
use crate::saved_run::{CURRICULUM_FILE, SavedRun};
use crate::{flags, settings_file};

/// Saved with a run as a record, but not taken up when it resumes: they describe one sitting.
const NOT_RESUMED: [&str; 5] = ["minutes", "steps", "stage", "from", "run"];
/// They say what is played, so a run takes them from the run that it starts from.
const INHERITED: [&str; 7] = [
    "kingdom",
    "opponents",
    "elite_fights",
    "act_fights",
    "hide_piles",
    "hide_relics",
    "max_episode_steps",
];
/// Those of them that mean nothing to whole runs.
const OF_SINGLE_FIGHTS: [&str; 3] = ["elite_fights", "act_fights", "max_episode_steps"];
const BUILT_IN: &str = "the built-in defaults";
/// They grow with the threads, unless the user or a resumed run has set either.
const SIZES: [&str; 2] = ["batch_steps", "minibatch_steps"];
/// Learning was measured up to this.
const MAX_GROWTH: usize = 8;
const DRAFT_RUN: &str = "runs/draft";
const WHOLE_RUN: &str = "runs/whole";
/// The learner may use the second of a pair in place of the first. A user who sets only the first
/// means it to hold, so the second follows it.
const TWINS: [(&str, &str); 5] = [
    ("entropy_coef", "self_play_entropy_coef"),
    ("batch_steps", "max_batch_steps"),
    ("epochs", "slow_epochs"),
    ("minibatch_steps", "slow_minibatch_steps"),
    ("learning_rate", "slow_learning_rate"),
];
/// The usual settings are for random weights, and would undo trained ones.
const GENTLE_START: &str = "learning_rate = 1e-4\nslow_learning_rate = 2e-5\nentropy_coef = 0.002\n\
    self_play_entropy_coef = 0.015";
/// For a model that does not say what it was trained for, which may not be what it now will be.
const GENTLER_START: &str = "learning_rate = 3e-5\nslow_learning_rate = 1e-5\nentropy_coef = 0.002";
/// The search explores by itself, the value learns the result, and steps come slowly.
const WITH_SEARCH: &str =
    "entropy_coef = 0.0\ngae_lambda = 1.0\nbatch_steps = 2048\nminibatch_steps = 256";

/// Returns what the run inherits from that of `--from`, for the user to be told. `implied` is the game
/// that the other flags point to.
pub(super) fn add_layers(layers: &mut Layers, implied: Option<&dyn Game>) -> Result<Table> {
    add_twins(layers)?;
    let from = layers.value::<PathBuf>("from");
    let from_model = from.as_ref().and_then(|path| Model::load(path).ok());
    let wants_runs = wants_whole_runs(layers, from_model.as_ref());
    choose_game_and_run(layers, from_model.as_ref(), implied, wants_runs)?;
    let Some(run) = layers.value::<PathBuf>("run") else { return Ok(Table::new()) };

    let path = run.join(CONFIG_FILE);
    let mut saved = if path.exists() { settings_file::read(&path)? } else { Table::new() };
    let is_resumed = store::are_resolved(&saved);
    warn_of_settings_left_behind(layers, &run, &saved);
    saved.retain(|key, _| !NOT_RESUMED.contains(&key));
    layers.add(saved, &path)?;
    let is_sized = SIZES.iter().any(|key| layers.is_set(key));
    let mut open: Vec<_> = INHERITED.into_iter().filter(|key| !layers.is_set(key)).collect();

    if wants_runs {
        layers.add_one("whole_runs", "true")?;
    }
    if layers.value("whole_runs") == Some(true) {
        layers.add_one("net", spire_run::NAME)?;
        open.retain(|key| !OF_SINGLE_FIGHTS.contains(key));
    }
    // A directory with a model, and not a run's settings, starts from that model.
    let held = model_in(&run).filter(|_| !is_resumed);
    let start = from.clone().zip(from_model).or(held.map(|model| (run.clone(), model)));
    if let Some((_, model)) = &start {
        layers.add_one("game", model.game.name())?;
    }
    if searches(layers) {
        layers.add(WITH_SEARCH.parse()?, Path::new(BUILT_IN))?;
    }
    if let Some((path, model)) = &start {
        add_gentle_start(layers, path, model)?;
    }
    for settings in tuned(layers, start.map(|(_, model)| model)).unwrap_or_default() {
        layers.add(settings.parse()?, Path::new(BUILT_IN))?;
    }
    // A custom game is slower than one thread of the learner, and larger batches would cost it steps.
    let is_custom = layers.value::<String>("game").is_some_and(|game| game == custom::NAME);
    if !is_sized
        && !is_custom
        && let Some(sizes) = sizes_for_threads(layers)
    {
        layers.replace(sizes, Path::new(BUILT_IN))?;
    }
    match from.filter(|_| !store::holds_run(&run)).and_then(|from| SavedRun::of(&from)) {
        Some(origin) => inherit(layers, origin, &open),
        None => Ok(Table::new()),
    }
}

fn warn_of_settings_left_behind(layers: &Layers, run: &Path, saved: &Table) {
    if !store::are_resolved(saved) {
        let path = run.join(CONFIG_FILE);
        for key in
            NOT_RESUMED.into_iter().filter(|key| saved.contains_key(*key) && !layers.is_set(key))
        {
            warn!(
                "`{key}` in {} is not taken up, unless you pass that file with --config",
                path.display()
            );
        }
    }
    let config = layers.value::<PathBuf>("config").filter(|path| path.ends_with(CONFIG_FILE));
    let theirs =
        config.map(|path| path.with_file_name(CURRICULUM_FILE)).filter(|path| path.exists());
    if let Some(theirs) =
        theirs.filter(|_| !layers.is_set("curriculum") && !run.join(CURRICULUM_FILE).exists())
    {
        warn!("--config does not bring {} along; pass it with --curriculum", theirs.display());
    }
}

fn add_twins(layers: &mut Layers) -> Result<()> {
    let twin = |(key, twin): (&str, &str)| {
        Some((twin.to_owned(), layers.text(key).filter(|_| layers.is_set(key))?.into()))
    };
    layers.add(TWINS.into_iter().filter_map(twin).collect(), Path::new(BUILT_IN))
}

/// The network of whole runs implies them, unless a flag says what else is played.
fn wants_whole_runs(layers: &Layers, from: Option<&Model>) -> bool {
    if layers.is_set("whole_runs") {
        return layers.value("whole_runs") == Some(true);
    }
    let net = layers.value::<String>("net").or(from.map(|model| model.network.name().into()));
    net.is_some_and(|net| net == spire_run::NAME)
        && layers.value("draft") != Some(true)
        && !["stage", "curriculum"].iter().any(|key| layers.is_set(key))
}

fn searches(layers: &Layers) -> bool {
    let game = layers.value::<String>("game").and_then(|name| registry::find(&name).ok());
    layers.value::<u32>("search").is_some_and(|budget| budget > 0)
        && layers.value::<String>("imitate").is_none()
        && game.is_some_and(|game| game.players() > 1)
}

fn choose_game_and_run(
    layers: &mut Layers,
    from: Option<&Model>,
    implied: Option<&dyn Game>,
    wants_runs: bool,
) -> Result<()> {
    let held = layers.value::<PathBuf>("run").and_then(|run| game_of(&run));
    // The directory knows better than a flag implies, unless it is only the default one.
    let implied = implied.filter(|game| match held {
        Some(held) => !layers.is_set("run") && held != game.name(),
        None => true,
    });
    if let Some(game) = from.map(|model| model.game).or(implied) {
        layers.add_one("game", game.name())?;
    }
    match layers.value::<String>("game").and_then(|name| registry::find(&name).ok()) {
        Some(game) if game.players() > 1 || game.is_custom() => {
            layers.add_one("run", &format!("runs/{}", game.name()))
        }
        _ if layers.value("draft") == Some(true) => layers.add_one("run", DRAFT_RUN),
        _ if wants_runs => layers.add_one("run", WHOLE_RUN),
        _ => Ok(()),
    }
}

fn game_of(run: &Path) -> Option<&'static str> {
    let saved = settings_file::read(&run.join(CONFIG_FILE)).unwrap_or_default();
    let stated = saved.get("game").and_then(|name| registry::find(name.as_str()?).ok());
    stated.or_else(|| Some(model_in(run)?.game)).map(|game| game.name())
}

fn model_in(run: &Path) -> Option<Model> {
    Model::load(&run.join(model::FILE_NAME)).ok()
}

fn add_gentle_start(layers: &mut Layers, path: &Path, model: &Model) -> Result<()> {
    // A model that gains a tower has a new task, and the defaults for it.
    if layers.value::<String>("net").is_some_and(|net| net != model.network.name()) {
        return Ok(());
    }
    let objective = Objective::load(path)?;
    if let Some(objective) = objective {
        layers.add(Table::try_from(objective)?, path)?;
    }
    // A draft trains a new layer, and imitation is meant to change the policy.
    let learns_from_rewards =
        layers.value("draft") != Some(true) && layers.value::<String>("imitate").is_none();
    // A run that only copied a baseline has most of its learning ahead of it.
    let its_settings =
        store::directory_of(path).and_then(|run| settings_file::read(&run.join(CONFIG_FILE)).ok());
    if learns_from_rewards && !its_settings.is_some_and(|saved| saved.contains_key("imitate")) {
        let start = if objective.is_some() { GENTLE_START } else { GENTLER_START };
        layers.add(start.parse()?, Path::new(BUILT_IN))?;
    }
    Ok(())
}

/// The defaults of the network and of the game. The command reports whatever is wrong with either.
fn tuned(layers: &Layers, start: Option<Model>) -> Option<[&'static str; 2]> {
    let game = registry::find(&layers.value::<String>("game")?).ok()?;
    let network = match layers.value::<String>("net") {
        Some(name) => game.network(&name).ok()?,
        None => start.map_or_else(|| game.networks().remove(0), |model| model.network),
    };
    Some([network.settings(), game.settings()])
}

/// The least multiple of the default sizes that gives every thread a shard of a minibatch.
fn sizes_for_threads(layers: &Layers) -> Option<Table> {
    let usual = match layers.subcommand() {
        "train" => crate::commands::train::usual_threads(searches(layers)),
        _ => crate::cores(),
    };
    let threads = layers.value("threads").unwrap_or(usual);
    let growth =
        (threads * SMALLEST_SHARD).div_ceil(layers.value("minibatch_steps")?).min(MAX_GROWTH);
    let grown = |key: &str| {
        let size = growth * layers.value::<usize>(key)?;
        Some((key.into(), Value::Integer(size as i64)))
    };
    SIZES.into_iter().map(grown).collect()
}

/// Takes those of the `open` keys in which `origin` differs from the defaults.
fn inherit(layers: &mut Layers, origin: SavedRun, open: &[&str]) -> Result<Table> {
    let game = layers.value::<String>("game").and_then(|name| registry::find(&name).ok());
    let differs = |key: &str, value: &Value| match (layers.text(key), value) {
        (None, _) => true,
        (Some(usual), Value::String(text)) => usual != text,
        (Some(usual), number) => usual.parse::<f64>().ok() != number.to_string().parse().ok(),
    };
    let mut taken = origin.settings;
    taken.retain(|key, value| {
        open.contains(&key)
            && game.is_some_and(|game| flags::applies(key, game))
            && differs(key, value)
    });
    layers.replace(taken.clone(), &origin.directory.join(CONFIG_FILE))?;
    Ok(taken)
}
