//! One slot of the line-up.

use rand::SeedableRng;

use super::creature::Creature;
use crate::Rng;
use crate::sts2::rules::monster::{Bonus, Deed, Limit, Move};
use crate::sts2::tables::{MonsterId, PowerId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Enemy {
    pub id: MonsterId,
    pub presence: Presence,
    /// HP is 0 unless it is [`Presence::Standing`].
    pub body: Creature,
    /// The latest move rolled, as an index into the monster's moves.
    pub current: u8,
    /// The current move has been made, so the next turn rolls another.
    pub moved: bool,
    /// Its next turn is spent on nothing, and the current move waits.
    pub stunned: bool,
    /// It joined during this enemy turn, and takes no part in it.
    pub just_arrived: bool,
    /// Skittish has given block this turn.
    pub startled: bool,
    /// A number that its moves build up and read.
    pub stored: i32,
    pub correction: Correction,
    /// The moves before the current one.
    pub history: History,
    pub dice: Rng,
}

/// What a real game's intent shows beyond the current move's row in the table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Correction {
    /// For each hit.
    pub damage: i32,
    pub hits: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Presence {
    /// The slot is free, and the other fields are leftovers.
    Vacant,
    Standing,
    /// Dead, but keeps its slot and will revive.
    Downed,
}

impl Enemy {
    pub fn new(id: MonsterId, hp: i32, dice: Rng) -> Self {
        Self {
            id,
            presence: Presence::Standing,
            body: Creature::new(hp, hp),
            current: 0,
            moved: false,
            stunned: false,
            just_arrived: false,
            startled: false,
            stored: 0,
            correction: Correction::default(),
            history: History::default(),
            dice,
        }
    }

    pub fn vacant() -> Self {
        let leftovers = Self::new(MonsterId::ALL[0], 0, Rng::seed_from_u64(0));
        Self { presence: Presence::Vacant, ..leftovers }
    }

    pub fn current_move(&self) -> &'static Move {
        &self.id.def().moves[usize::from(self.current)]
    }

    /// What is added to the table's numbers for the current move's attack.
    pub fn extra(&self) -> Correction {
        let Correction { damage, hits } = self.correction;
        match self.current_move().bonus {
            Bonus::None => self.correction,
            Bonus::StoredDamage => Correction { damage: damage + self.stored, hits },
            Bonus::StoredHits => Correction { damage, hits: hits + self.stored },
            Bonus::Dexterity => {
                Correction { damage: damage + self.body.amount(PowerId::DEXTERITY), hits }
            }
        }
    }

    /// The stacks of Stock that its kind has used up.
    pub fn restocks(&self) -> i32 {
        let innate = self.id.def().innate.iter().find(|(power, _)| *power == PowerId::STOCK);
        innate.map_or(0, |(_, stock)| stock.at(0) - self.body.amount(PowerId::STOCK)).max(0)
    }

    /// Makes this move the pending one.
    pub fn intend(&mut self, index: u8) {
        self.current = index;
        self.moved = false;
        self.correction = Correction::default();
    }

    /// Replaces the pending move. A monster without that move carries on as it was.
    pub fn switch_to(&mut self, name: &str) {
        if let Some(index) = self.id.def().find_move(name) {
            self.intend(index);
        }
    }

    /// What it will do on its turn.
    pub fn intended(&self) -> &'static [Deed] {
        if self.stunned || self.moved { &[] } else { self.current_move().deeds }
    }
}

/// As much of a monster's past moves as the [`Limit`]s look at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct History {
    pub count: u8,
    /// Newest first.
    recent: [Option<u8>; 4],
    /// A bit per move.
    ever: u16,
}

impl History {
    pub fn record(&mut self, index: u8) {
        self.count = self.count.saturating_add(1);
        self.recent.rotate_right(1);
        self.recent[0] = Some(index);
        self.ever |= 1 << index;
    }

    pub fn latest(&self) -> Option<u8> {
        self.recent[0]
    }

    pub fn has_made(&self, index: u8) -> bool {
        self.ever & 1 << index != 0
    }

    pub fn bars(&self, index: u8, limit: Limit) -> bool {
        match limit {
            Limit::Unlimited => false,
            Limit::InARow(n) => self.recent[..n].iter().all(|&past| past == Some(index)),
            Limit::Cooldown(n) => self.recent[..n].contains(&Some(index)),
            Limit::Once => self.has_made(index),
        }
    }
}
