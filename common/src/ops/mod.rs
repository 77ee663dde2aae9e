//! The building blocks of networks.

mod embed;
mod matvec;

use anyhow::Result;
use candle_core::Tensor;

pub use self::embed::{Embedder, InputRows, InputSink, RowWriter};
pub use self::matvec::MatVec;

pub const LAYER_NORM_EPSILON: f32 = 1e-5;

/// `x` is `[B, in]`; the layer is PyTorch's `(weight [out, in], bias [out])`.
pub fn linear(x: &Tensor, (weight, bias): (&Tensor, &Tensor)) -> Result<Tensor> {
    Ok(x.matmul(&weight.t()?)?.broadcast_add(bias)?)
}

/// Built from plain ops: Candle's fused LayerNorm has no backward pass, and silently freezes
/// every layer before it.
pub fn layer_norm_relu(x: &Tensor, (weight, bias): (&Tensor, &Tensor)) -> Result<Tensor> {
    Ok(candle_nn::ops::layer_norm_slow(x, weight, bias, LAYER_NORM_EPSILON)?.relu()?)
}
