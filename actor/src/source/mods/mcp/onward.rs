//! STS2MCP's menus and its screens between fights. It lists no actions, so each has its own here.

use deckhand_core::text::quote;
use serde_json::{Value, json};

use super::action;
use crate::source::mods::fields::Fields;
use crate::source::mods::screen::Screen;
use crate::source::mods::ways::{NEW_EPOCH, SILENT_IS_LOCKED, Way, Ways, is_open, open_choices};

/// A screen's object, the list in it, and the action that picks from that list.
const CHOICES: [(&str, &str, &str); 7] = [
    ("rewards", "items", "claim_reward"),
    ("map", "next_options", "choose_map_node"),
    ("event", "options", "choose_event_option"),
    ("rest_site", "options", "choose_rest_option"),
    ("treasure", "relics", "claim_treasure_relic"),
    ("relic_select", "relics", "select_relic"),
    ("bundle_select", "bundles", "select_bundle"),
];
/// To a run with the Silent, for a menu that does not say which it is.
const MENU_PATH: [&str; 5] = ["continue", "singleplayer", "standard", "SILENT", "confirm"];
/// Buttons that close a pop-up and agree to nothing.
const CLOSERS: [&str; 8] =
    ["no", "cancel", "ignore", "dismiss", "close", "ok", "advance", "proceed"];

pub(super) fn select(option: &str) -> Value {
    json!({ "action": "menu_select", "option": option })
}

/// The mod calls these menus, though they can cover any screen, a fight included.
pub(super) fn modal(root: &Value) -> Option<Screen> {
    let closers = || CLOSERS.into_iter().filter(|name| enabled(root).any(|own| own == *name));
    let (is_tip, ways) = match root.text("menu_screen") {
        "tutorial" => {
            (true, ["advance", "proceed"].map(select).map(Way::turns_page).into_iter().collect())
        }
        "tutorial_prompt" => (true, Ways::from_iter([select("no")])),
        "popup" if closers().next().is_some() => (false, closers().map(select).collect()),
        "popup" if root.list("options").len() == 1 => (false, enabled(root).map(select).collect()),
        "popup" => {
            let title = quote(root.text("message"));
            (false, Ways::blocked(format!("a person must answer the pop-up `{title}`")))
        }
        _ => return None,
    };
    Some(Screen::Modal { ways, is_tip })
}

/// Options are names on the main menu, and objects elsewhere.
fn name(option: &Value) -> &str {
    option.as_str().unwrap_or_else(|| option.text("id name"))
}

fn enabled(root: &Value) -> impl Iterator<Item = &str> {
    root.list("options").iter().filter(|option| is_open(option)).map(name)
}

pub(super) fn menu(root: &Value) -> Ways {
    let offers = |name: &&str| root["options"].is_null() || enabled(root).any(|own| own == *name);
    match root.text("menu_screen") {
        "" => MENU_PATH.into_iter().map(select).collect(),
        "character_select" => {
            let mut listed = root.list("characters").iter().chain(root.list("options"));
            if listed.any(|entry| name(entry).eq_ignore_ascii_case("SILENT") && !is_open(entry)) {
                return Ways::blocked(SILENT_IS_LOCKED);
            }
            let start = ["confirm", "embark"].map(select).map(Way::from);
            [Way::picks_character(select("SILENT"))].into_iter().chain(start).collect()
        }
        "timeline" => Ways::blocked(format!("{NEW_EPOCH}, then go back to the main menu")),
        "main" => {
            // Only one of them, since a new run would replace the saved one.
            let start = ["continue", "singleplayer"].into_iter().find(offers);
            let needs_epoch = root.list("blocked_options").iter().any(|o| name(o) == "timeline");
            let obstacle = needs_epoch.then(|| NEW_EPOCH.into());
            Ways { obstacle, ..start.map(select).into_iter().collect() }
        }
        "singleplayer" => Ways::from_iter([select("standard")]),
        _ => Ways::from_iter([select("back")]),
    }
}

pub(super) fn in_run(root: &Value, hp: Option<i32>) -> Ways {
    if root["state_type"] == "crystal_sphere" {
        return crystal_sphere(&root["crystal_sphere"]);
    }
    let chest = &root["treasure"];
    if !chest["message"].is_null() && chest.any("relics can_proceed").is_null() {
        // The mod is opening it, and to proceed now would leave the relic.
        return Ways::default();
    }
    let choices = CHOICES.into_iter().flat_map(|(screen, list, name)| {
        let open = open_choices(root[screen].list(list), hp).into_iter();
        open.map(move |index| json!({ "action": name, "index": index }))
    });
    let dialogue =
        root["event"].flag("in_dialogue").then(|| Way::turns_page(action("advance_dialogue")));
    let bundle =
        root["bundle_select"].flag("can_confirm").then(|| action("confirm_bundle_selection"));
    let others = bundle.into_iter().chain(choices).chain([action("proceed")]);
    dialogue.into_iter().chain(others.map(Way::from)).collect()
}

fn crystal_sphere(board: &Value) -> Ways {
    let leave = [action("crystal_sphere_proceed")];
    if board.flag("can_proceed") {
        return Ways::from_iter(leave);
    }
    let tool = (board["tool"] == "none")
        .then(|| json!({ "action": "crystal_sphere_set_tool", "tool": "big" }));
    let click = |cell: &Value| json!({ "action": "crystal_sphere_click_cell", "x": cell["x"], "y": cell["y"] });
    tool.into_iter().chain(board.list("clickable_cells").iter().map(click)).chain(leave).collect()
}
