//! One update of so many minibatches on CUDA, whose calls `scripts/check_cuda.sh` counts.
//!
//! `cargo run --features cuda --example device_updates -- GAME NET MINIBATCHES`

#[path = "../src/commands/bench/workload.rs"]
#[allow(dead_code)]
mod workload;

use anyhow::Result;
use candle_core::Device;
use clap::Parser;
use deckhand_common::registry;
use deckhand_core::nn::ops::Backend;
use deckhand_learner::ppo::Engine;
use deckhand_learner::settings::Settings;

use self::workload::Workload;

#[derive(Parser)]
struct Args {
    game: String,
    net: String,
    minibatches: usize,
}

fn main() -> Result<()> {
    let Args { game, net, minibatches } = Args::parse();
    let steps = minibatches * Settings::default().minibatch_steps;
    let work = Workload::new(registry::find(&game)?, &net, steps)?;
    let engine = Engine::new(Backend::Portable(Device::new_cuda(0)?), 1)?;
    work.trained(&engine, work.queries().len() / minibatches).map(drop)
}
