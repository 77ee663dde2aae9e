//! A network's tensors, and how each is first filled.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use candle_core::Tensor;

use super::storage::view;

/// PyTorch's `.weight` and `.bias`.
pub type Layer<'a> = (&'a Tensor, &'a Tensor);

/// Tensors by name. Ordered, so that sums over them are reproducible.
#[derive(Clone, Debug, Default)]
pub struct Weights(pub BTreeMap<String, Tensor>);

impl Weights {
    /// Fails if there is no such tensor.
    pub fn get(&self, name: &str) -> Result<&Tensor> {
        self.0.get(name).with_context(|| format!("tensor `{name}` is missing"))
    }

    /// The `.weight` and `.bias` of a layer.
    pub fn layer(&self, name: &str) -> Result<Layer<'_>> {
        Ok((self.get(&format!("{name}.weight"))?, self.get(&format!("{name}.bias"))?))
    }

    /// On the CPU: the first tensor that holds a NaN or an infinity.
    pub fn non_finite(&self) -> Result<Option<&str>> {
        for (name, tensor) in &self.0 {
            if !deckhand_kernels::all_finite(&view(&tensor.contiguous()?)?) {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    /// A new set with the same names.
    pub fn map(&self, mut each: impl FnMut(&str, &Tensor) -> Result<Tensor>) -> Result<Self> {
        let mapped = self.0.iter().map(|(name, tensor)| Ok((name.clone(), each(name, tensor)?)));
        mapped.collect::<Result<_>>().map(Self)
    }
}

/// A tensor that a network needs.
#[derive(Clone, Debug)]
pub struct TensorSpec {
    /// As in the model file.
    pub name: String,
    /// As PyTorch would have it.
    pub shape: Vec<usize>,
    /// Its first values.
    pub init: Init,
}

/// How a tensor is first filled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Init {
    /// With one value.
    Constant(f32),
    /// With orthogonal rows or columns.
    Orthogonal {
        /// Their length.
        gain: f32,
    },
    /// Normal rows below a zero row 0. Grows with the vocabulary.
    Embedding {
        /// The standard deviation.
        std: f32,
    },
    /// Uniform, within `gain * sqrt(6 / (inputs + outputs))` of 0.
    Xavier {
        /// Multiplies the bound.
        gain: f32,
    },
    /// The last `blank_rows` are zero.
    Normal {
        /// The standard deviation.
        std: f32,
        /// How many rows at the end are zero.
        blank_rows: usize,
    },
}

impl TensorSpec {
    /// A table whose row 0 is the unknown id.
    pub fn embedding(name: &str, rows: usize, width: usize, std: f32) -> Self {
        Self { name: name.into(), shape: vec![rows, width], init: Init::Embedding { std } }
    }

    /// The `.weight` and `.bias` of an orthogonal linear layer.
    pub fn linear(name: &str, inputs: usize, outputs: usize, gain: f32) -> [Self; 2] {
        Self::layer(name, vec![outputs, inputs], Init::Orthogonal { gain })
    }

    /// The `.weight` and `.bias` of a LayerNorm.
    pub fn layer_norm(name: &str, width: usize) -> [Self; 2] {
        Self::layer(name, vec![width], Init::Constant(1.0))
    }

    pub(crate) fn layer(name: &str, shape: Vec<usize>, init: Init) -> [Self; 2] {
        let bias =
            Self { name: format!("{name}.bias"), shape: vec![shape[0]], init: Init::Constant(0.0) };
        [Self { name: format!("{name}.weight"), shape, init }, bias]
    }
}
