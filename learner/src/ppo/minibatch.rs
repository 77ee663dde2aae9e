//! Samples laid out as tensors on the training device.

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_common::distribution::Draws;
use deckhand_common::network::{Batch, Network};

use super::advantage::Sample;

/// The three tensors are `[B]`.
pub(super) struct Minibatch {
    pub queries: Box<dyn Batch>,
    pub draws: Draws,
    pub old_log_probs: Tensor,
    pub advantages: Tensor,
    pub targets: Tensor,
}

impl Minibatch {
    pub fn new(network: &dyn Network, samples: &[Sample], device: &Device) -> Result<Self> {
        let queries: Vec<_> = samples.iter().map(|sample| &sample.step.query).collect();
        let answers: Vec<_> = samples
            .iter()
            .map(|sample| (&sample.step.query.menu, &sample.step.picks[..]))
            .collect();
        let column = |of: fn(&Sample) -> f32| Tensor::from_iter(samples.iter().map(of), device);
        Ok(Self {
            queries: network.batch(&queries, device)?,
            draws: Draws::new(&answers, device)?,
            old_log_probs: column(|sample| sample.step.log_prob)?,
            advantages: column(|sample| sample.advantage)?,
            targets: column(|sample| sample.target)?,
        })
    }
}
