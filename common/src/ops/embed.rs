//! Input rows that mix plain numbers with weighted sums of embeddings.
//!
//! A slot is one lookup of weight 1; a masked mean pool is `n` lookups of weight `1 / n` into the
//! same columns. Token 0 is skipped, which pins row 0: it adds nothing and gets no gradient.

use std::sync::Arc;

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_kernels::{self as kernels, Link};

use super::bags::Bags;
use super::storage::view;
use super::{Backend, Pass};

/// Where a network writes one input row.
pub trait InputSink {
    /// Sets the columns from `column` on.
    fn put(&mut self, column: usize, values: &[f32]);

    /// Adds `weight` times a row of table number `table` to the columns from `column` on.
    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32);
}

/// Records the rows of a batch, to be built from whatever the tables hold at each pass.
pub struct InputRows {
    pub(super) width: usize,
    pub(super) plain: Vec<f32>,
    /// Each table's width and lookups.
    pub(super) tables: Vec<(usize, Vec<Link>)>,
}

impl InputRows {
    /// `rows` is how many to make room for, and `tables` the width of each table.
    pub fn new(rows: usize, width: usize, tables: &[usize]) -> Self {
        let tables = tables.iter().map(|&width| (width, Vec::new())).collect();
        Self { width, plain: Vec::with_capacity(rows * width), tables }
    }

    /// Starts a row of zeros, which the sink then writes to.
    pub fn push_row(&mut self) {
        self.plain.resize(self.plain.len() + self.width, 0.0);
    }

    pub fn upload(self, backend: &Backend) -> Result<Embedder> {
        Ok(Embedder(match backend {
            Backend::Fused => Form::Fused(Arc::new(self)),
            Backend::Portable(device) => Form::Portable(Bags::new(self, device)?),
        }))
    }

    pub fn rows(&self) -> usize {
        self.plain.len() / self.width
    }

    /// The number, width and lookups of each table that is read.
    pub(super) fn lookups(&self) -> impl Iterator<Item = (usize, usize, &[Link])> {
        let tables = self.tables.iter().enumerate().filter(|(_, (_, links))| !links.is_empty());
        tables.map(|(table, (width, links))| (table, *width, &links[..]))
    }
}

impl InputSink for InputRows {
    #[inline]
    fn put(&mut self, column: usize, values: &[f32]) {
        let row = self.plain.len() - self.width;
        self.plain[row + column..][..values.len()].copy_from_slice(values);
    }

    #[inline]
    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32) {
        if token != 0 {
            let at = (self.plain.len() - self.width + column) as u32;
            self.tables[table].1.push(Link { at, row: token as u32, weight });
        }
    }
}

/// [`InputRows`], ready for a backend.
pub struct Embedder(Form);

enum Form {
    Fused(Arc<InputRows>),
    Portable(Bags),
}

impl Embedder {
    /// `[B, width]`, differentiable in `tables`.
    pub fn forward(&self, pass: &mut Pass, tables: &[&Tensor]) -> Result<Tensor> {
        match &self.0 {
            Form::Fused(inputs) => gather_and_pool(inputs.clone(), pass, tables),
            Form::Portable(bags) => bags.forward(pass, tables),
        }
    }
}

fn gather_and_pool(inputs: Arc<InputRows>, pass: &mut Pass, tables: &[&Tensor]) -> Result<Tensor> {
    let mut rows = inputs.plain.clone();
    for (table, width, links) in inputs.lookups() {
        kernels::gather(links, &view(tables[table])?, width, &mut rows);
    }
    let rows = Tensor::from_vec(rows, (inputs.rows(), inputs.width), &Device::Cpu)?;
    let read: Vec<_> = inputs.lookups().map(|(table, ..)| tables[table]).collect();
    let shapes: Vec<_> = read.iter().map(|table| table.shape().clone()).collect();
    Ok(pass.record(&read, rows, move |gradient| {
        let gradient = view(gradient)?;
        let of_tables =
            shapes.into_iter().zip(inputs.lookups()).map(|(shape, (_, width, links))| {
                let mut sums = vec![0.0; shape.elem_count()];
                kernels::scatter(links, &gradient, width, &mut sums);
                Ok(Tensor::from_vec(sums, shape, &Device::Cpu)?)
            });
        of_tables.collect()
    }))
}
