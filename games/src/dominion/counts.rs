//! Cards without an order.

use std::iter::repeat_n;
use std::ops::{Add, Index, IndexMut};

use super::card::{CARDS, Card};

/// Cards in no order: how many there are of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counts([u8; CARDS]);

impl Counts {
    /// No cards.
    pub const NONE: Self = Self([0; CARDS]);

    /// A single card.
    pub fn one(card: Card) -> Self {
        Self::from_fn(|other| u8::from(other == card))
    }

    /// As many of each card as `count` says.
    pub fn from_fn(count: impl FnMut(Card) -> u8) -> Self {
        Self(Card::ALL.map(count))
    }

    /// How many cards there are in all.
    pub fn size(&self) -> u32 {
        self.0.iter().map(|&count| u32::from(count)).sum()
    }

    /// Each kind that is present, in the order of the ids.
    pub fn kinds(&self) -> impl Iterator<Item = Card> {
        Card::ALL.into_iter().filter(|&card| self[card] > 0)
    }

    /// Every card, once for each copy.
    pub fn cards(&self) -> impl Iterator<Item = Card> {
        self.kinds().flat_map(|card| repeat_n(card, self[card].into()))
    }

    /// A property, added up over every card.
    pub fn sum<T: Into<i32>>(&self, of: impl Fn(Card) -> T) -> i32 {
        Card::ALL.into_iter().map(|card| i32::from(self[card]) * of(card).into()).sum()
    }

    /// What each Gardens is worth in this collection.
    pub fn gardens_points(&self) -> i32 {
        self.size() as i32 / 10
    }

    /// The score of this collection.
    pub fn points(&self) -> i32 {
        self.sum(Card::points) + i32::from(self[Card::Gardens]) * self.gardens_points()
    }
}

impl Default for Counts {
    fn default() -> Self {
        Self::NONE
    }
}

impl Index<Card> for Counts {
    type Output = u8;

    fn index(&self, card: Card) -> &u8 {
        &self.0[card as usize]
    }
}

impl IndexMut<Card> for Counts {
    fn index_mut(&mut self, card: Card) -> &mut u8 {
        &mut self.0[card as usize]
    }
}

impl Add for Counts {
    type Output = Self;

    /// Saturates, since a peer may have supplied the counts.
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at].saturating_add(other.0[at])))
    }
}

impl FromIterator<Card> for Counts {
    fn from_iter<I: IntoIterator<Item = Card>>(cards: I) -> Self {
        let mut counts = Self::NONE;
        cards.into_iter().for_each(|card| counts[card] += 1);
        counts
    }
}
