//! Input rows that mix plain numbers with weighted sums of embeddings.
//!
//! A slot is one lookup of weight 1; a masked mean pool is `n` lookups of weight `1 / n` into the
//! same columns. Token 0 is skipped, which pins row 0: it adds nothing and gets no gradient.

use deckhand_kernels::Link;

/// Where a network writes one input row.
pub trait InputSink {
    /// Sets the columns from `column` on.
    fn put(&mut self, column: usize, values: &[f32]);

    /// Adds `weight` times a row of table number `table` to the columns from `column` on.
    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32);
}

/// Records the rows of a batch, to be built from whatever the tables hold at each pass.
pub struct InputRows {
    pub(super) width: usize,
    pub(super) plain: Vec<f32>,
    /// Each table's width and lookups.
    pub(super) tables: Vec<(usize, Vec<Link>)>,
}

impl InputRows {
    /// `rows` is how many to make room for, and `tables` the width of each table.
    pub fn new(rows: usize, width: usize, tables: &[usize]) -> Self {
        let tables = tables.iter().map(|&width| (width, Vec::new())).collect();
        Self { width, plain: Vec::with_capacity(rows * width), tables }
    }

    /// Starts a row of zeros, which the sink then writes to.
    pub fn push_row(&mut self) {
        self.plain.resize(self.plain.len() + self.width, 0.0);
    }

    /// How many rows have been pushed.
    pub fn rows(&self) -> usize {
        self.plain.len() / self.width
    }

    /// The number, width and lookups of each table that is read.
    pub(super) fn lookups(&self) -> impl Iterator<Item = (usize, usize, &[Link])> {
        let tables = self.tables.iter().enumerate().filter(|(_, (_, links))| !links.is_empty());
        tables.map(|(table, (width, links))| (table, *width, &links[..]))
    }
}

impl InputSink for InputRows {
    #[inline]
    fn put(&mut self, column: usize, values: &[f32]) {
        let row = self.plain.len() - self.width;
        self.plain[row + column..][..values.len()].copy_from_slice(values);
    }

    #[inline]
    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32) {
        if token != 0 {
            let at = (self.plain.len() - self.width + column) as u32;
            self.tables[table].1.push(Link { at, row: token as u32, weight });
        }
    }
}
