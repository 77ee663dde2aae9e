//! A row of the enchantment table. A card's enchantment has a level, which amounts read as X.

use super::card::{CardDef, Kind, Rarity, Tag, Traits};
use super::effect::{Amount, Effect, flat};

#[derive(Clone, Copy, Debug)]
pub struct EnchantmentDef {
    pub goes_on: GoesOn,
    /// The level that it has unless another is named.
    pub level: u8,
    /// Added to each of the card's hits, before `damage_percent`.
    pub damage: Amount,
    /// A multiple of 50.
    pub damage_percent: i32,
    /// Added to each of its gains of block.
    pub block: Amount,
    /// How many more times each play resolves.
    pub replays: Amount,
    pub traits: Traits,
    /// After the card's own effects.
    pub after_play: &'static [Effect],
    pub when_drawn: &'static [Effect],
    pub after_use: AfterUse,
}

/// What each resolution of the card does to the enchantment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AfterUse {
    Nothing,
    /// The level drops to 0.
    Spent,
    /// The level rises by 1.
    Grows,
    /// The card gains its level in damage.
    Sharpens,
}

/// The cards that the game puts it on. None goes on a status, a curse or a quest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoesOn {
    Any,
    Only(Kind),
    AttackOrSkill,
    Defend,
    Basic,
    GivesBlock,
    FixedCost,
    Exhausting,
}

impl GoesOn {
    pub fn fits(self, card: &CardDef, is_upgraded: bool) -> bool {
        let traits = card.traits[usize::from(is_upgraded)];
        card.kind != Kind::Junk
            && match self {
                Self::Any => true,
                Self::Only(kind) => card.kind == kind,
                Self::AttackOrSkill => card.kind != Kind::Power,
                Self::Defend => card.tag == Tag::Defend,
                Self::Basic => card.rarity == Rarity::Basic && card.tag != Tag::None,
                Self::GivesBlock => card.effects.iter().any(gives_block),
                Self::FixedCost => !traits.has(Traits::X_COST),
                Self::Exhausting => traits.has(Traits::EXHAUST),
            }
    }
}

fn gives_block(effect: &Effect) -> bool {
    matches!(effect, Effect::Block(_) | Effect::Repeat(_, Effect::Block(_)))
}

impl EnchantmentDef {
    pub const fn new(goes_on: GoesOn) -> Self {
        Self {
            goes_on,
            level: 1,
            damage: flat(0),
            damage_percent: 100,
            block: flat(0),
            replays: flat(0),
            traits: Traits::NONE,
            after_play: &[],
            when_drawn: &[],
            after_use: AfterUse::Nothing,
        }
    }

    pub const fn level(self, level: u8) -> Self {
        Self { level, ..self }
    }

    pub const fn damage(self, damage: Amount) -> Self {
        Self { damage, ..self }
    }

    pub const fn damage_percent(self, damage_percent: i32) -> Self {
        Self { damage_percent, ..self }
    }

    pub const fn block(self, block: Amount) -> Self {
        Self { block, ..self }
    }

    pub const fn replays(self, replays: Amount) -> Self {
        Self { replays, ..self }
    }

    pub const fn gives(self, traits: Traits) -> Self {
        Self { traits: self.traits.with(traits), ..self }
    }

    pub const fn after_play(self, after_play: &'static [Effect]) -> Self {
        Self { after_play, ..self }
    }

    pub const fn when_drawn(self, when_drawn: &'static [Effect]) -> Self {
        Self { when_drawn, ..self }
    }

    pub const fn then(self, after_use: AfterUse) -> Self {
        Self { after_use, ..self }
    }
}
