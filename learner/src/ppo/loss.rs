//! The clipped PPO objective, or when imitating the likelihood of the teacher's moves.

use anyhow::Result;
use candle_core::{DType, Device, Tensor};
use deckhand_core::distribution::{Draws, Likelihood};
use deckhand_core::nn::Outputs;

use super::advantage::{MAX_LOG_RATIO, MIN_LOG_RATIO, Sample};
use crate::settings::Settings;

/// One shard's part of the means over its minibatch.
pub(super) struct Loss {
    pub total: Tensor,
    pub stats: LossStats,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LossStats {
    pub policy_loss: f32,
    pub value_loss: f32,
    pub entropy: f32,
    pub approx_kl: f32,
    pub clip_fraction: f32,
}

/// `policy loss + value_coef * value loss - entropy_coef * entropy`.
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
    let scales = batch.is_outer.affine(settings.run_entropy_scale - 1.0, 1.0)?;
    let bonus = ((&entropy * scales)?.mean_all()? * settings.entropy_coef)?;
    let total = ((&policy + (&value * settings.value_coef)?)? - bonus)?;

    // Schulman's estimator (r - 1) - ln r: unbiased and never negative.
    let change = (ratio.detach() - 1.0)?;
    let approx_kl = (&change - log_ratio.detach())?.mean_all()?;
    let clip_fraction = change.abs()?.gt(clip)?.to_dtype(DType::F32)?.mean_all()?;
    let part = |mean: Tensor| anyhow::Ok(mean.to_scalar::<f32>()? * batch.share as f32);
    let stats = LossStats {
        policy_loss: part(policy)?,
        value_loss: part(value)?,
        entropy: part(entropy.mean_all()?)?,
        approx_kl: part(approx_kl)?,
        clip_fraction: part(clip_fraction)?,
    };
    Ok(Loss { total: (total * batch.share)?, stats })
}

impl LossStats {
    /// Adds another shard's part.
    pub fn plus(self, other: Self) -> Self {
        Self {
            policy_loss: self.policy_loss + other.policy_loss,
            value_loss: self.value_loss + other.value_loss,
            entropy: self.entropy + other.entropy,
            approx_kl: self.approx_kl + other.approx_kl,
            clip_fraction: self.clip_fraction + other.clip_fraction,
        }
    }
}

/// The [`Sample`]s of a shard. Each tensor is `[B]`, on the CPU.
pub(super) struct Targets {
    pub log_probs: Tensor,
    pub advantages: Tensor,
    pub returns: Tensor,
    /// 1 or 0.
    pub is_outer: Tensor,
    /// Of the minibatch's samples.
    pub share: f64,
}

impl Targets {
    pub fn new(samples: &[Sample], share: f64) -> Result<Self> {
        let column =
            |of: fn(&Sample) -> f32| Tensor::from_iter(samples.iter().map(of), &Device::Cpu);
        Ok(Self {
            log_probs: column(|sample| sample.estimate.log_prob)?,
            advantages: column(|sample| sample.advantage)?,
            returns: column(|sample| sample.target)?,
            is_outer: column(|sample| sample.is_outer.into())?,
            share,
        })
    }
}
