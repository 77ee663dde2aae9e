//! How PPO learns when every episode is played by weights of `LAG` versions ago.
//! Acting and learning take turns on one thread, so the lag is exact.
//!
//! `cargo run --release --example lag -- LAG SEED [--v-trace-lag inf]`

use std::collections::VecDeque;
use std::sync::Arc;

use anyhow::Result;
use clap::Parser;
use deckhand_actor::collector::Collector;
use deckhand_actor::episode::Agent;
use deckhand_actor::evaluate::{Contestant, EvalPlan};
use deckhand_common::snapshot::Snapshot;
use deckhand_core::Rng;
use deckhand_core::rules::Rules;
use deckhand_envs::sts2;
use deckhand_learner::ppo::Engine;
use deckhand_learner::settings::Settings;
use deckhand_learner::state::TrainingState;
use rand::SeedableRng;

const STAGE: u32 = 8;

#[derive(Parser)]
struct Args {
    lag: usize,
    seed: u64,
    #[arg(long, default_value = sts2::mlp::NAME)]
    net: String,
    #[arg(long, default_value_t = 600_000)]
    steps: usize,
    #[command(flatten)]
    settings: Settings,
}

fn main() -> Result<()> {
    let Args { lag, seed, net, steps, settings } = Args::parse();
    let (game, rules) = (&sts2::Sts2, &Rules::default());
    let mut state = TrainingState::new(game, &net, seed)?;
    let agent = |state: &TrainingState| {
        Agent::new(Snapshot {
            lineage: 0,
            model: state.model.clone(),
            stage: STAGE,
            rules: rules.clone(),
        })
    };
    let (mut simulator, mut seeds) = (state.model.game.simulator(None)?, Rng::seed_from_u64(seed));
    let mut versions = VecDeque::new();
    for done in (0..steps).step_by(settings.batch_steps) {
        versions.push_front(Arc::new(agent(&state)?));
        versions.truncate(lag + 1);
        let oldest = || versions[versions.len() - 1].clone();
        let mut collector = Collector::new(oldest, Rng::from_rng(&mut seeds));
        let rollouts = collector.batch(&mut *simulator, settings.batch_steps)?;
        state.update(&rollouts, &settings.annealed(done as f64 / steps as f64), &Engine::SINGLE)?;
        state.learn_ids(&rollouts.into_iter().flat_map(|r| r.gaps.new_ids).collect())?;
    }
    let plan = EvalPlan { game, rules, stage: STAGE, suite: None, seed: 0, episodes: 2000 };
    let report = plan.run(&Contestant::Model(Box::new(agent(&state)?)), 1)?;
    println!("{}", serde_json::to_value(report)?["mean_hp_lost"]);
    Ok(())
}
