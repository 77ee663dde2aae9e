//! What the real mods put in unexpected places, or count in their own way.

use deckhand_actor::source::mods::Format::{self, Agent, Cli, Mcp, Tcp};
use deckhand_common::explain::Position;
use deckhand_games::sts2::state::{Power, State};
use serde_json::{Value, json};

use super::ALL;
use super::render::{merge, render};
use super::world::{Scene, World};

fn read(format: Format, message: &Value) -> State {
    match format.position(message).unwrap() {
        Position::Asking(question) => question.state,
        Position::Waiting(state) => state,
    }
}

/// A fight, with more fields in the object at `pointer`.
fn fight_with(format: Format, pointer: &str, more: Value) -> Value {
    let mut message = render(format, &World::fighting_with(&["DASH"]), false);
    let object = message.pointer_mut(pointer).unwrap();
    *object = merge(object.take(), more);
    message
}

#[test]
fn every_layout_of_sts2_agents_piles_is_read() {
    let draw_pile =
        |view| read(Agent, &fight_with(Agent, "/data/agent_view/combat", view)).draw_pile;
    let expected = ["STRIKE_SILENT+", "STRIKE_SILENT+", "LEG_SWEEP"];
    let card =
        |id: &str| json!({"card_id": id.trim_end_matches('+'), "upgraded": id.ends_with('+')});
    for view in [
        json!({"draw_cards": expected.map(card)}),
        json!({"draw": [{"line": "Strike+*2 [1]: Deal 9."}, {"line": "Leg Sweep [2]: Apply 2*3."}]}),
        json!({"draw": [{"line": "打击+*2：造成伤害", "card_ids": ["STRIKE_SILENT"]}, {"card_ids": [expected[2]]}]}),
    ] {
        assert_eq!(draw_pile(view), expected);
    }
    assert_eq!(draw_pile(json!({"draw": [{"line": "Strike*99999999999"}]})).len(), 4096);
}

#[test]
fn a_card_outside_our_tables_has_the_type_of_its_copy_in_the_deck() {
    let deck = json!({"deck": [{"id": "ODDITY", "type": "Power"}]});
    for (format, hand, owner) in [
        (Agent, "/data/combat/hand", "/data/run"),
        (Mcp, "/player/hand", "/player"),
        (Cli, "/hand", "/player"),
        (Tcp, "/hand", ""),
    ] {
        let mut message = fight_with(format, owner, deck.clone());
        *message.pointer_mut(hand).unwrap() = json!([{"id": "ODDITY"}]);
        assert!(read(format, &message).hand[0].is_power, "{format}");
    }
}

#[test]
fn a_reward_comes_with_the_deck_where_the_mod_sends_one() {
    let mut world = World::fighting_with(&["DASH", "SLICE"]);
    world.quirks.variant = true;
    world.go(Scene::Reward);
    for format in [Agent, Cli, Tcp] {
        assert_eq!(read(format, &render(format, &world, false)).draw_pile, ["DASH", "SLICE"]);
    }
}

#[test]
fn a_name_that_is_a_text_key_gives_its_id() {
    let powers =
        json!([{"name": "ANTICIPATE_POWER.title", "amount": 2}, {"name": "WEAK_POWER.title"}]);
    let enemy = json!({"name": "AXE_RUBY_RAIDER.name", "hp": 5, "max_hp": 5, "powers": powers});
    let mut message = fight_with(Cli, "", json!({"enemies": [enemy]}));
    message["player"]["relics"] = json!([{"name": "PEN_NIB.title"}]);
    let State { enemies, relics, .. } = read(Cli, &message);
    assert_eq!(
        (&*enemies[0].id, enemies[0].weak, &*relics[0].id),
        ("AXE_RUBY_RAIDER", 1, "PEN_NIB")
    );
    assert_eq!(enemies[0].powers, [Power { id: "ANTICIPATE".into(), amount: 2 }]);
}

#[test]
fn sts2_cli_tells_upgrades_by_the_deck_whatever_powers_do_to_the_numbers() {
    let card = |id, stat: &str, number| json!({"id": id, "stats": {stat: number}});
    let copy = |card, upgraded: bool| merge(card, json!({"upgraded": upgraded}));
    let deck = [
        copy(card("CARD.DASH", "damage", 13), true),
        copy(card("CARD.DEFEND_SILENT", "block", 5), false),
        copy(card("CARD.DEFEND_SILENT", "block", 8), true),
        copy(card("CARD.SLICE", "damage", 6), false),
        copy(card("CARD.SLICE", "damage", 9), true),
        copy(json!({"id": "CARD.TRACKING", "cost": 2}), false),
        copy(json!({"id": "CARD.TRACKING", "cost": 1}), true),
    ];
    let (hand, upgrades): (Vec<_>, Vec<_>) = [
        (card("CARD.DASH", "damage", 40), true),
        (card("CARD.DEFEND_SILENT", "block", 8), false),
        (card("CARD.DEFEND_SILENT", "block", 11), true),
        (card("CARD.SLICE", "damage", 4), false),
        (card("CARD.SLICE", "damage", 6), true),
        (json!({"id": "CARD.TRACKING", "cost": 1}), true),
        (card("CARD.SHIV", "damage", 3), false),
    ]
    .into_iter()
    .unzip();
    let powers = json!([{"name": "Dexterity", "amount": 3}, {"name": "Weak", "amount": 1}]);
    let mut message = fight_with(Cli, "", json!({"hand": hand, "player_powers": powers}));
    message["player"]["deck"] = json!(deck);
    let hand = read(Cli, &message).hand;
    assert_eq!(hand.iter().map(|card| card.upgraded).collect::<Vec<_>>(), upgrades);
}

#[test]
fn tracking_is_a_percentage_though_older_games_send_a_multiplier() {
    for (format, (sent, percent)) in ALL
        .into_iter()
        .flat_map(|format| [(2, 100), (3, 200), (50, 50), (100, 100)].map(|n| (format, n)))
    {
        let mut world = World::fighting_with(&["DASH"]);
        world.distort =
            |state| state.player.powers = vec![Power { id: "TRACKING".into(), amount: 777 }];
        let message = render(format, &world, false).to_string().replace("777", &sent.to_string());
        let powers = read(format, &message.parse().unwrap()).player.powers;
        assert_eq!(powers, [Power { id: "TRACKING".into(), amount: percent }], "{format}");
    }
}
