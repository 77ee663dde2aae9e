//! The edges of a new map.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{ANCIENT, CENTRE, COLUMNS, Map, Shape};
use crate::Rng;
use crate::sts2::run::screen::Place;

const WALKS: usize = 7;

impl Map {
    pub(super) fn walk(&mut self, shape: Shape, rng: &mut Rng) {
        for walk in 0..WALKS {
            let mut place = Place { row: 1, col: rng.random_range(0..COLUMNS) };
            while walk == 1 && self.leads(ANCIENT, place.col) {
                place.col = rng.random_range(0..COLUMNS);
            }
            self.join(ANCIENT, place.col);
            while place.row < self.rows {
                let col = self.step(place, shape, rng);
                self.join(place, col);
                place = Place { row: place.row + 1, col };
            }
            self.join(place, CENTRE);
        }
    }

    fn step(&self, from: Place, shape: Shape, rng: &mut Rng) -> u8 {
        let mut cols = [from.col.saturating_sub(1), from.col, (from.col + 1).min(COLUMNS - 1)];
        cols.shuffle(rng);
        let reach = match shape {
            Shape::Open => CENTRE,
            Shape::Hourglass => (from.row + 1).abs_diff(self.chest_row()),
        };
        let is_open = |&col: &u8| col.abs_diff(CENTRE) <= reach && !self.crosses(from, col);
        // Only a step out of the hourglass could cross the step that its narrowing forces.
        cols.into_iter().find(is_open).expect("straight on or inwards is open")
    }

    /// Whether an edge from here to this column would cross another.
    pub fn crosses(&self, from: Place, col: u8) -> bool {
        let lower = (1u8 << col) - 1;
        let (left, right) = self.next[usize::from(from.row)].split_at(from.col.into());
        left.iter().any(|edges| edges >> col > 1)
            || right[1..].iter().any(|edges| edges & lower != 0)
    }
}
