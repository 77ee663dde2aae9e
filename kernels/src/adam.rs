//! One step of Adam, in a single pass over the weights and their moments.

use crate::vectorised;

/// A moment below this becomes 0. Those of rarely used rows would otherwise decay into subnormal
/// numbers, on which x86 is a hundred times slower.
const NEGLIGIBLE: f32 = 1e-30;

/// The settings of one step of Adam.
#[derive(Clone, Copy)]
pub struct AdamStep {
    /// What clipping multiplies the gradient by.
    pub shrink: f32,
    /// The decay of the first moment.
    pub beta_1: f32,
    /// The decay of the second moment.
    pub beta_2: f32,
    /// The learning rate over the mean's bias correction.
    pub rate: f32,
    /// One over the root of the square's bias correction.
    pub root_scale: f32,
    /// Added to the root of the second moment.
    pub epsilon: f32,
}

impl AdamStep {
    /// Updates the weights and both moments.
    pub fn apply(
        self,
        weights: &mut [f32],
        means: &mut [f32],
        squares: &mut [f32],
        gradient: &[f32],
    ) {
        assert_eq!([weights.len(), means.len(), squares.len()], [gradient.len(); 3]);
        let Self { shrink, beta_1, beta_2, rate, root_scale, epsilon } = self;
        let flushed = |moment: f32| if moment.abs() < NEGLIGIBLE { 0.0 } else { moment };
        let moments = means.iter_mut().zip(squares);
        vectorised!(for ((weight, gradient), (mean, square)) in
            weights.iter_mut().zip(gradient).zip(moments)
        {
            let gradient = shrink * gradient;
            *mean = flushed(beta_1 * *mean + (1.0 - beta_1) * gradient);
            *square = flushed(beta_2 * *square + (1.0 - beta_2) * gradient * gradient);
            *weight -= rate * *mean / (square.sqrt() * root_scale + epsilon);
        });
    }
}
