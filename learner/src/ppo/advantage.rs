//! Generalised advantage estimation (Schulman et al., 2016).

use deckhand_common::rollout::{Ending, Rollout, Transition};

use crate::settings::Settings;

pub(super) struct Sample<'a> {
    pub step: &'a Transition,
    pub advantage: f32,
    /// What the value head is trained toward.
    pub target: f32,
}

/// Every step that may be trained on, with its advantage.
pub(super) fn samples<'a>(rollouts: &'a [Rollout], settings: &Settings) -> Vec<Sample<'a>> {
    let (gamma, lambda) = (settings.gamma as f32, settings.gae_lambda as f32);
    let of_rollout = |rollout: &'a Rollout| {
        let advantages = gae(&rollout.steps, rollout.ending, gamma, lambda);
        let sample = |(step, advantage): (&'a Transition, f32)| Sample {
            step,
            advantage,
            target: advantage + step.value,
        };
        rollout.steps.iter().zip(advantages).map(sample)
    };
    rollouts.iter().flat_map(of_rollout).collect()
}

/// `A[t] = delta[t] + gamma * lambda * A[t+1]`, where `delta[t] = r[t] + gamma * V[t+1] - V[t]`.
///
/// An aborted episode yields nothing: the frames before a crash cannot be trusted.
pub(super) fn gae(steps: &[Transition], ending: Ending, gamma: f32, lambda: f32) -> Vec<f32> {
    let mut next_value = match ending {
        Ending::Terminal(_) => 0.0,
        Ending::Truncated { next_value } => next_value,
        Ending::Aborted => return Vec::new(),
    };
    let mut advantages = vec![0.0; steps.len()];
    let mut next_advantage = 0.0;
    for (step, advantage) in steps.iter().zip(&mut advantages).rev() {
        let delta = step.reward + gamma * next_value - step.value;
        *advantage = delta + gamma * lambda * next_advantage;
        (next_value, next_advantage) = (step.value, *advantage);
    }
    advantages
}

/// Gives the advantages mean 0 and variance 1 over the whole batch.
pub(super) fn normalise(samples: &mut [Sample]) {
    let (mean, variance) = moments(samples, |sample| sample.advantage);
    for sample in samples {
        sample.advantage = (sample.advantage - mean) / (variance.sqrt() + 1e-8);
    }
}

/// `1 - Var(target - value) / Var(target)`; 0 when the targets are all alike.
pub(super) fn explained_variance(samples: &[Sample]) -> f32 {
    let (_, total) = moments(samples, |sample| sample.target);
    let (_, unexplained) = moments(samples, |sample| sample.target - sample.step.value);
    if total > 1e-12 { 1.0 - unexplained / total } else { 0.0 }
}

fn moments(samples: &[Sample], of: impl Fn(&Sample) -> f32) -> (f32, f32) {
    let count = samples.len().max(1) as f32;
    let mean = samples.iter().map(&of).sum::<f32>() / count;
    (mean, samples.iter().map(|sample| (of(sample) - mean).powi(2)).sum::<f32>() / count)
}
