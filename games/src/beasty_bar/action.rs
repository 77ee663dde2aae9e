//! Moves, and their numbers among the 124 actions.

use super::{HAND, QUEUE};

/// No parameter, then for each first parameter: it alone, and it with each second.
const FORMS: usize = 1 + QUEUE * (1 + QUEUE);
/// How many action numbers there are.
pub const ACTIONS: usize = HAND * FORMS;

/// A parameter is a place in the queue before the move, or the length of a kangaroo's jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// The place in the hand of the card to play.
    pub slot: u8,
    /// For a chameleon, the place of the card that it copies.
    pub first: Option<u8>,
    /// What that card's own parameter would be.
    pub second: Option<u8>,
}

impl Move {
    /// `None` if the number is past the last.
    pub fn from_action(action: u32) -> Option<Self> {
        let action = u8::try_from(action).ok().filter(|&action| usize::from(action) < ACTIONS)?;
        let (form, step) = ((action % FORMS as u8).checked_sub(1), 1 + QUEUE as u8);
        Some(Self {
            slot: action / FORMS as u8,
            first: form.map(|form| form / step),
            second: form.and_then(|form| (form % step).checked_sub(1)),
        })
    }

    /// Its number, below [`ACTIONS`].
    pub fn action(self) -> u32 {
        let first = self.first.map_or(0, |first| 1 + (1 + QUEUE as u32) * u32::from(first));
        let second = self.second.map_or(0, |second| 1 + u32::from(second));
        FORMS as u32 * u32::from(self.slot) + first + second
    }
}
