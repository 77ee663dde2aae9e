//! Reads the settings: flags first, then `DECKHAND_*` variables, then `--config`, then the layers of
//! [`training`], then the general defaults.

mod keys;
mod layers;
mod paths;
mod training;
mod variables;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Arg, Command, FromArgMatches};
use deckhand_common::registry::games;
use deckhand_core::game::Game;
use deckhand_core::rules::Opponents;
use toml::Table;
use tracing::info;

use self::layers::Layers;
use crate::flags::{self, Given};
use crate::{console, settings_file};

/// Exits if `args` ask for help, or do not fit `command`.
pub fn parse<T: FromArgMatches>(command: Command, args: &[OsString]) -> Result<(T, Given)> {
    let prepared = |arg: Arg| {
        let takes_value = arg.get_action().takes_values();
        paths::with_home_expanded(variables::with_variable(arg)).ignore_case(takes_value)
    };
    let command =
        command.mut_args(prepared).mut_subcommands(|subcommand| subcommand.mut_args(prepared));
    let mut layers = Layers::new(flags::with_help_groups(command, args), args);

    let (mut file, mut inherited) = (Table::new(), Table::new());
    // Before the file, whose keys may be meant for several games.
    let implied = implied_game(&layers);
    if let Some(path) = layers.value::<PathBuf>("config") {
        file = settings_file::read(&path)?;
        layers.add(file.clone(), &path)?;
    }
    match (layers.subcommand(), implied) {
        ("train" | "learner", _) => inherited = training::add_layers(&mut layers, implied)?,
        ("bench", Some(game)) => layers.add_one("game", game.name())?,
        _ => {}
    }

    let mut command = layers.command;
    variables::warn_of_unknown(&command);
    let matches =
        command.try_get_matches_from_mut(args).unwrap_or_else(|error| console::exit_with(error));
    if !inherited.is_empty() {
        let settings: Vec<_> =
            inherited.iter().map(|(key, value)| format!("{key} = {value}")).collect();
        info!("as in the run of --from: {}", settings.join(", "));
    }
    let (name, own_matches) = matches.subcommand().context("no command was given")?;
    let given =
        Given::new(command.find_subcommand(name).context("no such command")?, own_matches, &file);
    Ok((T::from_arg_matches(&matches)?, given))
}

/// The one game that has the kingdom, network, teacher and opponents that are asked for.
fn implied_game(layers: &Layers) -> Option<&'static dyn Game> {
    let fits = |game: &&dyn Game| {
        let has_opponents = |mix: Opponents| game.players() > 1 && mix.resolve(*game).is_ok();
        (layers.text("kingdom").is_none() || flags::applies("kingdom", *game))
            && layers.value::<String>("net").is_none_or(|net| game.network(&net).is_ok())
            && layers.value::<String>("imitate").is_none_or(|names| {
                names.split(',').all(|it| game.baselines().contains(&it.trim()))
            })
            && layers.value("opponents").is_none_or(has_opponents)
    };
    let mut fitting = games().iter().copied().filter(fits);
    fitting.next().filter(|_| fitting.next().is_none())
}
