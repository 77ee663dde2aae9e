//! What the player and the enemies have in common: HP, block and powers.

use super::Combat;
use super::id_set::IdSet;
use super::list::List;
use crate::sts2::protocol::Outcome;
use crate::sts2::rules::trigger::{Events, Side};
use crate::sts2::tables::PowerId;

/// Different powers on one creature.
pub(super) const MAX_POWERS: usize = 48;
const MAX_STACKS: i32 = 9_999;

/// A place in the line-up.
pub(super) type Slot = u8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Who {
    Player,
    Enemy(Slot),
}

impl Who {
    pub fn side(self) -> Side {
        match self {
            Self::Player => Side::Player,
            Self::Enemy(_) => Side::Enemies,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Creature {
    /// Never below 0.
    pub hp: i32,
    pub max_hp: i32,
    pub block: i32,
    /// HP lost this side's turn by an enemy, and this round by the player.
    pub lost: i32,
    /// Oldest first, which is the order in which they trigger. None has amount 0.
    pub powers: List<Held, MAX_POWERS>,
    /// The ids in `powers`, and the events that they listen for.
    ids: IdSet,
    pub heard: Events,
}

/// A power on a creature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Held {
    pub id: PowerId,
    /// What its rule counts. For a power that waits, 1 until it has sat out its first tick.
    pub count: u8,
    pub amount: i16,
    /// The amount when the latest card play began.
    pub before_play: i16,
}

impl Held {
    fn new(id: PowerId, amount: i16) -> Self {
        Self { id, count: 0, amount, before_play: 0 }
    }
}

impl Creature {
    pub fn new(hp: i32, max_hp: i32) -> Self {
        let powers = List::new(Held::new(PowerId::ALL[0], 0));
        Self { hp, max_hp, block: 0, lost: 0, powers, ids: IdSet::default(), heard: Events::NONE }
    }

    pub fn share_of_max_hp(&self, percent: i32) -> i32 {
        (i64::from(self.max_hp) * i64::from(percent) / 100) as i32
    }

    #[inline]
    pub fn amount(&self, id: PowerId) -> i32 {
        if !self.has(id) {
            return 0;
        }
        self.powers.iter().find(|held| held.id == id).map_or(0, |held| held.amount.into())
    }

    #[inline]
    pub fn has(&self, id: PowerId) -> bool {
        self.ids.has(id as u8)
    }

    /// Drops the other powers, without taking back what they lent.
    pub fn keep_powers(&mut self, keep: impl Fn(PowerId) -> bool) {
        self.powers.retain(|held| keep(held.id));
        (self.ids, self.heard) = Default::default();
        (0..self.powers.len()).for_each(|index| self.note(self.powers[index].id));
    }

    /// Sets an amount, and lends nothing. Returns false if there is no room for another power.
    pub fn set_power(&mut self, id: PowerId, amount: i16) -> bool {
        if amount == 0 {
            self.keep_powers(|other| other != id);
        } else if let Some(held) = self.held_mut(id) {
            held.amount = amount;
        } else if self.powers.push(Held::new(id, amount)) {
            self.note(id);
        } else {
            return false;
        }
        true
    }

    fn note(&mut self, id: PowerId) {
        self.ids.insert(id as u8);
        self.heard = self.heard.union(id.def().hears);
    }

    pub fn count(&self, id: PowerId) -> u8 {
        self.powers.iter().find(|held| held.id == id).map_or(0, |held| held.count)
    }

    pub fn set_count(&mut self, id: PowerId, count: u8) {
        if let Some(held) = self.held_mut(id) {
            held.count = count;
        }
    }

    pub fn held_mut(&mut self, id: PowerId) -> Option<&mut Held> {
        self.powers.iter_mut().find(|held| held.id == id)
    }
}

impl Combat {
    pub(super) fn creature(&self, who: Who) -> &Creature {
        match who {
            Who::Player => &self.player,
            Who::Enemy(slot) => &self.enemy(slot).body,
        }
    }

    pub(super) fn creature_mut(&mut self, who: Who) -> &mut Creature {
        match who {
            Who::Player => &mut self.player,
            Who::Enemy(slot) => &mut self.enemy_mut(slot).body,
        }
    }

    pub(super) fn is_alive(&self, who: Who) -> bool {
        self.creature(who).hp > 0
    }

    /// Applies a power as a card or a move does: Artifact may cancel it.
    pub(super) fn apply_power(&mut self, who: Who, id: PowerId, amount: i32) {
        if amount == 0 || self.is_over() || !self.is_alive(who) {
            return;
        }
        let def = id.def();
        let debuff = def.is_debuff(amount);
        if debuff && self.spend_stack(who, PowerId::ARTIFACT) {
            return;
        }
        let new = !self.creature(who).has(id);
        self.change_power(who, id, amount);
        if new
            && def.waits_on == Some(who.side())
            && let Some(held) = self.creature_mut(who).held_mut(id)
        {
            held.count = 1;
        }
    }

    /// Changes a power's amount, and whatever it lends, past any Artifact.
    pub(super) fn change_power(&mut self, who: Who, id: PowerId, change: i32) {
        let creature = self.creature_mut(who);
        let before = creature.amount(id);
        let after = before.saturating_add(change).clamp(-MAX_STACKS, MAX_STACKS);
        if !creature.set_power(id, after as i16) {
            return self.finish(Outcome::Aborted);
        }
        if who != Who::Player && after != 0 {
            self.enemies_hear = self.enemies_hear.union(id.def().hears);
        }
        if let Some((lent, per_stack)) = id.def().lends {
            self.change_power(who, lent, (after - before) * per_stack);
        }
    }

    #[inline]
    pub(super) fn remove_power(&mut self, who: Who, id: PowerId) {
        if self.creature(who).has(id) {
            self.change_power(who, id, -self.creature(who).amount(id));
        }
    }

    /// Uses up one stack, if there is one.
    #[inline]
    pub(super) fn spend_stack(&mut self, who: Who, id: PowerId) -> bool {
        let has = self.creature(who).has(id);
        if has {
            self.change_power(who, id, -1);
        }
        has
    }
}
