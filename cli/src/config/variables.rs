//! Every flag is a `DECKHAND_*` variable too.

use clap::{Arg, Command};
use deckhand_core::text::quote;
use tracing::warn;

use super::keys;
use crate::access::TOKEN_VARIABLE;
use crate::flags::variable_of;

/// The last two are those of the project's scripts and tests.
const NOT_FLAGS: [&str; 3] = [TOKEN_VARIABLE, "DECKHAND_BINARY", "DECKHAND_REFERENCE_DIR"];

pub(super) fn with_variable(arg: Arg) -> Arg {
    let Some(variable) = arg.get_long().map(variable_of) else { return arg };
    // Compose files pass an unset variable on as an empty one.
    let is_empty = std::env::var_os(&variable).is_some_and(|value| value.is_empty());
    let arg = if is_empty { arg } else { arg.env(variable).hide_env(true) };
    let takes_value = arg.get_action().takes_values();
    arg.allow_negative_numbers(takes_value)
}

pub(super) fn warn_of_unknown(command: &Command) {
    let is_known = |name: &str| {
        let is = |known: &str| {
            if cfg!(windows) { known.eq_ignore_ascii_case(name) } else { known == name }
        };
        NOT_FLAGS.into_iter().any(is)
            || keys::flags(command).any(|flag| is(&variable_of(flag.get_id().as_str())))
    };
    for (name, value) in std::env::vars_os() {
        let name = name.to_string_lossy();
        let Some(key) = name.to_lowercase().strip_prefix("deckhand_").map(str::to_owned) else {
            continue;
        };
        if !value.is_empty() && !is_known(&name) && !is_from_kubernetes(&key) {
            let meant = keys::meant(command, &key)
                .map(|key| format!("; the nearest is {}", variable_of(key)));
            warn!(
                "the variable {} is no setting, and does nothing{}",
                quote(&name),
                meant.unwrap_or_default()
            );
        }
    }
}

/// It gives each pod variables for a service whose name starts with `deckhand`.
fn is_from_kubernetes(key: &str) -> bool {
    std::env::var_os("KUBERNETES_SERVICE_HOST").is_some()
        && key.split('_').any(|word| ["service", "port"].contains(&word))
}
