//! The two sides of a two-player game.

use std::ops::{Index, IndexMut};

/// One of the two players.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Seat {
    /// The player who starts.
    #[default]
    First,
    /// The other one.
    Second,
}

impl Seat {
    /// In the order of play.
    pub const BOTH: [Self; 2] = [Self::First, Self::Second];

    /// The opponent.
    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

impl<T> Index<Seat> for [T; 2] {
    type Output = T;

    fn index(&self, seat: Seat) -> &T {
        &self[seat as usize]
    }
}

impl<T> IndexMut<Seat> for [T; 2] {
    fn index_mut(&mut self, seat: Seat) -> &mut T {
        &mut self[seat as usize]
    }
}

/// An action number that is not legal now.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("action {0} is not legal here")]
pub struct IllegalAction(pub u32);
