//! Prompts: which cards are on offer, and what becomes of those picked.

use arrayvec::ArrayVec;
use rand::seq::SliceRandom;

use super::card::Card;
use super::effects::Source;
use super::piles::{CardRef, CardRefs, Zone};
use super::stack::Task;
use super::{Combat, IllegalAnswer, MAX_HAND};
use crate::sts2::protocol::Purpose;
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::effect::Aim;
use crate::sts2::rules::pick::{Origin, Pick};

/// A pending choice of cards.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prompt {
    pub(super) pick: Pick,
    pub(super) cards: CardRefs,
    /// The place in the hand of each option. Where the cards are not in the hand, it only numbers
    /// the first ten: see [`count`](Self::count).
    pub options: ArrayVec<u8, MAX_HAND>,
    /// The fewest cards to pick.
    pub min_select: usize,
    /// The most cards to pick.
    pub max_select: usize,
}

impl Prompt {
    /// What the cards are picked for.
    pub fn purpose(&self) -> Purpose {
        self.pick.purpose()
    }

    /// How many options there are.
    pub fn count(&self) -> usize {
        self.cards.len()
    }

    /// Whether the options are cards of the hand, and not of a pile or new.
    pub fn is_from_hand(&self) -> bool {
        self.pick.origin() == Origin::Hand
    }

    /// Checks an answer and turns it into cards.
    pub(super) fn picked(&self, indices: &[usize]) -> Result<CardRefs, IllegalAnswer> {
        let (min, max, options) = (self.min_select, self.max_select, self.count());
        if !(min..=max).contains(&indices.len()) {
            return Err(IllegalAnswer::WrongCount { picked: indices.len(), min, max });
        }
        for (at, &index) in indices.iter().enumerate() {
            if index >= options {
                return Err(IllegalAnswer::NoSuchOption { index, options });
            } else if indices[..at].contains(&index) {
                return Err(IllegalAnswer::RepeatedOption(index));
            }
        }
        Ok(indices.iter().map(|&index| self.cards[index]).collect())
    }
}

impl Combat {
    /// Has the player pick `count` cards of the hand or of a pile.
    pub(super) fn ask(&mut self, pick: Pick, mut count: usize) {
        let zone = match pick.origin() {
            Origin::DrawPile => Zone::Draw,
            Origin::DiscardPile => Zone::Discard,
            Origin::Hand | Origin::New => Zone::Hand,
        };
        let mut cards = self.piles.list(zone, |card| may_pick(pick, card));
        match pick {
            Pick::FetchAmong(most) => {
                cards.shuffle(&mut self.dice.targets);
                cards = cards.iter().copied().take(most.into()).collect();
            }
            Pick::RecoverSome => count = count.min(MAX_HAND - self.piles.zone(Zone::Hand).len()),
            _ => {}
        }
        if zone != Zone::Hand {
            // The order of the draw pile is hidden.
            cards.sort_unstable_by_key(|&card| (self.piles[card].sort_key(), card));
        }
        self.open_prompt(pick, cards, count.min(MAX_HAND));
    }

    /// Has the player pick one of these new cards.
    pub(super) fn offer_new(&mut self, pick: Pick, cards: &[Card]) {
        let cards = cards.iter().filter_map(|&card| self.create_card(card, Zone::Aside)).collect();
        self.open_prompt(pick, cards, 1);
    }

    /// Prompts only if there are more cards than must be picked, and the player is in charge.
    fn open_prompt(&mut self, pick: Pick, cards: CardRefs, count: usize) {
        if count == 0 || self.is_over() {
            return;
        }
        let min_select = if pick.is_optional() { 0 } else { count };
        let max_select = count.min(cards.len());
        let is_automatic = self.stack.iter().any(|task| matches!(task, Task::PlayLeftmost { .. }));
        if cards.len() <= min_select || is_automatic {
            return self.take_picks(pick, &cards, &cards[..max_select]);
        }
        let hand = self.piles.zone(Zone::Hand);
        let options = match pick.origin() {
            Origin::Hand => {
                (0..).zip(hand).filter(|(_, card)| cards.contains(card)).map(|(at, _)| at).collect()
            }
            _ => (0..cards.len().min(MAX_HAND) as u8).collect(),
        };
        self.prompt = Some(Prompt { pick, cards, options, min_select, max_select });
    }

    pub(super) fn take_picks(&mut self, pick: Pick, offered: &[CardRef], picked: &[CardRef]) {
        if pick.origin() == Origin::New {
            offered.iter().for_each(|&card| self.piles.send(card, Zone::Gone));
        }
        match pick {
            Pick::Discard | Pick::Redraw => _ = self.discard(picked, pick == Pick::Redraw),
            Pick::Exhaust | Pick::ExhaustSome => self.exhaust_all(picked),
            _ => picked.iter().for_each(|&card| self.take_pick(pick, card)),
        }
    }

    fn take_pick(&mut self, pick: Pick, card: CardRef) {
        match pick {
            Pick::MakeSly => self.piles[card].mark_this_turn(Traits::SLY),
            Pick::MakeFree => {
                self.piles[card].end_turn_cost();
                self.piles[card].mark(Traits::FREE);
            }
            Pick::Remember(copies) => self.remember(card, copies),
            Pick::Duplicate(copies) => (0..copies).for_each(|_| self.copy(card, Traits::NONE)),
            Pick::Transform => self.transform(card),
            Pick::PutBack => self.piles.send(card, Zone::Draw),
            Pick::RecoverFree => {
                self.piles[card].mark_this_turn(Traits::FREE);
                self.move_to_hand(card);
            }
            Pick::Suffer(x) => {
                let mut source = Source { x: x.into(), ..Source::unpowered(Aim::Nobody) };
                self.perform_all(self.piles[card].def().effects, &mut source);
            }
            _ => self.move_to_hand(card),
        }
    }
}

fn may_pick(pick: Pick, card: &Card) -> bool {
    let kind = card.def().kind;
    match pick {
        Pick::MakeSly => kind == Kind::Skill && !card.is(Traits::SLY),
        Pick::Duplicate(_) => matches!(kind, Kind::Attack | Kind::Power),
        Pick::MakeFree => card.has_cost() && card.own_cost() > 0 && !card.is_free(),
        Pick::Fetch(Some(wanted)) => kind == wanted,
        _ => true,
    }
}
