//! The clipped PPO objective.

use anyhow::Result;
use candle_core::{DType, Tensor};
use deckhand_common::distribution::Likelihood;
use deckhand_common::network::Weights;

use super::minibatch::Minibatch;
use crate::settings::Settings;

/// Keeps `exp` finite whatever log-prob a peer reported.
const MAX_LOG_RATIO: f32 = 10.0;

/// Scalars. Only `total` carries gradients.
pub(super) struct Loss {
    pub total: Tensor,
    pub policy: Tensor,
    pub value: Tensor,
    pub entropy: Tensor,
    pub approx_kl: Tensor,
    pub clip_fraction: Tensor,
}

pub(super) fn clipped(batch: &Minibatch, weights: &Weights, settings: &Settings) -> Result<Loss> {
    let outputs = batch.queries.forward(weights)?;
    let Likelihood { log_prob, entropy } = batch.draws.likelihood(&outputs.scores)?;
    let log_ratio = (log_prob - &batch.old_log_probs)?.clamp(-MAX_LOG_RATIO, MAX_LOG_RATIO)?;
    let ratio = log_ratio.exp()?;

    let clip = settings.clip_coef;
    let gain = (&ratio * &batch.advantages)?;
    let clipped_gain = (ratio.clamp(1.0 - clip, 1.0 + clip)? * &batch.advantages)?;
    let policy = gain.minimum(&clipped_gain)?.mean_all()?.neg()?;
    let value = (outputs.values - &batch.targets)?.sqr()?.mean_all()?;
    let entropy = entropy.mean_all()?;
    let total =
        ((&policy + (&value * settings.value_coef)?)? - (&entropy * settings.entropy_coef)?)?;

    // Schulman's estimator (r - 1) - ln r: unbiased and never negative.
    let change = (ratio.detach() - 1.0)?;
    Ok(Loss {
        total,
        policy: policy.detach(),
        value: value.detach(),
        entropy: entropy.detach(),
        approx_kl: (&change - log_ratio.detach())?.mean_all()?,
        clip_fraction: change.abs()?.gt(clip)?.to_dtype(DType::F32)?.mean_all()?,
    })
}
