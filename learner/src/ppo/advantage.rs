//! Generalised advantage estimation (Schulman et al., 2016), with the truncated importance weights
//! of V-trace (Espeholt et al., 2018) for steps that an older policy played.

use deckhand_common::rollout::{Ending, Rollout, Transition};
use deckhand_core::game::{Credit, Game};

use crate::settings::Settings;

/// Keeps the KL finite whatever log-prob a peer reported.
pub(super) const MIN_LOG_RATIO: f32 = -10.0;
/// ln 3. PPO's clip leaves a negative advantage unbounded, so one wrong log-prob could take over a
/// gradient step; this is the dual clip of Ye et al. (2020).
pub(super) const MAX_LOG_RATIO: f32 = 1.098_612_3;

/// What the policy at the start of an update makes of one step. PPO clips around it.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    pub log_prob: f32,
    pub value: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub estimate: Estimate,
    pub advantage: f32,
    /// What the value head is trained toward.
    pub target: f32,
    /// Its answer has [`Credit::Outer`].
    pub is_outer: bool,
}

impl Estimate {
    /// The actor's own.
    pub fn of(step: &Transition) -> Self {
        Self { log_prob: step.log_prob, value: step.value }
    }

    fn log_ratio(self, step: &Transition) -> f32 {
        (self.log_prob - step.log_prob).clamp(MIN_LOG_RATIO, MAX_LOG_RATIO)
    }

    fn weight(self, step: &Transition) -> f32 {
        self.log_ratio(step).exp().min(1.0)
    }
}

/// Every step that may be trained on. The frames before a crash cannot be trusted.
pub(crate) fn steps(rollouts: &[Rollout]) -> impl Iterator<Item = &Transition> {
    usable(rollouts).flat_map(|rollout| &rollout.steps)
}

pub(super) fn usable(rollouts: &[Rollout]) -> impl Iterator<Item = &Rollout> {
    rollouts.iter().filter(|rollout| rollout.ending != Ending::Aborted)
}

/// Takes an estimate, and returns a sample, for each of [`steps`].
pub(super) fn samples(
    rollouts: &[Rollout],
    estimates: &[Estimate],
    game: &dyn Game,
    settings: &Settings,
) -> Vec<Sample> {
    let mut samples = Vec::with_capacity(estimates.len());
    for rollout in usable(rollouts) {
        let estimates = &estimates[samples.len()..][..rollout.steps.len()];
        let steps = rollout.steps.iter().zip(estimates);
        let credit = rollout.steps.first().map(|step| game.credit(step.query.head));
        let advantages = match credit {
            Some(Credit::Outer) => gae(rollout, estimates, 1.0, settings.run_gae_lambda as f32),
            Some(Credit::Immediate) => {
                steps.map(|(step, estimate)| estimate.weight(step) * step.reward).collect()
            }
            _ => gae(rollout, estimates, settings.gamma as f32, settings.gae_lambda as f32),
        };
        let sample = |(&estimate, advantage): (&Estimate, f32)| Sample {
            estimate,
            advantage,
            target: advantage + estimate.value,
            is_outer: credit == Some(Credit::Outer),
        };
        samples.extend(estimates.iter().zip(advantages).map(sample));
    }
    samples
}

/// `A[t] = w[t] * (delta[t] + gamma * lambda * A[t+1])`, with `delta[t] = r[t] + gamma * V[t+1] -
/// V[t]`. The weight `w` is 1 where the estimate is the actor's, which leaves plain GAE.
fn gae(rollout: &Rollout, estimates: &[Estimate], gamma: f32, lambda: f32) -> Vec<f32> {
    let mut next_value = match rollout.ending {
        Ending::Truncated { next_value } => next_value,
        _ => 0.0,
    };
    let mut advantages = vec![0.0; estimates.len()];
    let mut next_advantage = 0.0;
    for ((step, estimate), advantage) in
        rollout.steps.iter().zip(estimates).zip(&mut advantages).rev()
    {
        let delta = step.reward + gamma * next_value - estimate.value;
        *advantage = estimate.weight(step) * (delta + gamma * lambda * next_advantage);
        next_value = estimate.value;
        next_advantage = *advantage;
    }
    advantages
}

/// The approximate KL from the policies that played to that of the estimates.
pub(super) fn lag_kl(rollouts: &[Rollout], estimates: &[Estimate]) -> f32 {
    let log_ratios = steps(rollouts).zip(estimates).map(|(step, now)| now.log_ratio(step));
    log_ratios.map(|log| log.exp_m1() - log).sum::<f32>() / estimates.len().max(1) as f32
}

/// Gives the advantages mean 0 and variance 1: those of outer episodes, and apart from them the rest.
/// Those whose deviation is under `min_std` stay smaller.
pub(super) fn normalise(samples: &mut [Sample], min_std: f32) {
    for is_outer in [false, true] {
        let kind = samples.iter().filter(|sample| sample.is_outer == is_outer);
        let (mean, variance) = moments(kind.map(|sample| sample.advantage));
        for sample in samples.iter_mut().filter(|sample| sample.is_outer == is_outer) {
            sample.advantage = (sample.advantage - mean) / (variance.sqrt().max(min_std) + 1e-8);
        }
    }
}

/// `1 - Var(target - value) / Var(target)`; 0 when the targets are all alike. Where there are outer
/// episodes it is theirs, since the two kinds of value have different units.
pub(super) fn explained_variance(samples: &[Sample]) -> f32 {
    let has_outer = samples.iter().any(|sample| sample.is_outer);
    let kind = samples.iter().filter(|sample| sample.is_outer == has_outer);
    let (_, total) = moments(kind.clone().map(|sample| sample.target));
    let (_, unexplained) = moments(kind.map(|sample| sample.target - sample.estimate.value));
    if total > 1e-12 { 1.0 - unexplained / total } else { 0.0 }
}

/// The mean and the variance.
fn moments(values: impl Iterator<Item = f32> + Clone) -> (f32, f32) {
    let count = values.clone().count().max(1) as f32;
    let mean = values.clone().sum::<f32>() / count;
    (mean, values.map(|value| (value - mean).powi(2)).sum::<f32>() / count)
}
