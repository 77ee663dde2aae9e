//! The samples of one gradient step, laid out for the backend, and their gradient.

use anyhow::{Context, Result};
use candle_core::Tensor;
use deckhand_common::distribution::Draws;
use deckhand_common::network::{Batch, Network, Weights};
use deckhand_common::ops::storage::add_to;
use deckhand_common::ops::{Backend, Pass};

use super::advantage::Sample;
use super::{Engine, loss};
use crate::settings::Settings;

pub(super) struct Minibatch(Vec<Shard>);

/// The part of a minibatch that one pass takes. The three tensors are `[B]`.
pub(super) struct Shard {
    pub queries: Box<dyn Batch>,
    pub draws: Draws,
    pub old_log_probs: Tensor,
    pub advantages: Tensor,
    pub targets: Tensor,
    /// Of the minibatch's samples.
    pub share: f64,
}

impl Minibatch {
    pub fn new(network: &dyn Network, samples: &[Sample], engine: &Engine) -> Result<Self> {
        let parts: Vec<_> = even_parts(samples, engine.shards(samples.len())).collect();
        let shard = |part: &&[Sample]| {
            Shard::new(network, part, part.len() as f64 / samples.len() as f64, &engine.backend)
        };
        engine.map(&parts, shard).map(Self)
    }

    /// The gradient of the loss, and [`loss::Loss::readings`].
    pub fn gradients(
        &self,
        weights: &Weights,
        settings: &Settings,
        engine: &Engine,
    ) -> Result<(Weights, Tensor)> {
        let of_shard = |shard: &Shard| {
            let mut pass = Pass::new(&engine.backend);
            let loss = loss::clipped(shard, shard.queries.forward(weights, &mut pass)?, settings)?;
            Ok((pass.gradients(&loss.total, weights)?, loss.readings))
        };
        let mut shards = engine.map(&self.0, of_shard)?.into_iter();
        let (sums, mut readings) = shards.next().context("a minibatch is empty")?;
        for (gradients, more) in shards {
            sums.0.values().zip(gradients.0.values()).try_for_each(|(sum, g)| add_to(sum, g))?;
            readings = (readings + more)?;
        }
        Ok((sums, readings))
    }
}

impl Shard {
    pub fn new(
        network: &dyn Network,
        samples: &[Sample],
        share: f64,
        backend: &Backend,
    ) -> Result<Self> {
        let queries: Vec<_> = samples.iter().map(|sample| &sample.step.query).collect();
        let answers: Vec<_> = samples
            .iter()
            .map(|sample| (&sample.step.query.menu, &sample.step.picks[..]))
            .collect();
        let column =
            |of: fn(&Sample) -> f32| Tensor::from_iter(samples.iter().map(of), backend.device());
        Ok(Self {
            queries: network.batch(&queries, backend)?,
            draws: Draws::new(&answers, backend)?,
            old_log_probs: column(|sample| sample.step.log_prob)?,
            advantages: column(|sample| sample.advantage)?,
            targets: column(|sample| sample.target)?,
            share,
        })
    }
}

/// At most `count` runs of nearly equal length.
pub(super) fn even_parts<T>(items: &[T], count: usize) -> impl Iterator<Item = &[T]> {
    items.chunks(items.len().div_ceil(count.max(1)).max(1))
}
