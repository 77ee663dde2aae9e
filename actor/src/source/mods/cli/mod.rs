//! wuhao21's sts2-cli: the game's own engine, headless. It names enemies, powers and relics in
//! English, so their ids are derived from the names.

mod names;
mod upgrades;

use anyhow::{Result, bail};
use deckhand_core::text::quote;
use deckhand_games::sts2::protocol::Setup;
use deckhand_games::sts2::spelling::Category;
use deckhand_games::sts2::state::State;
use serde_json::{Value, json};

use super::cards;
use super::fields::{self, Fields};
use super::screen::{Combat, Deal, Ending, Place, Potions, Prompt, Screen, Verbs};
use super::ways::{Ways, open_choices};
use crate::source::mods::entities;

const RUN_SCREENS: [&str; 5] = ["map_select", "event_choice", "bundle_select", "rest_site", "shop"];

pub(super) fn action(name: &str, args: Value) -> Value {
    json!({ "cmd": "action", "action": name, "args": args })
}

pub(super) fn translate(root: &Value) -> Result<Screen> {
    let (decision, traveller) = (root.text("decision"), entities::traveller(&root["player"]));
    Ok(match (root.text("type"), decision) {
        ("error", _) => bail!("the mod says: {}", quote(root.text("message"))),
        ("ready", _) => Screen::Place(Place {
            name: "start".into(),
            in_run: false,
            state: None,
            ways: Ways::default(),
        }),
        (_, "") => bail!("`decision` is missing"),
        (_, "combat_play") => Screen::Combat(combat(root)?),
        (_, "game_over") => {
            let ending = match root["victory"].as_bool() {
                Some(true) => Ending::Victory,
                // Some builds report an exception as a death, with no HP left.
                Some(false) => Ending::Doubtful,
                None => Ending::Unknown,
            };
            Screen::RunOver { ending, ways: Ways::default() }
        }
        (_, "card_select") => Screen::Prompt(Prompt::counted(
            root,
            traveller,
            Verbs::Text { command: action("select_cards", json!({})), field: "/args/indices" },
            action("skip_select", json!({})),
        )?),
        (_, "card_reward") => Screen::Prompt(Prompt::reward(
            traveller,
            cards::options(root.list("cards"), &[])?,
            (action("select_card_reward", json!({})), "/args/card_index"),
            root.flag("can_skip").then(|| action("skip_card_reward", json!({}))),
        )),
        _ => Screen::Place(Place {
            name: quote(decision),
            in_run: RUN_SCREENS.contains(&decision),
            state: traveller,
            ways: ways(root),
        }),
    })
}

fn combat(root: &Value) -> Result<Combat> {
    let body = &root["player"];
    let (player, deck) =
        (entities::player(body, root, root.list("player_powers"))?, body.list(cards::DECK));
    let hand: Vec<_> =
        root.list("hand").iter().map(|card| upgrades::mark(card, deck, &player)).collect();
    let mut state = State {
        turn: root.number("round").unwrap_or(0),
        player,
        hand: cards::hand(&hand, &[deck])?,
        relics: entities::relics(body.list("relics")),
        ..State::default()
    };
    entities::pile_counts(&mut state, root);
    let mut targets = Vec::new();
    for (index, entry) in
        fields::numbered(root.list("enemies")).filter(|(_, e)| entities::is_alive(e))
    {
        let id = names::monster(&fields::id(Category::Enemy, entry, "id"), &state.enemies);
        let mut enemy = entities::enemy(id, entry)?;
        for intent in entry.list("intents") {
            let hits = intent.number("hits").unwrap_or(1).max(1);
            // Builds without `total_damage` put the total in `damage`.
            let share = if intent["total_damage"].is_null() { hits } else { 1 };
            let damage = intent.number("damage").map(|damage| damage / share);
            entities::add_intent(&mut enemy, intent.text("type"), damage, Some(hits));
        }
        state.enemies.push(enemy);
        targets.push(index);
    }
    let potions = Potions::read(&body["potions"], &targets, |potion, target| {
        let args = match target {
            Some(target) => json!({ "potion_index": potion, "target_index": target }),
            None => json!({ "potion_index": potion }),
        };
        Some(action("use_potion", args))
    });
    let end_turn = action("end_turn", json!({}));
    Ok(entities::combat(state, &hand, &targets, potions, end_turn, |card, target| match target {
        Some(target) => action("play_card", json!({ "card_index": card, "target_index": target })),
        None => action("play_card", json!({ "card_index": card })),
    }))
}

fn ways(root: &Value) -> Ways {
    let options = open_choices(root.list("options"), root["player"].number(fields::HP)).into_iter();
    let nodes = root.list("choices").iter();
    let bundle = (root["decision"] == "bundle_select")
        .then(|| action("select_bundle", json!({ "bundle_index": 0 })));
    options
        .map(|index| action("choose_option", json!({ "option_index": index })))
        .chain(nodes.map(|node| {
            action("select_map_node", json!({ "col": node["col"], "row": node["row"] }))
        }))
        .chain(bundle)
        .chain(["leave_room", "proceed"].map(|name| action(name, json!({}))))
        .collect()
}

/// Rewards are collected automatically, so the whole loadout is set before every fight.
pub(super) fn deal(setup: &Setup, with_relics: bool, root: &Value) -> Option<Deal> {
    if root["type"] == "ready" {
        let start = json!({
            "cmd": "start_run", "character": "Silent", "lang": "en",
            "ascension": setup.ascension, "seed": setup.seed.to_string(),
        });
        return Some(Deal { commands: vec![start], starts_fight: false });
    }
    let mut loadout = json!({
        "cmd": "set_player", "hp": setup.hp, "max_hp": setup.max_hp,
        "deck": fields::bare_cards(setup), "potions": Vec::from_iter(setup.potions()),
    });
    if with_relics {
        loadout["relics"] = json!(fields::bare_relics(setup));
    }
    let room = json!({ "cmd": "enter_room", "type": "combat", "encounter": setup.encounter });
    (root["decision"] == "map_select")
        .then(|| Deal { commands: vec![loadout, room], starts_fight: true })
}
