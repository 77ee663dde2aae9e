//! Networks that are written once. A [`Circuit`] describes its forward pass in terms of [`Ops`],
//! and [`Wired`] makes a [`Network`] of it by running that on each of three implementations:
//! batch-1 inference, the fused training pass, and Candle's stock operations for CUDA.

mod blocks;
mod blueprint;
mod eager;
mod portable;
mod taped;
#[cfg(test)]
pub(crate) mod tests;

use std::sync::Arc;

use anyhow::{Result, bail};
use candle_core::{Device, Tensor};
use deckhand_kernels::Link;

pub use self::blocks::{EncoderLayer, HEADS, Residual};
pub use self::blueprint::{Blueprint, Linear, Norm, Table};
use self::eager::Prepared;
use self::portable::Portable;
use self::taped::Taped;
use crate::network::{Batch, Evaluation, Network, Outputs, Policy, Size, TensorSpec, Weights};
use crate::ops::{Backend, Pass};
use crate::query::Query;
use crate::vocabulary::Vocabulary;

pub trait Circuit: Send + Sync + Sized + 'static {
    const NAME: &str;
    const SIZE: Size;
    /// See [`Network::settings`].
    const SETTINGS: &str;
    /// Whether `run` calls `dropout` or attention, which `--dropout` acts on.
    const HAS_DROPOUT: bool = false;

    /// What the forward pass needs to know of its queries.
    type Layout: Send + Sync;

    /// Declares the layers.
    fn new(size: Size, blueprint: &mut Blueprint) -> Self;

    /// See [`Network::check`].
    fn check(query: &Query) -> Result<()>;

    /// Also returns, for each option of each query in turn, its place among the scores of `run`.
    fn lay_out(&self, queries: &[&Query]) -> Result<(Self::Layout, Vec<u32>)>;

    /// The scores, in any shape, and a value for each query.
    fn run<O: Ops>(&self, layout: &Self::Layout, ops: &mut O) -> Result<[O::Rows; 2]>;
}

/// Operations on matrices of at least one row.
pub trait Ops {
    type Rows;

    fn constant(&mut self, values: &[f32], width: usize) -> Result<Self::Rows>;

    fn lookup(&mut self, table: Table, mix: &Mix) -> Result<Self::Rows>;

    fn mix(&mut self, x: &Self::Rows, mix: &Mix) -> Result<Self::Rows>;

    fn linear(&mut self, x: &Self::Rows, layer: Linear) -> Result<Self::Rows>;

    fn norm(&mut self, x: &Self::Rows, layer: Norm) -> Result<Self::Rows>;

    fn activate(&mut self, x: Self::Rows, function: Activation) -> Result<Self::Rows>;

    fn add(&mut self, x: Self::Rows, y: &Self::Rows) -> Result<Self::Rows>;

    /// Side by side.
    fn join(&mut self, parts: &[Self::Rows]) -> Result<Self::Rows>;

    /// Self-attention within each run of rows, whose lengths are `groups`. A row of `x` is a
    /// query, a key and a value. Dropout applies to the attention weights.
    fn attend(&mut self, x: &Self::Rows, groups: &[u32]) -> Result<Self::Rows>;

    /// Does nothing except in a training pass that has dropout.
    fn dropout(&mut self, x: Self::Rows) -> Result<Self::Rows>;

    fn dense(&mut self, x: &Self::Rows, layer: Linear, then: Activation) -> Result<Self::Rows> {
        let y = self.linear(x, layer)?;
        self.activate(y, then)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Activation {
    Relu,
    /// The exact form, with erf.
    Gelu,
    Tanh,
}

/// A sparse matrix: each of its rows is a weighted sum of the rows of something else. Embedding,
/// picking, repeating and pooling are all cases of it.
#[derive(Clone)]
pub struct Mix {
    width: usize,
    rows: usize,
    links: Vec<Link>,
}

impl Mix {
    /// `width` is that of the rows to be mixed.
    pub fn new(width: usize) -> Self {
        Self { width, rows: 0, links: Vec::with_capacity(64) }
    }

    /// Starts a row of zeros.
    pub fn push_row(&mut self) -> &mut Self {
        self.rows += 1;
        self
    }

    /// Adds `weight` times row number `row` to the latest row.
    pub fn add(&mut self, row: usize, weight: f32) -> &mut Self {
        self.add_to(self.rows - 1, row, weight)
    }

    /// The same, to the earlier row `to`.
    pub fn add_to(&mut self, to: usize, row: usize, weight: f32) -> &mut Self {
        self.links.push(Link { at: (to * self.width) as u32, row: row as u32, weight });
        self
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    fn apply(&self, source: &[f32]) -> Vec<f32> {
        let mut mixed = vec![0.0; self.rows * self.width];
        deckhand_kernels::gather(&self.links, source, self.width, &mut mixed);
        mixed
    }
}

/// A circuit of one size.
pub struct Wired<C>(Arc<Parts<C>>);

struct Parts<C> {
    circuit: C,
    blueprint: Blueprint,
    size: Size,
}

impl<C: Circuit> Wired<C> {
    /// At its default size.
    pub fn network() -> Arc<dyn Network> {
        Self::of(C::SIZE)
    }

    fn of(size: Size) -> Arc<dyn Network> {
        let mut blueprint = Blueprint::default();
        let circuit = C::new(size, &mut blueprint);
        Arc::new(Self(Arc::new(Parts { circuit, blueprint, size })))
    }
}

impl<C: Circuit> Network for Wired<C> {
    fn name(&self) -> &'static str {
        C::NAME
    }

    fn size(&self) -> Option<Size> {
        Some(self.0.size)
    }

    fn resized(&self, size: Size) -> Result<Arc<dyn Network>> {
        size.check().map(|()| Self::of(size))
    }

    fn settings(&self) -> &'static str {
        C::SETTINGS
    }

    fn has_dropout(&self) -> bool {
        C::HAS_DROPOUT
    }

    fn tensors(&self, _: &Vocabulary) -> Vec<TensorSpec> {
        self.0.blueprint.specs.clone()
    }

    fn check(&self, query: &Query, _: &Vocabulary) -> Result<()> {
        C::check(query)
    }

    fn policy(&self, weights: &Weights) -> Result<Box<dyn Policy>> {
        let prepared = Prepared::new(&self.0.blueprint, weights)?;
        Ok(Box::new(Inference { parts: self.0.clone(), prepared }))
    }

    fn batch(&self, queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>> {
        let (layout, places) = self.0.circuit.lay_out(queries)?;
        let lengths = || queries.iter().map(|query| query.menu.options().len());
        let Some(longest) = lengths().max() else { bail!("a batch is empty") };
        let (mut padded, mut places) = (vec![0; queries.len() * longest], places.into_iter());
        for (row, length) in padded.chunks_mut(longest).zip(lengths()) {
            row[..length].iter_mut().zip(&mut places).for_each(|(to, place)| *to = place);
        }
        let places = Tensor::new(padded, &Device::Cpu)?;
        Ok(Box::new(Laid { parts: self.0.clone(), layout, places, backend: backend.clone() }))
    }
}

struct Inference<C> {
    parts: Arc<Parts<C>>,
    prepared: Prepared,
}

impl<C: Circuit> Policy for Inference<C> {
    fn evaluate(&self, query: &Query) -> Result<Evaluation> {
        let (layout, places) = self.parts.circuit.lay_out(&[query])?;
        let [scores, values] = self.parts.circuit.run(&layout, &mut &self.prepared)?;
        let scores = places.iter().map(|&place| scores.values[place as usize]).collect();
        Ok(Evaluation { scores, value: values.values[0] })
    }
}

struct Laid<C: Circuit> {
    parts: Arc<Parts<C>>,
    layout: C::Layout,
    /// `[B x W]`, for the longest menu `W`.
    places: Tensor,
    backend: Backend,
}

impl<C: Circuit> Batch for Laid<C> {
    fn forward(&self, weights: &Weights, pass: &mut Pass) -> Result<Outputs> {
        let Parts { circuit, blueprint, .. } = &*self.parts;
        let tensors = blueprint.resolve(weights)?;
        let [scores, values] = match &self.backend {
            Backend::Fused => {
                circuit.run(&self.layout, &mut Taped { tensors, pass })?.map(|rows| rows.tensor)
            }
            Backend::Portable(device) => {
                circuit.run(&self.layout, &mut Portable { tensors, pass, device })?
            }
        };
        let values = pass.release(values)?.flatten_all()?;
        let places = self.places.to_device(values.device())?;
        let scores = pass.release(scores)?.flatten_all()?.index_select(&places, 0)?;
        Ok(Outputs { scores: scores.reshape((values.dim(0)?, ()))?, values })
    }
}
