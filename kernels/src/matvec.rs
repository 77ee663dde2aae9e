//! A linear layer for batch-1 inference.

use pulp::bytemuck::cast_slice;
use pulp::{Arch, Simd, WithSimd};

use crate::aligned::{Aligned, LINE};
use crate::matmul::{add_scaled, transpose};

/// For [`MatVec::forward`], which lists the inputs that are not zero on the stack.
const MAX_INPUTS: usize = 1024;

/// Reading the weights is the whole cost, so those of zero inputs are never read: most slots of
/// a state are empty, and ReLU zeroes half of a hidden layer. It does not allocate.
pub struct MatVec {
    /// `[inputs, padded outputs]`, so that an input's weights are contiguous.
    weights: Aligned,
    bias: Aligned,
    inputs: usize,
    outputs: usize,
}

impl MatVec {
    /// Takes PyTorch's `weight [out, in]` and `bias [out]`.
    pub fn new(weight: &[f32], bias: &[f32]) -> Self {
        let (outputs, inputs) = (bias.len(), weight.len() / bias.len());
        assert_eq!(weight.len(), inputs * outputs);
        let padded = outputs.next_multiple_of(LINE);
        let mut layer =
            Self { weights: Aligned::default(), bias: Aligned::default(), inputs, outputs };
        transpose(weight, inputs, layer.weights.reserve(inputs * padded), padded);
        layer.bias.reserve(padded)[..outputs].copy_from_slice(bias);
        layer
    }

    /// For any number of rows, such as the tokens of one state. This one allocates its result.
    pub fn forward_rows(&self, x: &[f32]) -> Vec<f32> {
        self.forward_rows_on(Arch::new(), x)
    }

    pub(crate) fn forward_rows_on(&self, arch: Arch, x: &[f32]) -> Vec<f32> {
        let mut y = vec![0.0; x.len() / self.inputs * self.outputs];
        match x.len() == self.inputs && self.inputs <= MAX_INPUTS {
            true => self.forward_on(arch, x, &mut y),
            false => arch.dispatch(Tiles { layer: self, x, y: &mut y }),
        }
        y
    }

    /// For up to 1,024 inputs.
    pub fn forward(&self, x: &[f32], y: &mut [f32]) {
        self.forward_on(Arch::new(), x, y);
    }

    pub(crate) fn forward_on(&self, arch: Arch, x: &[f32], y: &mut [f32]) {
        assert_eq!((x.len(), y.len()), (self.inputs, self.outputs));
        assert!(self.inputs <= MAX_INPUTS);
        arch.dispatch(Product { layer: self, x, y });
    }
}

struct Product<'a> {
    layer: &'a MatVec,
    x: &'a [f32],
    y: &'a mut [f32],
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        // Listed without a branch, which would be mispredicted at every other input.
        let (mut live, mut count) = ([0u16; MAX_INPUTS], 0);
        for (at, x) in self.x.iter().enumerate() {
            live[count % MAX_INPUTS] = at as u16;
            count += usize::from(x.to_bits() != 0);
        }
        let (live, mut done) = (&live[..count], 0);
        while let left @ 1.. = self.y.len().div_ceil(S::F32_LANES) - done {
            done += match left {
                16.. if S::REGISTER_COUNT >= 32 => self.span::<S, 16>(simd, done, live),
                8.. => self.span::<S, 8>(simd, done, live),
                6.. => self.span::<S, 6>(simd, done, live),
                4.. => self.span::<S, 4>(simd, done, live),
                2.. => self.span::<S, 2>(simd, done, live),
                _ => self.span::<S, 1>(simd, done, live),
            };
        }
    }
}

impl Product<'_> {
    /// Sums `N` vectors of outputs in registers, from vector `first` on. Returns `N`.
    #[inline(always)]
    fn span<S: Simd, const N: usize>(&mut self, simd: S, first: usize, live: &[u16]) -> usize {
        let (weights, bias) = (self.layer.weights.vectors::<S>(), self.layer.bias.vectors::<S>());
        let mut sums: [S::f32s; N] = *bias[first..].first_chunk().expect("inside the padding");
        for &at in live {
            let row = weights[usize::from(at) * bias.len() + first..].first_chunk();
            add_scaled(simd, &mut sums, self.x[usize::from(at)], row.expect("inside the padding"));
        }
        let (y, spilled) = (&mut self.y[first * S::F32_LANES..], sums);
        let used = y.len().min(N * S::F32_LANES);
        y[..used].copy_from_slice(&cast_slice(&spilled)[..used]);
        N
    }
}

/// Several rows at once, so that each weight read serves them all.
struct Tiles<'a> {
    layer: &'a MatVec,
    x: &'a [f32],
    y: &'a mut [f32],
}

impl WithSimd for Tiles<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (vectors, mut done) = (self.layer.outputs.div_ceil(S::F32_LANES), 0);
        while let left @ 1.. = vectors - done {
            done += match left {
                4.. if S::REGISTER_COUNT >= 32 => self.span::<S, 4>(simd, done),
                2.. => self.span::<S, 2>(simd, done),
                _ => self.span::<S, 1>(simd, done),
            };
        }
    }
}

impl Tiles<'_> {
    /// `N` vectors of outputs, from vector `first` on, for every row. Returns `N`.
    #[inline(always)]
    fn span<S: Simd, const N: usize>(&mut self, simd: S, first: usize) -> usize {
        let (rows, mut done) = (self.x.len() / self.layer.inputs, 0);
        while let left @ 1.. = rows - done {
            done += match left {
                6 | 9.. => self.tile::<S, 6, N>(simd, done, first),
                5 => self.tile::<S, 5, N>(simd, done, first),
                4.. => self.tile::<S, 4, N>(simd, done, first),
                3 => self.tile::<S, 3, N>(simd, done, first),
                2 => self.tile::<S, 2, N>(simd, done, first),
                _ => self.tile::<S, 1, N>(simd, done, first),
            };
        }
        N
    }

    /// For `R` rows, from `row` on. Returns `R`.
    #[inline(always)]
    fn tile<S: Simd, const R: usize, const N: usize>(
        &mut self,
        simd: S,
        row: usize,
        first: usize,
    ) -> usize {
        let MatVec { weights, bias, inputs, outputs } = self.layer;
        let (weights, bias) = (weights.vectors::<S>(), bias.vectors::<S>());
        let x: [&[f32]; R] = std::array::from_fn(|at| &self.x[(row + at) * inputs..][..*inputs]);
        let mut sums: [[S::f32s; N]; R] =
            [*bias[first..].first_chunk().expect("inside the padding"); R];
        for (input, weights) in (0..*inputs).zip(weights.chunks_exact(bias.len())) {
            let weights = *weights[first..].first_chunk().expect("inside the padding");
            for (sums, x) in sums.iter_mut().zip(x) {
                add_scaled(simd, sums, x[input], &weights);
            }
        }
        let (column, full) = (first * S::F32_LANES, N * S::F32_LANES);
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
