//! `explain`: what a model makes of one state.

use std::path::PathBuf;

use anyhow::{Context, Result};
use deckhand_actor::source::mods::Format;
use deckhand_common::model::Model;
use deckhand_common::sts2::explain::{Position, explain};
use deckhand_common::sts2::offer::Offer;
use deckhand_common::text::{parse_json, read_text};
use serde_json::Value;

use crate::console;

#[derive(clap::Args)]
pub struct Args {
    /// A model file or a run directory
    model: PathBuf,
    /// A JSON file: a `decision` or `choice` message, or a mod's state or whole reply
    state: PathBuf,
    /// What wrote it
    #[arg(long, default_value = "native", value_parser = ["native", "sts2-agent", "sts2mcp", "sts2-cli", "tcp-bridge"])]
    format: String,
}

pub fn run(args: &Args, json: bool) -> Result<()> {
    let (model, text) = (Model::load(&args.model)?, read_text(&args.state)?);
    let explanation = position(text.as_bytes(), &args.format)
        .and_then(|position| explain(&model, position))
        .with_context(|| format!("cannot explain {} as {}", args.state.display(), args.format))?;
    console::result(&explanation, json)
}

fn position(text: &[u8], format: &str) -> Result<Position> {
    let message: Value = parse_json(text)?;
    match format {
        "native" if message["type"] == "choice" => {
            Offer::choice(parse_json(text)?).map(Position::Asking)
        }
        "native" => Offer::decision(parse_json(text)?).map(Position::Asking),
        name => name.parse::<Format>()?.position(&message),
    }
}
