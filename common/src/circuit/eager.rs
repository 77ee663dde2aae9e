//! Batch-1 inference: plain vectors, and weights laid out once for each snapshot.

use anyhow::Result;
use deckhand_kernels::{self as kernels, Attention, Dense, LayerNorm};

use super::{Activation, Blueprint, HEADS, Linear, Mix, Norm, Ops, Table};
use crate::network::Weights;
use crate::ops::LAYER_NORM_EPSILON;
use crate::ops::storage::view;

/// Both lists are by the number of the tensor.
pub(super) struct Prepared {
    linears: Vec<Option<Dense>>,
    /// Empty for the weight of a linear layer.
    values: Vec<Vec<f32>>,
}

pub(super) struct Rows {
    pub values: Vec<f32>,
    width: usize,
}

impl Prepared {
    pub fn new(blueprint: &Blueprint, weights: &Weights) -> Result<Self> {
        let tensors = blueprint.resolve(weights)?;
        let mut linears: Vec<_> = tensors.iter().map(|_| None).collect();
        for &Linear(at) in &blueprint.linears {
            linears[at] = Some(Dense::new(&view(tensors[at])?, &view(tensors[at + 1])?));
        }
        let values = tensors.iter().zip(&linears).map(|(tensor, linear)| match linear {
            Some(_) => Ok(Vec::new()),
            None => Ok(view(tensor)?.to_vec()),
        });
        Ok(Self { values: values.collect::<Result<_>>()?, linears })
    }
}

impl Ops for &Prepared {
    type Rows = Rows;

    fn constant(&mut self, values: &[f32], width: usize) -> Result<Rows> {
        Ok(Rows { values: values.to_vec(), width })
    }

    fn lookup(&mut self, Table(at): Table, mix: &Mix) -> Result<Rows> {
        Ok(Rows { values: mix.apply(&self.values[at]), width: mix.width })
    }

    fn mix(&mut self, x: &Rows, mix: &Mix) -> Result<Rows> {
        Ok(Rows { values: mix.apply(&x.values), width: mix.width })
    }

    fn linear(&mut self, x: &Rows, Linear(at): Linear) -> Result<Rows> {
        let layer = self.linears[at].as_ref().expect("the handle is of this blueprint");
        Ok(Rows { values: layer.forward(&x.values), width: self.values[at + 1].len() })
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
        let parts: Vec<_> = parts.iter().map(|part| (&part.values[..], part.width)).collect();
        Ok(Rows { values: kernels::join(&parts), width: parts.iter().map(|part| part.1).sum() })
    }

    fn attend(&mut self, x: &Rows, groups: &[u32]) -> Result<Rows> {
        let width = x.width / 3;
        let [values, _] = Attention { groups, width, heads: HEADS, kept: None }.forward(&x.values);
        Ok(Rows { values, width })
    }

    fn dropout(&mut self, x: Rows) -> Result<Rows> {
        Ok(x)
    }
}
