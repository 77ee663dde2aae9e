//! Screens that the model does not know, and games that do not do as they are told.

use deckhand_actor::source::mods::Format::{Agent, Mcp, Tcp};
use serde_json::{Value, json};

use super::MODEL;
use crate::mods::puppet::Puppet;
use crate::mods::render::merge;

const ALONE: &str = "--unattended --settle-seconds 0.001 --game-timeout 2";

fn mcp(floor: u8, kind: &str, body: Value) -> Value {
    let player = json!({"hp": 9, "max_hp": 70, "gold": 500});
    json!({"state_type": kind, kind: body, "run": {"act": 1, "floor": floor}, "player": player})
}

fn event(floor: u8, id: &str, options: &[(&str, &str)]) -> Value {
    let options = options.iter().map(|(title, text)| json!({"title": title, "description": text}));
    mcp(floor, "event", json!({"event_id": id, "options": Value::from_iter(options)}))
}

#[test]
fn what_the_model_does_not_know_goes_by_the_rule_with_one_warning() {
    let mut game = Puppet::start_with(MODEL, Mcp, ALONE);
    for floor in [3, 5, 7] {
        let options = [("Jump", "Lose 9 HP."), ("Wave", ""), ("Nod", "")];
        assert_eq!(game.ask(event(floor, "ODD\u{1b}[2J", &options))["index"], 1);
        assert_eq!(
            game.ask(event(floor, "WELLSPRING", &[("Swim", ""), ("Bathe", "")]))["index"],
            0
        );
        assert_eq!(game.ask(mcp(floor + 1, "casino", json!({})))["action"], "proceed");
    }
    let said = game.stop();
    for warning in [r"the event `ODD\u{1b}[2J`", "`WELLSPRING/SWIM`", "the screen `casino`"] {
        assert_eq!(said.matches(warning).count(), 1, "{warning} in {said}");
    }
}

#[test]
fn an_option_that_kills_is_not_taken_whoever_knows_of_it() {
    let mut game = Puppet::start_with(MODEL, Mcp, ALONE);
    let trial = [("Double Down", "Face lethal repercussions."), ("Accept", "")];
    assert_eq!(game.ask(event(40, "TRIAL", &trial))["index"], 1);
    assert!(game.stop().contains("> Accept"));

    let mut game = Puppet::start_with(MODEL, Agent, ALONE);
    for lethal in [0, 1] {
        let option = |at, key| json!({"text_key": format!("A.pages.B.options.{key}"), "will_kill_player": at == lethal});
        let page = json!({
            "screen": "EVENT", "available_actions": ["choose_event_option"], "run": {"current_hp": 60, "max_hp": 70, "floor": 3 + lethal},
            "event": {"event_id": "WELLSPRING", "options": [option(0, "BOTTLE"), option(1, "BATHE")]},
        });
        assert_eq!(game.ask(page)["option_index"], 1 - lethal);
    }
}

#[test]
fn a_choice_that_has_no_effect_gives_way_to_the_next_and_a_stuck_run_stops() {
    let mut game = Puppet::start_with(MODEL, Mcp, ALONE);
    let options = json!([{"id": "HEAL"}, {"id": "SMITH"}]);
    let first = game.ask(mcp(8, "rest_site", json!({"options": options, "can_proceed": false})));
    assert_eq!((&first["index"], game.ignore()), (&json!(0), first.clone()));
    assert_eq!(game.ignore()["index"], 1);
    crate::support::wait_for("the run to stop", || {
        game.show(mcp(8, "rest_site", json!({"options": options, "can_proceed": false})));
        game.glance();
        game.said().contains("stuck at the `rest_site` screen on floor 8").then_some(())
    });
    game.is_left_alone();
    assert_eq!(
        game.ask(mcp(8, "map", json!({"next_options": [{"type": "Shop"}]})))["action"],
        "choose_map_node"
    );
}

#[test]
fn an_event_that_never_ends_is_not_abandoned_by_the_tcp_bridge_and_stops_the_run() {
    let mut game = Puppet::start_with(MODEL, Tcp, ALONE);
    let page = |hp: i32| {
        let option = |label| json!({"label": label, "event_id": "ABYSSAL_BATHS"});
        let player = json!({"floor": 5, "hp": 900 - hp, "max_hp": 900});
        merge(player, json!({"type": "event", "options": [option("Linger"), option("Exit Baths")]}))
    };
    let picks: Vec<_> = (0..200).map(|hp| game.ask(page(hp))["index"].take()).collect();
    assert!(picks.chunk_by(Value::eq).all(|same| same.len() < 4));
    game.show(page(200));
    game.hears("stuck at the `event` screen on floor 5");
    let map = json!({"type": "map_select", "floor": 5, "nodes": [{"index": 0, "type": "Shop"}]});
    assert_eq!(game.ask(map)["index"], 0);
}

#[test]
fn a_room_that_is_slow_to_open_does_not_cost_the_best_choice() {
    let mut game = Puppet::start_with(MODEL, Mcp, ALONE);
    let options = json!([{"id": "HEAL"}, {"id": "SMITH"}]);
    let first = game.ask(mcp(16, "rest_site", json!({"options": options, "can_proceed": false})));
    assert_eq!(first["index"], 0);
    for _ in 0..9 {
        game.refuse("Rest site room is not open");
        assert_eq!(game.command(), first);
    }
}

#[test]
fn a_grid_for_an_unknown_enchantment_gets_one_warning_and_the_first_card() {
    let mut game = Puppet::start_with(MODEL, Mcp, ALONE);
    let cards = json!([{"index": 0, "id": "SURVIVOR"}, {"index": 1, "id": "NEUTRALIZE"}]);
    let grid =
        json!({"screen_type": "select", "prompt": "Choose a card to Enchant.", "cards": cards});
    assert_eq!(game.ask(mcp(4, "card_select", grid))["index"], 0);
    let said = game.stop();
    assert!(
        said.contains("which enchantment") && said.matches("does not know").count() == 1,
        "{said}"
    );
}

#[test]
fn sts2_agent_leaves_a_skipped_reward_behind() {
    let mut game = Puppet::start_with(MODEL, Agent, ALONE);
    let run = json!({"current_hp": 60, "max_hp": 70, "floor": 3});
    let list = json!({
        "screen": "REWARD", "run": run, "reward": {"rewards": [{"index": 0, "reward_type": "Card"}]},
        "available_actions": ["claim_reward", "collect_rewards_and_proceed", "resolve_rewards"],
    });
    assert_eq!(game.ask(list.clone())["action"], "claim_reward");
    let unwanted = json!([{"index": 0, "card_id": "SLICE"}, {"index": 1, "card_id": "ANTICIPATE"}]);
    let offer = json!({
        "screen": "REWARD", "run": run, "reward": {"pending_card_choice": true, "card_options": unwanted},
        "available_actions": ["choose_reward_card", "skip_reward_cards"],
    });
    assert_eq!(game.ask(offer)["action"], "skip_reward_cards");
    assert_eq!(game.ask(list), json!({"action": "resolve_rewards", "option_index": -1}));
}
