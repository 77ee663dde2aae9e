//! Effects that change cards: their costs, marks and upgrades.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::Combat;
use super::card::Card;
use super::effects::Source;
use super::piles::{CardRef, Zone};
use crate::sts2::rules::card::{Kind, Pool, Traits};
use crate::sts2::rules::effect::Upgrading;
use crate::sts2::tables::CardId;

const MAX_ROLLED_COST: i8 = 3;

impl Combat {
    pub(super) fn add_cost(&mut self, card: CardRef, cost: i8) {
        self.piles[card].discount = self.piles[card].discount.saturating_sub(cost);
    }

    pub(super) fn roll_cost(&mut self, card: CardRef) {
        if self.piles[card].has_cost() {
            let cost = self.dice.targets.random_range(0..=MAX_ROLLED_COST);
            self.piles[card].set_cost_for_fight(cost);
        }
    }

    pub(super) fn roll_hand_costs(&mut self) {
        for &card in self.piles.list(Zone::Hand, Card::has_cost).iter() {
            let cost = self.dice.targets.random_range(0..=MAX_ROLLED_COST);
            self.piles[card].set_cost_for_turn(cost);
        }
    }

    pub(super) fn cap_hand_costs(&mut self, for_the_fight: bool) {
        let is_dear = |card: &Card| card.has_cost() && card.own_cost() > 1 && !card.is_free();
        for &card in self.piles.list(Zone::Hand, is_dear).iter() {
            match for_the_fight {
                true => self.piles[card].set_cost_for_fight(1),
                false => self.piles[card].set_cost_for_turn(1),
            }
        }
    }

    pub(super) fn free_random_card(&mut self) {
        let mut candidates = self.hand();
        if candidates.iter().any(|&card| self.cost(card) > 0) {
            candidates.retain(|card| self.cost(*card) > 0);
        }
        if let Some(card) = candidates.into_iter().choose(&mut self.dice.targets) {
            self.piles[card].mark_this_turn(Traits::FREE);
        }
    }

    pub(super) fn mark_hand(&mut self, traits: Traits) {
        self.hand().into_iter().for_each(|card| self.piles[card].mark_this_turn(traits));
    }

    pub(super) fn mark_basics(&mut self, traits: Traits) {
        let basic =
            |card: &&mut Card| [CardId::STRIKE_SILENT, CardId::DEFEND_SILENT].contains(&card.id);
        self.piles.cards_mut().iter_mut().filter(basic).for_each(|card| card.mark(traits));
    }

    pub(super) fn grow_copies(&mut self, card: CardRef, damage: u8) {
        let id = self.piles[card].id;
        for copy in self.piles.cards_mut().iter_mut().filter(|copy| copy.id == id) {
            copy.bonus = copy.bonus.saturating_add(damage);
        }
    }

    /// A status gets them only if no other card of the draw pile can.
    pub(super) fn give_replays(&mut self, replays: u8) {
        let fits = |card: &Card| {
            !card.is(Traits::UNPLAYABLE)
                && card.def().pool != Pool::Curse
                && card.replays == 0
                && card.enchantment_def().is_none_or(|def| def.replays.with_x(card.level) == 0)
        };
        if let Some(card) = self.roll_from(Zone::Draw, fits, |card| card.def().kind != Kind::Junk) {
            self.piles[card].replays = replays;
        }
    }

    /// A random card that `fits`, and that `is_preferred` if any such is.
    pub(super) fn roll_from(
        &mut self,
        zone: Zone,
        fits: impl Fn(&Card) -> bool,
        is_preferred: impl Fn(&Card) -> bool,
    ) -> Option<CardRef> {
        let mut cards = self.piles.list(zone, fits);
        if cards.iter().any(|&card| is_preferred(&self.piles[card])) {
            cards.retain(|&card| is_preferred(&self.piles[card]));
        }
        cards.iter().copied().choose(&mut self.dice.targets)
    }

    pub(super) fn upgrade(&mut self, which: Upgrading, source: &Source) {
        match which {
            Upgrading::Hand => self.hand().into_iter().for_each(|card| self.piles[card].upgrade()),
            Upgrading::OneInDrawPile => {
                let pile = self.piles.zone(Zone::Draw).iter().copied();
                let candidates = pile.filter(|&card| self.piles[card].is_upgradable());
                if let Some(card) = candidates.choose(&mut self.dice.targets) {
                    self.piles[card].upgrade();
                }
            }
            Upgrading::Subject => {
                source.subject.into_iter().for_each(|card| self.piles[card].upgrade())
            }
            Upgrading::Others => {
                let own = source.card.map(|card| (card, self.piles[card]));
                self.piles.cards_mut().iter_mut().for_each(Card::upgrade);
                own.into_iter().for_each(|(card, as_it_was)| self.piles[card] = as_it_was);
            }
        }
    }

    pub(super) fn dampen(&mut self) {
        for card in self.piles.cards_mut().iter_mut().filter(|card| card.upgraded) {
            card.upgraded = false;
            card.mark(Traits::DAMPENED);
        }
    }

    pub(super) fn undampen(&mut self) {
        for card in self.piles.cards_mut().iter_mut().filter(|card| card.is(Traits::DAMPENED)) {
            (card.upgraded, card.lasting) = (true, card.lasting.without(Traits::DAMPENED));
        }
    }
}
