//! A short list that is `Copy`.

use std::fmt;
use std::ops::{Deref, DerefMut};

/// Up to `N` items, for `N` up to 255. An `ArrayVec` clones item by item and is then moved into
/// place, which makes cloning a fight several times slower than copying its bytes.
#[derive(Clone, Copy)]
pub(super) struct List<T, const N: usize> {
    len: u8,
    /// Those past `len` are leftovers.
    items: [T; N],
}

impl<T: Copy, const N: usize> List<T, N> {
    /// An empty list. The filler is never read.
    pub const fn new(filler: T) -> Self {
        const { assert!(N <= u8::MAX as usize) };
        Self { len: 0, items: [filler; N] }
    }

    /// Returns false if the list is full.
    pub fn push(&mut self, item: T) -> bool {
        self.insert(self.len(), item)
    }

    /// Returns false if the list is full.
    pub fn insert(&mut self, index: usize, item: T) -> bool {
        let len = self.len();
        if len < N {
            if index < len {
                self.items.copy_within(index..len, index + 1);
            }
            self.items[index] = item;
            self.len += 1;
        }
        len < N
    }

    pub fn pop(&mut self) -> Option<T> {
        let last = self.last().copied()?;
        self.len -= 1;
        Some(last)
    }

    pub fn remove(&mut self, index: usize) -> T {
        let item = self[index];
        self[index..].rotate_left(1);
        self.len -= 1;
        item
    }

    pub fn retain(&mut self, keep: impl Fn(&T) -> bool) {
        for index in 0..std::mem::take(&mut self.len) {
            let item = self.items[usize::from(index)];
            if keep(&item) {
                self.push(item);
            }
        }
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }
}

impl<T, const N: usize> Deref for List<T, N> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items[..usize::from(self.len).min(N)]
    }
}

impl<T, const N: usize> DerefMut for List<T, N> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..usize::from(self.len).min(N)]
    }
}

impl<T: PartialEq, const N: usize> PartialEq for List<T, N> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq, const N: usize> Eq for List<T, N> {}

impl<T: fmt::Debug, const N: usize> fmt::Debug for List<T, N> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        (**self).fmt(out)
    }
}

/// Items past the capacity are dropped.
impl<T: Copy + Default, const N: usize> FromIterator<T> for List<T, N> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = Self::new(T::default());
        items.into_iter().for_each(|item| _ = list.push(item));
        list
    }
}
