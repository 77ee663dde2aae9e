//! The clipped PPO objective; or the likelihood of a teacher's moves, or of a search's policy.

use anyhow::Result;
use candle_core::{DType, Device, Tensor};
use deckhand_core::distribution::{Draws, Likelihood, MASKED};
use deckhand_core::nn::Outputs;

use super::advantage::{MAX_LOG_RATIO, MIN_LOG_RATIO, Sample};
use crate::settings::Settings;
use crate::target_policy::TargetPolicy;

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
    let agreement = batch.policies.as_ref().map(|it| expected_log_prob(&outputs.scores, it));
    let objective = match agreement.transpose()? {
        Some(agreement) if settings.search > 0 => agreement,
        Some(agreement) => (gain.minimum(&clipped_gain)? + (agreement * settings.anchor_coef)?)?,
        None if settings.is_on_policy() => gain.minimum(&clipped_gain)?,
        None => log_prob,
    };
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

/// `sum(chances * log_softmax(scores))` for each step, which is the cross-entropy negated. `[B]`.
fn expected_log_prob(scores: &Tensor, policies: &Policies) -> Result<Tensor> {
    let scores = (scores + &policies.padding)?;
    let scores = scores.broadcast_sub(&scores.max_keepdim(1)?.detach())?;
    Ok(((&scores * &policies.chances)?.sum(1)? - scores.exp()?.sum(1)?.log()?)?)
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
    pub policies: Option<Policies>,
}

/// The target policies of a shard. Each tensor is `[B, W]`, for the longest menu `W`.
pub(super) struct Policies {
    chances: Tensor,
    /// [`MASKED`] past the end of a menu, and otherwise 0.
    padding: Tensor,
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
            policies: None,
        })
    }

    /// With one of `policies` for each sample, or with none at all.
    pub fn with_policies(self, policies: &[&TargetPolicy]) -> Result<Self> {
        let Some(width) = policies.iter().map(|policy| policy.chances().len()).max() else {
            return Ok(self);
        };
        let table = |cell: fn(Option<&f32>) -> f32| {
            let rows = policies.iter().flat_map(|it| (0..width).map(|at| it.chances().get(at)));
            Tensor::from_iter(rows.map(cell), &Device::Cpu)?.reshape((policies.len(), width))
        };
        let chances = table(|chance| chance.copied().unwrap_or(0.0))?;
        let padding = table(|chance| if chance.is_some() { 0.0 } else { MASKED })?;
        Ok(Self { policies: Some(Policies { chances, padding }), ..self })
    }
}
