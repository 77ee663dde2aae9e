//! The building blocks of networks. Each has two forms: a fused one of our kernels, for the CPU,
//! and a portable one of Candle's stock operations, which CUDA runs and the tests compare the
//! first with.

mod bags;
mod embed;
mod factors;
pub(crate) mod fused;
pub(crate) mod gather;
pub(crate) mod input_layer;
mod pass;
pub(crate) mod portable;
mod single;
pub mod storage;
#[cfg(test)]
mod tests;

use candle_core::Device;
pub use deckhand_kernels::{MatVec, instruction_set};

pub use self::embed::{Embedder, InputRows, InputSink};
pub use self::pass::{Inputs, Pass};
pub(crate) use self::single::columns;
pub use self::single::{Norm, RowWriter, Table, mat_vec};

pub const LAYER_NORM_EPSILON: f32 = 1e-5;

/// PyTorch's `.weight` and `.bias`.
pub type Layer<'a> = (&'a candle_core::Tensor, &'a candle_core::Tensor);

#[derive(Clone, Debug)]
pub enum Backend {
    Fused,
    Portable(Device),
}

impl Backend {
    pub fn device(&self) -> &Device {
        match self {
            Self::Fused => &Device::Cpu,
            Self::Portable(device) => device,
        }
    }
}
