//! Cards entering and leaving the hand, and the prompts that pick among them.

use arrayvec::ArrayVec;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::hooks::Subject;
use super::piles::{Card, CardRef, Zone};
use super::stack::Task;
use super::{Combat, IllegalAnswer, MAX_HAND};
use crate::sts2::protocol::{Outcome, Purpose};
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::effect::Pick;
use crate::sts2::rules::trigger::{Event, Side};
use crate::sts2::tables::PowerId;

/// Indices into the hand.
type Places = ArrayVec<u8, MAX_HAND>;

/// A pending choice of cards from the hand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prompt {
    pub(super) pick: Pick,
    /// The place in the hand of each option.
    pub options: Places,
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

    /// An effect's draw. The cards have `traits` for the turn. Returns how many were Skills.
    pub(super) fn draw(&mut self, count: i32, traits: Traits) -> i32 {
        let mut skills = 0;
        for _ in 0..count {
            if self.player.has(PowerId::NO_DRAW) {
                break;
            }
            let Some(card) = self.draw_one() else { break };
            self.piles[card].mark_this_turn(traits);
            skills += i32::from(self.kind(card) == Kind::Skill);
            if self.side == Side::Player {
                self.fire(Event::DrawnExtra);
            }
        }
        skills
    }

    /// Nothing is drawn into a full hand or from empty piles.
    pub(super) fn draw_one(&mut self) -> Option<CardRef> {
        if self.is_over() || self.hand_is_full() {
            return None;
        }
        if self.piles.zone(Zone::Draw).is_empty() && !self.piles.zone(Zone::Discard).is_empty() {
            self.piles.send_all(Zone::Discard, Zone::Draw);
            self.shuffle_draw_pile();
            self.fire(Event::Reshuffled);
        }
        let forced = self.forced.draws.pop().and_then(|wanted| self.fetch(wanted));
        let forced = forced.or_else(|| self.draw_towards_coming_hand());
        let card = forced.or(self.piles.zone(Zone::Draw).last().copied())?;
        self.piles.send(card, Zone::Hand);
        self.drawn = self.drawn.saturating_add(1);
        self.fire(Event::Drawn);
        Some(card)
    }

    /// A card of the draw pile that the coming hand has more of than this one. Some games do not
    /// show upgrades in piles, so a copy with the wrong one will do.
    fn draw_towards_coming_hand(&mut self) -> Option<CardRef> {
        let coming = self.forced.coming_hand.as_ref()?;
        let lacks = |is_like: &dyn Fn(&Card) -> bool| {
            let held = self.piles.zone(Zone::Hand).iter().map(|&card| &self.piles[card]);
            coming.iter().filter(|card| is_like(card)).count()
                > held.filter(|card| is_like(card)).count()
        };
        let pile = self.piles.zone(Zone::Draw);
        let mut wanted =
            pile.iter().copied().filter(|&card| lacks(&|other| other.id == self.piles[card].id));
        let exact = wanted.clone().find(|&card| lacks(&|other| other.looks_like(self.piles[card])));
        let found = exact.or_else(|| wanted.next());
        self.forced.has_strayed |= found.is_none() && !pile.is_empty();
        found
    }

    /// Sorts first, so that the result depends on which cards are there and not on their order.
    pub(super) fn shuffle_draw_pile(&mut self) {
        let pile = self.piles.zone_mut(Zone::Draw);
        pile.sort_unstable();
        pile.shuffle(&mut self.dice.shuffles);
    }

    /// Creates a card at a random place in the draw pile.
    pub(super) fn shuffle_in(&mut self, card: Card) {
        if self.create_card(card, Zone::Draw).is_some() {
            let pile = self.piles.zone_mut(Zone::Draw);
            let place = self.dice.shuffles.random_range(0..pile.len());
            pile[place..].rotate_right(1);
        }
    }

    pub(super) fn exhaust(&mut self, card: CardRef) {
        self.piles.send(card, Zone::Exhaust);
        self.fire_about(Event::Exhausted, Subject::card(card));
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
        if count == 0 {
            return;
        }
        let eligible = |card: &Card| match pick {
            Pick::Discard | Pick::Redraw | Pick::Remember(_) => true,
            Pick::MakeSly => card.def().kind == Kind::Skill && !card.is(Traits::SLY),
        };
        let options: Places = (0..)
            .zip(self.piles.zone(Zone::Hand))
            .filter_map(|(place, &card)| eligible(&self.piles[card]).then_some(place))
            .collect();
        let min_select = if pick == Pick::Redraw { 0 } else { count };
        if options.len() <= min_select {
            self.take_from_hand(pick, &options);
        } else {
            let max_select = count.min(options.len());
            self.prompt = Some(Prompt { pick, options, min_select, max_select });
        }
    }

    pub(super) fn take_from_hand(&mut self, pick: Pick, places: &[u8]) {
        let hand = self.hand();
        let cards: ArrayVec<CardRef, MAX_HAND> =
            places.iter().map(|&place| hand[usize::from(place)]).collect();
        match pick {
            Pick::Discard | Pick::Redraw => _ = self.discard(&cards, pick == Pick::Redraw),
            Pick::MakeSly => {
                cards.into_iter().for_each(|card| self.piles[card].mark_this_turn(Traits::SLY));
            }
            Pick::Remember(copies) => {
                cards.into_iter().for_each(|card| self.remember(card, copies))
            }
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
            self.draw(count, Traits::NONE);
        }
        count
    }
}
