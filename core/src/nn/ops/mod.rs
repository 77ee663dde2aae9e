//! The building blocks of networks. Each has two forms: a fused one of our kernels, for the CPU,
//! and a portable one of Candle's stock operations, which CUDA runs and the tests compare the
//! first with.

mod bags;
mod embed;
mod factors;
pub(crate) mod fused;
pub(crate) mod gather;
mod input_layer;
mod input_rows;
mod layers;
mod pass;
mod places;
pub(crate) mod portable;
mod single;
mod split_rows;
#[cfg(test)]
mod tests;

use candle_core::Device;
pub use deckhand_kernels::{MatVec, instruction_set};

pub use self::embed::Embedder;
pub use self::input_layer::InputLayer;
pub use self::input_rows::{InputRows, InputSink};
pub use self::pass::{Inputs, Pass};
pub use self::places::{Places, select};
pub use self::single::{Embedding, Norm, RowWriter, columns, mat_vec};
pub use self::split_rows::SplitRows;
use super::weights::Layer;

/// Finite, because with -inf the entropy would compute 0 x -inf.
pub const MASKED: f32 = -1e9;
/// PyTorch's default.
pub const LAYER_NORM_EPSILON: f32 = 1e-5;

/// What follows a linear layer, within the same operation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Then {
    /// Its outputs stay as they are.
    Nothing,
    /// A ReLU.
    Relu,
}

/// What computes a training pass.
#[derive(Clone, Debug)]
pub enum Backend {
    /// Our own kernels, on the CPU.
    Fused,
    /// Candle's stock operations, on this device.
    Portable(Device),
}

impl Backend {
    /// Where its tensors are.
    pub fn device(&self) -> &Device {
        match self {
            Self::Fused => &Device::Cpu,
            Self::Portable(device) => device,
        }
    }
}
