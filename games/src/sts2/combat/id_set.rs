//! A set of the rows of one table.

use crate::sts2::tables::{PowerId, RelicId};

const _: () = assert!(PowerId::ALL.len() <= 192 && RelicId::ALL.len() <= 192);

/// Most look-ups of a power or relic find nothing, and this answers them without a search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct IdSet([u32; 6]);

impl IdSet {
    #[inline]
    pub fn has(&self, id: u8) -> bool {
        self.0[usize::from(id / 32)] >> (id % 32) & 1 != 0
    }

    pub fn insert(&mut self, id: u8) {
        self.0[usize::from(id / 32)] |= 1 << (id % 32);
    }
}
