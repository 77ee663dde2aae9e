//! A command line with settings laid under it. A layer's values become the flags' defaults, so
//! every layer has the same names and checks.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};
use toml::Table;

use super::keys;

pub(super) struct Layers<'a> {
    pub command: Command,
    args: &'a [OsString],
    /// Set by the layers so far.
    taken: Table,
    /// The subcommand and its flags as they stand, whatever is wrong or missing among them.
    parsed: Option<(String, ArgMatches)>,
}

impl<'a> Layers<'a> {
    pub fn new(command: Command, args: &'a [OsString]) -> Self {
        let mut layers = Self { command, args, taken: Table::new(), parsed: None };
        layers.parse();
        layers
    }

    /// The layers come highest first, so this sets only the keys that are still open. `source` is
    /// named if a value is wrong.
    pub fn add(&mut self, mut settings: Table, source: &Path) -> Result<()> {
        settings.retain(|key, _| !self.taken.contains_key(key));
        self.replace(settings, source)
    }

    pub fn add_one(&mut self, key: &str, value: &str) -> Result<()> {
        self.add(Table::from_iter([(key.to_owned(), value.into())]), Path::new(key))
    }

    /// Overrides earlier layers, but no flag or variable. Each command takes the keys that it has
    /// flags for.
    pub fn replace(&mut self, settings: Table, source: &Path) -> Result<()> {
        for (key, value) in &settings {
            let texts = keys::checked(&self.command, self.subcommand(), key, value)
                .with_context(|| format!("in {}", source.display()))?;
            let set =
                |arg: Arg| match arg.get_id() == key && !arg.is_positional() && !texts.is_empty() {
                    true => arg.default_values(texts.clone()).required(false),
                    false => arg,
                };
            let command = std::mem::take(&mut self.command);
            self.command =
                command.mut_args(set).mut_subcommands(|subcommand| subcommand.mut_args(set));
        }
        self.taken.extend(settings);
        self.parse();
        Ok(())
    }

    pub fn subcommand(&self) -> &str {
        self.parsed.as_ref().map_or("", |(name, _)| name)
    }

    pub fn value<T: Clone + Send + Sync + 'static>(&self, key: &str) -> Option<T> {
        self.matches()?.try_get_one::<T>(key).ok()?.cloned()
    }

    /// A value as it was written.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.matches()?.try_get_raw(key).ok()??.next()?.to_str()
    }

    /// By a flag, a variable or one of the layers so far.
    pub fn is_set(&self, key: &str) -> bool {
        let is_typed = |matches: &ArgMatches| {
            matches.try_contains_id(key).unwrap_or(false)
                && matches.value_source(key) != Some(ValueSource::DefaultValue)
        };
        self.taken.contains_key(key) || self.matches().is_some_and(is_typed)
    }

    fn matches(&self) -> Option<&ArgMatches> {
        self.parsed.as_ref().map(|(_, matches)| matches)
    }

    fn parse(&mut self) {
        let matches = self.command.clone().ignore_errors(true).try_get_matches_from(self.args);
        self.parsed = matches.ok().and_then(|mut matches| matches.remove_subcommand());
    }
}
