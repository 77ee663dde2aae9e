//! Input rows that mix plain numbers with weighted sums of embeddings.
//!
//! A slot is one lookup of weight 1; a masked mean pool is `n` lookups of weight `1 / n` into the
//! same columns. Token 0 is skipped, which pins row 0: it adds nothing and gets no gradient.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_kernels::{self as kernels, Link};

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
    width: usize,
    plain: Vec<f32>,
    /// Each table's width and lookups.
    tables: Vec<(usize, Vec<Link>)>,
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

    fn rows(&self) -> usize {
        self.plain.len() / self.width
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
            Form::Portable(bags) => bags.forward(tables),
        }
    }
}

fn gather_and_pool(inputs: Arc<InputRows>, pass: &mut Pass, tables: &[&Tensor]) -> Result<Tensor> {
    let mut rows = inputs.plain.clone();
    for (table, (width, links)) in tables.iter().zip(&inputs.tables) {
        kernels::gather(links, &view(table)?, *width, &mut rows);
    }
    let rows = Tensor::from_vec(rows, (inputs.rows(), inputs.width), &Device::Cpu)?;
    let shapes: Vec<_> = tables.iter().map(|table| table.shape().clone()).collect();
    Ok(pass.record(tables, rows, move |gradient| {
        let gradient = view(gradient)?;
        let of_tables = shapes.into_iter().zip(&inputs.tables).map(|(shape, (width, links))| {
            let mut sums = vec![0.0; shape.elem_count()];
            kernels::scatter(links, &gradient, *width, &mut sums);
            Ok(Tensor::from_vec(sums, shape, &Device::Cpu)?)
        });
        of_tables.collect()
    }))
}

/// Lookups as a matmul over the tokens that the batch uses, whose backward pass, unlike that of a
/// gather, is parallel on a GPU.
struct Bags {
    plain: Tensor,
    bags: Vec<Bag>,
    /// Where the bags' outputs go, in order.
    columns: Tensor,
}

struct Bag {
    table: usize,
    /// `[U]`: the rows of the table that the batch uses.
    tokens: Tensor,
    /// `[B x slots, U]`: how much of each goes into each slot.
    mix: Tensor,
}

impl Bags {
    fn new(inputs: InputRows, device: &Device) -> Result<Self> {
        let (rows, row_width) = (inputs.rows(), inputs.width as u32);
        let (mut bags, mut columns) = (Vec::new(), Vec::new());
        for (table, (width, links)) in inputs.tables.iter().enumerate() {
            if links.is_empty() {
                continue;
            }
            let slots = ranks(links.iter().map(|link| link.at % row_width));
            let tokens = ranks(links.iter().map(|link| link.row));
            let mut mix = vec![0f32; rows * slots.len() * tokens.len()];
            for link in links {
                let (row, column) = (link.at / row_width, link.at % row_width);
                let slot = row as usize * slots.len() + slots[&column];
                mix[slot * tokens.len() + tokens[&link.row]] += link.weight;
            }
            columns.extend(slots.keys().flat_map(|&first| first..first + *width as u32));
            bags.push(Bag {
                table,
                mix: Tensor::from_vec(mix, (rows * slots.len(), tokens.len()), device)?,
                tokens: Tensor::from_iter(tokens.into_keys(), device)?,
            });
        }
        let plain = Tensor::from_vec(inputs.plain, (rows, inputs.width), device)?;
        Ok(Self { plain, bags, columns: Tensor::from_iter(columns, device)? })
    }

    fn forward(&self, tables: &[&Tensor]) -> Result<Tensor> {
        if self.bags.is_empty() {
            return Ok(self.plain.clone());
        }
        let rows = self.plain.dim(0)?;
        let embed = |bag: &Bag| {
            bag.mix.matmul(&tables[bag.table].index_select(&bag.tokens, 0)?)?.reshape((rows, ()))
        };
        let embedded = self.bags.iter().map(embed).collect::<candle_core::Result<Vec<_>>>()?;
        Ok(self.plain.index_add(&self.columns, &Tensor::cat(&embedded, 1)?.contiguous()?, 1)?)
    }
}

/// Each distinct value with its place in sorted order.
fn ranks(values: impl Iterator<Item = u32>) -> BTreeMap<u32, usize> {
    values.collect::<BTreeSet<_>>().into_iter().zip(0..).collect()
}
