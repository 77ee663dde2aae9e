//! The fused form of an [`InputLayer`](super::input_layer::InputLayer), as a sum of products.
//!
//! The plain numbers are one factor, and get no gradient. A slot that reads few distinct rows is
//! another: each of those is multiplied once, and the results are then looked up. The other slots
//! are looked up first, and make the last.

use std::iter::once;
use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};
use candle_core::{Device, Tensor};
use deckhand_kernels::{self as kernels, Link};

use super::fused::{Weight, before_relu, shaped};
use super::split_rows::{Slot, SplitRows};
use super::{Layer, Pass, columns};
use crate::nn::storage::view;

/// Looking up one output takes as long as about this many multiply-adds.
const LOOKUP_COST: usize = 7;

pub(super) struct Factors {
    rows: usize,
    width: usize,
    numbers: Vec<f32>,
    of_numbers: Factor,
    of_lookups: Vec<Factor>,
}

/// A matrix, and the columns of the weight that it is multiplied by.
#[derive(Default)]
struct Factor {
    rows: usize,
    columns: Vec<Range<usize>>,
    /// Each table that the matrix is gathered from, with the links.
    reads: Vec<(usize, Vec<Link>)>,
    /// From the product's rows to the output's, whose number is `at`. `None` if they are the same.
    spread: Option<Vec<Link>>,
}

impl Factors {
    pub fn new(inputs: SplitRows) -> Self {
        let SplitRows { rows, width, number_width, numbers, table_widths, slots } = inputs;
        let (mut of_lookups, mut pooled) = (Vec::new(), Vec::new());
        for slot in slots {
            let width = table_widths[slot.table];
            let room = (rows * width).saturating_sub(LOOKUP_COST * slot.links.len()) / width;
            match Factor::of_distinct_rows(&slot, width, room) {
                Some(factor) => of_lookups.push(factor),
                None => pooled.push((slot, width)),
            }
        }
        of_lookups.extend((!pooled.is_empty()).then(|| Factor::pooling(pooled, rows)));
        let of_numbers = Factor { columns: once(0..number_width).collect(), ..Factor::default() };
        Self { rows, width, numbers, of_numbers, of_lookups }
    }

    pub fn forward(
        self: Arc<Self>,
        pass: &mut Pass,
        tables: &[&Tensor],
        (weight, bias): Layer,
        rectify: bool,
    ) -> Result<Tensor> {
        let (width, outputs) = (self.width, bias.dims1()?);
        ensure!(
            weight.dims() == [outputs, width],
            "a weight of {:?} for {width} to {outputs}",
            weight.dims()
        );
        let number_weights = columns(weight, &self.of_numbers.columns)?;
        let mut y = self.of_numbers.weight(&number_weights).forward(&self.numbers, &view(bias)?);
        let mut operands = Vec::new();
        for factor in &self.of_lookups {
            let (x, weights) = (factor.matrix(tables)?, columns(weight, &factor.columns)?);
            match factor.spread(outputs) {
                Some(links) => {
                    let product = factor.weight(&weights).forward(&x, &vec![0.0; outputs]);
                    kernels::gather(&links, &product, outputs, &mut y);
                }
                None => factor.weight(&weights).forward_onto(&x, &mut y),
            }
            operands.push((x, weights));
        }
        if rectify {
            kernels::relu(&mut y);
        }
        let y = Tensor::from_vec(y, (self.rows, outputs), &Device::Cpu)?;

        let reads = self.of_lookups.iter().flat_map(|factor| &factor.reads);
        let inputs: Vec<_> = reads.map(|(table, _)| tables[*table]).chain([weight, bias]).collect();
        let kept: Vec<_> = inputs.iter().copied().cloned().collect();
        let rectified = rectify.then(|| y.clone());
        Ok(pass.record(&inputs, y, move |dy| {
            let dy = before_relu(dy, rectified.as_ref())?;
            let (dy, mut of_weight) = (view(&dy)?, vec![0.0; outputs * width]);
            let part = self.of_numbers.weight(&number_weights).gradient(&self.numbers, &dy);
            self.of_numbers.add_columns(&part, &mut of_weight, width);
            let mut gradients = Vec::new();
            for (factor, (x, weights)) in self.of_lookups.iter().zip(operands) {
                let shape = (factor.rows, outputs);
                let of_product = factor.spread(outputs).map(|links| scattered(&links, &dy, shape));
                let (dy, weight) = (of_product.as_deref().unwrap_or(&dy), factor.weight(&weights));
                factor.add_columns(&weight.gradient(&x, dy), &mut of_weight, width);
                let of_x = weight.input_gradient(dy);
                for (_, links) in &factor.reads {
                    gradients.push(scattered(links, &of_x, kept[gradients.len()].dims2()?));
                }
            }
            gradients.extend([of_weight, kernels::column_sums(&dy, outputs)]);
            shaped(gradients, &kept)
        }))
    }
}

impl Factor {
    /// `None` if the slot reads more than `room` distinct rows.
    fn of_distinct_rows(slot: &Slot, width: usize, room: usize) -> Option<Self> {
        let last = slot.links.iter().map(|link| link.row).max()?;
        let (mut ranks, mut picks) = (vec![None; last as usize + 1], Vec::new());
        let mut ranked = |link: &Link| {
            let row = *ranks[link.row as usize].get_or_insert_with(|| {
                picks.push(Link { at: (picks.len() * width) as u32, row: link.row, weight: 1.0 });
                picks.len() as u32 - 1
            });
            (picks.len() <= room).then_some(Link { row, ..*link })
        };
        let spread = Some(slot.links.iter().map(&mut ranked).collect::<Option<_>>()?);
        let columns = once(slot.column..slot.column + width).collect();
        Some(Self { rows: picks.len(), columns, reads: vec![(slot.table, picks)], spread })
    }

    /// The slots side by side. Each comes with its width.
    fn pooling(slots: Vec<(Slot, usize)>, rows: usize) -> Self {
        let whole: usize = slots.iter().map(|(_, width)| width).sum();
        let mut factor = Self { rows, ..Self::default() };
        for (Slot { table, column, mut links }, width) in slots {
            let first = factor.width();
            links.iter_mut().for_each(|link| link.at = link.at * whole as u32 + first as u32);
            factor.columns.push(column..column + width);
            factor.reads.push((table, links));
        }
        factor
    }

    fn width(&self) -> usize {
        self.columns.iter().map(Range::len).sum()
    }

    fn weight<'a>(&self, values: &'a [f32]) -> Weight<'a> {
        Weight { values, inputs: self.width() }
    }

    fn matrix(&self, tables: &[&Tensor]) -> Result<Vec<f32>> {
        let mut x = vec![0.0; self.rows * self.width()];
        for ((table, links), columns) in self.reads.iter().zip(&self.columns) {
            kernels::gather(links, &view(tables[*table])?, columns.len(), &mut x);
        }
        Ok(x)
    }

    /// Into rows of `outputs`.
    fn spread(&self, outputs: usize) -> Option<Vec<Link>> {
        let placed = |link: &Link| Link { at: link.at * outputs as u32, ..*link };
        Some(self.spread.as_ref()?.iter().map(placed).collect())
    }

    /// Adds the gradient of its columns to that of the whole weight, of `width` columns.
    fn add_columns(&self, gradient: &[f32], whole: &mut [f32], width: usize) {
        for (row, mut rest) in whole.chunks_mut(width).zip(gradient.chunks(self.width())) {
            for columns in &self.columns {
                row[columns.clone()].iter_mut().zip(rest).for_each(|(sum, part)| *sum += part);
                rest = &rest[columns.len()..];
            }
        }
    }
}

fn scattered(links: &[Link], gradient: &[f32], (rows, width): (usize, usize)) -> Vec<f32> {
    let mut sums = vec![0.0; rows * width];
    kernels::scatter(links, gradient, width, &mut sums);
    sums
}
