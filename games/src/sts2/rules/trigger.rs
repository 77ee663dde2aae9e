//! The moments of a fight, and the rows of the power and relic tables that listen for them.

use super::card::Kind;
use super::effect::Effect;
use crate::sts2::tables::{MonsterId, PowerId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Player,
    Enemies,
}

/// Listed in the order in which a turn meets them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    CombatStart,
    /// Fires even when the player's block was kept.
    BlockCleared,
    EnergyReset,
    BeforeHandDraw,
    AfterHandDraw,
    /// The last moment before the side acts.
    Started(Side),
    BeforePlay,
    AfterPlay(Kind),
    /// For the player, before the hand is discarded.
    Ending(Side),
    Ended(Side),
    Died(MonsterId),
}

#[derive(Clone, Copy, Debug)]
pub struct PowerDef {
    pub polarity: Polarity,
    pub expiry: Expiry,
    /// A power that changes by this many points per stack for as long as this one lasts.
    pub lends: Option<(PowerId, i32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Buff,
    Debuff,
    /// A debuff when the amount applied is negative.
    Signed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expiry {
    Never,
    /// Loses one stack each time.
    Ticks(Event),
    Ends(Event),
}

impl PowerDef {
    pub const fn new(polarity: Polarity) -> Self {
        Self { polarity, expiry: Expiry::Never, lends: None }
    }

    pub const fn ticks(self, event: Event) -> Self {
        Self { expiry: Expiry::Ticks(event), ..self }
    }

    pub const fn ends(self, event: Event) -> Self {
        Self { expiry: Expiry::Ends(event), ..self }
    }

    pub const fn lends(self, power: PowerId, per_stack: i32) -> Self {
        Self { lends: Some((power, per_stack)), ..self }
    }
}

/// A relic's effects aim at all enemies, and must not prompt.
#[derive(Clone, Copy, Debug)]
pub struct RelicDef {
    pub on: Event,
    pub when: When,
    pub effects: &'static [Effect],
}

/// Which occurrences of its event set a relic off.
#[derive(Clone, Copy, Debug)]
pub enum When {
    /// From the first turn given to the second, inclusive.
    Turns(i32, i32),
    /// Every nth, tracked by the relic's counter.
    Every(u8),
}
