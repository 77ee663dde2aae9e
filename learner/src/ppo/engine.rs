//! Where and how wide an update runs.

use anyhow::Result;
use deckhand_core::nn::ops::Backend;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tracing::info;

use crate::settings::Settings;

/// A shard is the samples of one pass. Above this, its activations outgrow a core's cache; below
/// that, the work on the weights, which every pass repeats, outweighs the work on the samples.
const LARGEST_SHARD: usize = 256;
/// A thread gets no fewer samples of a minibatch than this.
pub const SMALLEST_SHARD: usize = 64;

/// What computes gradients: a backend, and the threads that share its work.
pub struct Engine {
    /// The CPU's kernels, or a device.
    pub backend: Backend,
    /// `None` works on the calling thread.
    pool: Option<ThreadPool>,
    on_pass: Option<Box<dyn Fn() -> Result<()> + Send + Sync>>,
}

impl Engine {
    /// The CPU, on the calling thread.
    pub const SINGLE: Self = Self { backend: Backend::Fused, pool: None, on_pass: None };

    /// `threads` applies to the fused backend alone.
    pub fn new(backend: Backend, threads: usize) -> Result<Self> {
        let builder =
            ThreadPoolBuilder::new().num_threads(threads).thread_name(|n| format!("ppo-{n}"));
        let is_parallel = threads > 1 && matches!(backend, Backend::Fused);
        Ok(Self { backend, pool: is_parallel.then(|| builder.build()).transpose()?, on_pass: None })
    }

    /// Calls `listener` at each pass over a minibatch, which tells a long update from a hung one.
    /// Its error ends the update.
    pub(crate) fn on_pass(self, listener: impl Fn() -> Result<()> + Send + Sync + 'static) -> Self {
        Self { on_pass: Some(Box::new(listener)), ..self }
    }

    pub(crate) fn log_sizes(&self, &Settings { batch_steps, minibatch_steps, .. }: &Settings) {
        info!("updates take {batch_steps} steps, in minibatches of {minibatch_steps}");
        let (threads, fed) = (self.threads(), self.shards(minibatch_steps));
        if fed < threads {
            let needed = threads * SMALLEST_SHARD;
            info!(
                "that gives work to {fed} of {threads} threads; all need --minibatch-steps {needed}"
            );
        }
    }

    fn threads(&self) -> usize {
        self.pool.as_ref().map_or(1, ThreadPool::current_num_threads)
    }

    /// How many shards to cut a minibatch into.
    pub(super) fn shards(&self, samples: usize) -> usize {
        match self.backend {
            Backend::Fused => self
                .threads()
                .min(samples / SMALLEST_SHARD)
                .max((samples + LARGEST_SHARD / 2) / LARGEST_SHARD)
                .max(1),
            Backend::Portable(_) => 1,
        }
    }

    /// One pass, with an item for each shard.
    pub(crate) fn map<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        self.on_pass.iter().try_for_each(|listener| listener())?;
        self.spread(items.iter().collect(), work).into_iter().collect()
    }

    /// Keeps the order, so that the result does not depend on which thread finishes first.
    pub(super) fn spread<T: Send, R: Send>(
        &self,
        items: Vec<T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        match &self.pool {
            Some(pool) if items.len() > 1 => {
                pool.install(|| items.into_par_iter().map(&work).collect())
            }
            _ => items.into_iter().map(work).collect(),
        }
    }

    /// Moves `work` to one of the threads, so that it wakes the others without waiting itself.
    pub(crate) fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}
