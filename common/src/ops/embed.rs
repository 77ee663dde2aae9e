//! Input rows that mix plain numbers with weighted sums of embeddings.
//!
//! A slot is one lookup of weight 1; a masked mean pool is `n` lookups of weight `1 / n` into the
//! same columns. Token 0 is skipped, which pins row 0: it adds nothing and gets no gradient.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use candle_core::{Device, Tensor};

/// Where a network writes one input row.
pub trait InputSink {
    /// Sets the columns from `column` on.
    fn put(&mut self, column: usize, values: &[f32]);

    /// Adds `weight` times a row of table number `table` to the columns from `column` on.
    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32);
}

/// Builds one row at once from tables in memory, for inference.
pub struct RowWriter<'a> {
    pub row: &'a mut [f32],
    /// Each table's values and width.
    pub tables: &'a [(Vec<f32>, usize)],
}

impl InputSink for RowWriter<'_> {
    fn put(&mut self, column: usize, values: &[f32]) {
        self.row[column..][..values.len()].copy_from_slice(values);
    }

    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32) {
        let (values, width) = &self.tables[table];
        if token != 0 {
            let embedding = &values[token * width..][..*width];
            self.row[column..].iter_mut().zip(embedding).for_each(|(x, e)| *x += weight * e);
        }
    }
}

/// Records the rows of a batch, to be built from whatever the tables hold at each pass.
pub struct InputRows {
    width: usize,
    plain: Vec<f32>,
    lookups: Vec<Lookup>,
}

#[derive(Clone, Copy)]
struct Lookup {
    row: usize,
    column: usize,
    table: usize,
    token: usize,
    weight: f32,
}

impl InputRows {
    pub fn new(width: usize) -> Self {
        Self { width, plain: Vec::new(), lookups: Vec::new() }
    }

    /// Starts a row of zeros, which the sink then writes to.
    pub fn push_row(&mut self) {
        self.plain.resize(self.plain.len() + self.width, 0.0);
    }

    /// `widths` has the width of each table.
    pub fn upload(self, widths: &[usize], device: &Device) -> Result<Embedder> {
        let rows = self.plain.len() / self.width;
        let mut bags = Vec::new();
        let mut columns = Vec::new();
        for (table, &width) in widths.iter().enumerate() {
            let lookups: Vec<_> = self.lookups.iter().filter(|l| l.table == table).collect();
            if lookups.is_empty() {
                continue;
            }
            let slots = ranks(lookups.iter().map(|lookup| lookup.column));
            let tokens = ranks(lookups.iter().map(|lookup| lookup.token));
            let mut mix = vec![0f32; rows * slots.len() * tokens.len()];
            for lookup in lookups {
                let slot = lookup.row * slots.len() + slots[&lookup.column];
                mix[slot * tokens.len() + tokens[&lookup.token]] += lookup.weight;
            }
            columns.extend(slots.keys().flat_map(|&first| first..first + width).map(|c| c as u32));
            bags.push(Bag {
                table,
                mix: Tensor::from_vec(mix, (rows * slots.len(), tokens.len()), device)?,
                tokens: Tensor::from_iter(tokens.keys().map(|&token| token as u32), device)?,
            });
        }
        let plain = Tensor::from_vec(self.plain, (rows, self.width), device)?;
        Ok(Embedder { plain, bags, columns: Tensor::from_iter(columns, device)? })
    }
}

/// Each distinct value with its place in sorted order.
fn ranks(values: impl Iterator<Item = usize>) -> BTreeMap<usize, usize> {
    values.collect::<BTreeSet<_>>().into_iter().zip(0..).collect()
}

impl InputSink for InputRows {
    fn put(&mut self, column: usize, values: &[f32]) {
        let row = self.plain.len() - self.width;
        self.plain[row + column..][..values.len()].copy_from_slice(values);
    }

    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32) {
        if token != 0 {
            let row = self.plain.len() / self.width - 1;
            self.lookups.push(Lookup { row, column, table, token, weight });
        }
    }
}

/// [`InputRows`] on a device. Lookups are a matmul over the tokens that the batch uses, whose
/// backward pass, unlike that of a gather, is parallel on a GPU.
pub struct Embedder {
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

impl Embedder {
    /// `[B, width]`, differentiable in `tables`.
    pub fn forward(&self, tables: &[&Tensor]) -> Result<Tensor> {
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
