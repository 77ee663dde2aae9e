//! GELU, and an exponential that vectorises, which the standard library's does not.

use std::f32::consts::{FRAC_1_SQRT_2, LOG2_E};

use crate::vectorised;

/// `e^x` for `x <= 0`, to a few parts in a million. Below -30 it gives `e^-30`, so that no
/// subnormal number, which is slow, comes of it.
#[inline(always)]
pub(crate) fn exp_of_negative(x: f32) -> f32 {
    /// Adding it rounds to a whole number, which then stands in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let exponent = if x < -30.0 { -30.0 } else { x } * LOG2_E;
    let shifted = exponent + ROUNDER;
    let rest = (exponent - (shifted - ROUNDER)) * std::f32::consts::LN_2;
    let taylor = [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
    let power = f32::from_bits(shifted.to_bits().wrapping_add(127) << 23);
    power * taylor.iter().fold(1.0 / 720.0, |sum, term| sum * rest + term)
}

/// The normal distribution's cumulative probability and density, by formula 7.1.26 of Abramowitz
/// and Stegun, which is exact to f32.
#[inline(always)]
fn normal(x: f32) -> (f32, f32) {
    let t = 1.0 / (1.0 + 0.327_591_1 * FRAC_1_SQRT_2 * x.abs());
    let terms = [-1.453_152_1, 1.421_413_8, -0.284_496_72, 0.254_829_6];
    let bell = exp_of_negative(-0.5 * x * x);
    let tail = 0.5 * bell * t * terms.iter().fold(1.061_405_4, |sum, term| sum * t + term);
    (if x < 0.0 { tail } else { 1.0 - tail }, 0.398_942_3 * bell)
}

/// The exact GELU, in place.
pub fn gelu(values: &mut [f32]) {
    vectorised!(for x in values {
        *x *= normal(*x).0;
    });
}

/// Applies GELU, and returns its slope at each value.
pub fn gelu_with_slopes(values: &mut [f32]) -> Vec<f32> {
    let mut slopes = vec![0.0; values.len()];
    vectorised!(for (x, slope) in values.iter_mut().zip(&mut slopes) {
        let (below, density) = normal(*x);
        (*x, *slope) = (*x * below, below + *x * density);
    });
    slopes
}
