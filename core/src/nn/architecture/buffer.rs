//! Vectors that go back to their thread's pool when dropped. After its first few decisions, a
//! thread therefore allocates nothing for inference.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::thread::LocalKey;

use deckhand_kernels::Link;

/// A larger vector held a training batch, and is freed.
const MAX_KEPT_ITEMS: usize = 1 << 16;
const MAX_KEPT_VECTORS: usize = 64;

/// A `Vec` for the layout of an [`super::Architecture`]. It starts empty.
pub struct Buffer<T: Pooled>(Vec<T>);

/// What a [`Buffer`] can hold.
pub trait Pooled: Copy + 'static {
    #[doc(hidden)]
    const POOL: &LocalKey<RefCell<Vec<Vec<Self>>>>;
}

macro_rules! pooled {
    ($($item:ty => $pool:ident),*) => {$(
        thread_local!(static $pool: RefCell<Vec<Vec<$item>>> = const { RefCell::new(Vec::new()) });

        impl Pooled for $item {
            const POOL: &LocalKey<RefCell<Vec<Vec<Self>>>> = &$pool;
        }
    )*};
}

pooled!(f32 => FLOATS, u32 => INDICES, Link => LINKS);

impl<T: Pooled> Buffer<T> {
    /// An empty one.
    pub fn new() -> Self {
        Self(T::POOL.with_borrow_mut(Vec::pop).unwrap_or_default())
    }

    /// For the places that [`super::Architecture::lay_out`] returns, which are put back after use.
    pub fn into_vec(mut self) -> Vec<T> {
        std::mem::take(&mut self.0)
    }
}

impl Buffer<f32> {
    pub(super) fn zeros(count: usize) -> Self {
        let mut zeros = Self::new();
        zeros.resize(count, 0.0);
        zeros
    }
}

impl<T: Pooled> Drop for Buffer<T> {
    fn drop(&mut self) {
        if (1..=MAX_KEPT_ITEMS).contains(&self.0.capacity()) {
            self.0.clear();
            // A thread that is ending has no pool any more.
            let _ = T::POOL.try_with(|pool| {
                let mut pool = pool.borrow_mut();
                if pool.len() < MAX_KEPT_VECTORS {
                    pool.push(std::mem::take(&mut self.0));
                }
            });
        }
    }
}

impl<T: Pooled> Default for Buffer<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Pooled> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        self.iter().copied().collect()
    }
}

impl<T: Pooled> From<Vec<T>> for Buffer<T> {
    fn from(items: Vec<T>) -> Self {
        Self(items)
    }
}

impl<T: Pooled> FromIterator<T> for Buffer<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut buffer = Self::new();
        buffer.extend(items);
        buffer
    }
}

impl<T: Pooled> Deref for Buffer<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T: Pooled> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}
