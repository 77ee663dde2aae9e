//! CharTyr's STS2-Agent, and the AgenticSTS fork of it.

use anyhow::{Result, bail, ensure};
use deckhand_common::text::quote;
use deckhand_games::sts2::protocol::{Purpose, Setup};
use deckhand_games::sts2::state::{Id, State};
use serde_json::{Value, json};

use super::fields::{self, Fields};
use super::screen::{Deal, Place, Prompt, Screen, Verbs};

const RUN_SCREENS: [&str; 7] =
    ["REWARD", "MAP", "EVENT", "SHOP", "REST", "CHEST", "BUNDLE_SELECTION"];

/// Actions that lead onward, best first. Those that take an option have the list that it indexes.
const ONWARD: [(&str, &str); 19] = [
    ("confirm_modal", ""),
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
    ("confirm_unlock", ""),
    ("return_to_main_menu", ""),
    ("continue_run", ""),
    ("open_character_select", ""),
    ("embark", ""),
];

/// Takes the state out of the envelope of `GET /state` or `POST /action`, if it is in one.
fn unwrap(message: &Value) -> Result<&Value> {
    if message["ok"] == false {
        bail!("the mod says: {}", quote(message["error"].text("message code")));
    }
    let data = message.get("data").unwrap_or(message);
    Ok(data.get("state").unwrap_or(data))
}

fn offers(root: &Value, action: &str) -> Option<Value> {
    root.list("available_actions").contains(&action.into()).then(|| json!({ "action": action }))
}

pub(super) fn translate(message: &Value) -> Result<Screen> {
    let root = unwrap(message)?;
    let screen = root.text("screen");
    ensure!(!screen.is_empty(), "`screen` is missing");
    let (combat, traveller) = (&root["combat"], fields::traveller(&root["run"]));
    if screen == "GAME_OVER" {
        let victory = root["game_over"]["is_victory"].as_bool();
        return Ok(Screen::RunOver { victory, steps: steps(root) });
    }
    if root["reward"].flag("pending_card_choice") {
        return Ok(Screen::Prompt(Prompt::reward(
            traveller,
            fields::options(root["reward"].list("card_options"))?,
            (json!({ "action": "choose_reward_card" }), "/option_index"),
            offers(root, "skip_reward_cards"),
        )));
    }
    let in_fight = combat.is_object() && (root.flag("in_combat") || screen == "COMBAT");
    let fight = in_fight.then(|| state(root)).transpose()?;
    if screen == "CARD_SELECTION" && root["selection"].is_object() {
        return selection(root, fight.map(|(state, _)| state).or(traveller)).map(Screen::Prompt);
    }
    let Some((state, targets)) = fight else {
        let in_run = RUN_SCREENS.contains(&screen);
        return Ok(match screen {
            "COMBAT" | "UNKNOWN" | "CARDS_VIEW" => Screen::Between(None),
            _ => Screen::Place(Place {
                name: quote(screen),
                in_run,
                state: traveller,
                steps: steps(root),
            }),
        });
    };
    if screen == "MODAL" {
        return Ok(Screen::Modal(steps(root)));
    }
    let ready = screen == "COMBAT" && combat["action_readiness"]["can_use_combat_actions"] != false;
    let Some(end_turn) = offers(root, "end_turn").filter(|_| ready) else {
        return Ok(Screen::Between(Some(state)));
    };
    let hand = if offers(root, "play_card").is_some() { combat.list("hand") } else { &[] };
    Ok(Screen::Combat(fields::combat(
        state,
        hand,
        &targets,
        end_turn,
        |card, target| match target {
            Some(target) => {
                json!({ "action": "play_card", "card_index": card, "target_index": target })
            }
            None => json!({ "action": "play_card", "card_index": card }),
        },
    )))
}

/// Also gives the mod's index of each living enemy.
fn state(root: &Value) -> Result<(State, Vec<i64>)> {
    let (combat, body) = (&root["combat"], &root["combat"]["player"]);
    // Upstream keeps the piles in its summary for agents, and the fork with the player.
    let pile = |key| {
        fields::pile(if body[key].is_array() {
            body.list(key)
        } else {
            root["agent_view"]["combat"].list(key)
        })
    };
    let mut state = State {
        turn: root.number("turn").unwrap_or(0),
        player: fields::player(body, body, body.list("powers"))?,
        hand: fields::cards(combat.list("hand"))?,
        draw_pile: pile("draw_cards"),
        discard_pile: pile("discard_cards"),
        exhaust_pile: pile("exhaust_cards"),
        relics: fields::relics(root["run"].list("relics")),
        ..State::default()
    };
    state.player.max_energy = root["run"].number("max_energy").unwrap_or(3);
    state.player.attacks_played = body.number("attacks_played_this_turn").unwrap_or(0);
    state.player.skills_played = body.number("skills_played_this_turn").unwrap_or(0);
    let mut targets = Vec::new();
    for (index, entry) in
        fields::numbered(combat.list("enemies")).filter(|(_, e)| fields::is_alive(e))
    {
        let mut enemy = fields::enemy(fields::id(entry, "enemy_id"), entry)?;
        for intent in entry.list("intents") {
            fields::add_intent(
                &mut enemy,
                intent.text("intent_type"),
                intent.number("damage"),
                intent.number("hits"),
            );
        }
        state.enemies.push(enemy);
        targets.push(index);
    }
    Ok((state, targets))
}

fn selection(root: &Value, state: Option<State>) -> Result<Prompt> {
    let selection = &root["selection"];
    let count = |key| selection.number(key).unwrap_or(0).max(0) as usize;
    // Only prompts on the hand have counts that can be trusted.
    let is_hand = selection.text("kind") == "combat_hand_select";
    let (min, max) =
        if count("max_select") > 0 { (count("min_select"), count("max_select")) } else { (1, 1) };
    let picked = count("selected_count");
    Ok(Prompt {
        purpose: if is_hand {
            Prompt::purpose_in(selection.text("prompt"))
        } else {
            Some(Purpose::Other)
        },
        state: state.unwrap_or_default(),
        options: fields::options(selection.list("cards"))?,
        min: min.saturating_sub(picked),
        max: max.saturating_sub(picked),
        verbs: Verbs::OneByOne {
            command: json!({ "action": "select_deck_card" }),
            field: "/option_index",
            picked,
            confirm: offers(root, "confirm_selection"),
        },
        skip: offers(root, "confirm_selection"),
    })
}

fn steps(root: &Value) -> Vec<Value> {
    let option = |action, index| json!({ "action": action, "option_index": index });
    let characters = fields::numbered(root["character_select"].list("characters"));
    let silent = characters.filter(|(_, entry)| {
        fields::id(entry, "character_id") == "SILENT" && !entry.flag("is_selected")
    });
    let mut steps: Vec<_> = silent.map(|(index, _)| option("select_character", index)).collect();
    for (action, list) in ONWARD {
        match (offers(root, action), root.pointer(list).and_then(Value::as_array)) {
            (None, _) => {}
            (Some(command), _) if list.is_empty() => steps.push(command),
            (Some(_), None) => steps.push(option(action, 0)),
            (Some(_), Some(entries)) => {
                steps.extend(fields::open_choices(entries).map(|index| option(action, index)))
            }
        }
    }
    steps
}

/// Turns the run's deck and relics into the setup's, and starts its fight. The first command is
/// harmless, since it also finds out whether the console is enabled.
pub(super) fn deal(setup: &Setup, message: &Value) -> Option<Deal> {
    let root = unwrap(message).ok()?;
    let (run, screen) = (&root["run"], root.text("screen"));
    let is_choosing = root["reward"].flag("pending_card_choice");
    if !run.is_object() || is_choosing || !(RUN_SCREENS.contains(&screen) || screen == "COMBAT") {
        return None;
    }
    let relics = fields::relics(run.list("relics")).into_iter().map(|relic| relic.id).collect();
    let (old_cards, new_cards) = changes(fields::pile(run.list("deck")), &setup.deck);
    let (old_relics, new_relics) = changes(relics, &setup.relics);
    let lines = [format!("heal {}", setup.max_hp)]
        .into_iter()
        .chain(old_cards.iter().map(|id| format!("remove_card {id} Deck")))
        .chain(new_cards.iter().map(|id| format!("card {id} Deck")))
        .chain(old_relics.iter().map(|id| format!("relic remove {id}")))
        .chain(new_relics.iter().map(|id| format!("relic add {id}")))
        .chain([format!("fight {}", setup.encounter)]);
    let commands = lines.map(|line| json!({ "action": "run_console_command", "command": line }));
    Some(Deal { commands: commands.collect(), starts_fight: true })
}

/// What to remove from `held`, and what to add.
fn changes(mut held: Vec<Id>, wanted: &[Id]) -> (Vec<Id>, Vec<&str>) {
    let mut missing = Vec::new();
    for id in fields::bare_ids(wanted) {
        match held.iter().position(|other| other == id) {
            Some(at) => drop(held.remove(at)),
            None => missing.push(id),
        }
    }
    (held, missing)
}
