//! Effects that create cards or change them.

use rand::seq::IteratorRandom;

use super::Combat;
use super::creature::Who;
use super::piles::{Card, CardRef, Zone};
use crate::sts2::protocol::Outcome;
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::effect::ShivKind;
use crate::sts2::tables::{CardId, PowerId};

impl Combat {
    pub(super) fn create_shivs(&mut self, count: i32, kind: ShivKind, creator_upgraded: bool) {
        let mut shiv = Card::new(CardId::SHIV, kind == ShivKind::Matching && creator_upgraded);
        if kind == ShivKind::Inky {
            shiv.mark(Traits::INKY);
        }
        for _ in 0..count {
            self.create_card(shiv, Zone::Hand);
        }
    }

    pub(super) fn create_random_card(&mut self, traits: Traits) {
        let all = CardId::ALL.iter().map(|&id| Card::plain(id));
        let pool = all.filter(|card| card.def().kind != Kind::Junk && !card.is(Traits::SPECIAL));
        if let Some(mut card) = pool.choose(&mut self.dice.targets) {
            card.mark_this_turn(traits);
            self.create_card(card, Zone::Hand);
        }
    }

    pub(super) fn copy(&mut self, card: CardRef) {
        self.create_card(self.piles[card], Zone::Hand);
    }

    /// Keeps the card as it is now, for Nightmare to copy next turn.
    pub(super) fn remember(&mut self, card: CardRef, copies: u8) {
        let card = Card { this_turn: Traits::NONE, ..self.piles[card] };
        if self.remembered.push((card, copies)) {
            self.apply_power(Who::Player, PowerId::NIGHTMARE, copies.into());
        } else {
            self.finish(Outcome::Aborted);
        }
    }

    pub(super) fn recall(&mut self) {
        let remembered = self.remembered;
        self.remembered.clear();
        for &(card, copies) in remembered.iter() {
            (0..copies).for_each(|_| _ = self.create_card(card, Zone::Hand));
        }
    }

    pub(super) fn cheapen(&mut self, card: CardRef) {
        self.piles[card].discount = self.piles[card].discount.saturating_add(1);
    }

    pub(super) fn mark_hand(&mut self, traits: Traits) {
        self.hand().into_iter().for_each(|card| self.piles[card].mark_this_turn(traits));
    }

    pub(super) fn mark_basics(&mut self, traits: Traits) {
        let basic =
            |card: &&mut Card| [CardId::STRIKE_SILENT, CardId::DEFEND_SILENT].contains(&card.id);
        self.piles.cards_mut().iter_mut().filter(basic).for_each(|card| card.mark(traits));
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

    pub(super) fn upgrade_hand(&mut self) {
        for card in self.hand() {
            self.piles[card].upgraded |= self.piles[card].is_upgradable();
        }
    }

    pub(super) fn upgrade_in_draw_pile(&mut self) {
        let pile = self.piles.zone(Zone::Draw).iter().copied();
        let candidates = pile.filter(|&card| self.piles[card].is_upgradable());
        if let Some(card) = candidates.choose(&mut self.dice.targets) {
            self.piles[card].upgraded = true;
        }
    }
}
