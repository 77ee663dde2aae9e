//! Saves the `pair` model that `bench` times, and prints its inputs and outputs on the same states, a
//! JSON line for each. `bench/pair.py` checks and times PyTorch on them.
//!
//! `cargo run --release --example pair_rows -- NEW_MODEL_FILE`

#[path = "../src/commands/bench/workload.rs"]
#[allow(dead_code)]
mod workload;

use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;
use deckhand_core::dense::Dense;
use deckhand_envs::sts2::{Sts2, pair};
use serde_json::json;

use self::workload::{STEPS, Workload};

#[derive(Parser)]
struct Args {
    model: PathBuf,
}

fn main() -> Result<()> {
    let (path, work) = (Args::parse().model, Workload::new(&Sts2, pair::NAME, STEPS)?);
    let model = &work.state.model;
    std::fs::write(path, model.to_bytes()?)?;
    let policy = model.network.policy(&model.weights)?;
    let row = |row: &Dense| json!({"numbers": row.observation, "lookups": row.lookups});
    for query in work.queries() {
        let parts = pair::input_rows(query)?.map(|rows| rows.iter().map(row).collect::<Vec<_>>());
        let outputs = policy.evaluate(query)?;
        println!(
            "{}",
            json!({"parts": parts, "scores": outputs.scores[..], "value": outputs.value})
        );
    }
    Ok(())
}
