//! One PPO update (Schulman et al., 2017), for every game and network.

mod adam;
mod advantage;
mod engine;
mod loss;
mod minibatch;
#[cfg(test)]
pub(crate) mod tests;

use anyhow::Result;
use candle_core::{Device, Tensor, Var};
use deckhand_common::Rng;
use deckhand_common::model::Model;
use deckhand_common::network::Weights;
use deckhand_common::rollout::Rollout;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

pub use self::adam::Adam;
pub use self::engine::Engine;
use self::loss::APPROX_KL;
use self::minibatch::{Minibatch, even_parts};
use crate::settings::Settings;

pub struct Updated {
    pub weights: Weights,
    pub adam: Adam,
    pub stats: UpdateStats,
}

/// Means over the gradient steps of one update.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct UpdateStats {
    pub policy_loss: f32,
    pub value_loss: f32,
    pub entropy: f32,
    pub approx_kl: f32,
    pub clip_fraction: f32,
    /// Before clipping.
    pub grad_norm: f32,
    /// The share of the returns' variance that the actors' values accounted for.
    pub explained_variance: f32,
    pub gradient_steps: u32,
}

/// Trains copies of `model` and `adam` on `rollouts`. `None` if anything became non-finite, in
/// which case the caller still has the originals.
pub fn update(
    model: &Model,
    adam: &Adam,
    rollouts: &[Rollout],
    settings: &Settings,
    engine: &Engine,
    rng: &mut Rng,
) -> Result<Option<Updated>> {
    let mut samples = advantage::samples(rollouts, settings);
    let explained_variance = advantage::explained_variance(&samples);
    advantage::normalise(&mut samples);

    // Cut once. Each is laid out at its first use, which finds it in the cache, and then kept for
    // later epochs, so that a batch is uploaded to the device once.
    samples.shuffle(rng);
    let parts = even_parts(&samples, samples.len() / settings.minibatch_steps);
    let mut minibatches: Vec<_> = parts.map(|samples| (samples, None)).collect();

    let device = engine.backend.device();
    let weights =
        model.weights.map(|_, w| Ok(Var::from_tensor(&w.to_device(device)?)?.into_inner()))?;
    let mut adam = adam.map(|moment| moment.copy()?.to_device(device))?;
    let mut readings = Vec::new();
    'epochs: for epoch in 1..=settings.epochs {
        minibatches.shuffle(rng);
        for (samples, kept) in &mut minibatches {
            let minibatch =
                kept.take().map_or_else(|| Minibatch::new(&*model.network, samples, engine), Ok)?;
            let (gradients, of_loss) = minibatch.gradients(&weights, settings, engine)?;
            *kept = (epoch < settings.epochs).then_some(minibatch);
            let grad_norm = adam.step(&weights, &gradients, settings, &engine.backend)?;
            readings.push(Tensor::cat(&[&of_loss, &grad_norm.unsqueeze(0)?], 0)?);
            if f64::from(of_loss.get(APPROX_KL)?.to_scalar::<f32>()?) > settings.target_kl {
                break 'epochs;
            }
        }
    }

    let means = Tensor::stack(&readings, 0)?.mean(0)?.to_vec1::<f32>()?;
    let stats = UpdateStats {
        policy_loss: means[0],
        value_loss: means[1],
        entropy: means[2],
        approx_kl: means[APPROX_KL],
        clip_fraction: means[4],
        grad_norm: means[5],
        explained_variance,
        gradient_steps: readings.len() as u32,
    };
    let weights = weights.map(|_, w| Ok(w.detach().to_device(&Device::Cpu)?))?;
    let finite = means.iter().all(|mean| mean.is_finite()) && weights.non_finite()?.is_none();
    let adam = adam.map(|moment| moment.to_device(&Device::Cpu))?;
    Ok(finite.then_some(Updated { weights, adam, stats }))
}
