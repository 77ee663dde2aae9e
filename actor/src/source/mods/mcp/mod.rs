//! Gennadiyev's STS2MCP.

mod onward;

use anyhow::{Result, bail, ensure};
use deckhand_core::text::quote;
use deckhand_games::sts2::spelling::Category;
use deckhand_games::sts2::state::{Enemy, State};
use serde_json::{Value, json};

use super::cards;
use super::fields::{self, Fields};
use super::screen::{Aim, Ending, Place, Potions, Prompt, Screen, Verbs};
use super::ways::Ways;
use crate::source::mods::entities;

const RUN_SCREENS: [&str; 11] = [
    "rewards",
    "combat_rewards",
    "map",
    "event",
    "rest_site",
    "shop",
    "fake_merchant",
    "treasure",
    "relic_select",
    "bundle_select",
    "crystal_sphere",
];
/// The mod shows what is left of these this turn, where the simulator shows their stacks.
const STACKS: [(&str, i32); 2] = [("HARDENED_SHELL", 20), ("SLOW", 1)];

fn action(name: &str) -> Value {
    json!({ "action": name })
}

/// Version 0.3 keeps the player inside the screen's object.
pub(super) fn player(root: &Value) -> &Value {
    let places = [root, &root["battle"], &root[root.text("state_type")]];
    let mut bodies = places.into_iter().map(|place| &place["player"]);
    bodies.find(|body| body.is_object()).unwrap_or(&Value::Null)
}

pub(super) fn translate(root: &Value) -> Result<Screen> {
    if !root["error"].is_null() {
        bail!("the mod says: {}", quote(root.text("error")));
    }
    let (kind, battle) = (root.text("state_type"), &root["battle"]);
    ensure!(!kind.is_empty(), "`state_type` is missing");
    let body = player(root);
    let (traveller, hp) = (entities::traveller(body), body.number(fields::HP));
    let in_fight = battle.is_object() || !body["energy"].is_null();
    let fight = || state(battle, body).map(|(state, _)| state);
    Ok(match kind {
        "monster" | "elite" | "boss" if battle.is_object() => {
            let (state, targets) = state(battle, body)?;
            if battle["turn"] != "player" || !battle.flag("is_play_phase") {
                return Ok(Screen::Between(Some(state)));
            }
            let potions = Potions::read(&body["potions"], &targets, |slot, target| {
                Some(match target {
                    Some(id) => {
                        json!({ "action": "use_potion", "slot": slot, "target": id.to_string() })
                    }
                    None => json!({ "action": "use_potion", "slot": slot }),
                })
            });
            Screen::Combat(entities::combat(
                state,
                body.list("hand"),
                &targets,
                potions,
                action("end_turn"),
                |card, target| match target {
                    Some(id) => {
                        json!({ "action": "play_card", "card_index": card, "target": id.to_string() })
                    }
                    None => json!({ "action": "play_card", "card_index": card }),
                },
            ))
        }
        "hand_select" => Screen::Prompt(selection(&root[kind], fight()?, Among::Hand)?),
        "card_select" if in_fight => {
            Screen::Prompt(selection(&root[kind], fight()?, Among::Others)?)
        }
        "card_select" => {
            Screen::Prompt(selection(&root[kind], traveller.unwrap_or_default(), Among::Others)?)
        }
        "card_reward" => Screen::Prompt(Prompt::reward(
            traveller,
            cards::options(root[kind].list("cards"), &[])?,
            (action("select_card_reward"), "/card_index"),
            root[kind].flag("can_skip").then(|| action("skip_card_reward")),
        )),
        // It does not say who won, and a run can also be abandoned.
        "game_over" => Screen::RunOver {
            ending: Ending::by_hp(hp).unwrap_or(Ending::Doubtful),
            ways: Ways::from_iter([onward::select("main_menu")]),
        },
        "menu" if let Some(modal) = onward::modal(root) => modal,
        "overlay" => {
            let name = quote(root[kind].text("screen_type"));
            let obstacle = format!("a person must close the overlay `{name}`; the mod cannot");
            Screen::Modal { ways: Ways::blocked(obstacle), is_tip: false }
        }
        "monster" | "elite" | "boss" | "unknown" => Screen::Between(None),
        // The map can be opened during a fight.
        "map" if in_fight => Screen::Between(None),
        _ => Screen::Place(Place {
            name: quote(kind),
            in_run: RUN_SCREENS.contains(&kind),
            state: traveller,
            ways: if kind == "menu" { onward::menu(root) } else { onward::in_run(root, hp) },
        }),
    })
}

/// Also gives each enemy's `combat_id`: unlike its `entity_id`, that survives another's death.
fn state(battle: &Value, body: &Value) -> Result<(State, Vec<i64>)> {
    let pile = |key| cards::pile(body.list(key), body.text("character"));
    let mut state = State {
        turn: battle.number("round").unwrap_or(0),
        player: entities::player(body, body, body.list("status powers"))?,
        hand: cards::hand(body.list("hand"), &[body.list(cards::DECK)])?,
        draw_pile: pile("draw_pile"),
        discard_pile: pile("discard_pile"),
        exhaust_pile: pile("exhaust_pile"),
        relics: entities::relics(body.list("relics")),
        ..State::default()
    };
    entities::pile_counts(&mut state, body);
    let mut targets = Vec::new();
    for entry in battle.list("enemies").iter().filter(|entry| entities::is_alive(entry)) {
        state.enemies.push(enemy(entry)?);
        targets.push(entry.required("combat_id")?.into());
    }
    Ok((state, targets))
}

fn enemy(entry: &Value) -> Result<Enemy> {
    let entity = fields::id(Category::Enemy, entry, "entity_id");
    let id = entity.rsplit_once('_').filter(|(_, number)| number.parse::<u32>().is_ok());
    let mut enemy = entities::enemy(id.map_or(&entity[..], |(id, _)| id).into(), entry)?;
    for power in &mut enemy.powers {
        power.amount =
            STACKS.iter().find(|(id, _)| power.id == *id).map_or(power.amount, |stacks| stacks.1);
    }
    for intent in entry.list("intents") {
        // `8`, or `4x3` for three hits of 4.
        let mut numbers = numbers_in(intent.text("label"));
        entities::add_intent(&mut enemy, intent.text("type"), numbers.next(), numbers.next());
    }
    Ok(enemy)
}

fn numbers_in(text: &str) -> impl Iterator<Item = i32> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok())
}

/// Where the cards of a prompt are.
#[derive(PartialEq)]
enum Among {
    Hand,
    Others,
}

/// The mod gives no counts, so they are read from the prompt's words.
fn selection(screen: &Value, state: State, among: Among) -> Result<Prompt> {
    let from_hand = among == Among::Hand;
    let (words, options) =
        (screen.text("prompt").to_lowercase(), cards::options(screen.list("cards"), &[])?);
    let picked = screen.list("selected_cards").len() + usize::from(screen.flag("preview_showing"));
    let wanted = numbers_in(&words).next().unwrap_or(1) as usize;
    let (pick, field, confirm) = match from_hand {
        true => ("combat_select_card", "/card_index", "combat_confirm_selection"),
        false => ("select_card", "/index", "confirm_selection"),
    };
    let confirm = screen.flag("can_confirm").then(|| action(confirm));
    let is_plain_hand = from_hand && screen["mode"] != "upgrade_select";
    let shows_picks = from_hand || screen["screen_type"] == "choose";
    Ok(Prompt {
        aim: if is_plain_hand { Prompt::aim_in(&words) } else { Some(Aim::Other) },
        state,
        min: if confirm.is_some() { 0 } else { wanted.saturating_sub(picked) },
        max: if words.contains("any number") {
            options.len()
        } else {
            wanted.saturating_sub(picked)
        },
        options,
        skip: confirm.clone(),
        verbs: Verbs::OneByOne { command: action(pick), field, picked, confirm, shows_picks },
    })
}
