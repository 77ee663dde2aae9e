//! The queue, the bar and the bounced pile, and what a card does to them.

use std::cmp::Reverse;

use arrayvec::ArrayVec;

use super::Species::{self, *};
use super::{CARDS, Card, Move, QUEUE};
use crate::Seat;

/// The cards on the table, which both players see.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Board {
    /// From the gate backwards.
    pub queue: ArrayVec<Card, QUEUE>,
    /// In order of arrival, as is `bounced`.
    pub bar: ArrayVec<Card, CARDS>,
    /// The animals that are out of the game.
    pub bounced: ArrayVec<Card, CARDS>,
}

impl Board {
    /// The points that a player has in the bar.
    pub fn score(&self, seat: Seat) -> i32 {
        points(&self.bar, seat)
    }

    /// Calls `each` with every legal way to play `species` from hand slot `slot`.
    pub(super) fn moves(&self, species: Species, slot: u8, mut each: impl FnMut(Move)) {
        let mut each = |first, second| each(Move { slot, first, second });
        if species != Chameleon {
            return self.parameters(species, |parameter| each(parameter, None));
        }
        for (place, copied) in (0..).zip(&self.queue).filter(|(_, c)| c.species != Chameleon) {
            self.parameters(copied.species, |parameter| each(Some(place), parameter));
        }
    }

    fn parameters(&self, species: Species, mut each: impl FnMut(Option<u8>)) {
        let length = self.queue.len() as u8;
        match species {
            Kangaroo if length > 0 => (1..=length.min(2)).map(Some).for_each(each),
            Parrot => (0..length).map(Some).for_each(each),
            _ => each(None),
        }
    }

    /// The species whose action a legal move performs, and that action's parameter.
    pub fn role(&self, species: Species, chosen: Move) -> (Species, Option<u8>) {
        match (species, chosen.first) {
            (Chameleon, Some(place)) => (self.queue[usize::from(place)].species, chosen.second),
            _ => (species, chosen.first),
        }
    }

    /// A whole turn but the draw. The move must be legal for `card`.
    pub(super) fn play(&mut self, card: Card, chosen: Move) {
        let (role, parameter) = self.role(card.species, chosen);
        self.queue.push(card);
        self.act(card, role, parameter.map_or(0, usize::from));
        self.recur(card);
        if self.queue.is_full() {
            self.bounce(QUEUE - 1);
            self.bar.extend(self.queue.drain(..2));
        }
    }

    /// `card` is last in the queue, and counts as `role` meanwhile.
    fn act(&mut self, card: Card, role: Species, parameter: usize) {
        let species = |other: Card| if other == card { role } else { other.species };
        let last = self.queue.len() - 1;
        let has_company = self.queue[..last].iter().any(|other| other.species == role);
        match role {
            Lion if has_company => self.bounce(last),
            Lion => {
                self.bounce_all(|other| species(other) == Monkey);
                self.queue.rotate_right(1);
            }
            Monkey if has_company => {
                self.bounce_all(|other| matches!(species(other), Hippo | Crocodile));
                self.queue.sort_by_key(|&other| species(other) != Monkey);
                let pack = self.queue.partition_point(|&other| species(other) == Monkey);
                self.queue[..pack].reverse();
            }
            Skunk => {
                let strength =
                    |other| Some(species(other)).filter(|&s| s != Skunk).map(Species::strength);
                let strengths = || self.queue.iter().filter_map(|&other| strength(other));
                let highest = strengths().max();
                let cut = strengths().filter(|&s| Some(s) < highest).max().or(highest);
                self.bounce_all(|other| cut.is_some() && strength(other) >= cut);
            }
            Hippo => _ = self.barge(last),
            Crocodile => _ = self.eat(last),
            Giraffe => self.step(last),
            Snake => self.queue.sort_by_key(|&other| Reverse(species(other).strength())),
            Seal => self.queue.reverse(),
            Kangaroo => self.queue[last - parameter..].rotate_right(1),
            Parrot => self.bounce(parameter),
            Monkey | Zebra | Chameleon => {}
        }
    }

    /// The cursor follows a hippo forwards, so a giraffe that the hippo passes may step twice.
    fn recur(&mut self, played: Card) {
        let mut cursor = 0;
        while let Some(&card) = self.queue.get(cursor) {
            match card.species {
                Hippo => cursor = self.barge(cursor),
                Crocodile => cursor = self.eat(cursor),
                Giraffe if card != played => self.step(cursor),
                _ => {}
            }
            cursor += 1;
        }
    }

    /// How far forwards a hippo or a crocodile gets from `place`.
    fn reach(&self, place: usize, of: Species) -> usize {
        let blocks =
            |card: &Card| card.species == Zebra || card.species.strength() >= of.strength();
        self.queue[..place].iter().rposition(blocks).map_or(0, |blocker| blocker + 1)
    }

    /// Returns the hippo's new place.
    fn barge(&mut self, place: usize) -> usize {
        let reach = self.reach(place, Hippo);
        self.queue[reach..=place].rotate_right(1);
        reach
    }

    /// Returns the crocodile's new place.
    fn eat(&mut self, place: usize) -> usize {
        let reach = self.reach(place, Crocodile);
        self.bounced.extend(self.queue.drain(reach..place).rev());
        reach
    }

    fn step(&mut self, place: usize) {
        if place > 0 && self.queue[place - 1].species.strength() < Giraffe.strength() {
            self.queue.swap(place - 1, place);
        }
    }

    fn bounce(&mut self, place: usize) {
        self.bounced.push(self.queue.remove(place));
    }

    fn bounce_all(&mut self, goes: impl Fn(Card) -> bool) {
        self.bounced.extend(self.queue.iter().copied().filter(|&card| goes(card)));
        self.queue.retain(|card| !goes(*card));
    }
}

pub(super) fn points(cards: &[Card], owner: Seat) -> i32 {
    let owned = cards.iter().filter(|card| card.owner == owner);
    owned.map(|card| i32::from(card.species.points())).sum()
}
