//! The tensors of a circuit, with PyTorch's names and shapes.

use anyhow::Result;
use candle_core::Tensor;

use crate::network::{Init, TensorSpec, Weights};

/// Each handle is the number of a tensor. A layer's bias follows its weight.
#[derive(Clone, Copy)]
pub struct Linear(pub(super) usize);

#[derive(Clone, Copy)]
pub struct Norm(pub(super) usize);

#[derive(Clone, Copy)]
pub struct Table(pub(super) usize);

#[derive(Default)]
pub struct Blueprint {
    pub(super) specs: Vec<TensorSpec>,
    pub(super) linears: Vec<Linear>,
}

impl Blueprint {
    /// With Xavier's uniform weights and no bias at first.
    pub fn linear(&mut self, name: &str, inputs: usize, outputs: usize) -> Linear {
        self.scaled_linear(name, inputs, outputs, 1.0)
    }

    pub fn scaled_linear(
        &mut self,
        name: &str,
        inputs: usize,
        outputs: usize,
        gain: f32,
    ) -> Linear {
        let layer = TensorSpec::layer(name, vec![outputs, inputs], Init::Xavier { gain });
        let linear = Linear(self.declare(layer));
        self.linears.push(linear);
        linear
    }

    pub fn norm(&mut self, name: &str, width: usize) -> Norm {
        Norm(self.declare(TensorSpec::layer_norm(name, width)))
    }

    /// Rows to look up. A shape of one dimension is a single row.
    pub fn table(&mut self, name: &str, shape: &[usize], init: Init) -> Table {
        Table(self.declare([TensorSpec { name: name.into(), shape: shape.into(), init }]))
    }

    fn declare<const N: usize>(&mut self, specs: [TensorSpec; N]) -> usize {
        self.specs.extend(specs);
        self.specs.len() - N
    }

    /// In the order of the handles.
    pub(super) fn resolve<'a>(&self, weights: &'a Weights) -> Result<Vec<&'a Tensor>> {
        self.specs.iter().map(|spec| weights.get(&spec.name)).collect()
    }
}
