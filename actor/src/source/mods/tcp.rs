//! The TCP bridge of zhiyue's sts2-rl-agent, and the extra fields of its forks.

use anyhow::{Result, bail};
use deckhand_core::text::quote;
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::spelling::Category;
use deckhand_games::sts2::state::State;
use serde_json::{Value, json};

use super::cards;
use super::fields::{self, Fields};
use super::screen::{Combat, Ending, Place, Potions, Prompt, Screen, Verbs};
use super::ways::{Ways, open_choices};
use crate::source::mods::entities;

const RUN_SCREENS: [&str; 9] = [
    "reward_screen",
    "map_select",
    "event",
    "rest_site",
    "shop",
    "treasure",
    "boss_relic",
    "card_bundle",
    "crystal_sphere",
];

pub(super) fn translate(root: &Value) -> Result<Screen> {
    if !root["error"].is_null() {
        bail!("the mod says: {}", quote(root.text("error")));
    }
    let (choose, skip) = (json!({ "action": "choose" }), json!({ "action": "skip" }));
    let traveller = entities::traveller(root);
    Ok(match root.text("type") {
        "" => bail!("`type` is missing"),
        "combat_action" => Screen::Combat(combat(root)?),
        "card_select" => Screen::Prompt(Prompt::counted(
            root,
            traveller,
            Verbs::List { command: choose, field: "/indexes" },
            skip,
        )?),
        "card_reward" => Screen::Prompt(Prompt::reward(
            traveller,
            cards::options(root.list("cards"), &[])?,
            (choose, "/index"),
            root.flag("can_skip").then_some(skip),
        )),
        name @ ("game_over" | "run_complete") => {
            let ending = match Ending::by_hp(root.number(fields::HP)) {
                _ if root["result"] == "victory" => Ending::Victory,
                Some(ending) => ending,
                None if name == "game_over" => Ending::Death,
                // The bridge also ends a run when one of its own time limits passes.
                None => Ending::Doubtful,
            };
            Screen::RunOver { ending, ways: Ways::default() }
        }
        name if !RUN_SCREENS.contains(&name) && root["options"].is_null() => Screen::Between(None),
        name => Screen::Place(Place {
            name: quote(name),
            in_run: RUN_SCREENS.contains(&name),
            state: traveller,
            ways: ways(root),
        }),
    })
}

fn combat(root: &Value) -> Result<Combat> {
    let body = &root["player"];
    let pile = |key| cards::pile(root.list(key), "");
    let mut state = State {
        turn: root.number("round").unwrap_or(0),
        player: entities::player(body, body, body.list("powers"))?,
        hand: cards::hand(root.list("hand"), &[root.list(cards::DECK)])?,
        draw_pile: pile("draw_pile"),
        discard_pile: pile("discard_pile"),
        exhaust_pile: pile("exhaust_pile"),
        relics: entities::relics(root.list("relics")),
        ..State::default()
    };
    entities::pile_counts(&mut state, root);
    let mut targets = Vec::new();
    for (place, entry) in (0..).zip(root.list("enemies")).filter(|(_, e)| entities::is_alive(e)) {
        let mut enemy = entities::enemy(fields::id(Category::Enemy, entry, "id"), entry)?;
        let (damage, hits) = (entry.number("intent_damage"), entry.number("intent_hits"));
        entities::add_intent(&mut enemy, entry.text("intent"), damage, hits);
        if damage.is_some_and(|damage| damage > 0) {
            entities::add_intent(&mut enemy, "Attack", damage, hits);
        }
        // Only the first intent is sent; our tables know the others of the move.
        lookup::show_intents(&mut enemy, &entry.text("intent_move_id").replace("_MOVE", ""));
        state.enemies.push(enemy);
        targets.push(place);
    }
    // From 10 up, the bridge reads a card's index as a potion's.
    let hand = &root.list("hand")[..state.hand.len().min(10)];
    let potions = Potions::read(&root["potions"], &targets, |slot, target| {
        Some(json!({ "action": "potion", "slot": slot, "target_index": target.unwrap_or(-1) }))
    });
    Ok(entities::combat(
        state,
        hand,
        &targets,
        potions,
        json!({ "action": "end_turn" }),
        |card, target| json!({ "action": "play", "card_index": card, "target_index": target.unwrap_or(-1) }),
    ))
}

/// In a shop, only leaving.
fn ways(root: &Value) -> Ways {
    let entries = root.list("options nodes bundles");
    let exit = fields::numbered(entries).find(|(_, entry)| entry["action"] == "leave_shop");
    let mut indices =
        exit.map_or_else(|| open_choices(entries, root.number(fields::HP)), |e| vec![e.0]);
    if indices.is_empty() {
        // Any answer is better than none, which ends the run.
        indices.push(0);
    }
    indices.into_iter().map(|index| json!({ "action": "choose", "index": index })).collect()
}
