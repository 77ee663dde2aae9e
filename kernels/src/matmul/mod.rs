//! A matrix product that can skip the zeros of its left operand.
//!
//! The right operand is packed into panels a few vectors wide. A tile of [`ROWS`] rows by one
//! panel is then summed in registers, over only those columns where one of its rows is not zero.

mod target;

use std::array;
use std::cell::RefCell;

use pulp::{Arch, Simd, WithSimd};

use self::target::Place;
pub(crate) use self::target::{Target, Write};
use crate::aligned::Aligned;
use crate::elementwise::{add_dots, add_weighted_rows};

const ROWS: usize = 6;

/// How a product is laid out in memory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    /// Row after row.
    ByRow,
    /// Column after column, which is its transpose.
    ByColumn,
}

/// A view of floats as a matrix.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    values: &'a [f32],
    rows: usize,
    columns: usize,
    order: Order,
    sparse: bool,
}

impl<'a> Matrix<'a> {
    /// Rows of `columns` values each.
    pub fn new(values: &'a [f32], columns: usize) -> Self {
        assert!(columns > 0 && values.len().is_multiple_of(columns));
        Self { values, rows: values.len() / columns, columns, order: Order::ByRow, sparse: false }
    }

    /// The transpose, with no copy.
    pub fn transposed(self) -> Self {
        let order = if self.order == Order::ByRow { Order::ByColumn } else { Order::ByRow };
        Self { rows: self.columns, columns: self.rows, order, ..self }
    }

    /// Says whether looking for runs of zeros is worth its cost. The result is the same.
    pub fn sparse(self, sparse: bool) -> Self {
        Self { sparse, ..self }
    }
}

/// `a` times `b`, laid out in `order`.
pub fn matmul(a: Matrix, b: Matrix, order: Order) -> Vec<f32> {
    matmul_on(Arch::new(), a, b, order, None)
}

/// `a` times `b` by row, wherever `wanted` is not zero. Elsewhere it may be left at zero.
pub fn matmul_where(a: Matrix, b: Matrix, wanted: &[f32]) -> Vec<f32> {
    assert_eq!(wanted.len(), a.rows * b.columns);
    matmul_on(Arch::new(), a, b, Order::ByRow, Some(wanted))
}

/// `a` times `b` by row, with `bias` added to each row. With `rectify`, a ReLU follows.
pub fn matmul_biased(a: Matrix, b: Matrix, bias: &[f32], rectify: bool) -> Vec<f32> {
    let mut out = Vec::new();
    product(Arch::new(), a, b, None, Target::new(&mut out, bias, a, b, Write::Add { rectify }));
    out
}

/// Adds `a` times `b` to the rows of `sums`.
pub fn matmul_onto(a: Matrix, b: Matrix, sums: &mut Vec<f32>) {
    product(Arch::new(), a, b, None, Target::new(sums, &[], a, b, Write::Add { rectify: false }));
}

pub(crate) fn matmul_on(
    arch: Arch,
    a: Matrix,
    b: Matrix,
    order: Order,
    wanted: Option<&[f32]>,
) -> Vec<f32> {
    let (mut out, bias, write) = match order {
        Order::ByRow => (Vec::new(), vec![0.0; b.columns], Write::Add { rectify: false }),
        Order::ByColumn => (vec![0.0; a.rows * b.columns], Vec::new(), Write::ByColumn),
    };
    product(arch, a, b, wanted, Target::new(&mut out, &bias, a, b, write));
    out
}

pub(crate) fn product(
    arch: Arch,
    a: Matrix,
    b: Matrix,
    wanted: Option<&[f32]>,
    mut target: Target,
) {
    thread_local!(static PANELS: RefCell<Aligned> = RefCell::default());
    // A single row or column would fill little of a tile.
    match (target.write, a.order, b.order) {
        (Write::Add { rectify: false }, Order::ByRow, _) if b.columns == 1 => {
            add_dots(a.values, b.values, target.first_rows(a.rows))
        }
        (Write::Add { rectify: false }, _, Order::ByRow) if a.rows == 1 => {
            add_weighted_rows(b.values, a.values, target.first_rows(1))
        }
        _ => {
            PANELS.with_borrow_mut(|panels| arch.dispatch(Product { a, b, wanted, panels, target }))
        }
    }
}

struct Product<'a> {
    a: Matrix<'a>,
    b: Matrix<'a>,
    wanted: Option<&'a [f32]>,
    panels: &'a mut Aligned,
    target: Target<'a>,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { a, b, wanted, panels, mut target } = self;
        pack::<S>(b, panels);
        let (depth, panels) = (a.columns, panels.vectors::<S>());
        let (mut live, mut edge) = (vec![0; if a.sparse { depth } else { 0 }], Vec::new());
        for first in (0..a.rows).step_by(ROWS) {
            // The last strip overlaps the one before, so that it too is whole.
            let row = first.min(a.rows.saturating_sub(ROWS));
            let strip = Strip::of(a, row, &mut edge);
            target.first_rows(a.rows.min(first + ROWS));
            let live = if a.sparse { Some(strip.non_zero(&mut live)) } else { None };
            for (column, vectors) in spans::<S>(b.columns) {
                let span = column..b.columns.min(column + vectors * S::F32_LANES);
                if wanted
                    .is_some_and(|wanted| is_blank(&wanted[first * b.columns..], b.columns, span))
                {
                    continue;
                }
                let panel = &panels[column / S::F32_LANES * depth..][..vectors * depth];
                let place = Place { row, column, done: first - row };
                match vectors {
                    4 => target.store::<S, 4>(simd, place, strip.times(simd, panel, live)),
                    2 => target.store::<S, 2>(simd, place, strip.times(simd, panel, live)),
                    _ => target.store::<S, 1>(simd, place, strip.times(simd, panel, live)),
                }
            }
        }
    }
}

/// Whether a span of columns is all zero in the first [`ROWS`] of `rows`.
#[inline(always)]
fn is_blank(rows: &[f32], columns: usize, span: std::ops::Range<usize>) -> bool {
    let bits = |row: &[f32]| row[span.clone()].iter().fold(0, |any, x| any | x.to_bits());
    rows.chunks(columns).take(ROWS).all(|row| bits(row) == 0)
}

/// Each panel's first column, and its width in vectors: as many as the registers hold.
#[inline(always)]
pub(crate) fn spans<S: Simd>(columns: usize) -> impl Iterator<Item = (usize, usize)> {
    let widest = if S::REGISTER_COUNT >= 32 { 4 } else { 2 };
    let mut next = 0;
    std::iter::from_fn(move || {
        let left = columns.checked_sub(next)?.div_ceil(S::F32_LANES);
        let span = (next, 1 << left.min(widest).checked_ilog2()?);
        next += span.1 * S::F32_LANES;
        Some(span)
    })
}

/// Lays `b` out panel by panel, each row by row, padded with zeros to whole vectors.
#[inline(always)]
pub(crate) fn pack<S: Simd>(b: Matrix, panels: &mut Aligned) {
    let packed = panels.reserve(b.rows * b.columns.next_multiple_of(S::F32_LANES));
    for (first, vectors) in spans::<S>(b.columns) {
        let width = vectors * S::F32_LANES;
        let (panel, used) = (&mut packed[first * b.rows..], width.min(b.columns - first));
        let panel = &mut panel[..width * b.rows];
        if used < width {
            panel.fill(0.0);
        }
        match b.order {
            // Adding 0 keeps this from becoming a call to `memcpy`, which costs more than the row.
            Order::ByRow if used == width => {
                for (to, from) in panel.chunks_mut(width).zip(b.values.chunks(b.columns)) {
                    let from = from[first..].chunks_exact(S::F32_LANES);
                    for (to, from) in to.chunks_exact_mut(S::F32_LANES).zip(from) {
                        to.iter_mut().zip(from).for_each(|(to, from)| *to = from + 0.0);
                    }
                }
            }
            Order::ByRow => {
                for (to, from) in panel.chunks_mut(width).zip(b.values.chunks(b.columns)) {
                    to[..used].copy_from_slice(&from[first..][..used]);
                }
            }
            Order::ByColumn => {
                transpose(&b.values[first * b.rows..][..used * b.rows], b.rows, panel, width);
            }
        }
    }
}

/// Writes the rows of `from`, each `length` long, as the columns of `to`, whose rows are `step`
/// apart. Eight at a time, so that each write fills half a cache line.
#[inline(always)]
pub(crate) fn transpose(from: &[f32], length: usize, to: &mut [f32], step: usize) {
    const GROUP: usize = 8;
    for (group, rows) in from.chunks(GROUP * length).enumerate() {
        let targets = to[group * GROUP..].chunks_mut(step).take(length);
        if rows.len() == GROUP * length {
            let rows: [&[f32]; GROUP] = array::from_fn(|row| &rows[row * length..][..length]);
            for (at, target) in (0..length).zip(targets) {
                target[..GROUP].copy_from_slice(&array::from_fn::<_, GROUP, _>(|r| rows[r][at]));
            }
        } else {
            for (at, target) in targets.enumerate() {
                target.iter_mut().zip(rows.chunks(length)).for_each(|(to, row)| *to = row[at]);
            }
        }
    }
}

/// [`ROWS`] rows of the left operand. Those past its end hold values that are never stored.
enum Strip<'a> {
    Rows([&'a [f32]; ROWS]),
    /// Column `k` starts at `k * step`.
    Columns {
        values: &'a [f32],
        step: usize,
    },
}

impl<'a> Strip<'a> {
    #[inline(always)]
    fn of(a: Matrix<'a>, first: usize, edge: &'a mut Vec<f32>) -> Self {
        let row = |offset: usize| (first + offset).min(a.rows - 1);
        match a.order {
            Order::ByRow => Self::Rows(array::from_fn(|offset| {
                &a.values[row(offset) * a.columns..][..a.columns]
            })),
            Order::ByColumn if first + ROWS <= a.rows => {
                Self::Columns { values: &a.values[first..], step: a.rows }
            }
            Order::ByColumn => {
                let columns = a.values.chunks(a.rows);
                edge.extend(columns.flat_map(|column| (0..ROWS).map(|offset| column[row(offset)])));
                Self::Columns { values: edge, step: ROWS }
            }
        }
    }

    #[inline(always)]
    fn column(values: &[f32], start: usize) -> &[f32; ROWS] {
        values[start..].first_chunk().expect("a strip has whole columns")
    }

    /// The columns that are not all zero. `buffer` is as long as a row.
    #[inline(always)]
    fn non_zero<'b>(&self, buffer: &'b mut [u32]) -> &'b [u32] {
        let depth = buffer.len();
        match *self {
            Self::Rows(rows) => {
                let rows: [&[f32]; ROWS] = array::from_fn(|row| &rows[row][..depth]);
                for (k, any) in buffer.iter_mut().enumerate() {
                    *any = rows.iter().fold(0, |any, row| any | row[k].to_bits());
                }
            }
            Self::Columns { values, step } => {
                for (k, any) in buffer.iter_mut().enumerate() {
                    *any =
                        Self::column(values, k * step).iter().fold(0, |any, x| any | x.to_bits());
                }
            }
        }
        // Without a branch, which would be mispredicted.
        let mut count = 0;
        for k in 0..depth {
            let is_live = buffer[k] != 0;
            buffer[count] = k as u32;
            count += usize::from(is_live);
        }
        &buffer[..count]
    }

    #[inline(always)]
    fn times<S: Simd, const N: usize>(
        &self,
        simd: S,
        panel: &[S::f32s],
        live: Option<&[u32]>,
    ) -> [[S::f32s; N]; ROWS] {
        let panel = panel.as_chunks::<N>().0;
        match live {
            Some(live) => self.sum(simd, panel, live.iter().map(|&k| k as usize)),
            None => self.sum(simd, panel, 0..panel.len()),
        }
    }

    #[inline(always)]
    fn sum<S: Simd, const N: usize>(
        &self,
        simd: S,
        panel: &[[S::f32s; N]],
        columns: impl Iterator<Item = usize>,
    ) -> [[S::f32s; N]; ROWS] {
        let mut sums = [[simd.splat_f32s(0.0); N]; ROWS];
        match *self {
            Self::Rows(rows) => {
                let rows: [&[f32]; ROWS] = array::from_fn(|row| &rows[row][..panel.len()]);
                for k in columns {
                    let right = panel[k];
                    for (sums, row) in sums.iter_mut().zip(rows) {
                        add_scaled(simd, sums, row[k], &right);
                    }
                }
            }
            Self::Columns { values, step } => {
                for k in columns {
                    let right = panel[k];
                    for (sums, &x) in sums.iter_mut().zip(Self::column(values, k * step)) {
                        add_scaled(simd, sums, x, &right);
                    }
                }
            }
        }
        sums
    }
}

/// `sums += x * values`.
#[inline(always)]
pub(crate) fn add_scaled<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [S::f32s; N],
    x: f32,
    values: &[S::f32s; N],
) {
    let x = simd.splat_f32s(x);
    for (sum, &value) in sums.iter_mut().zip(values) {
        *sum = simd.mul_add_e_f32s(x, value, *sum);
    }
}
