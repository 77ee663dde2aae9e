//! The cards of a fight and where each one is.

use std::ops::{Index, IndexMut, Range};

use super::card::Card;
use super::list::List;
use crate::sts2::rules::card::{PlayRule, Traits};

/// The deck plus every card created during the fight.
pub(super) const MAX_CARDS: usize = 255;

/// Some of a fight's cards.
pub(super) type CardRefs = List<CardRef, MAX_CARDS>;

/// Names one copy for the whole fight, wherever it moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(super) struct CardRef(u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Zone {
    /// Its top card is the last.
    Draw,
    Hand,
    /// Cards that are resolving.
    Play,
    Discard,
    Exhaust,
    /// Cards on offer, or waiting to play themselves.
    Aside,
    /// Powers that have been played, and cards that have left the fight.
    Gone,
}

/// The zones are consecutive runs of one list, so no move can overflow a pile or lose a card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Piles {
    cards: List<Card, MAX_CARDS>,
    order: List<CardRef, MAX_CARDS>,
    /// Zone `z` is `order[bounds[z]..bounds[z + 1]]`.
    bounds: [u8; Zone::Gone as usize + 2],
    /// The first cards are the deck's, in its order.
    pub deck_size: u8,
    /// Some card has had a [`PlayRule`] or an enchantment. Other fights need not look for either.
    pub has_special_cards: bool,
}

impl Piles {
    pub const EMPTY: Self = Self {
        cards: List::new(Card::FILLER),
        order: List::new(CardRef(0)),
        bounds: [0; _],
        deck_size: 0,
        has_special_cards: false,
    };

    pub fn zone(&self, zone: Zone) -> &[CardRef] {
        &self.order[self.range(zone)]
    }

    pub fn zone_mut(&mut self, zone: Zone) -> &mut [CardRef] {
        let range = self.range(zone);
        &mut self.order[range]
    }

    pub fn cards_mut(&mut self) -> &mut [Card] {
        &mut self.cards
    }

    /// A copy of a zone, to walk while cards move.
    pub fn list(&self, zone: Zone, keep: impl Fn(&Card) -> bool) -> CardRefs {
        self.zone(zone).iter().copied().filter(|&card| keep(&self[card])).collect()
    }

    pub fn deck(&self) -> &[Card] {
        &self.cards[..self.cards.len().min(self.deck_size.into())]
    }

    pub fn place_in_deck(&self, card: CardRef) -> Option<u8> {
        self.is_of_deck(card).then_some(card.0)
    }

    pub fn is_of_deck(&self, card: CardRef) -> bool {
        card.0 < self.deck_size
    }

    /// Adds a card at the end of a zone. Past [`MAX_CARDS`] it replaces the oldest created card
    /// that is gone or else exhausted, and fails if there is none.
    pub fn create(&mut self, card: Card, zone: Zone) -> Option<CardRef> {
        self.has_special_cards |= card.def().rule != PlayRule::None || card.enchantment.is_some();
        let created = CardRef(self.cards.len() as u8);
        if !self.cards.push(card) {
            let mut spent = self.zone(Zone::Gone).iter().chain(self.zone(Zone::Exhaust));
            let reused = *spent.find(|&&other| !self.is_of_deck(other))?;
            self[reused] = card;
            self.send(reused, zone);
            return Some(reused);
        }
        self.order.insert(self.range(zone).end, created);
        self.bounds[zone as usize + 1..].iter_mut().for_each(|bound| *bound += 1);
        Some(created)
    }

    /// Moves a card from wherever it is to the end of a zone.
    pub fn send(&mut self, card: CardRef, zone: Zone) {
        // Nearly every card that moves is the top of the draw pile, in hand or in play.
        let likely = self.range(Zone::Draw).end.saturating_sub(1);
        let find =
            |start: usize| Some(start + self.order[start..].iter().position(|&c| c == card)?);
        let from = find(likely).or_else(|| find(0));
        let from = from.expect("every card is in a zone");
        let end = self.range(zone).end;
        let (earlier, later) = self.bounds.split_at_mut(zone as usize + 1);
        if from < end {
            self.order.copy_within(from + 1..end, from);
            self.order[end - 1] = card;
            let passed = earlier.iter_mut().rev().take_while(|bound| **bound > from as u8);
            passed.for_each(|bound| *bound -= 1);
        } else {
            self.order.copy_within(end..from, end + 1);
            self.order[end] = card;
            let passed = later.iter_mut().take_while(|bound| **bound <= from as u8);
            passed.for_each(|bound| *bound += 1);
        }
    }

    /// Moves all of one zone to the end of another.
    pub fn send_all(&mut self, from: Zone, to: Zone) {
        let (moved, end) = (self.range(from), self.range(to).end);
        let count = moved.len();
        if (to as usize) < from as usize {
            self.order[end..moved.end].rotate_right(count);
            let passed = &mut self.bounds[to as usize + 1..=from as usize];
            passed.iter_mut().for_each(|bound| *bound += count as u8);
        } else if to != from {
            self.order[moved.start..end].rotate_left(count);
            let passed = &mut self.bounds[from as usize + 1..=to as usize];
            passed.iter_mut().for_each(|bound| *bound -= count as u8);
        }
    }

    pub fn expire_turn_marks(&mut self) {
        for card in self.cards_mut() {
            (card.this_turn, card.turn_cost) = (Traits::NONE, -1);
        }
    }

    fn range(&self, zone: Zone) -> Range<usize> {
        self.bounds[zone as usize].into()..self.bounds[zone as usize + 1].into()
    }
}

impl Index<CardRef> for Piles {
    type Output = Card;

    fn index(&self, card: CardRef) -> &Card {
        &self.cards[usize::from(card.0)]
    }
}

impl IndexMut<CardRef> for Piles {
    fn index_mut(&mut self, card: CardRef) -> &mut Card {
        &mut self.cards[usize::from(card.0)]
    }
}
