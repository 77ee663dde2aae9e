//! `explain`: what a model makes of one state.

use std::path::PathBuf;

use anyhow::{Context, Result};
use deckhand_common::model::Model;
use deckhand_common::sts2::explain::explain;
use deckhand_common::text::{parse_json, read_text};

use crate::console;

#[derive(clap::Args)]
pub struct Args {
    /// A model file or a run directory
    model: PathBuf,
    /// A JSON file with the state
    state: PathBuf,
    /// What wrote the state
    #[arg(long, value_enum, default_value_t = Format::Native)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A `decision` message of the game socket
    Native,
}

pub fn run(args: &Args, json: bool) -> Result<()> {
    let (model, text) = (Model::load(&args.model)?, read_text(&args.state)?);
    let decision = match args.format {
        Format::Native => parse_json(text.as_bytes()),
    };
    let explanation = decision
        .and_then(|decision| explain(&model, decision))
        .with_context(|| format!("cannot explain {}", args.state.display()))?;
    console::result(&explanation, json)
}
