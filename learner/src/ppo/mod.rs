//! One PPO update (Schulman et al., 2017), for every game and network.

mod adam;
mod advantage;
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
use self::minibatch::Minibatch;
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
    device: &Device,
    rng: &mut Rng,
) -> Result<Option<Updated>> {
    let mut samples = advantage::samples(rollouts, settings);
    let explained_variance = advantage::explained_variance(&samples);
    advantage::normalise(&mut samples);

    // Cut once and reused in every epoch, so that a batch is uploaded to the device once.
    samples.shuffle(rng);
    let count = (samples.len() / settings.minibatch_steps).max(1);
    let mut minibatches = samples
        .chunks(samples.len().div_ceil(count).max(1))
        .map(|samples| Minibatch::new(&*model.network, samples, device))
        .collect::<Result<Vec<_>>>()?;

    let weights =
        model.weights.map(|_, w| Ok(Var::from_tensor(&w.to_device(device)?)?.into_inner()))?;
    let mut adam = adam.to_device(device)?;
    let mut readings = Vec::new();
    'epochs: for _ in 0..settings.epochs {
        minibatches.shuffle(rng);
        for minibatch in &minibatches {
            let loss = loss::clipped(minibatch, &weights, settings)?;
            let grad_norm = adam.step(&weights, &loss.total.backward()?, settings)?;
            readings.push(Tensor::stack(
                &[
                    &loss.policy,
                    &loss.value,
                    &loss.entropy,
                    &loss.approx_kl,
                    &loss.clip_fraction,
                    &grad_norm,
                ],
                0,
            )?);
            if f64::from(loss.approx_kl.to_scalar::<f32>()?) > settings.target_kl {
                break 'epochs;
            }
        }
    }

    let means = Tensor::stack(&readings, 0)?.mean(0)?.to_vec1::<f32>()?;
    let stats = UpdateStats {
        policy_loss: means[0],
        value_loss: means[1],
        entropy: means[2],
        approx_kl: means[3],
        clip_fraction: means[4],
        grad_norm: means[5],
        explained_variance,
        gradient_steps: readings.len() as u32,
    };
    let weights = weights.map(|_, w| Ok(w.detach().to_device(&Device::Cpu)?))?;
    let finite = means.iter().all(|mean| mean.is_finite()) && weights.non_finite()?.is_none();
    Ok(finite.then_some(Updated { weights, adam: adam.to_device(&Device::Cpu)?, stats }))
}
