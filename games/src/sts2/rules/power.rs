//! A row of the power table.

use super::card::Kind;
use super::effect::{Aim, Effect};
use super::trigger::{Event, Events, Side};
use crate::sts2::tables::{MonsterId, PowerId};

#[derive(Clone, Copy, Debug)]
pub struct PowerDef {
    pub polarity: Polarity,
    pub expiry: Expiry,
    /// On the player, it goes when this monster dies.
    pub dies_with: Option<MonsterId>,
    /// Newly put on this side, it sits out its first tick or reaction.
    pub waits_on: Option<Side>,
    /// A power that changes by this many points per stack for as long as this one lasts.
    pub lends: Option<(PowerId, i32)>,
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
    /// Loses one stack each time. A negative amount lasts for ever.
    Ticks(Event),
    Ends(Event),
}

/// What a power of amount N does at an event. After a card play, N is the amount before it.
#[derive(Clone, Copy, Debug)]
pub enum Reaction {
    /// Effects as a relic has them, with N for X. They aim at all enemies.
    Do(&'static [Effect]),
    /// The owner gains N times this much block.
    Block(i32),
    /// The owner gains N times this much of a power.
    Gain(PowerId, i32),
    /// The same, unless it has some.
    GainIfLacking(PowerId, i32),
    /// The owner loses a power.
    Remove(PowerId),
    /// N damage to the owner, which block absorbs.
    TakeDamage,
    LoseHp,
    Heal,
    /// The owner's HP drops to 0, from which it can still be saved.
    Collapse,
    /// N damage to enemies.
    Damage(Aim),
    /// N block for this monster, except in an extra turn.
    Shield(MonsterId),
    /// The remembered cards join the hand.
    Recall,
    /// The played card is Sly for the rest of the fight.
    MakeSly,
    /// The drawn card is Bound, if it is among the first N of the player's turn.
    Bind,
    /// Poison's damage.
    Fester,
    /// Loses a stack, except in its owner's first turn.
    Decay,
    /// Loses a stack, but never the last.
    CountDown,
    Stun,
    /// Loses a stack. With the last the owner is stunned, and then makes this move; or with `None`,
    /// the one after its pending move.
    WearDown(Option<&'static str>),
    Escape,
    /// The player turns to the enemy that is left.
    FaceSurvivor,
    /// Sets the power's private count.
    SetCount(u8),
    /// What each copy of the power does by itself.
    EachCopy(CopyReaction),

    /// Only if the private count is not 0.
    IfCounted(&'static Reaction),
    /// Every nth time, by the private count.
    Every(u8, &'static Reaction),
    /// Only if N is 1.
    IfLast(&'static Reaction),
    /// Only if the card that the event concerns is of this kind.
    IfCard(Kind, &'static Reaction),
}

/// For a power of which each play makes a copy with its own amount, count and held number.
#[derive(Clone, Copy, Debug)]
pub enum CopyReaction {
    /// Every nth time, with its amount for X. The play that made the copy is not counted.
    Every(i16, &'static Effect),
    RestartCount,
    /// With its amount for X, which then grows by this much.
    Growing(i16, &'static Effect),
    /// With the held number for X. Then it loses a stack.
    Ticking(&'static Effect),
    /// The same, but acting only with its last stack.
    Fuse(&'static Effect),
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
    /// Death too. The owner stays down with only this power and those named, and still moves. If it
    /// `needs_company`, it dies for good when no other enemy stands.
    Fall { keeps: &'static [PowerId], needs_company: bool },
}

impl PowerDef {
    pub const fn new(polarity: Polarity) -> Self {
        Self {
            polarity,
            expiry: Expiry::Never,
            dies_with: None,
            waits_on: None,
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
        Self { dies_with: Some(monster), hears: self.hears.with(Event::EnemyDied), ..self }
    }

    pub const fn waits_on(self, side: Side) -> Self {
        Self { waits_on: Some(side), ..self }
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

    /// One that only lends a loss of Strength is counted as that Strength.
    pub fn counts_as_debuff(&self, amount: i32) -> bool {
        self.is_debuff(amount) && self.lends.is_none()
    }

    pub fn is_debuff(&self, amount: i32) -> bool {
        self.polarity == Polarity::Debuff || self.polarity == Polarity::Signed && amount < 0
    }
}
