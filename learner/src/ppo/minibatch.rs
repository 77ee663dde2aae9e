//! The steps of one gradient step, laid out for the backend, and their gradient.

use std::hint::black_box;

use anyhow::Result;
use deckhand_common::rollout::Transition;
use deckhand_core::distribution::Draws;
use deckhand_core::nn::ops::{Backend, Pass};
use deckhand_core::nn::{Batch, Network, Weights};

use super::Engine;
use super::advantage::{Estimate, Sample};
use super::loss::{self, LossStats, Targets};
use crate::settings::Settings;
use crate::target_policy::TargetPolicy;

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

impl<'a> Minibatch<'a> {
    pub fn new(network: &'a dyn Network, steps: &'a [Placed<'a>], engine: &'a Engine) -> Self {
        Self { network, engine, steps, shards: Vec::new(), targets: Vec::new() }
    }

    /// What `weights` make of each of its steps.
    fn estimate(&mut self, weights: &Weights) -> Result<Vec<Estimate>> {
        self.lay_out()?;
        let of_shard = |shard: &Shard| {
            let mut pass = Pass::new(&self.engine.backend).releasing_to_host();
            let outputs = shard.queries.forward(weights, &mut pass)?;
            let log_probs = shard.draws.likelihood(&outputs.scores)?.log_prob.to_vec1()?;
            let pairs = log_probs.into_iter().zip(outputs.values.to_vec1()?);
            Ok(pairs.map(|(log_prob, value)| Estimate { log_prob, value }).collect::<Vec<_>>())
        };
        Ok(self.engine.map(&self.shards, of_shard)?.concat())
    }

    /// Each shard's part of the gradient of the loss, and the terms of the loss. `samples` and
    /// `target_policies` are the whole batch's.
    pub fn gradients(
        &mut self,
        weights: &Weights,
        samples: &[Sample],
        target_policies: &[TargetPolicy],
        settings: &Settings,
        dropout_seed: u64,
    ) -> Result<(Vec<Weights>, LossStats)> {
        self.lay_out()?;
        let backend = &self.engine.backend;
        if self.targets.is_empty() {
            let of_part = |part: &[Placed]| {
                let picked: Vec<_> = part.iter().map(|&(place, _)| samples[place]).collect();
                let policies: Vec<_> =
                    part.iter().filter_map(|&(place, _)| target_policies.get(place)).collect();
                Targets::new(&picked, part.len() as f64 / self.steps.len() as f64)?
                    .with_policies(&policies)
            };
            self.targets = self.parts().map(of_part).collect::<Result<_>>()?;
        }
        let of_shard = |&((shard, targets), number): &((&Shard, &Targets), u64)| {
            let pass = Pass::new(backend).releasing_to_host();
            let mut pass = pass.with_dropout(settings.dropout as f32, dropout_seed ^ number);
            let outputs = shard.queries.forward(weights, &mut pass)?;
            let loss = loss::clipped(outputs, &shard.draws, targets, settings)?;
            Ok((pass.gradients(&loss.total, weights)?, loss.stats))
        };
        let work: Vec<_> = self.shards.iter().zip(&self.targets).zip(0..).collect();
        let (gradients, parts): (_, Vec<_>) = self.engine.map(&work, of_shard)?.into_iter().unzip();
        Ok((gradients, parts.into_iter().fold(LossStats::default(), LossStats::plus)))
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
    for minibatch in minibatches {
        for (estimate, &(place, _)) in minibatch.estimate(weights)?.into_iter().zip(minibatch.steps)
        {
            estimates[place] = estimate;
        }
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

/// At most `count` runs of nearly equal length.
pub(super) fn even_parts<T>(items: &[T], count: usize) -> impl Iterator<Item = &[T]> {
    items.chunks(part_size(items.len(), count))
}

/// The length of all those runs but the last.
pub(super) fn part_size(items: usize, count: usize) -> usize {
    items.div_ceil(count.max(1)).max(1)
}
