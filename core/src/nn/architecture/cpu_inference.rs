//! Batch-1 inference: pooled vectors, and weights laid out once for each snapshot.

use anyhow::Result;
use deckhand_kernels::{self as kernels, Attention, Dense, LayerNorm};

use super::{
    Activation, Buffer, EmbeddingId, HEADS, Linear, Norm, Ops, ParamBuilder, SparseMatrix,
};
use crate::nn::Weights;
use crate::nn::ops::LAYER_NORM_EPSILON;
use crate::nn::storage::view;

/// Both lists are by the number of the tensor.
pub(super) struct CpuInference {
    linears: Vec<Option<Dense>>,
    /// Empty for the weight of a linear layer.
    values: Vec<Vec<f32>>,
}

pub(super) struct Rows {
    pub values: Buffer<f32>,
    width: usize,
}

impl Rows {
    fn count(&self) -> usize {
        self.values.len() / self.width
    }
}

fn product(matrix: &SparseMatrix, source: &[f32]) -> Rows {
    let mut values = Buffer::zeros(matrix.rows * matrix.width);
    matrix.apply(source, &mut values);
    Rows { values, width: matrix.width }
}

impl CpuInference {
    pub fn new(params: &ParamBuilder, weights: &Weights) -> Result<Self> {
        let tensors = params.resolve(weights)?;
        let mut linears: Vec<_> = tensors.iter().map(|_| None).collect();
        for &Linear(at) in &params.linears {
            linears[at] = Some(Dense::new(&view(tensors[at])?, &view(tensors[at + 1])?));
        }
        let values = tensors.iter().zip(&linears).map(|(tensor, linear)| match linear {
            Some(_) => Ok(Vec::new()),
            None => Ok(view(tensor)?.to_vec()),
        });
        Ok(Self { values: values.collect::<Result<_>>()?, linears })
    }
}

impl Ops for &CpuInference {
    type Rows = Rows;

    fn constant(&mut self, values: &[f32], width: usize) -> Result<Rows> {
        Ok(Rows { values: values.iter().copied().collect(), width })
    }

    fn lookup(&mut self, EmbeddingId(at): EmbeddingId, mix: &SparseMatrix) -> Result<Rows> {
        Ok(product(mix, &self.values[at]))
    }

    fn mix(&mut self, x: &Rows, mix: &SparseMatrix) -> Result<Rows> {
        Ok(product(mix, &x.values))
    }

    fn linear(&mut self, x: &Rows, Linear(at): Linear) -> Result<Rows> {
        let layer = self.linears[at].as_ref().expect("the handle is of this params");
        let width = self.values[at + 1].len();
        let mut values = Buffer::zeros(x.count() * width);
        layer.forward_into(&x.values, &mut values);
        Ok(Rows { values, width })
    }

    fn norm(&mut self, x: &Rows, Norm(at): Norm) -> Result<Rows> {
        let (weight, bias, mut values) = (&self.values[at], &self.values[at + 1], x.values.clone());
        LayerNorm { weight, bias, epsilon: LAYER_NORM_EPSILON }.forward(&mut values);
        Ok(Rows { values, width: x.width })
    }

    fn activate(&mut self, mut x: Rows, function: Activation) -> Result<Rows> {
        match function {
            Activation::Relu => kernels::relu(&mut x.values),
            Activation::Gelu => kernels::gelu(&mut x.values),
            Activation::Tanh => x.values.iter_mut().for_each(|x| *x = x.tanh()),
        }
        Ok(x)
    }

    fn add(&mut self, mut x: Rows, y: &Rows) -> Result<Rows> {
        kernels::add(&mut x.values, &y.values);
        Ok(x)
    }

    fn join(&mut self, parts: &[Rows]) -> Result<Rows> {
        let mut values = Buffer::new();
        for row in 0..parts.first().map_or(0, Rows::count) {
            for part in parts {
                values.extend_from_slice(&part.values[row * part.width..][..part.width]);
            }
        }
        Ok(Rows { values, width: parts.iter().map(|part| part.width).sum() })
    }

    fn attend(&mut self, x: &Rows, groups: &[u32]) -> Result<Rows> {
        let width = x.width / 3;
        let attention = Attention { groups, width, heads: HEADS, kept: None };
        let mut values = Buffer::zeros(x.count() * width);
        let mut weights = Buffer::zeros(attention.weight_count());
        attention.forward_into(&x.values, &mut values, &mut weights, &mut Buffer::new());
        Ok(Rows { values, width })
    }

    fn dropout(&mut self, x: Rows) -> Result<Rows> {
        Ok(x)
    }
}
