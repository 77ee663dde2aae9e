//! A row of the card table.

use super::effect::{Aim, Effect};

#[derive(Clone, Copy, Debug)]
pub struct CardDef {
    pub kind: Kind,
    pub aim: Aim,
    /// `[plain, upgraded]`.
    pub cost: [u8; 2],
    /// `[plain, upgraded]`.
    pub traits: [Traits; 2],
    pub effects: &'static [Effect],
    /// What it does when held at the end of the turn, after which it is discarded.
    pub when_held: &'static [Effect],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Attack,
    Skill,
    Power,
    /// Statuses and curses, which have no upgrade.
    Junk,
}

/// A set of keywords and marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traits(u16);

impl Traits {
    pub const NONE: Self = Self(0);
    pub const EXHAUST: Self = Self(1);
    pub const ETHEREAL: Self = Self(1 << 1);
    pub const INNATE: Self = Self(1 << 2);
    pub const RETAIN: Self = Self(1 << 3);
    pub const SLY: Self = Self(1 << 4);
    pub const UNPLAYABLE: Self = Self(1 << 5);
    pub const X_COST: Self = Self(1 << 6);
    /// Applies 1 Weak after its own effects.
    pub const INKY: Self = Self(1 << 7);
    /// Costs nothing until it is played. An X cost stays X.
    pub const FREE: Self = Self(1 << 8);
    pub const NEEDS_EMPTY_DRAW_PILE: Self = Self(1 << 9);
    /// Costs 1 less for each Skill played this turn.
    pub const CHEAPER_PER_SKILL: Self = Self(1 << 10);
    pub const STRIKE: Self = Self(1 << 11);
    /// Basic, Ancient or a token, and so never the result of a random roll.
    pub const SPECIAL: Self = Self(1 << 12);
    /// Stands in for a card of a real game that has not been seen.
    pub const GUESSED: Self = Self(1 << 13);

    pub const fn bits(self) -> u16 {
        self.0
    }

    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub const fn has(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl CardDef {
    pub const fn new(kind: Kind, cost: u8, aim: Aim, effects: &'static [Effect]) -> Self {
        Self { kind, aim, cost: [cost; 2], traits: [Traits::NONE; 2], effects, when_held: &[] }
    }

    pub const fn aim(self, aim: Aim) -> Self {
        Self { aim, ..self }
    }

    pub const fn is(self, traits: Traits) -> Self {
        Self { traits: [self.traits[0].with(traits), self.traits[1].with(traits)], ..self }
    }

    pub const fn upgraded_is(self, traits: Traits) -> Self {
        Self { traits: [self.traits[0], self.traits[1].with(traits)], ..self }
    }

    pub const fn plain_is(self, traits: Traits) -> Self {
        Self { traits: [self.traits[0].with(traits), self.traits[1]], ..self }
    }

    pub const fn upgraded_cost(self, cost: u8) -> Self {
        Self { cost: [self.cost[0], cost], ..self }
    }

    pub const fn when_held(self, when_held: &'static [Effect]) -> Self {
        Self { when_held, ..self }
    }
}
