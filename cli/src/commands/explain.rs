//! `explain`: what a model makes of one state.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result};
use deckhand_actor::source::mods::Format;
use deckhand_common::explain::{Position, explain};
use deckhand_core::text::{nearest, parse_json, parse_typed_json, quote, read_json};
use deckhand_envs::sts2::question::Question;
use serde_json::Value;
use tracing::warn;

use super::players;
use crate::console;

#[derive(clap::Args)]
pub struct Args {
    /// A model file, a run directory, or the built-in agent `silent`
    model: PathBuf,
    /// A JSON file: a `decision` or `choice` message, or a mod's state or whole reply
    state: PathBuf,
    /// What wrote it
    #[arg(long, default_value = "native", value_parser = ["native", "sts2-agent", "sts2mcp", "sts2-cli", "tcp-bridge"])]
    format: String,
}

pub fn run(args: &Args, json: bool) -> Result<()> {
    let (model, text) =
        (players::model(&args.model, "it has no scores to show")?, read_json(&args.state)?);
    let format = &args.format.to_lowercase();
    let explanation = position(text.as_bytes(), format)
        .and_then(|position| explain(&model, position))
        .with_context(|| format!("cannot explain {} as {format}", args.state.display()))?;
    if format == "native" {
        let message: Value = parse_json(text.as_bytes())?;
        warn_of_slips(&message["state"], &serde_json::to_value(&explanation.state)?, "state");
        warn_of_unknown_actions(&message["legal_actions"]);
    }
    console::result(&explanation, json)
}

fn position(text: &[u8], format: &str) -> Result<Position> {
    let message: Value = parse_json(text)?;
    let is_choice = match message["type"].as_str() {
        Some(kind) => kind.trim().eq_ignore_ascii_case("choice"),
        None => message.get("options").is_some() && message.get("legal_actions").is_none(),
    };
    match format {
        "native" if is_choice => Question::choice(parse_typed_json(text)?).map(Position::Asking),
        "native" => Question::decision(parse_typed_json(text)?).map(Position::Asking),
        name => name.parse::<Format>()?.position(&message),
    }
}

/// The protocol ignores unknown fields, so a mistyped one passes for its default.
fn warn_of_slips(typed: &Value, read: &Value, path: &str) {
    match (typed, read) {
        (Value::Object(typed), Value::Object(read)) => {
            for (key, value) in typed {
                let absent =
                    read.keys().filter(|known| !typed.contains_key(*known)).map(String::as_str);
                if let Some(read) = read.get(key) {
                    warn_of_slips(value, read, &format!("{path}.{key}"));
                } else if let Some(meant) = nearest(key, absent) {
                    warn!(
                        "`{}` in {path} is no field, and is ignored; the nearest is `{meant}`",
                        quote(key)
                    );
                }
            }
        }
        (Value::Array(typed), Value::Array(read)) => {
            for (index, (typed, read)) in typed.iter().zip(read).enumerate() {
                warn_of_slips(typed, read, &format!("{path}[{index}]"));
            }
        }
        _ => {}
    }
}

fn warn_of_unknown_actions(actions: &Value) {
    let kinds =
        actions.as_array().into_iter().flatten().filter_map(|action| action["type"].as_str());
    let unknown: BTreeSet<_> = kinds.filter(|kind| !["play", "end_turn"].contains(kind)).collect();
    if !unknown.is_empty() {
        let names = Vec::from_iter(unknown).join("`, `");
        warn!(
            "actions of type `{}` are left out; the model knows `play` and `end_turn`, in lower case",
            quote(&names)
        );
    }
}
