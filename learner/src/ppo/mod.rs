//! One PPO update (Schulman et al., 2017), for every game and network.

mod adam;
mod advantage;
mod engine;
mod flat;
mod lag;
mod loss;
mod minibatch;
mod optimiser;
#[cfg(test)]
pub(crate) mod tests;

use anyhow::Result;
use candle_core::Tensor;
use deckhand_common::Rng;
use deckhand_common::model::Model;
use deckhand_common::network::Weights;
use deckhand_common::rollout::Rollout;
use rand::Rng as _;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

pub use self::adam::Adam;
use self::advantage::Estimate;
pub use self::engine::{Engine, SMALLEST_SHARD};
use self::lag::Outdated;
use self::loss::APPROX_KL;
use self::minibatch::{Minibatch, even_parts};
use self::optimiser::Optimiser;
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
    /// From the policy that PPO clips around.
    pub approx_kl: f32,
    /// From the policies that played to that one.
    #[serde(default)]
    pub lag_kl: f32,
    pub clip_fraction: f32,
    /// Before clipping.
    pub grad_norm: f32,
    /// The share of the returns' variance that the values accounted for.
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
    let mut steps: Vec<_> = advantage::steps(rollouts).enumerate().collect();
    steps.shuffle(rng);
    let parts = even_parts(&steps, steps.len() / settings.minibatch_steps);
    let mut minibatches: Vec<_> =
        parts.map(|part| Minibatch::new(&*model.network, part, engine)).collect();

    // A draft trains the picker and nothing else; any other run trains all but the picker.
    let picker = model.network.picker();
    let is_trained = |name: &str| picker.iter().any(|spec| spec.name == name) == settings.draft;
    let mut optimiser = Optimiser::new(&model.weights, adam, is_trained, engine)?;

    let mut estimates: Vec<_> = advantage::steps(rollouts).map(Estimate::of).collect();
    match lag::outdated(rollouts, model.version, settings) {
        Outdated::All => {
            minibatch::score_again(&mut minibatches, &optimiser.weights, &mut estimates)?
        }
        Outdated::Only(steps) => {
            let parts = even_parts(&steps, steps.len() / settings.minibatch_steps);
            let mut old: Vec<_> =
                parts.map(|part| Minibatch::new(&*model.network, part, engine)).collect();
            minibatch::score_again(&mut old, &optimiser.weights, &mut estimates)?;
        }
    }
    let mut samples = advantage::samples(rollouts, &estimates, settings);
    let explained_variance = advantage::explained_variance(&samples);
    advantage::normalise(&mut samples);

    let mut readings = Vec::new();
    'epochs: for epoch in 1..=settings.epochs {
        minibatches.shuffle(rng);
        for minibatch in &mut minibatches {
            let noise = if settings.dropout > 0.0 { rng.next_u64() } else { 0 };
            let (gradients, of_loss) =
                minibatch.gradients(&optimiser.weights, &samples, settings, noise)?;
            if epoch == settings.epochs {
                minibatch.release();
            }
            let grad_norm =
                Tensor::new(&[optimiser.step(&gradients, settings)?], of_loss.device())?;
            readings.push(Tensor::cat(&[&of_loss, &grad_norm], 0)?);
            let approx_kl = f64::from(of_loss.get(APPROX_KL)?.to_scalar::<f32>()?);
            if approx_kl > settings.target_kl && settings.is_on_policy() {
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
        lag_kl: advantage::lag_kl(rollouts, &estimates),
        clip_fraction: means[4],
        grad_norm: means[5],
        explained_variance,
        gradient_steps: readings.len() as u32,
    };
    let (weights, adam) = optimiser.finish(&model.weights, adam)?;
    let finite = means.iter().all(|mean| mean.is_finite()) && weights.non_finite()?.is_none();
    Ok(finite.then_some(Updated { weights, adam, stats }))
}
