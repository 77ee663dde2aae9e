//! A linear layer straight from input rows whose plain numbers all come before their lookups.
//!
//! It equals an [`Embedder`] and then [`Pass::linear`], and on a device it is just that. On the CPU
//! the whole rows are never built, and the plain numbers get no gradient.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};
use candle_core::{Device, Tensor};
use deckhand_kernels::{self as kernels, Link};

use super::fused::{Weight, before_relu, shaped};
use super::storage::view;
use super::{Backend, Embedder, InputRows, InputSink, Inputs, Layer, Pass, columns};

/// Which comes first, the lookups or the product.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    LookUpFirst,
    /// Multiplies each table once, which is less work if its rows are read many times. The tables
    /// that are read must each have one place in a row.
    MultiplyFirst,
}

pub(crate) struct SplitRows {
    number_width: usize,
    lookup_width: usize,
    /// `[B, number_width]`.
    numbers: Vec<f32>,
    /// Each table's width, and its lookups into `[B, lookup_width]`.
    tables: Vec<(usize, Vec<Link>)>,
    rows: usize,
}

impl SplitRows {
    /// As [`InputRows::new`], where the first `number_width` columns are the plain ones.
    pub fn new(rows: usize, width: usize, number_width: usize, tables: &[usize]) -> Self {
        Self {
            number_width,
            lookup_width: width - number_width,
            numbers: Vec::with_capacity(rows * number_width),
            tables: tables.iter().map(|&width| (width, Vec::new())).collect(),
            rows: 0,
        }
    }

    /// Starts a row of zeros, which the sink then writes to.
    pub fn push_row(&mut self) {
        self.rows += 1;
        self.numbers.resize(self.rows * self.number_width, 0.0);
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn upload(self, order: Order, backend: &Backend) -> Result<InputLayer> {
        Ok(match backend {
            Backend::Fused => InputLayer::Fused(Arc::new(self), order),
            Backend::Portable(_) => InputLayer::Portable(self.joined().upload(backend)?),
        })
    }

    fn joined(self) -> InputRows {
        let Self { number_width, lookup_width, numbers, mut tables, rows } = self;
        for link in tables.iter_mut().flat_map(|(_, links)| links) {
            link.at += (link.at / lookup_width as u32 + 1) * number_width as u32;
        }
        let blanks = vec![0.0; rows * lookup_width];
        let plain = kernels::join(&[(&numbers, number_width), (&blanks, lookup_width)]);
        InputRows { width: number_width + lookup_width, plain, tables }
    }

    /// The number, width and lookups of each table that is read.
    fn lookups(&self) -> impl Iterator<Item = (usize, usize, &[Link])> {
        let tables = self.tables.iter().enumerate().filter(|(_, (_, links))| !links.is_empty());
        tables.map(|(table, (width, links))| (table, *width, &links[..]))
    }
}

impl InputSink for SplitRows {
    #[inline]
    fn put(&mut self, column: usize, values: &[f32]) {
        let row = self.numbers.len() - self.number_width;
        self.numbers[row + column..][..values.len()].copy_from_slice(values);
    }

    #[inline]
    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32) {
        if token != 0 {
            let at = ((self.rows - 1) * self.lookup_width + column - self.number_width) as u32;
            self.tables[table].1.push(Link { at, row: token as u32, weight });
        }
    }
}

pub(crate) enum InputLayer {
    Fused(Arc<SplitRows>, Order),
    Portable(Embedder),
}

impl InputLayer {
    /// With `rectify`, a ReLU follows.
    pub fn forward(
        &self,
        pass: &mut Pass,
        tables: &[&Tensor],
        layer: Layer,
        rectify: bool,
    ) -> Result<Tensor> {
        match self {
            Self::Fused(rows, order) => fused(pass, rows.clone(), *order, tables, layer, rectify),
            Self::Portable(embedder) => {
                let x = embedder.forward(pass, tables)?;
                if rectify {
                    pass.linear_relu(&x, layer)
                } else {
                    pass.linear(&x, layer, Inputs::Dense)
                }
            }
        }
    }
}

/// Some columns of the layer's weight.
struct Slice {
    columns: Range<usize>,
    values: Vec<f32>,
}

impl Slice {
    fn of(weight: &Tensor, range: Range<usize>) -> Result<Self> {
        Ok(Self { values: columns(weight, range.clone())?, columns: range })
    }

    fn weight(&self) -> Weight<'_> {
        Weight { values: &self.values, inputs: self.columns.len() }
    }

    /// Adds the gradient of these columns to that of the whole weight, of `width` columns.
    fn add_gradient(&self, x: &[f32], dy: &[f32], (whole, width): (&mut [f32], usize)) {
        let gradient = self.weight().gradient(x, dy);
        for (row, part) in whole.chunks_mut(width).zip(gradient.chunks(self.columns.len())) {
            row[self.columns.clone()].iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
        }
    }
}

/// What the backward step needs of the lookups.
enum Lookups {
    /// `[B, lookup_width]`.
    Pooled(Slice, Vec<f32>),
    /// For each table that is read, with its links into the output.
    Multiplied(Vec<(Slice, Vec<Link>)>),
}

fn fused(
    pass: &mut Pass,
    rows: Arc<SplitRows>,
    order: Order,
    tables: &[&Tensor],
    (weight, bias): Layer,
    rectify: bool,
) -> Result<Tensor> {
    let (width, outputs) = (rows.number_width + rows.lookup_width, bias.dims1()?);
    ensure!(
        weight.dims() == [outputs, width],
        "a weight of {:?} for {width} to {outputs}",
        weight.dims()
    );
    let of_numbers = Slice::of(weight, 0..rows.number_width)?;
    let mut y = of_numbers.weight().forward(&rows.numbers, &view(bias)?);
    let lookups = match order {
        Order::LookUpFirst => look_up_first(&rows, tables, weight, &mut y, rectify)?,
        Order::MultiplyFirst => multiply_first(&rows, tables, weight, &mut y, rectify)?,
    };
    let y = Tensor::from_vec(y, (rows.rows, outputs), &Device::Cpu)?;

    let read = rows.lookups().map(|(table, ..)| tables[table]);
    let inputs: Vec<_> = read.chain([weight, bias]).collect();
    let kept: Vec<_> = inputs.iter().copied().cloned().collect();
    let rectified = rectify.then(|| y.clone());
    Ok(pass.record(&inputs, y, move |dy| {
        let dy = before_relu(dy, rectified.as_ref())?;
        let (dy, mut of_weight) = (view(&dy)?, vec![0.0; outputs * width]);
        of_numbers.add_gradient(&rows.numbers, &dy, (&mut of_weight, width));
        let mut gradients = Vec::new();
        match lookups {
            Lookups::Pooled(slice, pooled) => {
                slice.add_gradient(&pooled, &dy, (&mut of_weight, width));
                let of_pooled = slice.weight().input_gradient(&dy);
                for ((_, width, links), table) in rows.lookups().zip(&kept) {
                    gradients.push(scattered(links, &of_pooled, (table.dim(0)?, width)));
                }
            }
            Lookups::Multiplied(parts) => {
                for ((slice, links), table) in parts.iter().zip(&kept) {
                    let of_product = scattered(links, &dy, (table.dim(0)?, outputs));
                    slice.add_gradient(&view(table)?, &of_product, (&mut of_weight, width));
                    gradients.push(slice.weight().input_gradient(&of_product));
                }
            }
        }
        gradients.extend([of_weight, kernels::column_sums(&dy, outputs)]);
        shaped(gradients, &kept)
    }))
}

fn look_up_first(
    rows: &SplitRows,
    tables: &[&Tensor],
    weight: &Tensor,
    y: &mut Vec<f32>,
    rectify: bool,
) -> Result<Lookups> {
    let mut pooled = vec![0.0; rows.rows * rows.lookup_width];
    for (table, width, links) in rows.lookups() {
        kernels::gather(links, &view(tables[table])?, width, &mut pooled);
    }
    let slice = Slice::of(weight, rows.number_width..weight.dim(1)?)?;
    slice.weight().forward_onto(&pooled, y, rectify);
    Ok(Lookups::Pooled(slice, pooled))
}

fn multiply_first(
    rows: &SplitRows,
    tables: &[&Tensor],
    weight: &Tensor,
    y: &mut [f32],
    rectify: bool,
) -> Result<Lookups> {
    let (outputs, step) = (weight.dim(0)?, rows.lookup_width as u32);
    let of_table = |(table, width, links): (usize, usize, &[Link])| {
        let place = links[0].at % step;
        ensure!(links.iter().all(|link| link.at % step == place), "a table has two places");
        let first = rows.number_width + place as usize;
        let slice = Slice::of(weight, first..first + width)?;
        let product = slice.weight().forward(&view(tables[table])?, &vec![0.0; outputs]);
        let into_y = |link: &Link| Link { at: link.at / step * outputs as u32, ..*link };
        let links: Vec<_> = links.iter().map(into_y).collect();
        kernels::gather(&links, &product, outputs, y);
        Ok((slice, links))
    };
    let parts = rows.lookups().map(of_table).collect::<Result<_>>()?;
    if rectify {
        kernels::relu(y);
    }
    Ok(Lookups::Multiplied(parts))
}

fn scattered(links: &[Link], gradient: &[f32], (rows, width): (usize, usize)) -> Vec<f32> {
    let mut sums = vec![0.0; rows * width];
    kernels::scatter(links, gradient, width, &mut sums);
    sums
}
