//! A linear layer for the few rows of one state, such as its tokens. Unlike [`crate::matmul`], it
//! packs its weights once, and computes no row that is not there.

use std::array;

use pulp::bytemuck::cast_slice;
use pulp::{Arch, Simd, WithSimd};

use crate::Matrix;
use crate::aligned::{Aligned, LINE};
use crate::matmul::{add_scaled, pack, spans};

/// A linear layer with its weights packed for a few rows at a time.
pub struct Dense {
    /// The panels' width depends on it.
    arch: Arch,
    panels: Aligned,
    bias: Aligned,
    inputs: usize,
    outputs: usize,
}

impl Dense {
    /// Takes PyTorch's `weight [out, in]` and `bias [out]`.
    pub fn new(weight: &[f32], bias: &[f32]) -> Self {
        Self::new_on(Arch::new(), weight, bias)
    }

    pub(crate) fn new_on(arch: Arch, weight: &[f32], bias: &[f32]) -> Self {
        let (outputs, inputs) = (bias.len(), weight.len() / bias.len());
        let mut layer =
            Self { arch, panels: Aligned::default(), bias: Aligned::default(), inputs, outputs };
        arch.dispatch(Packing(Matrix::new(weight, inputs).transposed(), &mut layer.panels));
        layer.bias.reserve(outputs.next_multiple_of(LINE))[..outputs].copy_from_slice(bias);
        layer
    }

    /// The outputs for each row of `x`.
    pub fn forward(&self, x: &[f32]) -> Vec<f32> {
        let mut y = vec![0.0; x.len() / self.inputs * self.outputs];
        self.forward_into(x, &mut y);
        y
    }

    /// Does not allocate.
    pub fn forward_into(&self, x: &[f32], y: &mut [f32]) {
        assert_eq!(x.len() * self.outputs, y.len() * self.inputs);
        self.arch.dispatch(Tiles { layer: self, x, y });
    }
}

struct Packing<'a>(Matrix<'a>, &'a mut Aligned);

impl WithSimd for Packing<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        pack::<S>(self.0, self.1);
    }
}

struct Tiles<'a> {
    layer: &'a Dense,
    x: &'a [f32],
    y: &'a mut [f32],
}

impl WithSimd for Tiles<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        for (column, vectors) in spans::<S>(self.layer.outputs) {
            match vectors {
                4 => self.panel::<S, 4>(simd, column),
                2 => self.panel::<S, 2>(simd, column),
                _ => self.panel::<S, 1>(simd, column),
            }
        }
    }
}

impl Tiles<'_> {
    /// `N` vectors of outputs, from `column` on, for every row.
    #[inline(always)]
    fn panel<S: Simd, const N: usize>(&mut self, simd: S, column: usize) {
        let (rows, mut done) = (self.x.len() / self.layer.inputs, 0);
        while let left @ 1.. = rows - done {
            done += match left {
                6 | 9.. => self.tile::<S, 6, N>(simd, done, column),
                5 => self.tile::<S, 5, N>(simd, done, column),
                4.. => self.tile::<S, 4, N>(simd, done, column),
                3 => self.tile::<S, 3, N>(simd, done, column),
                2 => self.tile::<S, 2, N>(simd, done, column),
                _ => self.tile::<S, 1, N>(simd, done, column),
            };
        }
    }

    /// For `R` rows, from `row` on. Returns `R`.
    #[inline(always)]
    fn tile<S: Simd, const R: usize, const N: usize>(
        &mut self,
        simd: S,
        row: usize,
        column: usize,
    ) -> usize {
        let Dense { panels, bias, inputs, outputs, .. } = self.layer;
        let first = column / S::F32_LANES;
        let panel = &panels.vectors::<S>()[first * inputs..].as_chunks::<N>().0[..*inputs];
        let bias: [S::f32s; N] =
            *bias.vectors::<S>()[first..].first_chunk().expect("inside the padding");
        let x: [&[f32]; R] = array::from_fn(|at| &self.x[(row + at) * inputs..][..panel.len()]);
        let mut sums = [bias; R];
        for (input, &weights) in panel.iter().enumerate() {
            for (sums, x) in sums.iter_mut().zip(x) {
                add_scaled(simd, sums, x[input], &weights);
            }
        }
        let full = N * S::F32_LANES;
        for (at, spilled) in sums.into_iter().enumerate() {
            let y = &mut self.y[(row + at) * outputs..][column..*outputs];
            // A copy of a constant length is inlined.
            match y.len() >= full {
                true => y[..full].copy_from_slice(cast_slice(&spilled)),
                false => y.copy_from_slice(&cast_slice(&spilled)[..y.len()]),
            }
        }
        R
    }
}
