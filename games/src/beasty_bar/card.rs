//! The twelve animals. Each player owns one of each.

use crate::Seat;

/// The kinds of animal. Each player has one of each.
pub const SPECIES: usize = 12;
/// The cards of both players.
pub const CARDS: usize = 2 * SPECIES;

/// In the order of their ids, which is alphabetical.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the animal of that name")]
pub enum Species {
    Chameleon,
    Crocodile,
    Giraffe,
    Hippo,
    Kangaroo,
    Lion,
    Monkey,
    Parrot,
    Seal,
    Skunk,
    Snake,
    Zebra,
}

impl Species {
    /// In the order of their numbers.
    pub const ALL: [Self; SPECIES] = {
        use Species::*;
        [
            Chameleon, Crocodile, Giraffe, Hippo, Kangaroo, Lion, Monkey, Parrot, Seal, Skunk,
            Snake, Zebra,
        ]
    };

    /// From 1 for the skunk to 12 for the lion.
    pub fn strength(self) -> u8 {
        [5, 10, 8, 11, 3, 12, 4, 2, 6, 1, 9, 7][self as usize]
    }

    /// What it scores in the bar.
    pub fn points(self) -> u8 {
        [3, 3, 3, 2, 4, 2, 3, 4, 2, 4, 2, 4][self as usize]
    }
}

/// One player's animal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Card {
    /// Who scores it.
    pub owner: Seat,
    /// Which animal it is.
    pub species: Species,
}

impl Card {
    /// The inverse of [`Self::number`] for the first seat.
    pub fn numbered(number: usize) -> Option<Self> {
        let owner = *Seat::BOTH.get(number / SPECIES)?;
        Some(Self { owner, species: Species::ALL[number % SPECIES] })
    }

    /// 0 to 11 for the cards of `observer`, and 12 to 23 for the others.
    pub fn number(self, observer: Seat) -> usize {
        SPECIES * usize::from(self.owner != observer) + self.species as usize
    }
}
