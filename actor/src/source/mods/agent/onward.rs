//! STS2-Agent's menus and its screens between fights.

use serde_json::{Value, json};

use super::offers;
use crate::source::mods::fields::{self, Fields};
use crate::source::mods::ways::{NEW_EPOCH, SILENT_IS_LOCKED, Way, Ways, is_open, open_choices};

/// After these, the next page can look the same.
const PAGE_TURNS: [&str; 3] = ["confirm_modal", "confirm_unlock", "confirm_timeline_overlay"];
/// Actions that lead onward, best first. Those that take an option have the list that it indexes.
const ONWARD: [(&str, &str); 15] = [
    ("dismiss_modal", ""),
    ("claim_reward", "/reward/rewards"),
    ("collect_rewards_and_proceed", ""),
    ("choose_event_option", "/event/options"),
    ("choose_rest_option", "/rest/options"),
    ("open_chest", ""),
    ("choose_treasure_relic", "/chest/relic_options"),
    ("confirm_bundle", "/bundles"),
    ("choose_bundle", "/bundles"),
    ("close_shop_inventory", ""),
    ("proceed", ""),
    ("choose_map_node", "/map/available_nodes"),
    ("continue_game_over", ""),
    ("return_to_main_menu", ""),
    ("close_main_menu_submenu", ""),
];

fn option(action: &str, index: i64) -> Value {
    json!({ "action": action, "option_index": index })
}

pub(super) fn ways(root: &Value) -> Ways {
    if root["modal"].text("type_name").contains("Abandon") {
        return offers(root, "dismiss_modal").into_iter().collect();
    }
    if root["screen"] == "CHARACTER_SELECT" {
        return character_select(root);
    }
    // Only one of them, since a new run would replace the saved one.
    let start = offers(root, "continue_run").or_else(|| offers(root, "open_character_select"));
    // A new epoch takes both off the menu until it has been revealed.
    let timeline = offers(root, "open_timeline").filter(|_| start.is_none());
    let obstacle = (timeline.is_some() || root["timeline"].is_object()).then(|| NEW_EPOCH.into());
    let pages = PAGE_TURNS.into_iter().filter_map(|action| offers(root, action));
    let others = epochs(root).chain(cells(root)).chain(listed(root)).chain(start).chain(timeline);
    Ways { obstacle, ..pages.map(Way::turns_page).chain(others.map(Way::from)).collect() }
}

fn listed(root: &Value) -> Vec<Value> {
    let (mut steps, hp) = (Vec::new(), root["run"].number("current_hp"));
    for (action, list) in ONWARD {
        match (offers(root, action), root.pointer(list).and_then(Value::as_array)) {
            (None, _) => {}
            (Some(command), _) if list.is_empty() => steps.push(command),
            (Some(_), None) => steps.push(option(action, 0)),
            (Some(_), Some(entries)) => {
                steps.extend(open_choices(entries, hp).into_iter().map(|at| option(action, at)))
            }
        }
    }
    steps
}

/// `embark` starts a run with whoever is selected.
fn character_select(root: &Value) -> Ways {
    let (screen, embark) = (&root["character_select"], offers(root, "embark"));
    let is_silent = |id: &str| id.trim_start_matches("CHARACTER.").eq_ignore_ascii_case("SILENT");
    let characters = screen.list("characters");
    let silent =
        fields::numbered(characters).find(|(_, entry)| is_silent(entry.text("character_id")));
    let chosen = screen.text("selected_character_id");
    let shows_choice = !chosen.is_empty() || characters.iter().any(|c| c.flag("is_selected"));
    match silent {
        Some((_, entry)) if !is_open(entry) => Ways::blocked(SILENT_IS_LOCKED),
        Some((_, entry)) if entry.flag("is_selected") => embark.into_iter().collect(),
        _ if is_silent(chosen) => embark.into_iter().collect(),
        Some((index, _)) => {
            let pick = Way::picks_character(option("select_character", index));
            [pick].into_iter().chain(embark.filter(|_| !shows_choice).map(Way::from)).collect()
        }
        None if characters.is_empty() => Ways::default(),
        None => Ways::blocked(SILENT_IS_LOCKED),
    }
}

/// Those that are earned, and not yet revealed.
fn epochs(root: &Value) -> impl Iterator<Item = Value> {
    let is_new = |slot: &Value| {
        slot.flag("is_actionable") && !slot.text("state").eq_ignore_ascii_case("complete")
    };
    let is_offered = offers(root, "choose_timeline_epoch").is_some();
    fields::numbered(root["timeline"].list("slots"))
        .filter(move |(_, slot)| is_offered && is_new(slot))
        .map(|(index, _)| option("choose_timeline_epoch", index))
}

fn cells(root: &Value) -> impl Iterator<Item = Value> {
    let board = &root["crystal_sphere"];
    let is_on = offers(root, "crystal_clear_cell").is_some() && !board.flag("is_finished");
    let hidden = board.list("hidden_cells").iter().filter(move |_| is_on);
    hidden.map(|cell| json!({ "action": "crystal_clear_cell", "x": cell[0], "y": cell[1] }))
}
