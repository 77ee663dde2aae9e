//! `explain`: what a model makes of one state.

use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;

use anyhow::{Context, Result};
use deckhand_actor::play::SHOWN_LINES;
use deckhand_actor::source::mods::Format;
use deckhand_actor::source::socket;
use deckhand_common::explain::{Explanation, Position, explain};
use deckhand_common::inference::Inference;
use deckhand_common::model::Model;
use deckhand_common::snapshot::Snapshot;
use deckhand_core::Rng;
use deckhand_core::rules::Rules;
use deckhand_core::text::{nearest, parse_json, parse_typed_json, quote, read_json};
use deckhand_envs::sts2::explain::{Screen, explain_screen};
use deckhand_envs::sts2::question::Question;
use deckhand_envs::sts2::search::SearchReport;
use deckhand_envs::sts2::spire_run;
use rand::SeedableRng;
use serde::Serialize;
use serde_json::Value;
use tracing::warn;

use super::Invocation;
use super::players::{self, Acting};
use crate::console;
use crate::flags::{self, Idle};

#[derive(clap::Args)]
pub struct Args {
    /// A model file, a run directory, or a built-in agent: `silent-run`, `silent-fights` or `silent`
    model: PathBuf,
    /// A JSON file: a `decision`, `choice` or `screen` message, or a mod's state or whole reply
    state: PathBuf,
    /// What wrote it
    #[arg(long, default_value = "native", value_parser = ["native", "sts2-agent", "sts2mcp", "sts2-cli", "tcp-bridge"])]
    format: String,
    /// Search with about N evaluations of the network a decision, and give its move as `action`; 0 is
    /// none [default: 256, with the network's own move as `action`]
    #[arg(long, value_name = "N", value_parser = players::search_budget)]
    search: Option<u32>,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    explanation: Explanation,
    /// `None` with `--search 0`, and where nothing is asked.
    search: Option<SearchReport>,
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.explanation.fmt(out)?;
        self.search.iter().try_for_each(|search| search.fmt(out))
    }
}

pub fn run(args: &Args, call: &Invocation) -> Result<()> {
    let (model, text) =
        (players::model(&args.model, "it has no scores to show")?, read_json(&args.state)?);
    players::with_simulator(model.game)?;
    let format = &args.format.to_lowercase();
    let failure = || format!("cannot explain {} as {format}", args.state.display());
    if let Some(screen) = screen(&model, text.as_bytes(), format).with_context(failure)? {
        let idle = Idle::always("search", "only fights are searched");
        flags::check(&call.given, None, [idle])?;
        let Model { network, weights, vocabulary, .. } = &model;
        let explanation = explain_screen(&**network, weights, vocabulary, screen);
        return console::result(&explanation.with_context(failure)?, call.json);
    }
    let position = position(text.as_bytes(), format).with_context(failure)?;
    let question = match &position {
        Position::Asking(question) if !question.is_empty() => Some(question.clone()),
        _ => None,
    };
    let mut explanation = explain(&model, position).with_context(failure)?;
    let search = question.map(|question| search(args, model, &question)).transpose()?.flatten();
    if let Some(search) = search.as_ref().filter(|it| args.search.is_some() && !it.action.is_null())
    {
        explanation.action = search.action.clone();
    }
    if format == "native" {
        let message: Value = parse_json(text.as_bytes())?;
        let mut read = serde_json::to_value(&explanation.state)?;
        read["potions"] = Value::Null;
        warn_of_slips(&message["state"], &read, "state");
        warn_of_unknown_actions(&message["legal_actions"]);
    }
    console::result(&Report { explanation, search }, call.json)
}

fn is_screen(message: &Value) -> bool {
    message["type"].as_str().is_some_and(|kind| kind.trim().eq_ignore_ascii_case("screen"))
        || message.get("run").is_some() && message.get("state").is_none()
}

/// `None` if the text shows no choice between fights. Of a mod's, a model that only fights is asked
/// what it would be in play.
fn screen(model: &Model, text: &[u8], format: &str) -> Result<Option<Screen>> {
    let message: Value = parse_json(text)?;
    if format != "native" {
        let plays_runs = spire_run::plays_runs(&model.vocabulary);
        return if plays_runs { format.parse::<Format>()?.screen(&message) } else { Ok(None) };
    } else if !is_screen(&message) {
        return Ok(None);
    }
    let screen = socket::checked_screen(parse_typed_json(text)?)?;
    let read = serde_json::to_value(&screen)?;
    for part in ["run", "options"] {
        warn_of_slips(&message[part], &read[part], part);
    }
    Ok(Some(screen))
}

fn search(args: &Args, model: Model, question: &Question) -> Result<Option<SearchReport>> {
    let search = args.search.unwrap_or(players::DEFAULT_SEARCH);
    let snapshot = Snapshot { lineage: 0, model, stage: 0, rules: Rules::default() };
    let agent = Acting { inference: Inference::default(), search }.agent(snapshot, &args.model)?;
    let searcher = agent.searcher().map(|searcher| searcher.showing(SHOWN_LINES));
    let rng = &mut Rng::seed_from_u64(0);
    Ok(searcher.map(|mut searcher| SearchReport::new(question, &mut searcher, rng)))
}

fn position(text: &[u8], format: &str) -> Result<Position> {
    let message: Value = parse_json(text)?;
    let is_choice = match message["type"].as_str() {
        Some(kind) => kind.trim().eq_ignore_ascii_case("choice"),
        None => message.get("options").is_some() && message.get("legal_actions").is_none(),
    };
    let (position, belt) = match format {
        "native" => {
            let belt = socket::belt(&message)?;
            let question = match is_choice {
                true => Question::choice(parse_typed_json(text)?)?,
                false => Question::decision(socket::without_uses(parse_typed_json(text)?, &belt))?,
            };
            (Position::Asking(question), belt)
        }
        name => {
            let format = name.parse::<Format>()?;
            (format.position(&message)?, format.belt(&message)?)
        }
    };
    Ok(match position {
        Position::Asking(question) => Position::Asking(question.with_belt(belt)),
        waiting => waiting,
    })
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
    let unknown: BTreeSet<_> =
        kinds.filter(|kind| !["play", "end_turn", "use_potion"].contains(kind)).collect();
    if !unknown.is_empty() {
        let names = Vec::from_iter(unknown).join("`, `");
        warn!(
            "actions of type `{}` are left out; the protocol has `play`, `end_turn` and `use_potion`, in lower case",
            quote(&names)
        );
    }
}
