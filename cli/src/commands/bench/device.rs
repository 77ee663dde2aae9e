//! `bench --device`: checks a device's gradients against the CPU's, and times both.

use std::fmt;

use anyhow::{Result, ensure};
use deckhand_core::game::Game;
use deckhand_core::nn::Weights;
use deckhand_core::nn::ops::Backend;
use deckhand_learner::ppo::Engine;
use serde::Serialize;

use super::Args;
use super::workload::Workload;
use crate::console;

/// Rounding alone gives about a thousandth of this.
const TOLERANCE: f32 = 1e-2;
/// A batch, in minibatches.
const MINIBATCHES: usize = 4;

#[derive(Serialize)]
struct Comparison {
    /// `cuda`, or `candle` for the same operations on the CPU.
    device: &'static str,
    threads: usize,
    minibatch_steps: usize,
    networks: Vec<Compared>,
}

#[derive(Serialize)]
struct Compared {
    game: &'static str,
    net: String,
    /// Of the tensor whose gradient differs most, as a share of its size.
    gradient_error: f32,
    cpu_samples_per_s: f64,
    device_samples_per_s: f64,
}

pub fn run(
    args: &Args,
    networks: &[(&'static dyn Game, String)],
    backend: Backend,
    json: bool,
) -> Result<()> {
    let name = if backend.device().is_cpu() { "candle" } else { "cuda" };
    let (cpu, device) = (Engine::new(Backend::Fused, args.threads)?, Engine::new(backend, 1)?);
    let minibatch_steps = args.minibatch_steps;
    let compare = |&(game, ref net): &(&'static dyn Game, String)| {
        // After a single step, Adam's mean is a tenth of the clipped gradient.
        let small = Workload::new(game, net, minibatch_steps)?;
        let [expected, got] = [&cpu, &device].map(|engine| small.trained(engine, usize::MAX));
        let work = Workload::new(game, net, MINIBATCHES * minibatch_steps)?;
        Ok(Compared {
            game: game.name(),
            net: net.clone(),
            gradient_error: worst_error(&expected?.adam.mean, &got?.adam.mean)?,
            cpu_samples_per_s: work.samples_per_s(&cpu, minibatch_steps, args.seconds)?,
            device_samples_per_s: work.samples_per_s(&device, minibatch_steps, args.seconds)?,
        })
    };
    let networks = networks.iter().map(compare).collect::<Result<_>>()?;
    let comparison = Comparison { device: name, threads: args.threads, minibatch_steps, networks };
    console::result(&comparison, json)?;
    let agree = comparison.networks.iter().all(|each| each.gradient_error <= TOLERANCE);
    ensure!(agree, "the gradients differ by more than {TOLERANCE}; train with --device cpu");
    Ok(())
}

fn worst_error(expected: &Weights, got: &Weights) -> Result<f32> {
    let mut pairs = Vec::new();
    for (name, expected) in &expected.0 {
        let [size, error] = [expected.clone(), (expected - got.get(name)?)?]
            .map(|tensor| tensor.sqr()?.sum_all()?.sqrt()?.to_scalar::<f32>());
        pairs.push((size?, error?));
    }
    // A bias that shifts every score alike has no gradient but rounding.
    let floor = 1e-3 * pairs.iter().map(|&(size, _)| size).fold(f32::MIN_POSITIVE, f32::max);
    Ok(pairs.iter().map(|(size, error)| error / size.max(floor)).fold(0.0, f32::max))
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { device, threads, minibatch_steps, networks } = self;
        writeln!(out, "Training samples/s, with minibatches of {minibatch_steps}:")?;
        let cpu = format!("cpu x{threads}");
        write!(out, "  {:<24}{cpu:>10}{device:>10}{:>8}{:>16}", "", "ratio", "gradient error")?;
        for Compared { game, net, gradient_error, cpu_samples_per_s, device_samples_per_s } in
            networks
        {
            let (name, ratio) = (format!("{game} {net}"), device_samples_per_s / cpu_samples_per_s);
            write!(out, "\n  {name:<24}{cpu_samples_per_s:>10.0}{device_samples_per_s:>10.0}")?;
            write!(out, "{ratio:>8.2}{gradient_error:>16.1e}")?;
        }
        Ok(())
    }
}

#[test]
fn a_wrong_gradient_of_one_tensor_is_found() {
    let game = deckhand_common::registry::games()[0];
    let weights =
        deckhand_learner::state::TrainingState::new(game, "pair", 0).unwrap().model.weights;
    let scale = |name: &str| if name == "enemy.weight" { 1.1 } else { 1.0 };
    let wrong = weights.map(|name, tensor| Ok((tensor * scale(name))?)).unwrap();
    assert!((worst_error(&weights, &wrong).unwrap() - 0.1).abs() < 1e-4);
}
