//! Putting the simulated cards where the real ones are. A copy that is found keeps what the
//! simulator knows of it, such as a discount or an upgrade that the game's piles do not show.

use super::shown::{Pile, Shown};
use crate::sts2::combat::Combat;
use crate::sts2::combat::card::Card;
use crate::sts2::combat::piles::{CardRef, Zone};
use crate::sts2::rules::card::Traits;
use crate::sts2::state;
use crate::sts2::tables::{CardId, PowerId};

/// A card that the game shows, and the simulated copy that stands for it.
struct Wanted {
    zone: Zone,
    card: Card,
    shows_upgrade: bool,
    copy: Option<CardRef>,
}

/// How unlike the wanted card a copy may be.
#[derive(Clone, Copy)]
struct Leeway {
    other_zone: bool,
    other_look: bool,
}

const LEEWAYS: [Leeway; 4] = [
    Leeway { other_zone: false, other_look: false },
    Leeway { other_zone: false, other_look: true },
    Leeway { other_zone: true, other_look: false },
    Leeway { other_zone: true, other_look: true },
];

impl Wanted {
    fn accepts(&self, copy: Card, zone: Zone, leeway: Leeway) -> bool {
        let looks_right = match self.zone {
            Zone::Hand => copy.looks_like(self.card),
            _ => {
                (copy.is_like(self.card) || !self.shows_upgrade)
                    && copy.shown_enchantment() == self.card.enchantment
            }
        };
        copy.id == self.card.id
            && (zone == self.zone || leeway.other_zone && zone != Zone::Exhaust)
            && (looks_right || leeway.other_look)
    }
}

impl Combat {
    /// Corrects the hand and the piles.
    pub(super) fn correct_cards(&mut self, shown: &Shown) {
        if shown.lists_piles() {
            self.arrange(shown, &shown.piles);
        } else {
            self.correct_hand(shown);
        }
        for pile in &shown.piles {
            if let Some(size) = pile.size {
                self.resize(pile.zone, size.max(pile.cards.len()));
            }
        }
    }

    /// Corrects the hand, and trusts the simulator for the rest.
    pub(super) fn correct_hand(&mut self, shown: &Shown) {
        self.arrange(shown, &[]);
    }

    /// Whether the hand has the same cards as the game's, in any order.
    pub(super) fn holds_same_cards(&self, shown: &Shown) -> bool {
        let held = || self.piles.zone(Zone::Hand).iter().map(|&card| self.piles[card].id);
        let theirs = || shown.hand.iter().map(|card| card.id);
        let copies_agree = |id| {
            held().filter(|&other| other == id).count()
                == theirs().filter(|&other| other == id).count()
        };
        held().chain(theirs()).all(copies_agree)
    }

    fn arrange(&mut self, shown: &Shown, piles: &[Pile]) {
        let listed =
            || piles.iter().flat_map(|pile| pile.cards.iter().map(|&card| (pile.zone, card)));
        // A game that marks one upgrade in its piles marks them all.
        let marks_upgrades = listed().any(|(_, card)| card.upgraded);
        let marks_bound = shown.hand.iter().any(|card| card.is(Traits::BOUND));
        let mut wanted: Vec<_> =
            (shown.hand.iter().map(|&card| (Zone::Hand, card)).chain(listed()))
                .map(|(zone, card)| Wanted {
                    zone,
                    card,
                    shows_upgrade: marks_upgrades || zone == Zone::Hand,
                    copy: None,
                })
                .collect();
        let is_listed = |zone| piles.iter().any(|pile| pile.zone == zone && !pile.is_hidden());
        for (zone, spare) in self.find_copies(&mut wanted) {
            if zone == Zone::Hand || is_listed(zone) {
                self.piles.send(spare, if is_listed(Zone::Draw) { Zone::Gone } else { Zone::Draw });
            }
        }
        for Wanted { zone, card, shows_upgrade, copy } in wanted {
            // Not `create_card`: the hand may be over its limit until every card has been placed.
            let Some(copy) = copy.or_else(|| self.piles.create(card, zone)) else { continue };
            self.piles.send(copy, zone);
            self.piles.has_special_cards |= card.enchantment.is_some();
            let copy = &mut self.piles[copy];
            copy.lasting = copy.lasting.without(Traits::GUESSED);
            copy.upgraded = if shows_upgrade { card.upgraded } else { copy.upgraded };
            if let Some(enchantment) = card.enchantment {
                *copy = copy.enchanted(enchantment, Some(card.level));
            }
            if zone == Zone::Hand && marks_bound {
                let bound = if card.is(Traits::BOUND) { Traits::BOUND } else { Traits::NONE };
                copy.this_turn = copy.this_turn.without(Traits::BOUND).with(bound);
            }
        }
    }

    /// Gives each wanted card the likeliest copy. Returns the copies left over.
    fn find_copies(&self, wanted: &mut [Wanted]) -> Vec<(Zone, CardRef)> {
        let of_zone = |zone| self.piles.zone(zone).iter().map(move |&card| (zone, card));
        let zones = [Zone::Hand, Zone::Draw, Zone::Discard, Zone::Exhaust];
        let mut spare: Vec<_> = zones.into_iter().flat_map(of_zone).collect();
        // The hand goes first, since it shows the most of each card.
        for cards in wanted.chunk_by_mut(|a, b| (a.zone == Zone::Hand) == (b.zone == Zone::Hand)) {
            for leeway in LEEWAYS {
                for each in cards.iter_mut().filter(|each| each.copy.is_none()) {
                    let fits = |&(zone, copy): &(Zone, CardRef)| {
                        each.accepts(self.piles[copy], zone, leeway)
                    };
                    each.copy = spare.iter().position(fits).map(|at| spare.remove(at).1);
                }
            }
        }
        spare
    }

    /// Cards that have not been seen are taken for Strikes and Defends.
    pub(super) fn resize(&mut self, zone: Zone, size: usize) {
        for count in self.piles.zone(zone).len()..size {
            let mut guess = Card::plain([CardId::STRIKE_SILENT, CardId::DEFEND_SILENT][count % 2]);
            guess.mark(Traits::GUESSED);
            self.piles.create(guess, zone);
        }
        for _ in size..self.piles.zone(zone).len() {
            let pile = self.piles.zone(zone).iter().copied();
            let surplus = pile.max_by_key(|&card| self.piles[card].is(Traits::GUESSED));
            surplus.into_iter().for_each(|card| self.piles.send(card, Zone::Gone));
        }
    }

    /// Takes over the costs and keywords of the hand. Powers bear on both, so they come first.
    pub(super) fn correct_marks(&mut self, shown: &Shown) {
        for (held, view) in self.hand().into_iter().zip(&shown.state.hand) {
            // Bullet Time leaves No Draw, and a hand that is truly free.
            if shown.filled.costs || self.player.has(PowerId::NO_DRAW) {
                self.correct_cost(held, view);
            }
            let (is_retained, is_ethereal) = (self.is_retained(held), self.is_ethereal(held));
            let card = &mut self.piles[held];
            if view.exhaust {
                card.mark(if card.is(Traits::EXHAUST) { Traits::NONE } else { Traits::EXHAUST });
            }
            if view.ethereal && !is_ethereal {
                card.mark(Traits::ETHEREAL);
            }
            if view.sly && !card.is(Traits::SLY) {
                card.mark_this_turn(Traits::SLY);
            }
            if view.retain && !is_retained {
                card.mark_this_turn(Traits::RETAIN);
            }
        }
    }

    fn correct_cost(&mut self, held: CardRef, view: &state::Card) {
        let card = &mut self.piles[held];
        if view.cost < 0 || card.is(Traits::UNPLAYABLE) || card.is(Traits::X_COST) {
            return;
        }
        if view.cost > 0 {
            card.this_turn = card.this_turn.without(Traits::FREE);
            card.lasting = card.lasting.without(Traits::FREE);
        }
        let (printed, cost) = (card.printed().cost, self.cost(held));
        let card = &mut self.piles[held];
        match view.cost {
            shown if shown == cost => {}
            0 => card.mark_this_turn(Traits::FREE),
            shown if card.turn_cost >= 0 => card.turn_cost = shown.min(9) as i8,
            // Some games show the printed cost, whatever a power does to it.
            shown if shown == printed => card.discount = 0,
            shown => {
                card.discount = card.discount.saturating_add((cost - shown).clamp(-9, 9) as i8)
            }
        }
    }
}
