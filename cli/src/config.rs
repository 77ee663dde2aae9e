//! Layers the settings: flags, then `DECKHAND_*` variables, then `--config`, then what a resumed
//! run saved, then what suits the trained weights that a run starts from, then the defaults of the
//! network and the game, then the general ones. Default batch sizes grow with the threads.
//!
//! A file's values become the flags' defaults, so every layer has the same names and checks.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory, FromArgMatches};
use deckhand_common::game;
use deckhand_common::model::{Model, Objective};
use deckhand_common::text::{quote, read_text};
use deckhand_learner::ppo::SMALLEST_SHARD;
use deckhand_learner::store::CONFIG_FILE;
use toml::{Table, Value};

use crate::{Cli, commands};

/// Saved with a run as a record, but not taken up when it resumes: they describe one sitting.
const NOT_RESUMED: [&str; 4] = ["minutes", "steps", "stage", "from"];
const BUILT_IN: &str = "the built-in defaults";
/// They grow with the threads, unless the user or a resumed run has set either.
const SIZES: [&str; 2] = ["batch_steps", "minibatch_steps"];
/// Learning was measured up to this.
const MAX_GROWTH: usize = 8;
const DRAFT_RUN: &str = "runs/draft";
/// The learner may use the second of a pair in place of the first. A user who sets only the first
/// means it to hold, so the second follows it.
const TWINS: [(&str, &str); 4] = [
    ("batch_steps", "max_batch_steps"),
    ("epochs", "slow_epochs"),
    ("minibatch_steps", "slow_minibatch_steps"),
    ("learning_rate", "slow_learning_rate"),
];
/// The usual settings are for random weights, and would undo trained ones.
const GENTLE_START: &str = "learning_rate = 1e-4\nslow_learning_rate = 2e-5\nentropy_coef = 0.002";
/// For a model that does not say what it was trained for, which may not be what it now will be.
const GENTLER_START: &str = "learning_rate = 3e-5\nslow_learning_rate = 1e-5\nentropy_coef = 0.002";

pub fn parse(args: &[OsString]) -> Result<Cli> {
    let mut command = with_variables(Cli::command()).mut_subcommands(with_variables);
    // The layers come highest first, and each sets only the keys that are still open.
    let mut taken = Table::new();
    let mut is_sized = SIZES.iter().any(|key| is_given(&command, args, key));
    let mut layer = |command, mut settings: Table, path: &Path| {
        settings.retain(|key, _| !taken.contains_key(key));
        is_sized |=
            path != Path::new(BUILT_IN) && SIZES.iter().any(|key| settings.contains_key(*key));
        taken.extend(settings.clone());
        with_defaults(command, &settings, path)
    };
    let mut file = Table::new();
    if let Some(path) = value_of::<PathBuf>(&command, args, "config") {
        file = read(&path)?;
        command = layer(command, file.clone(), &path)?;
    }
    let twins = twins(&command, args, &file);
    command = layer(command, twins, Path::new(""))?;
    let origin = value_of::<PathBuf>(&command, args, "from");
    let from = origin.as_ref().and_then(|path| Model::load(path).ok());
    if let Some(model) = &from {
        command = layer(command, only("game", model.game.name()), Path::new(""))?;
    }
    if let Some(run) = usual_run(&command, args) {
        command = layer(command, only("run", &run), Path::new(""))?;
    }
    if let Some(run) = value_of::<PathBuf>(&command, args, "run") {
        let path = run.join(CONFIG_FILE);
        if path.exists() {
            let mut saved = read(&path)?;
            saved.retain(|key, _| !NOT_RESUMED.contains(&key));
            command = layer(command, saved, &path)?;
        }
        // A directory with a model and no settings starts from that model.
        let origin =
            origin.or((!path.exists()).then_some(run)).filter(|origin| Model::load(origin).is_ok());
        if let Some(origin) = origin {
            let objective = Objective::load(&origin)?;
            if let Some(objective) = objective {
                command = layer(command, Table::try_from(objective)?, &origin)?;
            }
            if learns_from_rewards(&command, args) && !is_imitation(&origin) {
                let start = if objective.is_some() { GENTLE_START } else { GENTLER_START };
                command = layer(command, start.parse()?, Path::new(BUILT_IN))?;
            }
        }
        for settings in tuned(&command, args, from).unwrap_or_default() {
            command = layer(command, settings.parse()?, Path::new(BUILT_IN))?;
        }
        if !is_sized && let Some(sizes) = sizes_for_threads(&command, args) {
            command = with_defaults(command, &sizes, Path::new(BUILT_IN))?;
        }
    }
    Ok(Cli::from_arg_matches(&command.get_matches_from(args))?)
}

fn only(key: &str, value: &str) -> Table {
    Table::from_iter([(key.to_owned(), value.into())])
}

fn twins(command: &Command, args: &[OsString], file: &Table) -> Table {
    let Some(matches) = forgiving_parse(command, args) else { return Table::new() };
    let twin = |(key, twin): (&str, &str)| {
        let text = matches.try_get_raw(key).ok()??.next()?.to_str()?;
        let is_set =
            file.contains_key(key) || matches.value_source(key)? != ValueSource::DefaultValue;
        is_set.then(|| (twin.into(), text.into()))
    };
    TWINS.into_iter().filter_map(twin).collect()
}

/// By a flag or a variable.
fn is_given(command: &Command, args: &[OsString], key: &str) -> bool {
    forgiving_parse(command, args).is_some_and(|matches| {
        matches.try_contains_id(key).unwrap_or(false)
            && matches.value_source(key) != Some(ValueSource::DefaultValue)
    })
}

/// The least multiple of the default sizes that gives every thread a shard of a minibatch.
fn sizes_for_threads(command: &Command, args: &[OsString]) -> Option<Table> {
    let matches = command.clone().ignore_errors(true).try_get_matches_from(args).ok()?;
    let usual = match matches.subcommand_name()? {
        "train" => commands::train::usual_threads(),
        _ => commands::cores(),
    };
    let threads = value_of(command, args, "threads").unwrap_or(usual);
    let minibatch = value_of(command, args, "minibatch_steps")?;
    let growth = (threads * SMALLEST_SHARD).div_ceil(minibatch).min(MAX_GROWTH);
    let grown = |key: &str| {
        let size = growth * value_of::<usize>(command, args, key)?;
        Some((key.into(), Value::Integer(size as i64)))
    };
    SIZES.into_iter().map(grown).collect()
}

/// A draft trains a new layer, and imitation is meant to change the policy.
fn learns_from_rewards(command: &Command, args: &[OsString]) -> bool {
    value_of(command, args, "draft") != Some(true)
        && value_of::<String>(command, args, "imitate").is_none()
}

/// A run that only copied a baseline has most of its learning ahead of it.
fn is_imitation(run: &Path) -> bool {
    read(&run.join(CONFIG_FILE)).is_ok_and(|saved| saved.contains_key("imitate"))
}

/// The default run directory, where it is not the flag's own.
fn usual_run(command: &Command, args: &[OsString]) -> Option<String> {
    if value_of(command, args, "draft") == Some(true) {
        return Some(DRAFT_RUN.into());
    }
    let game = game::find(&value_of::<String>(command, args, "game")?).ok()?;
    (game.players() > 1).then(|| format!("runs/{}", game.name()))
}

/// The defaults of the network and of the game. The command reports whatever is wrong with either.
fn tuned(command: &Command, args: &[OsString], from: Option<Model>) -> Option<[&'static str; 2]> {
    let game = game::find(&value_of::<String>(command, args, "game")?).ok()?;
    let network = match value_of::<String>(command, args, "net") {
        Some(name) => game.network(&name).ok()?,
        None => from.map_or_else(|| game.networks().remove(0), |model| model.network),
    };
    Some([network.settings(), game.settings()])
}

fn with_variables(command: Command) -> Command {
    command.mut_args(|arg| match arg.get_long() {
        Some(long) => {
            let variable = format!("DECKHAND_{}", long.to_uppercase().replace('-', "_"));
            // Compose files pass an unset variable on as an empty one.
            let is_empty = std::env::var_os(&variable).is_some_and(|value| value.is_empty());
            let arg = if is_empty { arg } else { arg.env(variable).hide_env(true) };
            let takes_value = arg.get_action().takes_values();
            arg.allow_negative_numbers(takes_value)
        }
        None => arg,
    })
}

/// The subcommand's flags, whatever is wrong or missing among them.
fn forgiving_parse(command: &Command, args: &[OsString]) -> Option<ArgMatches> {
    let mut matches = command.clone().ignore_errors(true).try_get_matches_from(args).ok()?;
    Some(matches.remove_subcommand()?.1)
}

fn value_of<T: Clone + Send + Sync + 'static>(
    command: &Command,
    args: &[OsString],
    id: &str,
) -> Option<T> {
    forgiving_parse(command, args)?.try_get_one::<T>(id).ok()?.cloned()
}

/// Keys may be spelt with dashes, as the flags are.
fn read(path: &Path) -> Result<Table> {
    let table: Table = read_text(path)?
        .parse()
        .with_context(|| format!("{} is not valid TOML", path.display()))?;
    Ok(table.into_iter().map(|(key, value)| (key.replace('-', "_"), value)).collect())
}

/// One file can serve several commands: each takes the keys that it has flags for.
fn with_defaults(mut command: Command, settings: &Table, path: &Path) -> Result<Command> {
    for (key, value) in settings {
        let texts =
            checked(&command, key, value).with_context(|| format!("in {}", path.display()))?;
        let set = |arg: Arg| match arg.get_id() == key && !arg.is_positional() {
            true => arg.default_values(texts.clone()).required(false),
            false => arg,
        };
        command = command.mut_args(set).mut_subcommands(|subcommand| subcommand.mut_args(set));
    }
    Ok(command)
}

/// A value as it would be typed after its flag, once a flag of that name has accepted it.
fn checked(command: &Command, key: &str, value: &Value) -> Result<Vec<String>> {
    let all = command.get_subcommands().chain([command]).flat_map(Command::get_arguments);
    let flags: Vec<_> =
        all.filter(|arg| !arg.is_positional() && arg.get_id() != "config").collect();
    let Some(flag) = flags.iter().find(|flag| flag.get_id() == key) else {
        let names = flags.iter().map(|flag| flag.get_id().as_str());
        let nearest = names.min_by_key(|name| strsim::damerau_levenshtein(name, &quote(key)));
        bail!("unknown key `{}`; the nearest is `{}`", quote(key), nearest.unwrap_or_default());
    };
    let items = match value {
        Value::Array(items) if matches!(flag.get_action(), ArgAction::Append) => &items[..],
        single => std::slice::from_ref(single),
    };
    let text = |item: &Value| {
        let text = match item {
            Value::String(text) => text.clone(),
            Value::Array(_) | Value::Table(_) => bail!("`{key}` takes a single value"),
            other => other.to_string(),
        };
        let probe = Arg::new("value").value_parser(flag.get_value_parser().clone());
        let parsed = Command::new("").arg(probe).try_get_matches_from(["", "--", &text]);
        parsed.map_err(|error| {
            let reason = std::error::Error::source(&error).map(ToString::to_string);
            anyhow!(
                "`{key}` cannot be {}: {}",
                quote(&text),
                reason.unwrap_or(error.kind().to_string())
            )
        })?;
        Ok(text)
    };
    items.iter().map(text).collect()
}
