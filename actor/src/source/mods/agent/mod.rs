//! CharTyr's STS2-Agent, and the AgenticSTS fork of it.

mod deal;
mod onward;

use anyhow::{Result, bail, ensure};
use deckhand_core::text::quote;
use deckhand_games::sts2::spelling::Category;
use deckhand_games::sts2::state::State;
use serde_json::{Value, json};

pub(super) use self::deal::deal;
use super::fields::{self, Fields};
use super::screen::{Aim, Ending, Place, Potions, Prompt, Screen, Verbs};
use super::{cards, marks};
use crate::source::mods::entities;

const RUN_SCREENS: [&str; 8] =
    ["REWARD", "MAP", "EVENT", "SHOP", "REST", "CHEST", "BUNDLE_SELECTION", "CRYSTAL_SPHERE"];

/// Takes the state out of the envelope of `GET /state` or `POST /action`, if it is in one.
pub(super) fn unwrap(message: &Value) -> Result<&Value> {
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
    let (combat, traveller) = (&root["combat"], entities::traveller(&root["run"]));
    if screen == "GAME_OVER" {
        let by_hp = Ending::by_hp(root["run"].number(fields::HP));
        let ending = match (root["game_over"]["is_victory"].as_bool(), by_hp) {
            (Some(true), _) => Ending::Victory,
            (_, Some(Ending::Death)) | (Some(false), None) => Ending::Death,
            (Some(false), _) => Ending::Doubtful,
            (None, _) => Ending::Unknown,
        };
        return Ok(Screen::RunOver { ending, ways: onward::ways(root) });
    }
    if screen == "MODAL" {
        let name = root["modal"].text("type_name");
        let is_tip = name.is_empty() || name.contains("Ftue");
        return Ok(Screen::Modal { ways: onward::ways(root), is_tip });
    }
    if root["reward"].flag("pending_card_choice") {
        return Ok(Screen::Prompt(Prompt::reward(
            traveller,
            cards::options(root["reward"].list("card_options"), &[])?,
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
                ways: onward::ways(root),
            }),
        });
    };
    let is_busy = |flag| combat["action_readiness"][flag] == false;
    let ready =
        screen == "COMBAT" && !is_busy("can_use_combat_actions") && !is_busy("actions_settled");
    let Some(end_turn) = offers(root, "end_turn").filter(|_| ready) else {
        return Ok(Screen::Between(Some(state)));
    };
    let hand = if offers(root, "play_card").is_some() { combat.list("hand") } else { &[] };
    let potions = Potions::read(&root["run"]["potions"], &targets, |slot, target| {
        let mut command = offers(root, "use_potion")?;
        command["option_index"] = slot.into();
        if let Some(target) = target {
            command["target_index"] = target.into();
        }
        Some(command)
    });
    Ok(Screen::Combat(entities::combat(
        state,
        hand,
        &targets,
        potions,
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
    let pile = |name| cards::pile(pile(root, name), root["run"].text("character_id"));
    let hand = marks::inherit(combat.list("hand"), root["run"].list(cards::DECK));
    let mut state = State {
        turn: root.number("turn").unwrap_or(0),
        player: entities::player(body, body, body.list("powers"))?,
        hand: cards::hand(&hand, &copies(root))?,
        draw_pile: pile("draw"),
        discard_pile: pile("discard"),
        exhaust_pile: pile("exhaust"),
        relics: entities::relics(root["run"].list("relics")),
        ..State::default()
    };
    state.player.max_energy = root["run"].number("max_energy").unwrap_or(3);
    state.player.attacks_played = body.number("attacks_played_this_turn").unwrap_or(0);
    state.player.skills_played = body.number("skills_played_this_turn").unwrap_or(0);
    let mut targets = Vec::new();
    for (index, entry) in
        fields::numbered(combat.list("enemies")).filter(|(_, e)| entities::is_alive(e))
    {
        let mut enemy = entities::enemy(fields::id(Category::Enemy, entry, "enemy_id"), entry)?;
        for intent in entry.list("intents") {
            entities::add_intent(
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

/// The fork lists a pile's cards with the player. Upstream has them in its summary for agents:
/// once card by card, and now only as stacks.
fn pile<'a>(root: &'a Value, name: &str) -> &'a [Value] {
    let (view, listed) = (&root["agent_view"]["combat"], format!("{name}_cards"));
    let places = [root["combat"]["player"].list(&listed), view.list(&listed), view.list(name)];
    places.into_iter().find(|entries| !entries.is_empty()).unwrap_or_default()
}

/// Cards in upstream's hand have no type, and these do.
fn copies(root: &Value) -> [&[Value]; 4] {
    [
        root["run"].list(cards::DECK),
        pile(root, "draw"),
        pile(root, "discard"),
        pile(root, "exhaust"),
    ]
}

fn selection(root: &Value, state: Option<State>) -> Result<Prompt> {
    let selection = &root["selection"];
    let count = |key| selection.number(key).unwrap_or(0).max(0) as usize;
    // Only prompts on the hand have counts that can be trusted.
    let (min, max) =
        if count("max_select") > 0 { (count("min_select"), count("max_select")) } else { (1, 1) };
    let (kind, picked) = (selection.text("kind"), count("selected_count"));
    let shows_picks = kind.starts_with("combat_hand")
        || kind == "choose_card_select"
        || selection.list("cards").iter().any(|card| card["selected"].is_boolean());
    let offered = marks::inherit(selection.list("cards"), root["run"].list(cards::DECK));
    Ok(Prompt {
        aim: match kind {
            "combat_hand_select" => Prompt::aim_in(selection.text("prompt")),
            _ => Some(Aim::Other),
        },
        state: state.unwrap_or_default(),
        options: cards::options(&offered, &copies(root))?,
        min: min.saturating_sub(picked),
        max: max.saturating_sub(picked),
        verbs: Verbs::OneByOne {
            command: json!({ "action": "select_deck_card" }),
            field: "/option_index",
            picked,
            shows_picks,
            confirm: offers(root, "confirm_selection"),
        },
        skip: offers(root, "confirm_selection"),
    })
}
