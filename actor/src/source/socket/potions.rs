//! The optional fields that carry potions: `state.potions`, and actions of type `use_potion`.

use anyhow::{Context, Result, ensure};
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::potion::{Belt, MAX_POTIONS, PotionUse};
use deckhand_games::sts2::protocol::{Action, Decision};
use deckhand_games::sts2::state::Id;
use serde_json::{Value, json};

use crate::source::MAX_POTION_USES;

/// The potions of a `decision` or `choice` message, and their legal uses. An error names the
/// faulty field.
pub fn belt(message: &Value) -> Result<Belt> {
    read(message).map(|(belt, _)| belt)
}

/// Takes the belt's uses out of a decision that was read from the same message, where they are
/// unsupported actions and would count as left out.
pub fn without_uses(mut decision: Decision, belt: &Belt) -> Decision {
    let actions = &mut decision.legal_actions;
    for _ in &belt.uses {
        if let Some(at) = actions.iter().rposition(|&action| action == Action::Unsupported) {
            actions.remove(at);
        }
    }
    decision
}

/// Also gives each use with its place in `legal_actions`, repeats included.
pub(super) fn read(message: &Value) -> Result<(Belt, Vec<(PotionUse, usize)>)> {
    let (listed, enemies) = (&message["state"]["potions"], list(&message["state"]["enemies"]));
    let is_use = |action: &Value| action["type"] == "use_potion" && !action["potion_idx"].is_null();
    let actions = list(&message["legal_actions"]).iter().enumerate();
    let actions: Vec<_> = actions.filter(|(_, action)| is_use(action)).collect();
    if listed.is_null() || actions.is_empty() {
        // Unknown fields are ignored, so a client may have a `potions` of its own design.
        return Ok((Belt::new(held(listed).unwrap_or_default(), Vec::new()), Vec::new()));
    }
    ensure!(
        actions.len() <= MAX_POTION_USES,
        "legal_actions: {} uses of potions are over the limit of {MAX_POTION_USES}",
        actions.len()
    );
    let (potions, mut uses, mut places) = (held(listed)?, Vec::new(), Vec::new());
    for (at, action) in actions {
        let each = one_use(at, action, potions.len(), enemies.len())?;
        uses.extend((!uses.contains(&each)).then_some(each));
        places.push((each, at));
    }
    Ok((Belt::new(potions, uses), places))
}

/// Adds `belt` to a question.
pub(super) fn write(belt: &Belt, message: &mut Value) {
    message["state"]["potions"] = belt.potions.iter().map(|id| json!({ "id": id })).collect();
    if let Some(Value::Array(actions)) = message.get_mut("legal_actions") {
        actions.extend(belt.uses.iter().map(|each| json!(each)));
    }
}

fn held(listed: &Value) -> Result<Vec<Id>> {
    let entries = listed.as_array().context("state.potions: expected a list")?;
    let count = entries.len();
    ensure!(count <= MAX_POTIONS, "state.potions: {count} is over the limit of {MAX_POTIONS}");
    let id = |(at, entry): (usize, &Value)| {
        let id = entry["id"].as_str();
        let id = id.with_context(|| format!("state.potions[{at}].id: expected a string"))?;
        Ok(lookup::potion_of_name(id).into())
    };
    entries.iter().enumerate().map(id).collect()
}

fn one_use(at: usize, action: &Value, potions: usize, enemies: usize) -> Result<PotionUse> {
    let whole = |key: &str| {
        let number = if action[key].is_null() { Some(-1.0) } else { action[key].as_f64() };
        let whole = number.filter(|&number| f64::from(number as i32) == number);
        whole
            .map(|number| number as i32)
            .with_context(|| format!("legal_actions[{at}].{key}: expected a whole number"))
    };
    let (index, target_idx) = (whole("potion_idx")?, whole("target_idx")?);
    let potion_idx =
        usize::try_from(index).ok().filter(|&index| index < potions).with_context(|| {
            format!("legal_actions[{at}].potion_idx: {index} is outside {potions} potions")
        })?;
    ensure!(
        target_idx == -1 || usize::try_from(target_idx).is_ok_and(|target| target < enemies),
        "legal_actions[{at}].target_idx: {target_idx} is outside {enemies} enemies"
    );
    Ok(PotionUse { potion_idx, target_idx })
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
