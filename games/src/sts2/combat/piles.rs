//! The cards of a fight and where each one is.

use std::ops::{Index, IndexMut, Range};
use std::sync::LazyLock;

use super::list::List;
use crate::sts2::rules::card::{CardDef, Kind, Traits};
use crate::sts2::tables::CardId;

/// The deck plus every card created during the fight.
pub(super) const MAX_CARDS: usize = 255;

/// One copy of a card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::sts2) struct Card {
    pub id: CardId,
    pub upgraded: bool,
    /// Energy off its cost for the rest of the fight. Negative where a real game charges more.
    pub discount: i8,
    /// Traits gained for the rest of the fight.
    pub lasting: Traits,
    pub this_turn: Traits,
}

impl Card {
    pub const FILLER: Self = Self::plain(CardId::ALL[0]);

    pub const fn new(id: CardId, upgraded: bool) -> Self {
        Self { upgraded, ..Self::plain(id) }
    }

    /// With no upgrade.
    pub const fn plain(id: CardId) -> Self {
        Self { id, upgraded: false, discount: 0, lasting: Traits::NONE, this_turn: Traits::NONE }
    }

    /// Reads an id, with a trailing `+` for an upgrade that exists.
    pub fn parse(name: &str) -> Option<Self> {
        let base = name.strip_suffix('+');
        let card = Self::new(CardId::parse(base.unwrap_or(name))?, base.is_some());
        (!card.upgraded || card.def().kind != Kind::Junk).then_some(card)
    }

    /// The inverse of [`Self::parse`].
    pub fn name(self) -> &'static str {
        static UPGRADES: LazyLock<Vec<String>> =
            LazyLock::new(|| CardId::ALL.iter().map(|id| format!("{}+", id.name())).collect());
        if self.upgraded { &UPGRADES[self.id as usize] } else { self.id.name() }
    }

    /// Whether the two are the same as printed.
    pub fn is_like(self, other: Self) -> bool {
        (self.id, self.upgraded) == (other.id, other.upgraded)
    }

    /// Whether the two look the same in a hand. Master Planner makes some copies Sly for good.
    pub fn looks_like(self, other: Self) -> bool {
        self.is_like(other) && self.is(Traits::SLY) == other.is(Traits::SLY)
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Piles {
    cards: List<Card, MAX_CARDS>,
    order: List<CardRef, MAX_CARDS>,
    /// Zone `z` is `order[bounds[z]..bounds[z + 1]]`.
    bounds: [u8; Zone::Gone as usize + 2],
}

impl Piles {
    pub const EMPTY: Self =
        Self { cards: List::new(Card::FILLER), order: List::new(CardRef(0)), bounds: [0; _] };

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
        if !self.cards.push(card) {
            return None;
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
            card.this_turn = Traits::NONE;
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
