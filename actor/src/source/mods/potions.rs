//! The potions that a mod lists, and the commands that use them.

use deckhand_games::sts2::lookup::{self, PotionAim};
use deckhand_games::sts2::potion::{Belt, MAX_POTIONS, PotionUse};
use deckhand_games::sts2::spelling::Category;
use deckhand_games::sts2::state::Id;
use serde_json::Value;

use super::entities;
use super::fields::{self, Fields};
use super::screen::Potions;
use crate::source::MAX_POTION_USES;

impl Potions {
    /// `targets` has the mod's number for each of the state's enemies, and `command` builds a use
    /// from the mod's numbers for a potion and a target, if the mod takes one now.
    pub fn read(
        listed: &Value,
        targets: &[i64],
        command: impl Fn(i64, Option<i64>) -> Option<Value>,
    ) -> Self {
        let mut potions = Self::default();
        for (potion_idx, (slot, id, entry)) in filled(listed).enumerate() {
            if is_usable(&id, entry) {
                let is_aimed = match entry.any("target_type target requires_target") {
                    Value::Null => lookup::potion_aim(&id) == Some(PotionAim::Enemy),
                    _ => entities::needs_target(entry),
                };
                for (target_idx, target) in entities::aims(entry, is_aimed, targets) {
                    let each = PotionUse { potion_idx, target_idx };
                    potions.uses.extend(command(slot, target).map(|command| (each, command)));
                }
            }
            potions.held.push(id);
        }
        potions.uses.truncate(MAX_POTION_USES);
        potions
    }

    pub fn belt(&self) -> Belt {
        Belt::new(self.held.clone(), self.uses.iter().map(|(each, _)| *each).collect())
    }
}

/// `None` if the mod has sent no list.
pub(super) fn held(listed: &Value) -> Option<Vec<Id>> {
    listed.is_array().then(|| filled(listed).map(|(_, id, _)| id).collect())
}

/// Each potion, with the mod's number for it and its id.
pub(super) fn filled(listed: &Value) -> impl Iterator<Item = (i64, Id, &Value)> {
    let entries = listed.as_array().map_or(&[][..], Vec::as_slice);
    let potions = fields::numbered(entries).filter_map(|(index, entry)| {
        let id = lookup::potion_of_name(&fields::id(Category::Card, entry, "potion_id id"));
        let slot = entry["slot"].as_i64().unwrap_or(index);
        (entry["occupied"] != false && !id.is_empty()).then(|| (slot, id.into(), entry))
    });
    potions.take(MAX_POTIONS)
}

/// sts2-cli does not say, and throws away a potion that it fails to use, so our tables count too.
fn is_usable(id: &str, entry: &Value) -> bool {
    entry.any("can_use can_use_in_combat") != false
        && !entry.flag("is_queued")
        && entry["usage"] != "Automatic"
        && lookup::potion_aim(id) != Some(PotionAim::Automatic)
}
