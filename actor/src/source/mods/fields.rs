//! The parts of a state that every mod has under one name or another. Forks add, drop and rename
//! fields, so each is looked for under all its names, and only HP and ids are required.

use anyhow::{Context, Result};
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::protocol::{POTION_PREFIX, Setup};
use deckhand_games::sts2::spelling::{Category, Speller, canonical};
use serde_json::Value;

/// No model has rows under a mod's spellings, so it keeps none.
pub(super) const SPELLER: Speller<fn(Category, &str) -> bool> = Speller(|_, _| false);

/// Where mods keep the player's HP.
pub(super) const HP: &str = "current_hp hp run_hp";

/// Reads that never fail. `keys` are alternatives, separated by spaces.
pub(super) trait Fields {
    fn any(&self, keys: &str) -> &Value;

    fn number(&self, keys: &str) -> Option<i32> {
        let value = self.any(keys);
        value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).map(|number| number as i32)
    }

    fn required(&self, keys: &str) -> Result<i32> {
        self.number(keys).with_context(|| format!("`{}` is missing", keys.replace(' ', "` or `")))
    }

    /// Some builds send a name as an object with one text for each language.
    fn text(&self, keys: &str) -> &str {
        let value = self.any(keys);
        value.as_str().or(value["en"].as_str()).unwrap_or_default()
    }

    fn list(&self, keys: &str) -> &[Value] {
        self.any(keys).as_array().map_or(&[], Vec::as_slice)
    }

    fn flag(&self, keys: &str) -> bool {
        self.any(keys) == true
    }
}

impl Fields for Value {
    fn any(&self, keys: &str) -> &Value {
        keys.split(' ').map(|key| &self[key]).find(|value| !value.is_null()).unwrap_or(&Value::Null)
    }
}

/// An id in our spelling, or else the one that the English name implies. A name that is missing
/// from the mod's text tables comes as its key there, such as `HELICAL_DART_POWER.title`.
pub(super) fn id(category: Category, entry: &Value, keys: &str) -> String {
    let name = entry.text("name");
    let key = name.strip_suffix(".title").or(name.strip_suffix(".name"));
    match (entry.as_str().unwrap_or_else(|| entry.text(keys)), key) {
        ("", None) => canonical(category, &lookup::id_of_name(name)).into(),
        ("", Some(id)) | (id, _) => canonical(category, id).into(),
    }
}

/// A list's entries, each with the mod's number for it.
pub(super) fn numbered(entries: &[Value]) -> impl Iterator<Item = (i64, &Value)> {
    (0..).zip(entries).map(|(place, entry)| (entry["index"].as_i64().unwrap_or(place), entry))
}

/// A setup's cards without upgrades and enchantments, which no mod can set.
pub(super) fn bare_cards(setup: &Setup) -> Vec<&str> {
    setup.deck.iter().map(|id| MarkedId::read(id).id).collect()
}

/// A setup's relics without their counters, and without the potions that are listed among them.
pub(super) fn bare_relics(setup: &Setup) -> Vec<&str> {
    let relics = setup.relics.iter().filter(|id| !id.starts_with(POTION_PREFIX));
    relics.filter_map(|id| id.split(':').next()).collect()
}
