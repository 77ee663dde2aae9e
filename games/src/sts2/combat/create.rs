//! Effects that create cards.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::Combat;
use super::card::Card;
use super::creature::Who;
use super::list::List;
use super::piles::{CardRef, Zone};
use crate::sts2::protocol::Outcome;
use crate::sts2::rules::batch::{Among, Batch, Pile, Upgrade};
use crate::sts2::rules::card::{Pool, Rarity, Traits};
use crate::sts2::rules::effect::ShivKind;
use crate::sts2::tables::{CardId, EnchantmentId, PowerId};

/// Of one batch. More would not fit a hand, and no card shuffles in as many.
const MAX_BATCH: usize = 32;

impl Combat {
    /// A card meant for a full hand goes to the discard pile.
    pub(super) fn create_card(&mut self, card: Card, zone: Zone) -> Option<CardRef> {
        let zone = if zone == Zone::Hand && self.hand_is_full() { Zone::Discard } else { zone };
        let created = self.piles.create(card, zone);
        if created.is_none() {
            self.finish(Outcome::Aborted);
        }
        created
    }

    pub(super) fn create_in(&mut self, card: Card, pile: Pile) {
        match pile {
            Pile::Hand => _ = self.create_card(card, Zone::Hand),
            Pile::Discard => _ = self.create_card(card, Zone::Discard),
            Pile::Draw => {
                if self.create_card(card, Zone::Draw).is_some() {
                    let pile = self.piles.zone_mut(Zone::Draw);
                    let place = self.dice.shuffles.random_range(0..pile.len());
                    pile[place..].rotate_right(1);
                }
            }
        }
    }

    pub(super) fn create_shivs(&mut self, count: i32, kind: ShivKind, creator_upgraded: bool) {
        let mut shiv = Card::new(CardId::SHIV, kind == ShivKind::Matching && creator_upgraded);
        if kind == ShivKind::Inky {
            shiv = shiv.enchanted(EnchantmentId::INKY, None);
        }
        for _ in 0..count {
            self.create_card(shiv, Zone::Hand);
        }
    }

    pub(super) fn create_batch(&mut self, batch: &Batch, count: u8, creator_upgraded: bool) {
        for &card in self.roll_batch(batch, count, creator_upgraded).iter() {
            self.create_in(card, batch.pile);
        }
    }

    pub(super) fn roll_batch(
        &mut self,
        batch: &Batch,
        count: u8,
        creator_upgraded: bool,
    ) -> List<Card, MAX_BATCH> {
        let upgraded = match batch.upgrade {
            Upgrade::Never => false,
            Upgrade::Always => true,
            Upgrade::Matching => creator_upgraded,
        };
        let mut cards = List::new(Card::FILLER);
        for _ in 0..count {
            let is_new = |id| batch.repeats || cards.iter().all(|card: &Card| card.id != id);
            let id = match batch.among {
                Among::Just(id) => Some(id),
                among => self.roll_card(|id| among.has(id) && is_new(id)),
            };
            if let Some(id) = id {
                let Batch { lasting, this_turn, .. } = *batch;
                cards.push(Card { lasting, this_turn, ..Card::new(id, upgraded) });
            }
        }
        cards
    }

    fn roll_card(&mut self, fits: impl Fn(CardId) -> bool) -> Option<CardId> {
        let rolled =
            CardId::ALL.iter().copied().filter(|&id| fits(id)).choose(&mut self.dice.targets);
        let forced = self.forced.created.iter().rposition(|&id| fits(id));
        forced.map(|at| self.forced.created.remove(at)).or(rolled)
    }

    /// A card in hand makes way for a random other one of its pool.
    pub(super) fn transform(&mut self, card: CardRef) {
        let old = self.piles[card].id;
        let pool = match old.def().pool {
            _ if old.def().rarity == Rarity::Ancient => Pool::Colorless,
            pool @ (Pool::Silent | Pool::Status | Pool::Curse) => pool,
            _ => Pool::Colorless,
        };
        if let Some(id) = self.roll_card(|id| Among::AllBut(pool, old).has(id)) {
            self.piles.send(card, Zone::Gone);
            self.create_card(Card::plain(id), Zone::Hand);
        }
    }

    pub(super) fn copy(&mut self, card: CardRef, traits: Traits) {
        let mut copy = self.piles[card].duplicate();
        copy.mark(traits);
        self.create_card(copy, Zone::Hand);
    }

    /// Keeps the card as it is now, for Nightmare to copy next turn.
    pub(super) fn remember(&mut self, card: CardRef, copies: u8) {
        let card = Card { this_turn: Traits::NONE, turn_cost: -1, ..self.piles[card].duplicate() };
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
}
