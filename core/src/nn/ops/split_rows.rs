//! Input rows whose plain numbers all come before their lookups.

use deckhand_kernels::{self as kernels, Link};

use super::{InputRows, InputSink};

/// Records the rows of a batch, for an [`super::InputLayer`].
pub struct SplitRows {
    pub(super) rows: usize,
    pub(super) width: usize,
    pub(super) number_width: usize,
    /// `[rows, number_width]`.
    pub(super) numbers: Vec<f32>,
    pub(super) table_widths: Vec<usize>,
    pub(super) slots: Vec<Slot>,
}

/// The lookups of one table into the same columns of any row. A link's `at` is the row's number.
pub(super) struct Slot {
    pub table: usize,
    pub column: usize,
    pub links: Vec<Link>,
}

impl SplitRows {
    /// As [`InputRows::new`], where the first `number_width` columns are the plain ones.
    pub fn new(rows: usize, width: usize, number_width: usize, tables: &[usize]) -> Self {
        let (numbers, table_widths) = (Vec::with_capacity(rows * number_width), tables.into());
        Self { rows: 0, width, number_width, numbers, table_widths, slots: Vec::new() }
    }

    /// Starts a row of zeros, which the sink then writes to.
    pub fn push_row(&mut self) {
        self.rows += 1;
        self.numbers.resize(self.rows * self.number_width, 0.0);
    }

    /// How many rows have been pushed.
    pub fn rows(&self) -> usize {
        self.rows
    }

    pub(super) fn joined(self) -> InputRows {
        let Self { rows, width, number_width, numbers, table_widths, slots } = self;
        let mut tables: Vec<_> = table_widths.iter().map(|&width| (width, Vec::new())).collect();
        for Slot { table, column, links } in slots {
            let placed = |link: Link| Link { at: link.at * width as u32 + column as u32, ..link };
            tables[table].1.extend(links.into_iter().map(placed));
        }
        let blanks = vec![0.0; rows * (width - number_width)];
        let plain = kernels::join(&[(&numbers, number_width), (&blanks, width - number_width)]);
        InputRows { width, plain, tables }
    }
}

impl InputSink for SplitRows {
    #[inline]
    fn put(&mut self, column: usize, values: &[f32]) {
        let row = self.numbers.len() - self.number_width;
        self.numbers[row + column..][..values.len()].copy_from_slice(values);
    }

    #[inline]
    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32) {
        let link = Link { at: self.rows as u32 - 1, row: token as u32, weight };
        match self.slots.iter_mut().find(|slot| (slot.column, slot.table) == (column, table)) {
            _ if token == 0 => {}
            Some(slot) => slot.links.push(link),
            None => self.slots.push(Slot { table, column, links: vec![link] }),
        }
    }
}
