//! `bench`: times the code that actors and the learner run.

mod device;
mod workload;

use std::fmt;
use std::hint::black_box;
use std::time::Duration;

use anyhow::Result;
use candle_core::Device;
use deckhand_common::inference::Inference;
use deckhand_common::registry;
use deckhand_common::registry::GAMES;
use deckhand_core::environment::Start;
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::game::Game;
use deckhand_core::nn::ops;
use deckhand_core::nn::ops::Backend;
use deckhand_core::rules::Rules;
use deckhand_core::{Rng, distribution};
use deckhand_envs::sts2;
use deckhand_learner::device::DeviceChoice;
use deckhand_learner::ppo::Engine;
use deckhand_learner::settings::within;
use rand::SeedableRng;
use serde::Serialize;

use self::workload::{STEPS, Workload, last_stage, median_rate, play};
use super::{InferenceArgs, Invocation};
use crate::console;
use crate::flags::{self, Idle};

#[derive(clap::Args)]
pub struct Args {
    /// Game to time [default: sts2; with --device, every game]
    #[arg(long, value_parser = flags::name)]
    game: Option<String>,
    /// Network to time [default: each of the game's]
    #[arg(long, value_parser = flags::name)]
    net: Option<String>,
    /// Seconds to spend on each figure
    #[arg(long, default_value = "1.5", value_parser = super::seconds)]
    seconds: Duration,
    /// Check training on this device against the CPU, and time both
    #[arg(long, value_enum, default_value_t = Where::Cpu)]
    device: Where,
    /// Threads that share each gradient step on the CPU
    #[arg(long, default_value_t = 1, value_parser = within(1..=1024usize))]
    threads: usize,
    /// Steps in each gradient step
    #[arg(long, default_value_t = 256, value_parser = within(1..=1usize << 16))]
    minibatch_steps: usize,
    #[command(flatten)]
    acting: InferenceArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Where {
    /// A GPU, if this build and this machine have one
    Auto,
    Cpu,
    Cuda,
    /// The GPU's operations, run on the CPU
    Candle,
}

#[derive(Serialize)]
struct Report {
    /// Repeats the first of `networks`.
    #[serde(flatten)]
    first: Speeds,
    networks: Vec<Speeds>,
}

#[derive(Clone, Serialize)]
struct Speeds {
    net: String,
    instruction_set: &'static str,
    inference: Inference,
    /// Of training. Everything else has one.
    threads: usize,
    /// From an encoded state to a sampled answer.
    infer_us: f64,
    /// Whole updates: advantages, forward pass, loss, backward pass, clipping and Adam.
    train_samples_per_s: f64,
    /// The bare rules under random play.
    sim_steps_per_s: f64,
    /// The acting loop: the rules, encoding, inference and recording.
    act_steps_per_s: f64,
}

pub fn run(args: &Args, call: &Invocation) -> Result<()> {
    let json = call.json;
    let backend = match args.device {
        Where::Cpu => Backend::Fused,
        Where::Auto => DeviceChoice::Auto.open()?,
        Where::Cuda => DeviceChoice::Cuda.open()?,
        Where::Candle => Backend::Portable(Device::Cpu),
    };
    let is_comparison = matches!(backend, Backend::Portable(_));
    flags::check(
        &call.given,
        None,
        [Idle::when(is_comparison, "inference", "--device times training alone")],
    )?;
    let games = match &args.game {
        None if is_comparison && args.net.is_none() => GAMES.into(),
        name => vec![registry::find(name.as_deref().unwrap_or(sts2::NAME))?],
    };
    let of_game = |game| nets(game, args).into_iter().map(move |net| (game, net));
    let networks: Vec<_> = games.into_iter().flat_map(of_game).collect();
    if is_comparison {
        return device::run(args, &networks, backend, json);
    }
    let networks = networks.iter().map(|(game, net)| time(*game, net, args));
    let networks = networks.collect::<Result<Vec<_>>>()?;
    console::result(&Report { first: networks[0].clone(), networks }, json)
}

/// `mlp` comes first, since scripts read the first network's figures.
fn nets(game: &dyn Game, args: &Args) -> Vec<String> {
    let mut nets: Vec<String> = game.networks().iter().map(|net| net.name().into()).collect();
    nets.sort_by_key(|net| net != sts2::mlp::NAME);
    args.net.clone().map_or(nets, |net| vec![net])
}

fn time(game: &'static dyn Game, net: &str, args: &Args) -> Result<Speeds> {
    let (rules, stage, rng) = (Rules::default(), last_stage(game), &mut Rng::seed_from_u64(0));
    let (inference, steps) = (args.acting.inference, STEPS.max(args.minibatch_steps));
    let work = Workload::new(game, net, steps)?;
    let (queries, policy) = (work.queries(), inference.policy(&work.state.model)?);
    let engine = Engine::new(Backend::Fused, args.threads)?;
    let inferences_per_s = median_rate(args.seconds, || {
        for query in &queries {
            black_box(distribution::sample(&policy.evaluate(query)?.scores, &query.menu, rng));
        }
        Ok(queries.len())
    })?;
    Ok(Speeds {
        net: net.into(),
        instruction_set: ops::instruction_set(),
        inference,
        threads: args.threads,
        infer_us: 1e6 / inferences_per_s,
        train_samples_per_s: work.samples_per_s(&engine, args.minibatch_steps, args.seconds)?,
        sim_steps_per_s: median_rate(args.seconds, || {
            let playout = |_| {
                game.playout(Start { seed: EpisodeSeed::training(rng), stage, rules: &rules }, rng)
            };
            (0..200).map(playout).sum()
        })?,
        act_steps_per_s: median_rate(args.seconds, || {
            let played = play(&work.state.model, steps, inference)?;
            Ok(played.iter().map(|rollout| rollout.steps.len()).sum())
        })?,
    })
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.networks.iter().map(Speeds::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl fmt::Display for Speeds {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "The {} network on one thread, with {}:", self.net, self.instruction_set)?;
        let by = if self.inference == Inference::Candle { ", by Candle" } else { "" };
        writeln!(out, "  inference {:>10.1} µs{by}", self.infer_us)?;
        let on =
            if self.threads > 1 { format!(", on {} threads", self.threads) } else { String::new() };
        writeln!(out, "  training  {:>10.0} samples/s{on}", self.train_samples_per_s)?;
        writeln!(out, "  acting    {:>10.0} steps/s", self.act_steps_per_s)?;
        write!(out, "  simulator {:>10.0} steps/s", self.sim_steps_per_s)
    }
}
