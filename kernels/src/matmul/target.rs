//! Where the tiles of a product go.

use std::array;

use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

use super::{Matrix, ROWS};
use crate::elementwise::rectified;

#[derive(Clone, Copy)]
pub(crate) enum Write {
    /// By row.
    Add {
        rectify: bool,
    },
    ByColumn,
}

/// Of a tile.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub row: usize,
    pub column: usize,
    /// Its first rows, which the tile above has written.
    pub done: usize,
}

pub(crate) struct Target<'a> {
    out: &'a mut Vec<f32>,
    /// The bias, for each row of a strip.
    biases: Vec<f32>,
    rows: usize,
    columns: usize,
    pub write: Write,
}

impl<'a> Target<'a> {
    /// `out` is whole, or else empty and given a `bias`.
    pub fn new(out: &'a mut Vec<f32>, bias: &[f32], a: Matrix, b: Matrix, write: Write) -> Self {
        assert_eq!((a.columns, out.len() + a.rows * bias.len()), (b.rows, a.rows * b.columns));
        out.reserve_exact(a.rows * bias.len());
        Self { out, biases: bias.repeat(ROWS), rows: a.rows, columns: b.columns, write }
    }

    /// Rows start as the bias just before their use, so that arithmetic hides their cache misses.
    #[inline(always)]
    pub(super) fn first_rows(&mut self, rows: usize) -> &mut [f32] {
        while let missing @ 1.. = (rows * self.columns).saturating_sub(self.out.len()) {
            self.out.extend_from_slice(&self.biases[..missing.min(self.biases.len())]);
        }
        self.out
    }

    /// Writes the part of a tile that lies inside the result.
    #[inline(always)]
    pub(super) fn store<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        place: Place,
        tile: [[S::f32s; N]; ROWS],
    ) {
        let (Place { row, column, done }, full) = (place, N * S::F32_LANES);
        let (height, width) = (ROWS.min(self.rows - row), full.min(self.columns - column));
        // A whole tile goes straight from its registers.
        if let (Write::Add { rectify }, 0, ROWS, true) = (self.write, done, height, width == full) {
            let zero = simd.splat_f32s(0.0);
            for (offset, sums) in tile.into_iter().enumerate() {
                let out = &mut self.out[(row + offset) * self.columns + column..][..full];
                for (out, sum) in cast_slice_mut::<_, S::f32s>(out).iter_mut().zip(sums) {
                    let sum = simd.add_f32s(*out, sum);
                    // As `rectified`, which keeps a NaN.
                    *out = if rectify {
                        simd.select_f32s(simd.less_than_or_equal_f32s(sum, zero), zero, sum)
                    } else {
                        sum
                    };
                }
            }
            return;
        }
        let spilled = tile;
        let tile = cast_slice::<_, f32>(spilled.as_flattened());
        match self.write {
            Write::Add { rectify } => {
                for (offset, sums) in tile.chunks_exact(full).enumerate().take(height).skip(done) {
                    let out = &mut self.out[(row + offset) * self.columns + column..][..width];
                    for (out, sum) in out.iter_mut().zip(sums) {
                        *out = if rectify { rectified(*out + sum) } else { *out + sum };
                    }
                }
            }
            Write::ByColumn => {
                for offset in 0..width {
                    let out = &mut self.out[(column + offset) * self.rows + row..];
                    let sums: [f32; ROWS] = array::from_fn(|at| tile[at * full + offset]);
                    // A copy of a constant length is inlined.
                    match height == ROWS {
                        true => out[..ROWS].copy_from_slice(&sums),
                        false => out[..height].copy_from_slice(&sums[..height]),
                    }
                }
            }
        }
    }
}
