//! Named tensors laid end to end in one, so that an operation on all of them is a single one.

use anyhow::Result;
use candle_core::{Device, Shape, Tensor};
use deckhand_core::nn::Weights;

/// The names and shapes, in order.
pub(super) struct Layout(Vec<(String, Shape)>);

impl Layout {
    /// For those of `weights` whose name is wanted.
    pub fn of(weights: &Weights, is_wanted: impl Fn(&str) -> bool) -> Self {
        let wanted = weights.0.iter().filter(|(name, _)| is_wanted(name));
        Self(wanted.map(|(name, tensor)| (name.clone(), tensor.shape().clone())).collect())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| &name[..])
    }

    /// A copy of its tensors in `weights`, on `device`.
    pub fn join(&self, weights: &Weights, device: &Device) -> Result<Tensor> {
        let parts = self.names().map(|name| Ok(weights.get(name)?.detach().flatten_all()?));
        let flat = match &parts.collect::<Result<Vec<_>>>()?[..] {
            // `cat` would share it.
            [only] => only.force_contiguous()?,
            parts => Tensor::cat(parts, 0)?,
        };
        Ok(flat.to_device(device)?)
    }

    /// `rest`, with views of `flat` in place of the tensors that it holds.
    pub fn split(&self, flat: &Tensor, rest: &Weights) -> Result<Weights> {
        let (mut weights, mut first) = (rest.clone(), 0);
        for (name, shape) in &self.0 {
            weights
                .0
                .insert(name.clone(), flat.narrow(0, first, shape.elem_count())?.reshape(shape)?);
            first += shape.elem_count();
        }
        Ok(weights)
    }
}
