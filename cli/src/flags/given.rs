//! The settings that the user chose for this command, as against those that it fell back on.

use std::ffi::OsString;

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};
use deckhand_core::text::shell_word;

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Flag,
    Variable,
    /// A key of `--config`, which may have been meant for another command or game.
    File,
}

pub struct Setting {
    /// As a key of a file: `batch_steps`.
    pub key: String,
    pub origin: Origin,
    /// Empty for a switch.
    values: Vec<OsString>,
}

/// A switch that is off is not among them.
#[derive(Default)]
pub struct Given(Vec<Setting>);

impl Given {
    /// Of a subcommand, and its own matches.
    pub fn new(command: &Command, matches: &ArgMatches, file: &toml::Table) -> Self {
        let setting = |arg: &clap::Arg| {
            let key = arg.get_id().as_str();
            let origin = match matches
                .try_contains_id(key)
                .ok()
                .and(Some(key))
                .and_then(|key| matches.value_source(key))?
            {
                ValueSource::CommandLine => Origin::Flag,
                ValueSource::EnvVariable => Origin::Variable,
                _ => file.contains_key(key).then_some(Origin::File)?,
            };
            let values = match matches.try_get_one::<bool>(key) {
                Ok(Some(&is_on)) => is_on.then(Vec::new)?,
                _ => matches.get_raw(key)?.map(OsString::from).collect(),
            };
            Some(Setting { key: key.into(), origin, values })
        };
        Self(
            command
                .get_arguments()
                .filter(|arg| !arg.is_positional())
                .filter_map(setting)
                .collect(),
        )
    }

    pub fn all(&self) -> impl Iterator<Item = &Setting> {
        self.0.iter()
    }

    pub fn origin(&self, key: &str) -> Option<Origin> {
        self.0.iter().find(|setting| setting.key == key).map(|setting| setting.origin)
    }

    pub fn has(&self, key: &str) -> bool {
        self.origin(key).is_some()
    }

    /// By a flag or a variable.
    pub fn is_typed(&self, key: &str) -> bool {
        self.origin(key).is_some_and(|origin| origin != Origin::File)
    }
}

impl Setting {
    pub fn flag(&self) -> String {
        format!("--{}", self.key.replace('_', "-"))
    }

    /// As the user wrote it, for messages.
    pub fn name(&self) -> String {
        match self.origin {
            Origin::Variable => format!("{} ({})", self.flag(), variable_of(&self.key)),
            _ => self.flag(),
        }
    }

    /// As words to paste into a shell.
    pub fn to_shell(&self) -> String {
        let with_value = |value: &OsString| {
            let joint = if value.as_encoded_bytes().starts_with(b"-") { '=' } else { ' ' };
            format!("{}{joint}{}", self.flag(), shell_word(value))
        };
        match &self.values[..] {
            [] => self.flag(),
            values => values.iter().map(with_value).collect::<Vec<_>>().join(" "),
        }
    }
}

pub fn variable_of(key: &str) -> String {
    format!("DECKHAND_{}", key.to_uppercase().replace('-', "_"))
}
