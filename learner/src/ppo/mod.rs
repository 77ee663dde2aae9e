//! One PPO update (Schulman et al., 2017), for every game and network.
//!
//! `Ppo::update` reads from top to bottom: the advantages (`advantage.rs`), then for each minibatch the
//! loss (`loss.rs`) and a step of Adam (`optimiser.rs`). Learning from a teacher or from a search
//! changes only the policy's term of the loss.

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

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use deckhand_common::model::Model;
use deckhand_common::rollout::Rollout;
use deckhand_core::Rng;
use deckhand_core::game::Credit;
use deckhand_core::nn::Weights;
use deckhand_core::query::Head;
use rand::Rng as _;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

pub use self::adam::Adam;
pub(crate) use self::advantage::steps;
use self::advantage::{Estimate, Sample};
pub use self::engine::{Engine, SMALLEST_SHARD};
use self::lag::Outdated;
use self::loss::LossStats;
use self::minibatch::{Minibatch, Placed, even_parts, part_size, score_again};
use self::optimiser::Optimiser;
use crate::settings::Settings;
use crate::target_policy::TargetPolicy;

/// The result of an update.
pub struct Updated {
    /// The new weights.
    pub weights: Weights,
    /// The optimiser's new state.
    pub adam: Adam,
    /// How it went.
    pub stats: UpdateStats,
}

/// The figures of one update. Most are means over its gradient steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct UpdateStats {
    /// The clipped objective, negated.
    pub policy_loss: f32,
    /// The mean squared error of the values.
    pub value_loss: f32,
    /// In nats.
    pub entropy: f32,
    /// From the policy that PPO clips around.
    pub approx_kl: f32,
    /// From the policies that played to that one.
    #[serde(default)]
    pub lag_kl: f32,
    /// The share of steps whose ratio was outside the clip.
    pub clip_fraction: f32,
    /// Before clipping.
    pub grad_norm: f32,
    /// The share of the returns' variance that the values accounted for.
    pub explained_variance: f32,
    /// How many were taken.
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
    Ppo { model, rollouts, policies: &[], settings, engine }.update(adam, rng)
}

/// What stays the same throughout one update.
pub(crate) struct Ppo<'a> {
    pub model: &'a Model,
    pub rollouts: &'a [Rollout],
    /// One for each step if the settings search or have an anchor, and otherwise none.
    pub policies: &'a [TargetPolicy],
    pub settings: &'a Settings,
    pub engine: &'a Engine,
}

struct Advantages {
    /// One for each step of the batch, normalised.
    samples: Vec<Sample>,
    explained_variance: f32,
    lag_kl: f32,
}

struct GradientStep {
    loss: LossStats,
    grad_norm: f32,
}

impl<'a> Ppo<'a> {
    /// See [`update`].
    pub fn update(&self, adam: &Adam, rng: &mut Rng) -> Result<Option<Updated>> {
        let mut steps: Vec<_> = advantage::steps(self.rollouts).enumerate().collect();
        ensure!(!steps.is_empty(), "the batch has no step to train on");
        let expected = if self.settings.has_target_policies() { steps.len() } else { 0 };
        ensure!(
            self.policies.len() == expected,
            "`search` and `anchor_coef` need a policy for each step"
        );
        steps.shuffle(rng);
        self.group_by_kind(&mut steps);
        let mut minibatches = self.minibatches(&steps);
        let mut optimiser = self.optimiser(adam)?;

        let advantages = self.estimate_advantages(&mut minibatches, &optimiser.weights)?;
        let gradient_steps =
            self.run_epochs(&mut minibatches, &advantages.samples, &mut optimiser, rng)?;
        let stats = summarise(&gradient_steps, &advantages);

        let (weights, adam) = optimiser.finish(&self.model.weights, adam)?;
        let is_finite =
            gradient_steps.iter().all(GradientStep::is_finite) && weights.non_finite()?.is_none();
        Ok(is_finite.then_some(Updated { weights, adam, stats }))
    }

    /// Steps that an old policy played are first scored again with `weights`, for V-trace.
    fn estimate_advantages(
        &self,
        minibatches: &mut [Minibatch],
        weights: &Weights,
    ) -> Result<Advantages> {
        let Self { model, rollouts, settings, .. } = *self;
        let mut estimates: Vec<_> = advantage::steps(rollouts).map(Estimate::of).collect();
        match lag::outdated(rollouts, model.version, settings) {
            Outdated::All => score_again(minibatches, weights, &mut estimates)?,
            Outdated::Only(steps) => {
                score_again(&mut self.minibatches(&steps), weights, &mut estimates)?
            }
        }
        let mut samples = advantage::samples(rollouts, &estimates, model.game, settings);
        let explained_variance = advantage::explained_variance(&samples);
        advantage::normalise(&mut samples, settings.min_advantage_std as f32);
        Ok(Advantages {
            samples,
            explained_variance,
            lag_kl: advantage::lag_kl(rollouts, &estimates),
        })
    }

    /// For each minibatch: the loss, its gradient, and a step of Adam. Stops early at `target_kl`.
    fn run_epochs(
        &self,
        minibatches: &mut [Minibatch],
        samples: &[Sample],
        optimiser: &mut Optimiser,
        rng: &mut Rng,
    ) -> Result<Vec<GradientStep>> {
        let (settings, mut steps) = (self.settings, Vec::new());
        for epoch in 1..=settings.epochs {
            minibatches.shuffle(rng);
            for minibatch in minibatches.iter_mut() {
                let dropout_seed = if settings.dropout > 0.0 { rng.next_u64() } else { 0 };
                let (gradients, loss) = minibatch.gradients(
                    &optimiser.weights,
                    samples,
                    self.policies,
                    settings,
                    dropout_seed,
                )?;
                if epoch == settings.epochs {
                    minibatch.release();
                }
                steps.push(GradientStep { loss, grad_norm: optimiser.step(&gradients, settings)? });
                if f64::from(loss.approx_kl) > settings.target_kl && settings.is_on_policy() {
                    return Ok(steps);
                }
            }
        }
        Ok(steps)
    }

    /// Within each minibatch, puts the steps of outer episodes last. They go through other layers,
    /// and most shards then need only one set.
    fn group_by_kind(&self, steps: &mut [Placed]) {
        let size = part_size(steps.len(), steps.len() / self.settings.minibatch_steps);
        for part in steps.chunks_mut(size) {
            part.sort_by_cached_key(|(_, step)| {
                self.model.game.credit(step.query.head) == Credit::Outer
            });
        }
    }

    fn minibatches<'s>(&self, steps: &'s [Placed<'s>]) -> Vec<Minibatch<'s>>
    where
        'a: 's,
    {
        let parts = even_parts(steps, steps.len() / self.settings.minibatch_steps);
        parts.map(|part| Minibatch::new(&*self.model.network, part, self.engine)).collect()
    }

    /// Over the tensors that the batch's kinds of question train. The others keep every bit.
    fn optimiser(&self, adam: &Adam) -> Result<Optimiser<'a>> {
        let heads: BTreeSet<_> =
            advantage::steps(self.rollouts).map(|step| step.query.head.0).collect();
        let is_trained =
            |tensor: &str| heads.iter().any(|&head| self.model.network.trains(tensor, Head(head)));
        Optimiser::new(&self.model.weights, adam, is_trained, self.engine)
    }
}

fn summarise(steps: &[GradientStep], advantages: &Advantages) -> UpdateStats {
    let mean =
        |of: fn(&GradientStep) -> f32| steps.iter().map(of).sum::<f32>() / steps.len() as f32;
    UpdateStats {
        policy_loss: mean(|step| step.loss.policy_loss),
        value_loss: mean(|step| step.loss.value_loss),
        entropy: mean(|step| step.loss.entropy),
        approx_kl: mean(|step| step.loss.approx_kl),
        lag_kl: advantages.lag_kl,
        clip_fraction: mean(|step| step.loss.clip_fraction),
        grad_norm: mean(|step| step.grad_norm),
        explained_variance: advantages.explained_variance,
        gradient_steps: steps.len() as u32,
    }
}

impl GradientStep {
    fn is_finite(&self) -> bool {
        let LossStats { policy_loss, value_loss, entropy, approx_kl, .. } = self.loss;
        [policy_loss, value_loss, entropy, approx_kl, self.grad_norm]
            .into_iter()
            .all(f32::is_finite)
    }
}
