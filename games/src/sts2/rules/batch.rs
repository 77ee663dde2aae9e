//! Cards that an effect creates: which ones, in what state, and where.

use super::card::{Kind, Pool, Rarity, Traits};
use crate::sts2::tables::CardId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Batch {
    pub among: Among,
    /// The same card may come more than once.
    pub repeats: bool,
    pub upgrade: Upgrade,
    pub lasting: Traits,
    pub this_turn: Traits,
    pub pile: Pile,
}

/// The cards that a roll is uniform over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Among {
    Just(CardId),
    All(Pool),
    AllBut(Pool, CardId),
    SilentOf(Kind),
    SilentCommons,
    /// Those whose printed cost is 0, and not X.
    SilentFree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Upgrade {
    Never,
    Always,
    /// If the card that creates them is upgraded.
    Matching,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pile {
    Hand,
    Discard,
    /// At a random place.
    Draw,
}

impl Among {
    pub fn has(self, id: CardId) -> bool {
        let def = id.def();
        let is_of = |pool| {
            let is_rolled = def.is_reward() || def.kind == Kind::Junk;
            def.pool == pool && is_rolled && !def.is_never_generated
        };
        match self {
            Self::Just(only) => id == only,
            Self::All(pool) => is_of(pool),
            Self::AllBut(pool, other) => is_of(pool) && id != other,
            Self::SilentOf(kind) => is_of(Pool::Silent) && def.kind == kind,
            Self::SilentCommons => is_of(Pool::Silent) && def.rarity == Rarity::Common,
            Self::SilentFree => {
                is_of(Pool::Silent) && def.cost[0] == 0 && !def.traits[0].has(Traits::X_COST)
            }
        }
    }
}

impl Batch {
    /// Plain copies of one card, into the hand.
    pub const fn of(id: CardId) -> Self {
        Self::random(Among::Just(id))
    }

    /// Plain cards, each rolled afresh, into the hand.
    pub const fn random(among: Among) -> Self {
        Self {
            among,
            repeats: true,
            upgrade: Upgrade::Never,
            lasting: Traits::NONE,
            this_turn: Traits::NONE,
            pile: Pile::Hand,
        }
    }

    pub const fn different(among: Among) -> Self {
        Self { repeats: false, ..Self::random(among) }
    }

    pub const fn upgraded(self, upgrade: Upgrade) -> Self {
        Self { upgrade, ..self }
    }

    pub const fn with(self, lasting: Traits) -> Self {
        Self { lasting, ..self }
    }

    pub const fn free_this_turn(self) -> Self {
        Self { this_turn: Traits::FREE, ..self }
    }

    pub const fn into(self, pile: Pile) -> Self {
        Self { pile, ..self }
    }
}
