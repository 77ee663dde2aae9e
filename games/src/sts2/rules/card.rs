//! A row of the card table.

use super::effect::{Aim, Effect};

#[derive(Clone, Copy, Debug)]
pub struct CardDef {
    pub kind: Kind,
    pub aim: Aim,
    pub pool: Pool,
    pub rarity: Rarity,
    /// No effect creates it at random during a fight.
    pub is_never_generated: bool,
    pub tag: Tag,
    pub rule: PlayRule,
    /// `[plain, upgraded]`.
    pub cost: [u8; 2],
    /// `[plain, upgraded]`.
    pub traits: [Traits; 2],
    pub effects: &'static [Effect],
    /// What it does when held at the end of the turn, after which it is discarded. X is the size
    /// of the hand as the turn ended.
    pub when_held: &'static [Effect],
    pub when_drawn: &'static [Effect],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Attack,
    Skill,
    Power,
    /// Statuses, curses and quests, which have no upgrade.
    Junk,
}

/// Where the game files a card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pool {
    Silent,
    Colorless,
    Event,
    Token,
    Quest,
    Status,
    Curse,
    /// Only ever an option of a monster's prompt.
    Choice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rarity {
    Basic,
    Common,
    Uncommon,
    Rare,
    Ancient,
    /// The pool says all there is to say.
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    None,
    Strike,
    Defend,
}

/// How a card bears on what may be played.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlayRule {
    None,
    NeedsEmptyDrawPile,
    NeedsOnlyAttacksInHand,
    /// While it is in hand, no other card can be played from there.
    MustGoFirst,
    /// While it is in hand, a turn has at most this many plays.
    LimitsPlays(u8),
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
    /// Cannot be removed from the deck.
    pub const ETERNAL: Self = Self(1 << 7);
    /// Costs nothing; as a mark of this turn, only until it is played. An X cost stays X.
    pub const FREE: Self = Self(1 << 8);
    /// Only one card with this affliction can be played in a turn.
    pub const BOUND: Self = Self(1 << 9);
    /// Costs 1 less for each Skill played this turn.
    pub const CHEAPER_PER_SKILL: Self = Self(1 << 10);
    /// It has lost its upgrade, and will get it back.
    pub const DAMPENED: Self = Self(1 << 11);
    /// It moves to the hand before the next hand draw.
    pub const RETURNING: Self = Self(1 << 12);
    /// Stands in for a card of a real game that has not been seen.
    pub const GUESSED: Self = Self(1 << 13);
    /// It vanishes once played.
    pub const DUPLICATE: Self = Self(1 << 14);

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
    /// One of the Silent's.
    pub const fn new(kind: Kind, cost: u8, aim: Aim, effects: &'static [Effect]) -> Self {
        Self {
            kind,
            aim,
            pool: Pool::Silent,
            rarity: Rarity::None,
            is_never_generated: false,
            tag: Tag::None,
            rule: PlayRule::None,
            cost: [cost; 2],
            traits: [Traits::NONE; 2],
            effects,
            when_held: &[],
            when_drawn: &[],
        }
    }

    pub const fn aim(self, aim: Aim) -> Self {
        Self { aim, ..self }
    }

    pub const fn of(self, pool: Pool, rarity: Rarity) -> Self {
        Self { pool, rarity, ..self }
    }

    pub const fn never_generated(self) -> Self {
        Self { is_never_generated: true, ..self }
    }

    pub const fn tag(self, tag: Tag) -> Self {
        Self { tag, ..self }
    }

    pub const fn rule(self, rule: PlayRule) -> Self {
        Self { rule, ..self }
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

    pub const fn when_drawn(self, when_drawn: &'static [Effect]) -> Self {
        Self { when_drawn, ..self }
    }

    /// Whether a card reward can offer it.
    pub fn is_reward(&self) -> bool {
        matches!(self.rarity, Rarity::Common | Rarity::Uncommon | Rarity::Rare)
    }
}
