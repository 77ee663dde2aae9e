//! A linear layer for batch-1 inference.

use pulp::bytemuck::cast_slice;
use pulp::{Arch, Simd, WithSimd};

use crate::aligned::{Aligned, LINE};
use crate::matmul::{add_scaled, transpose};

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
    /// Takes PyTorch's `weight [out, in]` and `bias [out]`, for up to 1,024 inputs.
    pub fn new(weight: &[f32], bias: &[f32]) -> Self {
        let (outputs, inputs) = (bias.len(), weight.len() / bias.len());
        assert!(inputs <= MAX_INPUTS && weight.len() == inputs * outputs);
        let padded = outputs.next_multiple_of(LINE);
        let mut layer =
            Self { weights: Aligned::default(), bias: Aligned::default(), inputs, outputs };
        transpose(weight, inputs, layer.weights.reserve(inputs * padded), padded);
        layer.bias.reserve(padded)[..outputs].copy_from_slice(bias);
        layer
    }

    pub fn forward(&self, x: &[f32], y: &mut [f32]) {
        self.forward_on(Arch::new(), x, y);
    }

    pub(crate) fn forward_on(&self, arch: Arch, x: &[f32], y: &mut [f32]) {
        assert_eq!((x.len(), y.len()), (self.inputs, self.outputs));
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
