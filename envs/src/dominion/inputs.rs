//! Where each cell of the tensor enters the network: its card's token, the trunk, or both.

use std::ops::{Range, RangeInclusive};

use deckhand_games::dominion::CARDS;

use super::properties;
use super::tensor::{CHANNELS, COLUMNS, EVENT_COLUMNS};

/// Channels with a column for each card, and a gain that brings their usual values near 1.
const TO_TOKENS: [(RangeInclusive<usize>, f32); 15] = [
    (3..=4, 1.0),
    (5..=5, 4.0),
    (10..=11, 1.0),
    (12..=12, 10.0),
    (27..=27, 3.0),
    (36..=37, 1.0),
    (42..=42, 3.0),
    (59..=61, 1.0),
    (63..=63, 1.0),
    (72..=72, 10.0),
    (87..=87, 5.0),
    (101..=101, 5.0),
    (properties::CHANNELS, 1.0),
    (200..=207, 1.0),
    (250..=259, 0.5),
];

/// All the other cells; and the kingdom, the hand and both collections once more, so that the value
/// need not wait for attention to learn to gather them.
const TO_TRUNK: [(RangeInclusive<usize>, Range<usize>, f32); 24] = [
    (0..=0, 0..8, 1.0),
    (1..=1, 0..4, 3.0),
    (2..=2, 0..12, 1.0),
    (4..=4, 0..CARDS, 0.3),
    (10..=10, 0..CARDS, 0.3),
    (12..=12, 0..CARDS, 5.0),
    (13..=13, 0..4, 3.0),
    (14..=18, 0..2, 3.0),
    (28..=28, 0..5, 1.0),
    (29..=33, 0..2, 2.0),
    (43..=43, 0..4, 2.0),
    (44..=48, 0..2, 2.0),
    (57..=58, 0..8, 1.0),
    (59..=59, 0..CARDS, 1.0),
    (62..=62, 0..2, 1.0),
    (73..=74, 0..3, 2.0),
    (87..=87, 0..CARDS, 10.0),
    (88..=88, 0..3, 2.0),
    (100..=100, 0..4, 2.0),
    (101..=101, 0..CARDS, 10.0),
    (102..=102, 0..3, 2.0),
    (208..=208, 0..COLUMNS, 0.1),
    (250..=259, CARDS..CARDS + EVENT_COLUMNS, 0.1),
    (260..=260, 0..3, 3.0),
];

/// A row of an embedding table, and the factor of the cell's value.
#[derive(Clone, Copy)]
pub(super) struct Input {
    pub row: u16,
    pub gain: f32,
}

/// One table's rows. They number the cells in the order of the lists above, so saved models
/// depend on that order.
pub(super) struct Inputs {
    by_cell: Vec<Option<Input>>,
    pub rows: usize,
}

impl Inputs {
    /// A row for each channel, shared by all cards.
    pub fn of_tokens() -> Self {
        let mut inputs = Self { by_cell: vec![None; CHANNELS * COLUMNS], rows: 0 };
        for (channels, gain) in TO_TOKENS {
            channels.for_each(|channel| inputs.add_row(channel, 0..CARDS, gain));
        }
        inputs
    }

    /// A row for each cell.
    pub fn of_trunk() -> Self {
        let mut inputs = Self { by_cell: vec![None; CHANNELS * COLUMNS], rows: 0 };
        for (channels, columns, gain) in TO_TRUNK {
            for channel in channels {
                columns
                    .clone()
                    .for_each(|column| inputs.add_row(channel, column..column + 1, gain));
            }
        }
        inputs
    }

    fn add_row(&mut self, channel: usize, columns: Range<usize>, gain: f32) {
        self.by_cell[channel * COLUMNS..][columns]
            .fill(Some(Input { row: self.rows as u16, gain }));
        self.rows += 1;
    }

    pub fn get(&self, channel: usize, column: usize) -> Option<Input> {
        self.by_cell[channel * COLUMNS + column]
    }
}
