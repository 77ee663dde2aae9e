//! The clipped PPO objective, or when imitating the likelihood of the teacher's moves.

use anyhow::Result;
use candle_core::{DType, Tensor};
use deckhand_common::distribution::{Draws, Likelihood};
use deckhand_common::network::Outputs;

use super::minibatch::Targets;
use crate::settings::Settings;

/// Keeps the KL finite whatever log-prob a peer reported.
pub(super) const MIN_LOG_RATIO: f32 = -10.0;
/// ln 3. PPO's clip leaves a negative advantage unbounded, so one wrong log-prob could take over a
/// gradient step; this is the dual clip of Ye et al. (2020).
pub(super) const MAX_LOG_RATIO: f32 = 1.098_612_3;

/// Its place among the readings.
pub(super) const APPROX_KL: usize = 3;

/// One shard's part of the means over its minibatch.
pub(super) struct Loss {
    pub total: Tensor,
    /// `[5]`, without gradients: policy loss, value loss, entropy, approximate KL, share clipped.
    pub readings: Tensor,
}

pub(super) fn clipped(
    outputs: Outputs,
    draws: &Draws,
    batch: &Targets,
    settings: &Settings,
) -> Result<Loss> {
    let Likelihood { log_prob, entropy } = draws.likelihood(&outputs.scores)?;
    let log_ratio = (&log_prob - &batch.log_probs)?.clamp(MIN_LOG_RATIO, MAX_LOG_RATIO)?;
    let ratio = log_ratio.exp()?;

    let clip = settings.clip_coef;
    let gain = (&ratio * &batch.advantages)?;
    let clipped_gain = (ratio.clamp(1.0 - clip, 1.0 + clip)? * &batch.advantages)?;
    let objective = if settings.is_on_policy() { gain.minimum(&clipped_gain)? } else { log_prob };
    let policy = objective.mean_all()?.neg()?;
    let value = (outputs.values - &batch.returns)?.sqr()?.mean_all()?;
    let entropy = entropy.mean_all()?;
    let total =
        ((&policy + (&value * settings.value_coef)?)? - (&entropy * settings.entropy_coef)?)?;

    // Schulman's estimator (r - 1) - ln r: unbiased and never negative.
    let change = (ratio.detach() - 1.0)?;
    let approx_kl = (&change - log_ratio.detach())?.mean_all()?;
    let clipped = change.abs()?.gt(clip)?.to_dtype(DType::F32)?.mean_all()?;
    let readings = Tensor::stack(&[policy, value, entropy, approx_kl, clipped], 0)?.detach();
    Ok(Loss { total: (total * batch.share)?, readings: (readings * batch.share)? })
}
