//! The portable form of an [`super::Embedder`].

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_kernels::Link;

use super::InputRows;

/// With more distinct tokens than this, a [`Mix::Dense`] would be too large.
const MAX_DENSE_TOKENS: usize = 256;

pub(super) struct Bags {
    plain: Tensor,
    bags: Vec<Bag>,
    /// Where the bags' outputs go, in order.
    columns: Tensor,
}

/// One table's lookups. A slot is a column where some of them start.
struct Bag {
    table: usize,
    /// `[U]`: rows of the table.
    tokens: Tensor,
    mix: Mix,
}

enum Mix {
    /// `[B x slots, U]`: how much of each token goes into each slot. The backward pass of a
    /// matmul, unlike that of a gather, is parallel on a GPU.
    Dense(Tensor),
    /// A token for each lookup, with its weight `[U, 1]` and its slot `[U]` of `count`.
    Sparse { weights: Tensor, slots: Tensor, count: usize },
}

impl Bags {
    pub fn new(inputs: InputRows, device: &Device) -> Result<Self> {
        let (rows, row_width) = (inputs.rows(), inputs.width as u32);
        let (mut bags, mut columns) = (Vec::new(), Vec::new());
        for (table, width, links) in inputs.lookups() {
            let slots = ranks(links.iter().map(|link| link.at % row_width));
            columns.extend(slots.keys().flat_map(|&first| first..first + width as u32));
            let slot = |link: &Link| {
                (link.at / row_width) as usize * slots.len() + slots[&(link.at % row_width)]
            };
            let (tokens, count) = (ranks(links.iter().map(|link| link.row)), rows * slots.len());
            let (tokens, mix) = if tokens.len() <= MAX_DENSE_TOKENS {
                let mut mix = vec![0f32; count * tokens.len()];
                links.iter().for_each(|link| {
                    mix[slot(link) * tokens.len() + tokens[&link.row]] += link.weight
                });
                let mix = Tensor::from_vec(mix, (count, tokens.len()), device)?;
                (Tensor::from_iter(tokens.into_keys(), device)?, Mix::Dense(mix))
            } else {
                let weights = Tensor::from_iter(links.iter().map(|link| link.weight), device)?
                    .unsqueeze(1)?;
                let slots = Tensor::from_iter(links.iter().map(|link| slot(link) as u32), device)?;
                let tokens = Tensor::from_iter(links.iter().map(|link| link.row), device)?;
                (tokens, Mix::Sparse { weights, slots, count })
            };
            bags.push(Bag { table, tokens, mix });
        }
        let plain = Tensor::from_vec(inputs.plain, (rows, inputs.width), device)?;
        Ok(Self { plain, bags, columns: Tensor::from_iter(columns, device)? })
    }

    pub fn forward(&self, tables: &[&Tensor]) -> Result<Tensor> {
        if self.bags.is_empty() {
            return Ok(self.plain.clone());
        }
        let embed = |bag: &Bag| {
            let read = tables[bag.table].index_select(&bag.tokens, 0)?;
            let sums = match &bag.mix {
                Mix::Dense(mix) => mix.matmul(&read)?,
                Mix::Sparse { weights, slots, count } => {
                    let zeros = Tensor::zeros((*count, read.dim(1)?), read.dtype(), read.device())?;
                    zeros.index_add(slots, &read.broadcast_mul(weights)?, 0)?
                }
            };
            sums.reshape((self.plain.dim(0)?, ()))
        };
        let embedded = self.bags.iter().map(embed).collect::<candle_core::Result<Vec<_>>>()?;
        Ok(self.plain.index_add(&self.columns, &Tensor::cat(&embedded, 1)?.contiguous()?, 1)?)
    }
}

/// Each distinct value with its place in sorted order.
fn ranks(values: impl Iterator<Item = u32>) -> BTreeMap<u32, usize> {
    values.collect::<BTreeSet<_>>().into_iter().zip(0..).collect()
}
