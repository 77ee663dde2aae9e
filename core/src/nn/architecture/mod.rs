//! The way to write a network. An [`Architecture`] states its forward pass once, in terms of [`Ops`].
//! [`BuiltNetwork`] runs that as batch-1 inference, as the fused training pass on the CPU, and in
//! Candle's stock operations for CUDA. `envs/src/nim/network.rs` is a small one to copy.

mod blocks;
mod buffer;
mod built;
mod cpu_inference;
mod cpu_training;
mod params;
mod portable;
mod sparse;

use anyhow::Result;

pub use self::blocks::{EncoderLayer, HEADS, Residual};
pub use self::buffer::{Buffer, Pooled};
pub use self::built::BuiltNetwork;
pub use self::params::{EmbeddingId, Linear, Norm, ParamBuilder};
pub use self::sparse::SparseMatrix;
use crate::nn::Size;
use crate::query::Query;
use crate::vocabulary::Vocabulary;

/// The layers and the forward pass of a network. If its layout is made of [`SparseMatrix`]es and
/// [`Buffer`]s, its inference allocates nothing.
pub trait Architecture: Send + Sync + Sized + 'static {
    /// What `--net` and model files call it.
    const NAME: &str;
    /// Its default size.
    const SIZE: Size;
    /// See [`super::Network::settings`].
    const SETTINGS: &str;

    /// What the forward pass needs to know of its queries.
    type Layout: Send + Sync;

    /// Declares the layers.
    fn new(size: Size, params: &mut ParamBuilder) -> Self;

    /// See [`super::Network::check`].
    fn check(query: &Query) -> Result<()>;

    /// For an architecture with growing tables: refuses a token that has no row yet.
    fn check_tokens(_query: &Query, _vocabulary: &Vocabulary) -> Result<()> {
        Ok(())
    }

    /// Turns queries into the inputs of `run`.
    ///
    /// Also returns, for each option of each query in turn, its place among the scores of `run`.
    fn lay_out(&self, queries: &[&Query]) -> Result<(Self::Layout, Vec<u32>)>;

    /// The scores, in any shape, and a value for each query.
    fn run<O: Ops>(&self, layout: &Self::Layout, ops: &mut O) -> Result<[O::Rows; 2]>;
}

/// Operations on matrices of at least one row.
pub trait Ops {
    /// A matrix, in the form of the pass that is running.
    type Rows;

    /// Plain inputs, as rows of this width.
    fn constant(&mut self, values: &[f32], width: usize) -> Result<Self::Rows>;

    /// `mix` times an embedding table.
    fn lookup(&mut self, table: EmbeddingId, mix: &SparseMatrix) -> Result<Self::Rows>;

    /// `mix` times `x`.
    fn mix(&mut self, x: &Self::Rows, mix: &SparseMatrix) -> Result<Self::Rows>;

    /// A linear layer on each row.
    fn linear(&mut self, x: &Self::Rows, layer: Linear) -> Result<Self::Rows>;

    /// LayerNorm on each row.
    fn norm(&mut self, x: &Self::Rows, layer: Norm) -> Result<Self::Rows>;

    /// An activation on each element.
    fn activate(&mut self, x: Self::Rows, function: Activation) -> Result<Self::Rows>;

    /// The sum of two matrices of one shape.
    fn add(&mut self, x: Self::Rows, y: &Self::Rows) -> Result<Self::Rows>;

    /// Side by side.
    fn join(&mut self, parts: &[Self::Rows]) -> Result<Self::Rows>;

    /// Self-attention within each run of rows, whose lengths are `groups`. A row of `x` is a
    /// query, a key and a value. Dropout applies to the attention weights.
    fn attend(&mut self, x: &Self::Rows, groups: &[u32]) -> Result<Self::Rows>;

    /// Does nothing except in a training pass that has dropout.
    fn dropout(&mut self, x: Self::Rows) -> Result<Self::Rows>;

    /// Some outputs of a linear layer, as a column. Each row of `cells`, whose width is 1, takes one:
    /// that of row `r` and output `k` is `r * outputs + k`.
    fn linear_at(
        &mut self,
        x: &Self::Rows,
        layer: Linear,
        cells: &SparseMatrix,
    ) -> Result<Self::Rows> {
        let all = self.linear(x, layer)?;
        self.mix(&all, cells)
    }

    /// A linear layer and its activation.
    fn dense(&mut self, x: &Self::Rows, layer: Linear, then: Activation) -> Result<Self::Rows> {
        let y = self.linear(x, layer)?;
        self.activate(y, then)
    }
}

/// A function applied to each element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Activation {
    /// `max(x, 0)`.
    Relu,
    /// The exact form, with erf.
    Gelu,
    /// Keeps a value between -1 and 1.
    Tanh,
}
