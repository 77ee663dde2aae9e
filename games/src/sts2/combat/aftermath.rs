//! What a fight leaves to the run around it.

use super::Combat;
use super::card::Card;
use crate::sts2::tables::{PotionId, PowerId, RelicId};

/// What a run brings to a fight beyond its [`Setup`](crate::sts2::protocol::Setup).
#[derive(Clone, Copy, Debug)]
pub(in crate::sts2) struct Purse {
    pub gold: i32,
    pub potion_slots: u8,
}

/// Facts that only the rewards depend on. No rule of the fight reads them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::sts2) struct Ledger {
    pub gold_earned: i32,
    /// What thieves have reached for. It is still counted in the fight's gold.
    pub gold_stolen: i32,
    /// Its place in the setup's deck.
    pub card_stolen: Option<u8>,
    /// Kills with The Hunt.
    pub trophies: u8,
    /// An enemy left alive.
    pub has_escape: bool,
}

/// A relic as the fight has left it.
pub(in crate::sts2) struct WornRelic {
    pub id: RelicId,
    pub counter: u8,
    pub is_spent: bool,
}

impl Combat {
    /// Thieves have taken no more than there is.
    pub(in crate::sts2) fn ledger(&self) -> Ledger {
        Ledger { gold_stolen: self.ledger.gold_stolen.min(self.gold), ..self.ledger }
    }

    /// Less what thieves hold.
    pub(in crate::sts2) fn gold_left(&self) -> i32 {
        self.gold - self.ledger().gold_stolen
    }

    pub(in crate::sts2) fn potions_left(&self) -> &[PotionId] {
        &self.potions
    }

    pub(in crate::sts2) fn worn_relics(&self) -> impl Iterator<Item = WornRelic> {
        let relics = self.relics.iter();
        relics.map(|relic| WornRelic {
            id: relic.id,
            counter: relic.counter,
            is_spent: relic.spent,
        })
    }

    /// In the order of the setup's deck, wherever each is now.
    pub(in crate::sts2) fn worn_deck(&self) -> &[Card] {
        self.piles.deck()
    }

    /// How many cards of the deck are to be upgraded for good.
    pub(in crate::sts2) fn improvements(&self) -> u8 {
        self.player.amount(PowerId::IMPROVEMENT).clamp(0, u8::MAX.into()) as u8
    }
}
