//! The steps of one gradient step, laid out for the backend, and their gradient.

use std::hint::black_box;

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_common::distribution::Draws;
use deckhand_common::network::{Batch, Network, Weights};
use deckhand_common::ops::{Backend, Pass};
use deckhand_common::rollout::Transition;

use super::advantage::{Estimate, Sample};
use super::{Engine, loss};
use crate::settings::Settings;

/// A step, with its place in the batch.
pub(super) type Placed<'a> = (usize, &'a Transition);

/// Laid out at its first use, which then finds it in the cache, and kept for later ones.
pub(super) struct Minibatch<'a> {
    network: &'a dyn Network,
    engine: &'a Engine,
    steps: &'a [Placed<'a>],
    shards: Vec<Shard>,
    /// One for each shard.
    targets: Vec<Targets>,
}

/// The part of a minibatch that one pass takes.
pub(super) struct Shard {
    pub queries: Box<dyn Batch>,
    pub draws: Draws,
}

/// The [`Sample`]s of a shard. Each tensor is `[B]`, on the CPU.
pub(super) struct Targets {
    pub log_probs: Tensor,
    pub advantages: Tensor,
    pub returns: Tensor,
    /// Of the minibatch's samples.
    pub share: f64,
}

impl<'a> Minibatch<'a> {
    pub fn new(network: &'a dyn Network, steps: &'a [Placed<'a>], engine: &'a Engine) -> Self {
        Self { network, engine, steps, shards: Vec::new(), targets: Vec::new() }
    }

    /// `[2, B]`: the log-probs and the values that `weights` give its steps.
    fn estimate(&mut self, weights: &Weights) -> Result<Tensor> {
        self.lay_out()?;
        let of_shard = |shard: &Shard| {
            let mut pass = Pass::new(&self.engine.backend).releasing_to_host();
            let outputs = shard.queries.forward(weights, &mut pass)?;
            let log_probs = shard.draws.likelihood(&outputs.scores)?.log_prob;
            Ok(Tensor::stack(&[log_probs.detach(), outputs.values.detach()], 0)?)
        };
        Ok(Tensor::cat(&self.engine.map(&self.shards, of_shard)?, 1)?)
    }

    /// Each shard's part of the gradient of the loss, and [`loss::Loss::readings`]. `samples` is the
    /// whole batch, and `noise` seeds the dropout.
    pub fn gradients(
        &mut self,
        weights: &Weights,
        samples: &[Sample],
        settings: &Settings,
        noise: u64,
    ) -> Result<(Vec<Weights>, Tensor)> {
        self.lay_out()?;
        let backend = &self.engine.backend;
        if self.targets.is_empty() {
            let of_part = |part: &[Placed]| {
                let picked: Vec<_> = part.iter().map(|&(place, _)| samples[place]).collect();
                Targets::new(&picked, part.len() as f64 / self.steps.len() as f64)
            };
            self.targets = self.parts().map(of_part).collect::<Result<_>>()?;
        }
        let of_shard = |&((shard, targets), number): &((&Shard, &Targets), u64)| {
            let pass = Pass::new(backend).releasing_to_host();
            let mut pass = pass.with_dropout(settings.dropout as f32, noise ^ number);
            let outputs = shard.queries.forward(weights, &mut pass)?;
            let loss = loss::clipped(outputs, &shard.draws, targets, settings)?;
            Ok((pass.gradients(&loss.total, weights)?, loss.readings))
        };
        let work: Vec<_> = self.shards.iter().zip(&self.targets).zip(0..).collect();
        let (gradients, readings): (_, Vec<_>) =
            self.engine.map(&work, of_shard)?.into_iter().unzip();
        Ok((gradients, Tensor::stack(&readings, 0)?.sum(0)?))
    }

    /// Frees the layout, whose memory the next minibatch then finds warm.
    pub fn release(&mut self) {
        self.shards.clear();
    }

    fn parts(&self) -> impl Iterator<Item = &'a [Placed<'a>]> + use<'a> {
        even_parts(self.steps, self.engine.shards(self.steps.len()))
    }

    fn lay_out(&mut self) -> Result<()> {
        if self.shards.is_empty() {
            let shard = |part: &&[Placed]| Shard::new(self.network, part, &self.engine.backend);
            self.shards = self.engine.map(&self.parts().collect::<Vec<_>>(), shard)?;
        }
        Ok(())
    }
}

/// Puts what `weights` make of each step in its place in `estimates`.
pub(super) fn score_again(
    minibatches: &mut [Minibatch],
    weights: &Weights,
    estimates: &mut [Estimate],
) -> Result<()> {
    if minibatches.is_empty() {
        return Ok(());
    }
    let parts = minibatches.iter_mut().map(|minibatch| minibatch.estimate(weights));
    let both = Tensor::cat(&parts.collect::<Result<Vec<_>>>()?, 1)?.to_vec2::<f32>()?;
    for (at, &(place, _)) in minibatches.iter().flat_map(|minibatch| minibatch.steps).enumerate() {
        estimates[place] = Estimate { log_prob: both[0][at], value: both[1][at] };
    }
    Ok(())
}

impl Shard {
    pub fn new(network: &dyn Network, steps: &[Placed], backend: &Backend) -> Result<Self> {
        let queries: Vec<_> = steps.iter().map(|(_, step)| &step.query).collect();
        // Shuffled steps are far apart in memory. Read like this, their cache misses overlap.
        let lines = queries.iter().flat_map(|query| query.observation.iter().step_by(16));
        black_box(lines.fold(0, |any, word| any | word));
        let answers: Vec<_> =
            steps.iter().map(|(_, step)| (&step.query.menu, &step.picks[..])).collect();
        Ok(Self {
            queries: network.batch(&queries, backend)?,
            draws: Draws::new(&answers, backend)?,
        })
    }
}

impl Targets {
    pub fn new(samples: &[Sample], share: f64) -> Result<Self> {
        let column =
            |of: fn(&Sample) -> f32| Tensor::from_iter(samples.iter().map(of), &Device::Cpu);
        Ok(Self {
            log_probs: column(|sample| sample.estimate.log_prob)?,
            advantages: column(|sample| sample.advantage)?,
            returns: column(|sample| sample.target)?,
            share,
        })
    }
}

/// At most `count` runs of nearly equal length.
pub(super) fn even_parts<T>(items: &[T], count: usize) -> impl Iterator<Item = &[T]> {
    items.chunks(items.len().div_ceil(count.max(1)).max(1))
}
