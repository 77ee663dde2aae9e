//! The layers of a [`Pass`], each in the form that its backend runs.

use anyhow::Result;
use candle_core::Tensor;

use super::{Inputs, Layer, Pass, Then, fused, portable};

impl Pass {
    /// `x` is `[B, in]`, and the weight `[out, in]`.
    pub fn linear(&mut self, x: &Tensor, layer: Layer, inputs: Inputs) -> Result<Tensor> {
        if self.fused {
            return fused::linear(self, x, layer, inputs, Then::Nothing);
        }
        portable::linear(self, x, layer)
    }

    /// A linear layer and a ReLU.
    pub fn linear_relu(&mut self, x: &Tensor, layer: Layer) -> Result<Tensor> {
        if self.fused {
            return fused::linear(self, x, layer, Inputs::Dense, Then::Relu);
        }
        let y = portable::linear(self, x, layer)?;
        portable::relu(self, &y)
    }

    /// A LayerNorm and a ReLU.
    pub fn layer_norm_relu(&mut self, x: &Tensor, layer: Layer) -> Result<Tensor> {
        if self.fused {
            return fused::layer_norm_relu(self, x, layer);
        }
        let y = portable::layer_norm(self, x, layer)?;
        portable::relu(self, &y)
    }
}
