//! A row of the power table.

use super::effect::Aim;
use super::trigger::{Event, Events};
use crate::sts2::tables::{MonsterId, PowerId};

#[derive(Clone, Copy, Debug)]
pub struct PowerDef {
    pub polarity: Polarity,
    pub expiry: Expiry,
    /// A power that changes by this many points per stack for as long as this one lasts.
    pub lends: Option<(PowerId, i32)>,
    /// Of the events that mark a side's turn, it reacts only to those of its owner's.
    pub reactions: &'static [(Event, Reaction)],
    /// The events of `expiry` and `reactions`.
    pub hears: Events,
    /// For a power that multiplies damage or block: the percentage, or that added by each count.
    pub percent: i32,
    pub interrupt: Option<Interrupt>,
    /// Monsters that join the fight when the owner dies.
    pub releases: &'static [MonsterId],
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
    DiesWith(MonsterId),
}

/// What a power of amount N does at an event. After a card play, N is the amount before it.
#[derive(Clone, Copy, Debug)]
pub enum Reaction {
    /// The owner gains N block.
    Block,
    /// The owner gains N times this much of a power.
    Gain(PowerId, i32),
    /// N damage to the owner, which block absorbs.
    TakeDamage,
    LoseHp,
    /// N damage to enemies.
    Damage(Aim),
    /// N of a power on all enemies.
    Spread(PowerId),
    Energy,
    HandDraw,
    Discard,
    Shivs,
    /// The remembered cards join the hand.
    Recall,
    /// A played Skill is Sly for the rest of the fight.
    MakeSly,
    /// Poison's damage.
    Fester,
    /// Loses a stack, except on turn 1.
    Decay,
    Stun,
    /// Removes another power if N is 1.
    LastRemoves(PowerId),
}

/// How a power breaks into its owner's move graph.
#[derive(Clone, Copy, Debug)]
pub struct Interrupt {
    pub on: Blow,
    /// The owner's next move.
    pub then: &'static str,
    /// Powers that go, in this order.
    pub removes: &'static [PowerId],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blow {
    /// Any loss of HP. It stuns, and the power goes.
    Wound,
    /// The same, if it leaves N HP or less.
    DeepWound,
    /// The owner stays, out of reach of any damage, with only this power.
    Death,
}

impl PowerDef {
    pub const fn new(polarity: Polarity) -> Self {
        Self {
            polarity,
            expiry: Expiry::Never,
            lends: None,
            reactions: &[],
            hears: Events::NONE,
            percent: 100,
            interrupt: None,
            releases: &[],
        }
    }

    pub const fn ticks(self, event: Event) -> Self {
        Self { expiry: Expiry::Ticks(event), hears: self.hears.with(event), ..self }
    }

    pub const fn ends(self, event: Event) -> Self {
        Self { expiry: Expiry::Ends(event), hears: self.hears.with(event), ..self }
    }

    pub const fn dies_with(self, monster: MonsterId) -> Self {
        Self { expiry: Expiry::DiesWith(monster), hears: self.hears.with(Event::EnemyDied), ..self }
    }

    pub const fn lends(self, power: PowerId, per_stack: i32) -> Self {
        Self { lends: Some((power, per_stack)), ..self }
    }

    pub const fn on(self, reactions: &'static [(Event, Reaction)]) -> Self {
        let (mut hears, mut rest) = (self.hears, reactions);
        while let [(event, _), later @ ..] = rest {
            hears = hears.with(*event);
            rest = later;
        }
        if hears.has(Event::AfterPlay) {
            hears = hears.with(Event::BeforePlay);
        }
        Self { reactions, hears, ..self }
    }

    pub const fn interrupts(
        self,
        on: Blow,
        then: &'static str,
        removes: &'static [PowerId],
    ) -> Self {
        Self { interrupt: Some(Interrupt { on, then, removes }), ..self }
    }

    pub const fn percent(self, percent: i32) -> Self {
        Self { percent, ..self }
    }

    pub const fn releases(self, releases: &'static [MonsterId]) -> Self {
        Self { releases, ..self }
    }

    pub fn is_debuff(&self, amount: i32) -> bool {
        self.polarity == Polarity::Debuff || self.polarity == Polarity::Signed && amount < 0
    }
}
