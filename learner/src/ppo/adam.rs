//! The state of Adam (Kingma and Ba, 2015). Candle's own keeps its moments private, so it can
//! neither be saved nor grown with a vocabulary.

use anyhow::Result;
use deckhand_core::nn::Weights;

/// The optimiser's state between updates.
#[derive(Clone)]
pub struct Adam {
    /// The gradient steps so far.
    pub steps: u64,
    /// Running mean of the gradient.
    pub mean: Weights,
    /// Running mean of its square.
    pub square: Weights,
}

impl Adam {
    /// With zero moments for each of `weights`.
    pub fn new(weights: &Weights) -> Result<Self> {
        let zeros = weights.map(|_, tensor| Ok(tensor.zeros_like()?))?;
        Ok(Self { steps: 0, mean: zeros.clone(), square: zeros })
    }

    /// Adds zero moments for the rows and tensors that `weights` has gained.
    pub fn grow(&mut self, weights: &Weights) -> Result<()> {
        let padded = |moments: &Weights| {
            weights.map(|name, weight| match moments.0.get(name) {
                Some(moment) => Ok(moment.pad_with_zeros(0, 0, weight.dim(0)? - moment.dim(0)?)?),
                None => Ok(weight.zeros_like()?),
            })
        };
        self.mean = padded(&self.mean)?;
        self.square = padded(&self.square)?;
        Ok(())
    }
}
