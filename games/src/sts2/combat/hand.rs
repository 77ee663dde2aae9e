//! Cards entering and leaving the hand, and the prompts that pick among them.

use arrayvec::ArrayVec;
use rand::seq::SliceRandom;

use super::piles::{Card, CardRef, Zone};
use super::stack::Task;
use super::{Combat, IllegalAnswer, MAX_HAND};
use crate::sts2::protocol::{Outcome, Purpose};
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::effect::Pick;
use crate::sts2::tables::PowerId;

/// Indices into the hand.
type Places = ArrayVec<u8, MAX_HAND>;

/// A pending choice of cards from the hand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prompt {
    pub(super) pick: Pick,
    /// The place in the hand of each option.
    pub options: Places,
    pub min_select: usize,
    pub max_select: usize,
}

impl Prompt {
    pub fn purpose(&self) -> Purpose {
        match self.pick {
            Pick::Discard => Purpose::Discard,
            Pick::MakeSly => Purpose::Other,
        }
    }

    /// Checks an answer and turns it into places in the hand.
    pub(super) fn places(&self, indices: &[usize]) -> Result<Places, IllegalAnswer> {
        let (min, max, options) = (self.min_select, self.max_select, self.options.len());
        if !(min..=max).contains(&indices.len()) {
            return Err(IllegalAnswer::WrongCount { picked: indices.len(), min, max });
        }
        let mut places = Places::new();
        for &index in indices {
            let place = self.options.get(index);
            let place = place.ok_or(IllegalAnswer::NoSuchOption { index, options })?;
            if places.contains(place) {
                return Err(IllegalAnswer::RepeatedOption(index));
            }
            places.push(*place);
        }
        Ok(places)
    }
}

impl Combat {
    /// A copy, to walk while cards move.
    pub(super) fn hand(&self) -> ArrayVec<CardRef, MAX_HAND> {
        self.piles.zone(Zone::Hand).iter().copied().collect()
    }

    fn hand_is_full(&self) -> bool {
        self.piles.zone(Zone::Hand).len() >= MAX_HAND
    }

    /// Draws until `count`, a full hand or empty piles. The cards have `traits` for the turn.
    pub(super) fn draw(&mut self, count: i32, traits: Traits) {
        for _ in 0..count {
            if self.is_over() || self.hand_is_full() || self.player.has(PowerId::NO_DRAW) {
                return;
            }
            if self.piles.zone(Zone::Draw).is_empty() {
                self.piles.send_all(Zone::Discard, Zone::Draw);
                self.shuffle_draw_pile();
            }
            let forced = self.forced.draws.pop().and_then(|wanted| self.fetch(wanted));
            let Some(card) = forced.or(self.piles.zone(Zone::Draw).last().copied()) else { return };
            self.piles.send(card, Zone::Hand);
            self.piles[card].mark_this_turn(traits);
        }
    }

    /// Sorts first, so that the result depends on which cards are there and not on their order.
    pub(super) fn shuffle_draw_pile(&mut self) {
        let pile = self.piles.zone_mut(Zone::Draw);
        pile.sort_unstable();
        pile.shuffle(&mut self.dice.shuffles);
    }

    /// A card meant for a full hand goes to the discard pile.
    pub(super) fn create_card(&mut self, card: Card, zone: Zone) -> Option<CardRef> {
        let zone = if zone == Zone::Hand && self.hand_is_full() { Zone::Discard } else { zone };
        let created = self.piles.create(card, zone);
        if created.is_none() {
            self.finish(Outcome::Aborted);
        }
        created
    }

    /// Prompts only if there are more candidates than must be picked.
    pub(super) fn ask(&mut self, pick: Pick, count: usize) {
        let eligible = |card: &Card| match pick {
            Pick::Discard => true,
            Pick::MakeSly => card.def().kind == Kind::Skill && !card.is(Traits::SLY),
        };
        let options: Places = (0..)
            .zip(self.piles.zone(Zone::Hand))
            .filter_map(|(place, &card)| eligible(&self.piles[card]).then_some(place))
            .collect();
        if options.len() <= count {
            self.take_from_hand(pick, &options);
        } else {
            self.prompt = Some(Prompt { pick, options, min_select: count, max_select: count });
        }
    }

    pub(super) fn take_from_hand(&mut self, pick: Pick, places: &[u8]) {
        let hand = self.hand();
        let cards = places.iter().map(|&place| hand[usize::from(place)]);
        match pick {
            Pick::Discard => self.discard(cards),
            Pick::MakeSly => cards.for_each(|card| self.piles[card].mark_this_turn(Traits::SLY)),
        }
    }

    /// Returns the number of cards discarded.
    pub(super) fn discard_hand(&mut self, redraw: bool) -> i32 {
        let hand = self.hand();
        let count = hand.len() as i32;
        self.discard(hand);
        if redraw {
            self.draw(count, Traits::NONE);
        }
        count
    }

    /// A discard by an effect. The Sly cards play afterwards, in the order discarded.
    fn discard(&mut self, cards: impl IntoIterator<Item = CardRef>) {
        let depth = self.stack.len();
        for card in cards {
            self.piles.send(card, Zone::Discard);
            if self.piles[card].is(Traits::SLY) {
                self.push_at(depth, Task::AutoPlay(card));
            }
        }
    }
}
