//! LayerNorm, alone or with a ReLU after it, a row at a time so that each is read from memory once.

use crate::elementwise::{rectified, sum};
use crate::vectorised;

/// LayerNorm alone.
pub type LayerNorm<'a> = Normaliser<'a, false>;
/// LayerNorm and then ReLU, in one pass.
pub type LayerNormRelu<'a> = Normaliser<'a, true>;

/// LayerNorm over rows as wide as `weight`.
pub struct Normaliser<'a, const RELU: bool> {
    /// The scale of each column.
    pub weight: &'a [f32],
    /// The shift of each column.
    pub bias: &'a [f32],
    /// Added to the variance.
    pub epsilon: f32,
}

impl<const RELU: bool> Normaliser<'_, RELU> {
    /// In place.
    pub fn forward(&self, rows: &mut [f32]) {
        vectorised!(for row in rows.chunks_exact_mut(self.weight.len()) {
            let (mean, scale) = self.moments(row);
            for (x, (weight, bias)) in row.iter_mut().zip(self.weight.iter().zip(self.bias)) {
                let y = (*x - mean) * scale * weight + bias;
                *x = if RELU { rectified(y) } else { y };
            }
        });
    }

    /// The gradients of the input, the weight and the bias, given that of the output.
    pub fn backward(&self, input: &[f32], output: &[f32], gradient: &[f32]) -> [Vec<f32>; 3] {
        let width = self.weight.len();
        let mut of_input = vec![0.0; input.len()];
        let [mut of_weight, mut of_bias, mut normal] = [(); 3].map(|()| vec![0.0; width]);
        let rows = input.chunks_exact(width).zip(output.chunks(width).zip(gradient.chunks(width)));
        // Several short loops, since the compiler vectorises none that writes to many slices.
        vectorised!(for (dx, (x, (y, dy))) in of_input.chunks_exact_mut(width).zip(rows) {
            let (mean, scale) = self.moments(x);
            combine(&mut normal, x, x, |_, x, _| (x - mean) * scale);
            combine(dx, y, dy, |_, y, dy| if !RELU || y > 0.0 { dy } else { 0.0 });
            combine(&mut of_weight, dx, &normal, |sum, dx, normal| sum + dx * normal);
            combine(&mut of_bias, dx, dx, |sum, dx, _| sum + dx);
            combine(dx, self.weight, self.weight, |dx, weight, _| dx * weight);
            let shift = sum(dx, dx, |dx, _| dx) / width as f32;
            let stretch = sum(dx, &normal, |dx, normal| dx * normal) / width as f32;
            combine(dx, &normal, &normal, |dx, normal, _| scale * (dx - shift - normal * stretch));
        });
        [of_input, of_weight, of_bias]
    }

    /// A row's mean, and one over its standard deviation.
    #[inline(always)]
    fn moments(&self, row: &[f32]) -> (f32, f32) {
        let mean = sum(row, row, |x, _| x) / row.len() as f32;
        let variance = sum(row, row, |x, _| (x - mean) * (x - mean)) / row.len() as f32;
        (mean, (variance + self.epsilon).sqrt().recip())
    }
}

/// `out[i] = each(out[i], a[i], b[i])`.
#[inline(always)]
fn combine(out: &mut [f32], a: &[f32], b: &[f32], each: impl Fn(f32, f32, f32) -> f32) {
    for (out, (&a, &b)) in out.iter_mut().zip(a.iter().zip(b)) {
        *out = each(*out, a, b);
    }
}
