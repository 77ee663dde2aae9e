//! wuhao21's sts2-cli: the game's own engine, headless. It names enemies, powers and relics in
//! English, so their ids are derived from the names.

use anyhow::{Result, bail};
use deckhand_common::text::quote;
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::protocol::Setup;
use deckhand_games::sts2::state::State;
use serde_json::{Value, json};

use super::fields::{self, Fields};
use super::screen::{Combat, Deal, Place, Prompt, Screen, Verbs};

const RUN_SCREENS: [&str; 5] = ["map_select", "event_choice", "bundle_select", "rest_site", "shop"];

fn action(name: &str, args: Value) -> Value {
    json!({ "cmd": "action", "action": name, "args": args })
}

pub(super) fn translate(root: &Value) -> Result<Screen> {
    let (decision, traveller) = (root.text("decision"), fields::traveller(&root["player"]));
    Ok(match (root.text("type"), decision) {
        ("error", _) => bail!("the mod says: {}", quote(root.text("message"))),
        ("ready", _) => {
            Screen::Place(Place { name: "start".into(), in_run: false, state: None, steps: vec![] })
        }
        (_, "") => bail!("`decision` is missing"),
        (_, "combat_play") => Screen::Combat(combat(root)?),
        (_, "game_over") => Screen::RunOver { victory: root["victory"].as_bool(), steps: vec![] },
        (_, "card_select") => Screen::Prompt(Prompt::counted(
            root,
            traveller,
            Verbs::Text { command: action("select_cards", json!({})), field: "/args/indices" },
            action("skip_select", json!({})),
        )?),
        (_, "card_reward") => Screen::Prompt(Prompt::reward(
            traveller,
            fields::options(root.list("cards"))?,
            (action("select_card_reward", json!({})), "/args/card_index"),
            root.flag("can_skip").then(|| action("skip_card_reward", json!({}))),
        )),
        _ => Screen::Place(Place {
            name: quote(decision),
            in_run: RUN_SCREENS.contains(&decision),
            state: traveller,
            steps: steps(root),
        }),
    })
}

fn combat(root: &Value) -> Result<Combat> {
    let body = &root["player"];
    let hand: Vec<_> =
        root.list("hand").iter().map(|card| with_upgrade(card, body.list("deck"))).collect();
    let mut state = State {
        turn: root.number("round").unwrap_or(0),
        player: fields::player(body, root, root.list("player_powers"))?,
        hand: fields::cards(&hand)?,
        relics: fields::relics(body.list("relics")),
        ..State::default()
    };
    fields::pile_counts(&mut state, root);
    let mut targets = Vec::new();
    for (index, entry) in
        fields::numbered(root.list("enemies")).filter(|(_, e)| fields::is_alive(e))
    {
        let mut enemy = fields::enemy(lookup::monster_of_name(&fields::id(entry, "id")), entry)?;
        for intent in entry.list("intents") {
            let hits = intent.number("hits").unwrap_or(1).max(1);
            // Builds without `total_damage` put the total in `damage`.
            let share = if intent["total_damage"].is_null() { hits } else { 1 };
            let damage = intent.number("damage").map(|damage| damage / share);
            fields::add_intent(&mut enemy, intent.text("type"), damage, Some(hits));
        }
        state.enemies.push(enemy);
        targets.push(index);
    }
    Ok(fields::combat(state, &hand, &targets, action("end_turn", json!({})), |card, target| {
        match target {
            Some(target) => {
                action("play_card", json!({ "card_index": card, "target_index": target }))
            }
            None => action("play_card", json!({ "card_index": card })),
        }
    }))
}

/// Cards in hand do not say whether they are upgraded, but the deck's copies do. One counts as
/// upgraded if every copy with its numbers is.
fn with_upgrade(card: &Value, deck: &[Value]) -> Value {
    let alike = |copy: &&Value| copy["id"] == card["id"] && copy["stats"] == card["stats"];
    let copies: Vec<_> = deck.iter().filter(alike).collect();
    let mut card = card.clone();
    if let Some(fields) = card.as_object_mut()
        && !copies.is_empty()
    {
        fields.entry("upgraded").or_insert(copies.iter().all(|copy| copy.flag("upgraded")).into());
    }
    card
}

fn steps(root: &Value) -> Vec<Value> {
    let options = fields::open_choices(root.list("options"));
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
pub(super) fn deal(setup: &Setup, root: &Value) -> Option<Deal> {
    if root["type"] == "ready" {
        let start = json!({
            "cmd": "start_run", "character": "Silent", "lang": "en",
            "ascension": setup.ascension, "seed": setup.seed.to_string(),
        });
        return Some(Deal { commands: vec![start], starts_fight: false });
    }
    let loadout = json!({
        "cmd": "set_player", "hp": setup.hp, "max_hp": setup.max_hp, "potions": [],
        "deck": fields::bare_ids(&setup.deck), "relics": fields::bare_ids(&setup.relics),
    });
    let room = json!({ "cmd": "enter_room", "type": "combat", "encounter": setup.encounter });
    (root["decision"] == "map_select")
        .then(|| Deal { commands: vec![loadout, room], starts_fight: true })
}
