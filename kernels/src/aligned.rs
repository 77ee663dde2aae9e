//! A buffer that starts on a cache line. A vector load that straddles two lines costs double.

use pulp::Simd;
use pulp::bytemuck::cast_slice;

/// Floats in a cache line, and in the widest vector.
pub(crate) const LINE: usize = 16;

#[derive(Default)]
pub(crate) struct Aligned {
    storage: Vec<f32>,
    start: usize,
    len: usize,
}

impl Aligned {
    /// Makes room for `len` floats, a whole number of vectors. Their values are arbitrary.
    pub fn reserve(&mut self, len: usize) -> &mut [f32] {
        self.storage.resize(self.storage.len().max(len + LINE), 0.0);
        let line = LINE * size_of::<f32>();
        self.start = self.storage.as_ptr().addr().wrapping_neg() % line / size_of::<f32>();
        self.len = len;
        &mut self.storage[self.start..][..len]
    }

    #[inline(always)]
    pub fn vectors<S: Simd>(&self) -> &[S::f32s] {
        cast_slice(&self.storage[self.start..][..self.len])
    }
}
