//! A row of the relic table.

use super::card::Kind;
use super::effect::{Aim, Effect};
use super::encounter::Suite;
use super::trigger::{Event, Events};

#[derive(Clone, Copy, Debug)]
pub struct RelicDef {
    pub hears: Events,
    pub only: Only,
    pub when: When,
    pub aim: Aim,
    pub effects: &'static [Effect],
    /// The number of a relic that changes a rule. The engine reads it where the rule applies.
    pub amount: i32,
    /// From this turn on it gives 1 max energy.
    pub energy_from: Option<i32>,
    pub shows: Shows,
}

/// Which occurrences of its event a relic notices, and the conditions of effects.
#[derive(Clone, Copy, Debug)]
pub enum Only {
    Any,
    /// The card that the event concerns.
    Card(Kind),
    AttackOrSkill,
    Shiv,
    /// The play took at least this much energy.
    Paid(i32),
    Tier(Suite),
    /// The player had none on ending the turn.
    NoBlock,
    BlockAtLeast(i32),
    /// At most this percentage of max HP.
    HpAtMost(i32),
    EmptyHand,
    NoAttackInHand,
    FirstTurn,
    GoldAtLeast(i32),
    /// The last turn ended with energy unspent.
    EnergyLeftLastTurn,
    /// The player has had the turn to themselves, and played nothing from the hand.
    IdleTurn,
    NoAttackThisTurn,
    NoAttackLastTurn,
    PlaysLastTurnAtMost(i32),
    /// An Attack, a Skill and a Power have been played this turn.
    EveryKindPlayed,
}

/// Which of the occurrences that it notices set a relic off.
#[derive(Clone, Copy, Debug)]
pub enum When {
    /// From the first turn given to the second, inclusive.
    Turns(i32, i32),
    /// Every nth, tracked by the relic's counter.
    Every(u8),
    /// The same, counting afresh each turn.
    EveryInTurn(u8),
    Once,
    OnceATurn,
    /// While its counter is above 0, which each time lowers. It starts with this many.
    Charges(u8),
    /// While its counter is 0. Acting sets it to this, and each turn lowers it.
    Cooldown(u8),
}

/// The number that the game displays on a relic.
#[derive(Clone, Copy, Debug)]
pub enum Shows {
    Counter,
    /// A counter that no fight changes, up to this value. Effects read it as X.
    Level(u8),
    PlaysThisTurn,
    /// The turn, before the one given.
    TurnBefore(i32),
}

impl RelicDef {
    pub const fn passive(amount: i32) -> Self {
        Self {
            hears: Events::NONE,
            only: Only::Any,
            when: When::Turns(1, i32::MAX),
            aim: Aim::All,
            effects: &[],
            amount,
            energy_from: None,
            shows: Shows::Counter,
        }
    }

    pub const fn on(self, event: Event, effects: &'static [Effect]) -> Self {
        Self { hears: Events::NONE.with(event), effects, ..self }
    }

    pub const fn only(self, only: Only) -> Self {
        Self { only, ..self }
    }

    pub const fn when(self, when: When) -> Self {
        Self { when, ..self }
    }

    pub const fn turn(self, turn: i32) -> Self {
        self.when(When::Turns(turn, turn))
    }

    pub const fn energy_from(self, turn: i32) -> Self {
        Self { energy_from: Some(turn), ..self }
    }

    pub const fn at_random(self) -> Self {
        Self { aim: Aim::Random, ..self }
    }

    pub const fn shows(self, shows: Shows) -> Self {
        Self { shows, ..self }
    }

    /// The counter that it brings into a fight, unless another is named.
    pub fn usual_counter(&self) -> u8 {
        if let When::Charges(charges) = self.when { charges } else { 0 }
    }

    /// The highest counter that it can bring into a fight.
    pub fn max_counter(&self) -> u8 {
        match (self.when, self.shows) {
            (When::Every(period), _) => period - 1,
            (When::Charges(_), _) => 99,
            (_, Shows::Level(highest)) => highest,
            _ => 0,
        }
    }
}
