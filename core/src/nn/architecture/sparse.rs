//! The one structure behind embedding, picking, repeating and pooling.

use deckhand_kernels::Link;

use super::Buffer;

/// A sparse matrix: each of its rows is a weighted sum of the rows of something else. Embedding,
/// picking, repeating and pooling are all cases of it.
#[derive(Clone)]
pub struct SparseMatrix {
    pub(super) width: usize,
    pub(super) rows: usize,
    pub(super) links: Buffer<Link>,
}

impl SparseMatrix {
    /// `width` is that of the rows to be mixed.
    pub fn new(width: usize) -> Self {
        Self { width, rows: 0, links: Buffer::new() }
    }

    /// Starts a row of zeros.
    pub fn push_row(&mut self) -> &mut Self {
        self.rows += 1;
        self
    }

    /// Adds `weight` times row number `row` to the latest row.
    pub fn add(&mut self, row: usize, weight: f32) -> &mut Self {
        self.add_to(self.rows - 1, row, weight)
    }

    /// The same for a [growing table](super::ParamBuilder::growing_table). Token 0 is the unknown id:
    /// it adds nothing, so its row stays zero.
    pub fn add_token(&mut self, token: usize, weight: f32) -> &mut Self {
        if token == 0 { self } else { self.add(token, weight) }
    }

    /// As [`Self::add`], to the earlier row `to`.
    pub fn add_to(&mut self, to: usize, row: usize, weight: f32) -> &mut Self {
        self.links.push(Link { at: (to * self.width) as u32, row: row as u32, weight });
        self
    }

    /// How many rows have been pushed.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Adds the product with `source` to `out`, which has a row for each of ours.
    pub(super) fn apply(&self, source: &[f32], out: &mut [f32]) {
        deckhand_kernels::gather(&self.links, source, self.width, out);
    }
}
