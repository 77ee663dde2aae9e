//! The plain numbers of an input row, scaled to about 1.

use deckhand_core::nn::ops::InputSink;

/// No input is much larger, whatever a peer sends.
pub(in crate::sts2) const LARGEST: f32 = 6.0;
/// An input that is not cut is exact up to here.
const LINEAR: f32 = 3.0;

pub(in crate::sts2) fn number(word: i32) -> f32 {
    word as f32
}

/// Amounts run from 1 to 50, and the difference between 1 and 2 matters most.
pub(in crate::sts2) fn softened(amount: i32) -> f32 {
    (0.6 * number(amount).abs().sqrt()).min(LARGEST).copysign(number(amount))
}

/// Keeps the order of all values, and brings any that fits 32 bits to about [`LARGEST`].
pub(in crate::sts2) fn squashed(value: f32) -> f32 {
    let excess = value.abs() - LINEAR;
    if excess <= 0.0 { value } else { (LINEAR + excess.ln_1p().ln_1p()).copysign(value) }
}

/// A lookup, unless it would add nothing.
pub(in crate::sts2) fn embed(
    out: &mut dyn InputSink,
    column: usize,
    table: usize,
    token: i32,
    weight: f32,
) {
    if token != 0 && weight != 0.0 {
        out.embed(column, table, token as usize, squashed(weight));
    }
}

/// Inlined, since the places of its values are then constants.
pub(in crate::sts2) struct Numbers<const N: usize> {
    pub values: [f32; N],
    count: usize,
}

impl<const N: usize> Numbers<N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { values: [0.0; N], count: 0 }
    }

    /// Cuts them to [`LARGEST`].
    #[inline(always)]
    pub fn scaled<const M: usize>(&mut self, unit: f32, values: [f32; M]) {
        for (to, value) in self.values[self.count..][..M].iter_mut().zip(&values) {
            *to = (value * unit.recip()).clamp(-LARGEST, LARGEST);
        }
        self.count += M;
    }

    /// Cuts nothing: see [`squashed`].
    #[inline(always)]
    pub fn uncut<const M: usize>(&mut self, unit: f32, values: [f32; M]) {
        for (to, value) in self.values[self.count..][..M].iter_mut().zip(&values) {
            *to = squashed(value * unit.recip());
        }
        self.count += M;
    }

    #[inline(always)]
    pub fn flags(&mut self, word: i32, count: usize) {
        for (bit, to) in self.values[self.count..][..count].iter_mut().enumerate() {
            *to = number(word >> bit & 1);
        }
        self.count += count;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn squashing_keeps_small_values_and_the_order_of_large_ones() {
        let squashed = [-2.5, 0.0, 3.0, 3.1, 10.0, 10.1, 999.0, 1000.0, 2e9].map(squashed);
        assert_eq!(squashed[..3], [-2.5, 0.0, 3.0]);
        assert!(squashed.is_sorted_by(|a, b| a < b) && squashed[8] < 6.2, "{squashed:?}");
    }
}
