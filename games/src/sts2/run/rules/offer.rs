//! New cards: where they are drawn from, and how many are taken.

use crate::sts2::rules::card::{Kind, Pool, Rarity};

#[derive(Clone, Copy, Debug)]
pub struct Offer {
    /// They all differ.
    pub count: u8,
    pub pool: Pool,
    pub odds: Odds,
    pub kind: Option<Kind>,
    /// Only cards that cost 0.
    pub is_free: bool,
    pub upgrades: Upgrades,
    /// How many must be taken. `None` makes it a card reward: one or none is taken, and the relics
    /// that change rewards act on it.
    pub must_take: Option<u8>,
}

/// How each card's rarity is decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Odds {
    /// A fight's, which read the run's offset and move it.
    Monster,
    Elite,
    Boss,
    /// Reads the offset and leaves it.
    Shop,
    /// A monster room's, with no offset.
    Plain,
    Always(Rarity),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Upgrades {
    Never,
    /// At the act's chance.
    Rolled,
    Always,
}

impl Odds {
    pub fn is_of_fight(self) -> bool {
        matches!(self, Self::Monster | Self::Elite | Self::Boss)
    }
}

impl Offer {
    /// A reward of the Silent's cards, at plain odds.
    pub const fn of(count: u8) -> Self {
        Self {
            count,
            pool: Pool::Silent,
            odds: Odds::Plain,
            kind: None,
            is_free: false,
            upgrades: Upgrades::Never,
            must_take: None,
        }
    }

    pub const fn of_fight(odds: Odds) -> Self {
        Self::of(3).odds(odds).upgrades(Upgrades::Rolled)
    }

    pub const fn odds(self, odds: Odds) -> Self {
        Self { odds, ..self }
    }

    pub const fn rarity(self, rarity: Rarity) -> Self {
        self.odds(Odds::Always(rarity))
    }

    pub const fn colorless(self) -> Self {
        Self { pool: Pool::Colorless, ..self }
    }

    pub const fn kind(self, kind: Kind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    pub const fn free(self) -> Self {
        Self { is_free: true, ..self }
    }

    pub const fn upgrades(self, upgrades: Upgrades) -> Self {
        Self { upgrades, ..self }
    }

    pub const fn must_take(self, count: u8) -> Self {
        Self { must_take: Some(count), ..self }
    }
}
