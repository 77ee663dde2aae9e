//! Layers laid out for batch-1 inference, which runs on the stack and allocates nothing.

use std::ops::Range;

use anyhow::Result;
use candle_core::Tensor;
use deckhand_kernels::MatVec;

use super::{InputSink, Layer, fused};
use crate::nn::storage::view;

/// A linear layer, packed for one row.
pub fn mat_vec((weight, bias): Layer) -> Result<MatVec> {
    Ok(MatVec::new(&view(weight)?, &view(bias)?))
}

/// A copy of some columns of a matrix.
pub fn columns(matrix: &Tensor, ranges: &[Range<usize>]) -> Result<Vec<f32>> {
    let ((rows, width), values) = (matrix.dims2()?, view(matrix)?);
    let mut copy = Vec::with_capacity(rows * ranges.iter().map(Range::len).sum::<usize>());
    for row in values.chunks(width) {
        ranges.iter().for_each(|range| copy.extend_from_slice(&row[range.clone()]));
    }
    Ok(copy)
}

/// LayerNorm and ReLU.
pub struct Norm {
    weight: Vec<f32>,
    bias: Vec<f32>,
}

impl Norm {
    /// Copies the layer's weights.
    pub fn new((weight, bias): Layer) -> Result<Self> {
        Ok(Self { weight: weight.to_vec1()?, bias: bias.to_vec1()? })
    }

    /// In place, on one row.
    pub fn apply(&self, x: &mut [f32]) {
        fused::norm(&self.weight, &self.bias).forward(x);
    }
}

/// An embedding table.
pub struct Embedding<V = Vec<f32>> {
    values: V,
    width: usize,
}

impl Embedding {
    /// Copies the table.
    pub fn new(table: &Tensor) -> Result<Self> {
        Ok(Self { values: view(table)?.to_vec(), width: table.dim(1)? })
    }

    /// Of a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The same table, with no copy.
    pub fn borrowed(&self) -> Embedding<&[f32]> {
        Embedding::of(&self.values, self.width)
    }
}

impl<'a> Embedding<&'a [f32]> {
    /// Over rows that lie elsewhere.
    pub fn of(values: &'a [f32], width: usize) -> Self {
        Self { values, width }
    }
}

/// Builds one input row at once.
pub struct RowWriter<'a, V> {
    /// The row to fill, which starts as zeros.
    pub row: &'a mut [f32],
    /// By their numbers.
    pub tables: &'a [Embedding<V>],
}

impl<V: AsRef<[f32]>> InputSink for RowWriter<'_, V> {
    #[inline]
    fn put(&mut self, column: usize, values: &[f32]) {
        self.row[column..][..values.len()].copy_from_slice(values);
    }

    #[inline]
    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32) {
        let Embedding { values, width } = &self.tables[table];
        if token != 0 {
            let embedding = &values.as_ref()[token * width..][..*width];
            self.row[column..].iter_mut().zip(embedding).for_each(|(x, e)| *x += weight * e);
        }
    }
}
