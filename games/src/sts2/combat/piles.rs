//! The cards of a fight and where each one is.

use std::ops::{Index, IndexMut, Range};

use arrayvec::ArrayVec;

use crate::sts2::rules::card::{CardDef, Kind, Traits};
use crate::sts2::tables::CardId;

/// The deck plus every card created during the fight.
pub(super) const MAX_CARDS: usize = 255;

/// One copy of a card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::sts2) struct Card {
    pub id: CardId,
    pub upgraded: bool,
    /// Energy off its cost for the rest of the fight.
    pub discount: u8,
    /// Traits gained for the rest of the fight.
    pub lasting: Traits,
    pub this_turn: Traits,
}

impl Card {
    pub fn new(id: CardId, upgraded: bool) -> Self {
        Self { id, upgraded, discount: 0, lasting: Traits::NONE, this_turn: Traits::NONE }
    }

    /// Reads an id, with a trailing `+` for an upgrade that exists.
    pub fn parse(name: &str) -> Option<Self> {
        let base = name.strip_suffix('+');
        let card = Self::new(CardId::parse(base.unwrap_or(name))?, base.is_some());
        (!card.upgraded || card.def().kind != Kind::Junk).then_some(card)
    }

    pub fn def(&self) -> &'static CardDef {
        self.id.def()
    }

    pub fn is(&self, traits: Traits) -> bool {
        let printed = self.def().traits[usize::from(self.upgraded)];
        printed.with(self.lasting).with(self.this_turn).has(traits)
    }

    pub fn is_upgradable(&self) -> bool {
        !self.upgraded && self.def().kind != Kind::Junk
    }

    pub fn mark(&mut self, traits: Traits) {
        self.lasting = self.lasting.with(traits);
    }

    pub fn mark_this_turn(&mut self, traits: Traits) {
        self.this_turn = self.this_turn.with(traits);
    }
}

/// Names one copy for the whole fight, wherever it moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    /// Powers that have been played.
    Gone,
}

/// The zones are consecutive runs of one list, so no move can overflow a pile or lose a card.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Piles {
    cards: ArrayVec<Card, MAX_CARDS>,
    order: ArrayVec<CardRef, MAX_CARDS>,
    /// Zone `z` is `order[bounds[z]..bounds[z + 1]]`.
    bounds: [u8; Zone::Gone as usize + 2],
}

impl Piles {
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

    /// Adds a card at the end of a zone, unless the fight already holds [`MAX_CARDS`].
    pub fn create(&mut self, card: Card, zone: Zone) -> Option<CardRef> {
        let created = CardRef(self.cards.len() as u8);
        self.cards.try_push(card).ok()?;
        self.append(created, zone);
        Some(created)
    }

    /// Moves a card from wherever it is to the end of a zone.
    pub fn send(&mut self, card: CardRef, zone: Zone) {
        let place = self.order.iter().position(|&other| other == card);
        let place = place.expect("every card is in a zone");
        self.order.remove(place);
        for bound in &mut self.bounds {
            *bound -= u8::from(usize::from(*bound) > place);
        }
        self.append(card, zone);
    }

    /// Moves all of one zone to the end of another.
    pub fn send_all(&mut self, from: Zone, to: Zone) {
        while let Some(&card) = self.zone(from).first() {
            self.send(card, to);
        }
    }

    pub fn expire_turn_marks(&mut self) {
        for card in &mut self.cards {
            card.this_turn = Traits::NONE;
        }
    }

    fn append(&mut self, card: CardRef, zone: Zone) {
        self.order.insert(self.range(zone).end, card);
        for bound in &mut self.bounds[zone as usize + 1..] {
            *bound += 1;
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
