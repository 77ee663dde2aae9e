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

    /// Writes the outputs for one row `x` to `y`.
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
        // A bit for each input that is not zero. A branch would be mispredicted at every other one.
        let mut live = [0u64; MAX_INPUTS / 64];
        let bits = |x: &[f32; 32]| {
            (0..32).fold(0u32, |bits, at| bits | if x[at].to_bits() != 0 { 1 << at } else { 0 })
        };
        let (whole, rest) = self.x.as_chunks::<32>();
        let mut last = [0.0; 32];
        last[..rest.len()].copy_from_slice(rest);
        for (at, x) in whole.iter().chain((!rest.is_empty()).then_some(&last)).enumerate() {
            live[at / 2] |= u64::from(bits(x)) << (at % 2 * 32);
        }
        let (live, mut done) = (&live[..self.x.len().div_ceil(64)], 0);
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
    fn span<S: Simd, const N: usize>(&mut self, simd: S, first: usize, live: &[u64]) -> usize {
        let (weights, bias) = (self.layer.weights.vectors::<S>(), self.layer.bias.vectors::<S>());
        let mut sums: [S::f32s; N] = *bias[first..].first_chunk().expect("inside the padding");
        for (word, &(mut bits)) in live.iter().enumerate() {
            while bits != 0 {
                let at = word * 64 + bits.trailing_zeros() as usize;
                let row = weights[at * bias.len() + first..].first_chunk();
                add_scaled(simd, &mut sums, self.x[at], row.expect("inside the padding"));
                bits &= bits - 1;
            }
        }
        let (y, spilled) = (&mut self.y[first * S::F32_LANES..], sums);
        let used = y.len().min(N * S::F32_LANES);
        y[..used].copy_from_slice(&cast_slice(&spilled)[..used]);
        N
    }
}
