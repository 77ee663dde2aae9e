//! The keys and values of a settings file, checked by the flags that they stand for.

use anyhow::{Result, anyhow, bail, ensure};
use clap::{Arg, ArgAction, Command};
use deckhand_core::text::{nearest, quote};
use toml::Value;

use super::paths;

/// What Stable-Baselines3, CleanRL and habit call our settings.
const OTHER_NAMES: [(&str, &str); 14] = [
    ("lr", "learning_rate"),
    ("n_steps", "batch_steps"),
    ("batch_size", "minibatch_steps"),
    ("minibatch_size", "minibatch_steps"),
    ("n_epochs", "epochs"),
    ("update_epochs", "epochs"),
    ("clip_range", "clip_coef"),
    ("ent_coef", "entropy_coef"),
    ("vf_coef", "value_coef"),
    ("total_timesteps", "steps"),
    ("n_envs", "games"),
    ("num_envs", "games"),
    ("discount", "gamma"),
    ("network", "net"),
];
/// Flags whose one value is a list between commas.
const JOINED: [&str; 2] = ["kingdom", "opponents"];

/// Of every command.
pub(super) fn flags(command: &Command) -> impl Iterator<Item = &Arg> {
    let all = command.get_subcommands().chain([command]).flat_map(Command::get_arguments);
    all.filter(|arg| !arg.is_positional())
}

/// The key that an unknown one probably stands for.
pub(super) fn meant<'a>(command: &'a Command, unknown: &str) -> Option<&'a str> {
    let by_other_name =
        OTHER_NAMES.iter().find(|(other, _)| *other == unknown).map(|(_, ours)| *ours);
    by_other_name.or_else(|| nearest(unknown, flags(command).map(|flag| flag.get_id().as_str())))
}

/// A value as it would be typed after its flag, once a flag of that name has accepted it: that of
/// the subcommand `running`, if it has one.
pub(super) fn checked(
    command: &Command,
    running: &str,
    key: &str,
    value: &Value,
) -> Result<Vec<String>> {
    ensure!(key != "config", "one settings file cannot name another with `config`");
    let own = command.find_subcommand(running).into_iter().flat_map(flags);
    let Some(flag) = own.chain(flags(command)).find(|flag| flag.get_id() == key) else {
        bail!(unknown(command, key, value));
    };
    let texts = texts(flag, value)?;
    for text in &texts {
        ensure!(
            !paths::takes_a_path(flag) || !text.contains(char::is_control),
            "`{key}` cannot be {}: between double quotes a backslash starts an escape; put a Windows \
             path in 'single quotes'",
            quote(text)
        );
        let probe =
            Arg::new("value").value_parser(flag.get_value_parser().clone()).ignore_case(true);
        let parsed = Command::new("").arg(probe).try_get_matches_from(["", "--", text]);
        ensure!(
            parsed.is_ok() || !text.is_empty(),
            "`{key}` is empty; leave it out for its default"
        );
        parsed.map_err(|error| {
            anyhow!("`{key}` cannot be {}: {}", quote(text), reason(flag, &error))
        })?;
    }
    Ok(texts)
}

fn unknown(command: &Command, key: &str, value: &Value) -> String {
    let is_positional =
        |command: &Command| command.get_positionals().any(|arg| arg.get_id() == key);
    let shown = quote(key);
    match meant(command, key) {
        _ if value.is_table() => {
            format!(
                "[{shown}] is a table, and keys are flat: write each at the top of the file, named as its flag is"
            )
        }
        _ if key == "token" => {
            "a settings file holds no `token`: put it in a file of its own, and name that \
                                with `token_file` or --token-file"
                .into()
        }
        _ if command.get_subcommands().any(is_positional) => {
            format!("`{shown}` is no key: it is typed after the command")
        }
        Some(meant) => format!("unknown key `{shown}`; the nearest is `{meant}`"),
        None => format!("unknown key `{shown}`; the keys are the flags that --help lists"),
    }
}

/// A list may be written as an array or between commas, whichever its flag takes.
fn texts(flag: &Arg, value: &Value) -> Result<Vec<String>> {
    let key = flag.get_id().as_str();
    let text = |item: &Value| match item {
        Value::String(text) => Ok(text.clone()),
        Value::Array(_) | Value::Table(_) => bail!("`{key}` takes a single value"),
        other => Ok(other.to_string()),
    };
    let is_list = JOINED.contains(&key) || matches!(flag.get_action(), ArgAction::Append);
    let items: Vec<String> = match value {
        Value::Array(items) if is_list => items.iter().map(text).collect::<Result<_>>()?,
        Value::Table(shares) if key == "opponents" => shares
            .iter()
            .map(|(name, share)| Ok(format!("{name}={}", text(share)?)))
            .collect::<Result<_>>()?,
        single => vec![text(single)?],
    };
    Ok(match flag.get_value_delimiter() {
        _ if JOINED.contains(&key) => vec![items.join(",")],
        Some(comma) => {
            let parts = items.iter().flat_map(|item| item.split(comma)).map(str::trim);
            parts.filter(|part| !part.is_empty()).map(String::from).collect()
        }
        None => items,
    })
}

fn reason(flag: &Arg, error: &clap::Error) -> String {
    let choices: Vec<_> =
        flag.get_possible_values().iter().map(|choice| choice.get_name().to_owned()).collect();
    match std::error::Error::source(error) {
        _ if !flag.get_action().takes_values() => "expected true or false".into(),
        Some(source) => source.to_string(),
        None if choices.is_empty() => error.kind().to_string(),
        None => format!("expected one of {}", choices.join(", ")),
    }
}
