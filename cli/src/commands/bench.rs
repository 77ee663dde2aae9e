//! `bench`: times the code that actors and the learner run, each on one thread.

use std::fmt;
use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use deckhand_actor::episode::Agent;
use deckhand_actor::recorder::Recorder;
use deckhand_common::game::{self, EpisodeSeed, Start};
use deckhand_common::inference::Inference;
use deckhand_common::model::Model;
use deckhand_common::rollout::Rollout;
use deckhand_common::rules::Rules;
use deckhand_common::snapshot::Snapshot;
use deckhand_common::{Rng, distribution, ops, sts2};
use deckhand_learner::ppo::Engine;
use deckhand_learner::settings::Settings;
use deckhand_learner::state::TrainingState;
use rand::SeedableRng;
use serde::Serialize;

use super::InferenceArgs;
use crate::console;

const STEPS: usize = 4096;
const MINIBATCH_STEPS: usize = 256;

#[derive(clap::Args)]
pub struct Args {
    /// Game to time
    #[arg(long, default_value = sts2::NAME)]
    game: String,
    /// Network to time [default: the game's own; for sts2, mlp]
    #[arg(long)]
    net: Option<String>,
    /// Seconds to spend on each figure
    #[arg(long, default_value = "1.5", value_parser = super::seconds)]
    seconds: Duration,
    #[command(flatten)]
    acting: InferenceArgs,
}

#[derive(Serialize)]
struct Speeds {
    net: String,
    instruction_set: &'static str,
    inference: Inference,
    /// From an encoded state to a sampled answer.
    infer_us: f64,
    /// Whole updates: advantages, forward pass, loss, backward pass, clipping and Adam.
    train_samples_per_s: f64,
    /// The bare rules under random play.
    sim_steps_per_s: f64,
    /// The acting loop: the rules, encoding, inference and recording.
    act_steps_per_s: f64,
}

pub fn run(args: &Args, json: bool) -> Result<()> {
    let (game, rules) = (game::find(&args.game)?, Rules::default());
    let (stage, rng) = (game.stages(&rules) - 1, &mut Rng::seed_from_u64(0));
    let usual = if game.name() == sts2::NAME { sts2::mlp::NAME } else { game.networks()[0].name() };
    let net = args.net.as_deref().unwrap_or(usual);
    let inference = args.acting.inference;
    let mut state = TrainingState::new(game, net, 0)?;
    let warm_up = if game.vocabulary_lists().is_empty() { 0 } else { 4 * STEPS };
    for rollout in play(&state.model, stage, warm_up, Inference::Kernels)? {
        state.learn_ids(&rollout.gaps.new_ids)?;
    }
    let rollouts = play(&state.model, stage, STEPS, inference)?;
    let queries: Vec<_> = rollouts.iter().flat_map(|r| &r.steps).map(|step| &step.query).collect();
    let policy = inference.policy(&state.model)?;
    let settings = Settings {
        minibatch_steps: MINIBATCH_STEPS,
        epochs: 1,
        target_kl: f64::MAX,
        ..Settings::default()
    };

    let inferences_per_s = median_rate(args.seconds, || {
        for query in &queries {
            black_box(distribution::sample(&policy.evaluate(query)?.scores, &query.menu, rng));
        }
        Ok(queries.len())
    })?;
    let speeds = Speeds {
        net: net.into(),
        instruction_set: ops::instruction_set(),
        inference,
        infer_us: 1e6 / inferences_per_s,
        train_samples_per_s: median_rate(args.seconds, || {
            let updated = state.clone().update(&rollouts, &settings, &Engine::SINGLE)?;
            updated.map(|_| queries.len()).context("the update went non-finite")
        })?,
        sim_steps_per_s: median_rate(args.seconds, || {
            let playout = |_| {
                game.playout(Start { seed: EpisodeSeed::training(rng), stage, rules: &rules }, rng)
            };
            (0..200).map(playout).sum()
        })?,
        act_steps_per_s: median_rate(args.seconds, || {
            play(&state.model, stage, STEPS, inference).map(|_| queries.len())
        })?,
    };
    console::result(&speeds, json)
}

/// The same episodes at every call, of at least `steps` steps in all.
fn play(model: &Model, stage: u32, steps: usize, inference: Inference) -> Result<Vec<Rollout>> {
    let snapshot = Snapshot { lineage: 0, model: model.clone(), stage, rules: Rules::default() };
    let agent = Arc::new(Agent::with_inference(snapshot, inference)?);
    Recorder::new(|| agent.clone(), Rng::seed_from_u64(0))
        .batch(&mut *model.game.simulator(None)?, steps)
}

/// Items a second in the median round. `round` returns how many it did.
fn median_rate(time: Duration, mut round: impl FnMut() -> Result<usize>) -> Result<f64> {
    let (mut rates, started) = (Vec::new(), Instant::now());
    while rates.is_empty() || started.elapsed() < time {
        let began = Instant::now();
        rates.push(round()? as f64 / began.elapsed().as_secs_f64());
    }
    rates.sort_by(f64::total_cmp);
    Ok(rates[rates.len() / 2])
}

impl fmt::Display for Speeds {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "The {} network on one thread, with {}:", self.net, self.instruction_set)?;
        let by = if self.inference == Inference::Candle { ", by Candle" } else { "" };
        writeln!(out, "  inference {:>10.1} µs{by}", self.infer_us)?;
        writeln!(out, "  training  {:>10.0} samples/s", self.train_samples_per_s)?;
        writeln!(out, "  acting    {:>10.0} steps/s", self.act_steps_per_s)?;
        write!(out, "  simulator {:>10.0} steps/s", self.sim_steps_per_s)
    }
}
