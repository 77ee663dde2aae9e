//! What one card play changed, reckoned the way the AgenticSTS recorder does.

use std::collections::{BTreeMap, BTreeSet};

use super::sight::{Body, Differences, Sight};

#[derive(Debug, Default)]
pub struct Change {
    /// By what changed, such as `player block`. Nothing here is 0.
    amounts: BTreeMap<String, i32>,
    /// The powers that it mentions.
    pub powers: BTreeSet<String>,
}

impl Change {
    /// The recorder files enemies under their id. So of several alike it follows only the last,
    /// and when that one dies it compares the survivor with the dead.
    pub fn between(before: &Sight, after: &Sight) -> Self {
        fn by_id(sight: &Sight) -> BTreeMap<&str, &Body> {
            sight.enemies().iter().filter_map(|body| Some((body.id.as_deref()?, body))).collect()
        }
        let mut change = Self::default();
        change.add_body("player", &before.player, &after.player);
        let survivors = by_id(after);
        for (id, old) in by_id(before) {
            match survivors.get(id) {
                Some(new) => change.add_body(id, old, new),
                None => change.add_death(id),
            }
        }
        change
    }

    pub fn add(&mut self, who: &str, what: &str, amount: i32) {
        if amount != 0 {
            self.amounts.insert(format!("{who} {what}"), amount);
        }
    }

    pub fn add_death(&mut self, who: &str) {
        self.add(who, "deaths", 1);
    }

    /// The record of a power's removal does not say how much there was.
    pub fn add_power(&mut self, who: &str, power: &str, old: i32, new: i32) {
        self.powers.insert(power.to_owned());
        if new == 0 {
            self.add(who, &format!("{power} removals"), 1);
        } else {
            self.add(who, &format!("{power} before"), old);
            self.add(who, &format!("{power} after"), new);
        }
    }

    pub fn forget(&mut self, power: &str) {
        self.powers.remove(power);
        self.amounts.retain(|what, _| !what.contains(power));
    }

    pub fn differences(&self, simulated: &Self) -> Vec<String> {
        let mut found = Differences::default();
        found.compare_maps("change in", &self.amounts, &simulated.amounts);
        found.0
    }

    pub fn is_empty(&self) -> bool {
        self.amounts.is_empty()
    }

    fn add_body(&mut self, who: &str, old: &Body, new: &Body) {
        for (what, old, new) in [("hp", old.hp, new.hp), ("block", old.block, new.block)] {
            self.add(who, what, new.unwrap_or(0).saturating_sub(old.unwrap_or(0)));
        }
        let (Some(old), Some(new)) = (&old.powers, &new.powers) else { return };
        for power in old.keys().chain(new.keys()) {
            let [old, new] = [old, new].map(|powers| powers.get(power).copied().unwrap_or(0));
            if old != new {
                self.add_power(who, power, old, new);
            }
        }
    }
}
