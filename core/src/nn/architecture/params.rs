//! The tensors of an architecture, with PyTorch's names and shapes.

use anyhow::Result;
use candle_core::Tensor;

use crate::nn::{Init, TensorSpec, Weights};
use crate::vocabulary::Vocabulary;

/// The handle of a linear layer: the number of its weight, which its bias follows.
#[derive(Clone, Copy)]
pub struct Linear(pub(super) usize);

/// The handle of a LayerNorm.
#[derive(Clone, Copy)]
pub struct Norm(pub(super) usize);

/// The handle of an embedding table.
#[derive(Clone, Copy)]
pub struct EmbeddingId(pub(super) usize);

/// Collects the tensors that an architecture declares, and gives it a handle for each layer.
#[derive(Default)]
pub struct ParamBuilder {
    specs: Vec<TensorSpec>,
    /// Each growing table, with its list of the vocabulary.
    growing: Vec<(EmbeddingId, usize)>,
    pub(super) linears: Vec<Linear>,
}

impl ParamBuilder {
    /// With Xavier's uniform weights and a bias of zero at first.
    pub fn linear(&mut self, name: &str, inputs: usize, outputs: usize) -> Linear {
        self.scaled_linear(name, inputs, outputs, 1.0)
    }

    /// The same, with its first weights multiplied by `gain`.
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

    /// A LayerNorm over rows of this width.
    pub fn norm(&mut self, name: &str, width: usize) -> Norm {
        Norm(self.declare(TensorSpec::layer_norm(name, width)))
    }

    /// Rows to look up. A shape of one dimension is a single row.
    pub fn table(&mut self, name: &str, shape: &[usize], init: Init) -> EmbeddingId {
        EmbeddingId(self.declare([TensorSpec { name: name.into(), shape: shape.into(), init }]))
    }

    /// A row for each id in this list of the game's vocabulary. It grows as the learner meets new ids;
    /// look it up with [`super::SparseMatrix::add_token`].
    pub fn growing_table(
        &mut self,
        name: &str,
        list: usize,
        width: usize,
        std: f32,
    ) -> EmbeddingId {
        let table = EmbeddingId(self.declare([TensorSpec::embedding(name, 1, width, std)]));
        self.growing.push((table, list));
        table
    }

    pub(super) fn specs_for(&self, vocabulary: &Vocabulary) -> Vec<TensorSpec> {
        let mut specs = self.specs.clone();
        for &(EmbeddingId(at), list) in &self.growing {
            specs[at].shape[0] = vocabulary.rows(list);
        }
        specs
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
