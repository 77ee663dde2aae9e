//! One player's cards.

use std::mem::take;

use rand::seq::SliceRandom;
use rand::{Rng as _, SeedableRng};

use super::card::Card;
use super::counts::Counts;
use super::paired_shuffle::paired_shuffle;
use crate::Rng;

const HAND: u8 = 5;

/// Where a player's cards are. The player knows all of this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the zone that it names")]
pub struct Zones {
    pub hand: Counts,
    pub deck: Counts,
    pub discard: Counts,
    pub in_play: Counts,
    /// Off the deck, and waiting for a choice.
    pub looking: Counts,
    /// Skipped by Library.
    pub aside: Counts,
}

impl Zones {
    /// All of the player's cards.
    pub fn owned(&self) -> Counts {
        self.hand + self.deck + self.discard + self.in_play + self.looking + self.aside
    }
}

#[derive(Clone, Debug)]
pub(super) struct Player {
    pub zones: Zones,
    /// The cards of `zones.deck`, the top one last.
    order: Vec<Card>,
    /// How many of the top cards the player put there.
    known: usize,
    /// The part of the discard pile that the other player saw go there.
    seen: Counts,
    /// A player's own, so that their shuffles do not depend on the other's.
    rng: Rng,
    /// Only in an imagined game: the cards gained since it was dealt again.
    gains: Option<Vec<Card>>,
}

impl Player {
    pub fn deal(rng: &mut Rng) -> Self {
        let zones = Zones { discard: Counts::from_fn(Card::dealt), ..Zones::default() };
        let (seen, rng) = (Counts::NONE, Rng::from_rng(rng));
        let mut player = Self { zones, order: Vec::new(), known: 0, seen, rng, gains: None };
        player.draw(HAND);
        player
    }

    /// The discard pile is shuffled only now, when a card is needed and the deck has none.
    pub fn take_top(&mut self) -> Option<Card> {
        if self.order.is_empty() {
            self.zones.deck = take(&mut self.zones.discard);
            self.hide_discards();
            if let Some(gains) = &self.gains {
                self.order = paired_shuffle(self.zones.deck, gains, self.rng.next_u64());
            } else {
                self.order.extend(self.zones.deck.cards());
                self.order.shuffle(&mut self.rng);
            }
        }
        let card = self.order.pop()?;
        self.zones.deck[card] -= 1;
        self.known = self.known.saturating_sub(1);
        Some(card)
    }

    pub fn put_on_top(&mut self, card: Card) {
        self.order.push(card);
        self.zones.deck[card] += 1;
        self.known += 1;
    }

    pub fn draw(&mut self, count: u8) {
        let drawn: Counts = (0..count).map_while(|_| self.take_top()).collect();
        self.zones.hand = self.zones.hand + drawn;
    }

    pub fn look(&mut self, count: u8) {
        self.zones.looking = (0..count).map_while(|_| self.take_top()).collect();
    }

    /// Adds a card to the discard pile in full view.
    pub fn gain(&mut self, card: Card) {
        self.zones.discard[card] += 1;
        self.seen[card] += 1;
        if let Some(gains) = &mut self.gains {
            gains.push(card);
        }
    }

    /// The other player no longer knows what the discard pile holds.
    pub fn hide_discards(&mut self) {
        self.seen = Counts::NONE;
    }

    /// Discards whatever is being looked at or is set aside.
    pub fn discard_loose(&mut self) {
        let Zones { discard, looking, aside, .. } = &mut self.zones;
        *discard = *discard + take(looking) + take(aside);
    }

    pub fn clean_up(&mut self) {
        let Zones { discard, hand, in_play, .. } = &mut self.zones;
        self.seen = self.seen + *in_play;
        *discard = *discard + take(hand) + take(in_play);
        self.draw(HAND);
    }

    /// The top card and the one under it, as far as the player knows them.
    pub fn known_top(&self) -> [Option<Card>; 2] {
        let mut known = self.order.iter().rev().take(self.known).copied();
        [known.next(), known.next()]
    }

    /// Reorders the part of the deck that the player does not know, and every shuffle to come.
    pub fn reorder(&mut self, rng: &mut Rng) {
        let unknown = self.order.len() - self.known;
        // Sorted first, so that the result owes nothing to the true order.
        self.order[..unknown].sort_unstable_by_key(|&card| card as u8);
        self.order[..unknown].shuffle(rng);
        (self.rng, self.gains) = (Rng::from_rng(rng), Some(Vec::new()));
    }

    /// Deals the cards that the other player cannot see afresh, keeping the size of each zone.
    pub fn redeal(&mut self, rng: &mut Rng) {
        let Zones { hand, deck, discard, looking, aside, .. } = &mut self.zones;
        let mut unseen = Counts::from_fn(|card| discard[card] - self.seen[card]);
        let mut cards: Vec<_> = (*hand + *deck + unseen + *looking + *aside).cards().collect();
        cards.shuffle(rng);
        for zone in [hand, &mut unseen, looking, aside] {
            *zone = cards.drain(..zone.size() as usize).collect();
        }
        (*discard, *deck) = (unseen + self.seen, cards.iter().copied().collect());
        (self.order, self.rng, self.gains) = (cards, Rng::from_rng(rng), Some(Vec::new()));
    }

    /// `deck` has its top card first.
    #[cfg(test)]
    pub fn arrange(&mut self, hand: &[Card], deck: &[Card], discard: &[Card]) {
        self.order = deck.iter().rev().copied().collect();
        let [hand, deck, discard] =
            [hand, deck, discard].map(|zone| zone.iter().copied().collect());
        self.zones = Zones { hand, deck, discard, ..Zones::default() };
        self.hide_discards();
    }
}
