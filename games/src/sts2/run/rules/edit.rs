//! Changes to cards that are already in the deck.

use crate::sts2::combat::Card;
use crate::sts2::rules::card::{Kind, Pool, Rarity, Tag, Traits};
use crate::sts2::tables::{CardId, EnchantmentId};

/// As a count: every card that qualifies.
const ALL: u8 = u8::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Edit {
    pub change: Change,
    pub only: Only,
    /// Or all that qualify, if they are fewer.
    pub count: u8,
    pub picker: Picker,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Remove,
    /// Removes it for Pael's Tooth to hold.
    Store,
    Upgrade,
    Downgrade,
    /// Into a random other card of its pool.
    Transform,
    TransformAndUpgrade,
    Become(CardId),
    /// The same, keeping its upgrade and any enchantment that still fits.
    GrowInto(CardId),
    /// At this level.
    Enchant(EnchantmentId, u8),
    Copy,
}

/// Narrows the cards that a change can be made to.
#[derive(Clone, Copy, Debug)]
pub enum Only {
    Any,
    Just(CardId),
    OfKind(Kind),
    Basic,
    StrikeOrDefend,
    Enchanted(EnchantmentId),
    NoQuest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Picker {
    Player,
    /// The player, who may stop early.
    PlayerUpTo,
    Chance,
}

impl Edit {
    /// The player picks the cards.
    pub const fn new(change: Change, count: u8) -> Self {
        Self { change, only: Only::Any, count, picker: Picker::Player }
    }

    pub const fn every(change: Change, only: Only) -> Self {
        Self::new(change, ALL).only(only).at_random()
    }

    pub const fn only(self, only: Only) -> Self {
        Self { only, ..self }
    }

    pub const fn at_random(self) -> Self {
        Self { picker: Picker::Chance, ..self }
    }

    pub const fn or_fewer(self) -> Self {
        Self { picker: Picker::PlayerUpTo, ..self }
    }

    /// How many cards it changes when this many qualify.
    pub fn reach(&self, qualifying: usize) -> usize {
        if self.count == ALL { qualifying } else { qualifying.min(self.count.into()) }
    }

    pub fn fits(&self, card: &Card) -> bool {
        self.only.has(card) && self.change.fits(card)
    }
}

impl Change {
    pub fn fits(self, card: &Card) -> bool {
        match self {
            Self::Upgrade => card.is_upgradable(),
            Self::Downgrade => card.upgraded,
            Self::Enchant(enchantment, _) => {
                card.enchantment.is_none()
                    && enchantment.def().goes_on.fits(card.def(), card.upgraded)
            }
            Self::Copy => true,
            Self::Store => card.is_upgradable() && !card.is(Traits::ETERNAL),
            _ => !card.is(Traits::ETERNAL),
        }
    }

    /// Whether the deck is a card shorter for it.
    pub fn thins(self) -> bool {
        matches!(self, Self::Remove | Self::Store)
    }
}

impl Only {
    fn has(self, card: &Card) -> bool {
        let def = card.def();
        match self {
            Self::Any => true,
            Self::Just(id) => card.id == id,
            Self::OfKind(kind) => def.kind == kind,
            Self::Basic => def.rarity == Rarity::Basic,
            Self::StrikeOrDefend => def.rarity == Rarity::Basic && def.tag != Tag::None,
            Self::Enchanted(enchantment) => card.enchantment == Some(enchantment),
            Self::NoQuest => def.pool != Pool::Quest,
        }
    }
}

pub const STRIKES: Only = Only::Just(CardId::STRIKE_SILENT);
pub const DEFENDS: Only = Only::Just(CardId::DEFEND_SILENT);

pub const fn remove(count: u8) -> Edit {
    Edit::new(Change::Remove, count)
}

pub const fn upgrade(count: u8) -> Edit {
    Edit::new(Change::Upgrade, count)
}

pub const fn transform(count: u8) -> Edit {
    Edit::new(Change::Transform, count)
}

pub const fn enchant(count: u8, enchantment: EnchantmentId, level: u8) -> Edit {
    Edit::new(Change::Enchant(enchantment, level), count)
}
