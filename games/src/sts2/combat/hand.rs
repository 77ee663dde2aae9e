//! Cards entering and leaving the hand, other than by a draw.

use arrayvec::ArrayVec;

use super::card::Card;
use super::draw::Draw;
use super::hooks::Subject;
use super::piles::{CardRef, Zone};
use super::stack::Task;
use super::{Combat, MAX_HAND};
use crate::sts2::rules::card::{Kind, Rarity, Traits};
use crate::sts2::rules::trigger::Event;

impl Combat {
    /// A copy, to walk while cards move.
    pub(super) fn hand(&self) -> ArrayVec<CardRef, MAX_HAND> {
        self.piles.zone(Zone::Hand).iter().copied().collect()
    }

    pub(super) fn hand_is_full(&self) -> bool {
        self.piles.zone(Zone::Hand).len() >= MAX_HAND
    }

    /// A card meant for a full hand goes to the discard pile.
    pub(super) fn move_to_hand(&mut self, card: CardRef) {
        self.piles.send(card, if self.hand_is_full() { Zone::Discard } else { Zone::Hand });
    }

    pub(super) fn fetch_rares(&mut self) {
        let is_rare = |card: &Card| card.def().rarity == Rarity::Rare;
        while !self.hand_is_full()
            && let Some(card) = self.roll_from(Zone::Draw, is_rare, |_| true)
        {
            self.move_to_hand(card);
        }
    }

    pub(super) fn fetch_power(&mut self) {
        let is_power = |card: &Card| card.def().kind == Kind::Power;
        if let Some(card) = self.roll_from(Zone::Draw, is_power, |card| !card.is(Traits::INNATE)) {
            self.piles[card].mark_this_turn(Traits::FREE);
            self.move_to_hand(card);
        }
    }

    pub(super) fn mark_returning(&mut self, card: CardRef) {
        self.piles[card].mark(Traits::RETURNING);
        self.has_returning_cards = true;
    }

    pub(super) fn return_cards(&mut self) {
        if !std::mem::take(&mut self.has_returning_cards) {
            return;
        }
        for zone in [Zone::Hand, Zone::Draw, Zone::Discard, Zone::Exhaust] {
            for &card in self.piles.list(zone, |card| card.is(Traits::RETURNING)).iter() {
                self.piles[card].lasting = self.piles[card].lasting.without(Traits::RETURNING);
                if zone != Zone::Hand {
                    self.move_to_hand(card);
                }
            }
        }
    }

    pub(super) fn exhaust(&mut self, card: CardRef) {
        self.piles.send(card, Zone::Exhaust);
        self.fire_about(Event::Exhausted, Subject::card(card));
    }

    pub(super) fn exhaust_all(&mut self, cards: &[CardRef]) {
        for &card in cards {
            self.exhaust(card);
            self.fire(Event::ExhaustCounted);
        }
    }

    /// A discard by an effect, and with `redraw` a draw of as many. The Sly cards play afterwards,
    /// in the order discarded. Returns the number discarded.
    pub(super) fn discard(&mut self, cards: &[CardRef], redraw: bool) -> i32 {
        let (depth, count) = (self.stack.len(), cards.len() as i32);
        for &card in cards {
            self.piles.send(card, Zone::Discard);
            if self.piles[card].is(Traits::SLY) {
                self.push_at(depth, Task::AutoPlay(card));
            }
            self.fire(Event::Discarded);
        }
        self.discarded = self.discarded.saturating_add(count);
        if redraw {
            self.draw(Draw::extra(count as u8, Traits::NONE));
        }
        count
    }
}
