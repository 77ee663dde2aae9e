//! What the real mods do between fights.

use deckhand_actor::source::mods::Format::{Agent, Cli, Mcp, Tcp};
use serde_json::{Value, json};

use super::puppet::Puppet;
use super::render::{merge, render};
use super::world::{Scene, World};

const ALONE: &str = "--unattended --settle-seconds 0.001";

fn agent(screen: &str, actions: &[&str], more: Value) -> Value {
    merge(json!({"screen": screen, "available_actions": actions}), more)
}

fn menu(screen: &str, more: Value) -> Value {
    merge(json!({"state_type": "menu", "menu_screen": screen}), more)
}

#[test]
fn a_lethal_option_is_passed_over_even_if_the_other_seems_not_to_work() {
    let texts = |first: &str| json!([{"index": 0, "description": first, "vars": {"HpLoss": 9}}, {"index": 1, "description": "Lose 8 HP."}]);
    let (marked, player) =
        (json!([{"will_kill_player": true}, {}]), json!({"hp": 9, "max_hp": 70}));
    let events = [
        (
            Agent,
            "/option_index",
            agent("EVENT", &["choose_event_option"], json!({"event": {"options": marked}})),
        ),
        (
            Mcp,
            "/index",
            json!({"state_type": "event", "player": player, "event": {"options": texts("Take 12 damage.")}}),
        ),
        (
            Tcp,
            "/index",
            json!({"type": "event", "hp": 9, "options": texts("Lose [red]9[/red] HP.")}),
        ),
        (
            Cli,
            "/args/option_index",
            json!({"type": "decision", "decision": "event_choice", "player": player, "options": texts("Lose {HpLoss} HP.")}),
        ),
    ];
    for (format, field, event) in events {
        let mut game = Puppet::start(format, "--unattended --game-timeout 4");
        assert_eq!(game.ask(event).pointer(field), Some(&json!(1)), "{format}");
        let next = std::iter::repeat_with(|| game.ignore()).find_map(|c| c.pointer(field).cloned());
        assert_eq!(next, Some(json!(1)), "{format}");
    }
}

#[test]
fn a_saved_run_is_continued_and_never_replaced() {
    let menus = [
        (
            Agent,
            agent(
                "MAIN_MENU",
                &["open_character_select", "abandon_run", "continue_run"],
                json!({}),
            ),
        ),
        (Mcp, menu("main", json!({"options": ["abandon_run", "singleplayer", "continue"]}))),
    ];
    for (format, screen) in menus {
        let mut game = Puppet::start(format, "--unattended --game-timeout 4");
        let command = game.ask(screen);
        assert!(command.to_string().contains("continue"), "{command}");
        assert_eq!(game.ignore(), command);
    }
}

fn characters(silent: Value) -> Value {
    let silent = merge(json!({"index": 1, "character_id": "SILENT"}), silent);
    let ironclad = json!({"index": 0, "character_id": "IRONCLAD", "is_selected": silent["is_selected"] != true});
    let screen = json!({"character_select": {"characters": [ironclad, silent]}});
    agent("CHARACTER_SELECT", &["select_character", "embark"], screen)
}

#[test]
fn no_run_is_started_while_the_silent_is_locked() {
    let locked = json!({"options": [{"name": "SILENT", "enabled": false}, {"name": "confirm"}]});
    for (format, screen) in
        [(Agent, characters(json!({"is_locked": true}))), (Mcp, menu("character_select", locked))]
    {
        let mut game = Puppet::start(format, ALONE);
        game.show(screen);
        game.hears("the Silent is locked");
        game.is_left_alone();
    }
}

#[test]
fn a_run_is_started_only_once_the_silent_is_chosen() {
    let mut game = Puppet::start(Agent, ALONE);
    let pick = json!({"action": "select_character", "option_index": 1});
    assert_eq!((game.ask(characters(json!({}))), game.ignore()), (pick.clone(), pick));
    assert_eq!(game.ask(characters(json!({"is_selected": true})))["action"], "embark");

    let mut game = Puppet::start(Mcp, ALONE);
    assert_eq!(game.ask(menu("singleplayer", json!({})))["option"], "standard");
    assert_eq!(game.ask(menu("character_select", json!({})))["option"], "SILENT");
    game.refuse("not now");
    assert_eq!(game.command()["option"], "SILENT");
    assert_eq!(game.ignore()["option"], "confirm");
}

#[test]
fn sts2mcp_says_what_a_person_must_do_and_then_goes_on() {
    let mut game = Puppet::start(Mcp, ALONE);
    game.show(menu(
        "main",
        json!({"options": ["quit"], "blocked_options": [{"name": "timeline"}]}),
    ));
    game.hears("a person must open the game's timeline");
    game.show(json!({"state_type": "overlay", "overlay": {"screen_type": "NOdd"}}));
    game.hears("a person must close the overlay `NOdd`");
    let popup = menu("popup", json!({"options": [{"name": "yes"}, {"name": "no"}]}));
    assert_eq!(game.ask(popup)["option"], "no");
    assert_eq!(
        game.ask(menu("main", json!({"options": ["singleplayer"]})))["option"],
        "singleplayer"
    );
    assert!(!game.stop().contains("game version"));
}

#[test]
fn sts2_agent_goes_from_a_death_through_unlocks_and_the_timeline_to_a_new_run() {
    let mut game = Puppet::start(Agent, ALONE);
    let only = |screen, action| agent(screen, &[action], json!({}));
    assert_eq!(game.ask(only("GAME_OVER", "continue_game_over"))["action"], "continue_game_over");
    game.show(agent("GAME_OVER", &[], json!({})));
    game.is_left_alone();
    let timeline = |state| {
        let slots = json!([{"state": "complete", "is_actionable": true}, {"state": state, "is_actionable": true}]);
        let actions = ["close_main_menu_submenu", "choose_timeline_epoch"];
        agent("MAIN_MENU", &actions, json!({"timeline": {"slots": slots}}))
    };
    for (screen, action) in [
        ("GAME_OVER", "return_to_main_menu"),
        ("UNLOCK", "confirm_unlock"),
        ("UNLOCK", "confirm_unlock"),
        ("MAIN_MENU", "open_timeline"),
    ] {
        assert_eq!(game.ask(only(screen, action))["action"], action);
    }
    let reveal = json!({"action": "choose_timeline_epoch", "option_index": 1});
    assert_eq!(game.ask(timeline("obtained")), reveal);
    assert_eq!(game.ask(timeline("complete"))["action"], "close_main_menu_submenu");
    let main = agent("MAIN_MENU", &["open_timeline", "open_character_select"], json!({}));
    assert_eq!(game.ask(main)["action"], "open_character_select");
    assert!(!game.stop().contains("WARN"));
}

#[test]
fn the_crystal_sphere_is_played_out_with_its_own_verbs() {
    let mcp = |board| json!({"state_type": "crystal_sphere", "crystal_sphere": board});
    let offering =
        |action, board| agent("CRYSTAL_SPHERE", &[action], json!({"crystal_sphere": board}));
    for (format, open, click, spent, leave) in [
        (
            Mcp,
            mcp(json!({"clickable_cells": [{"x": 2, "y": 5}]})),
            "crystal_sphere_click_cell",
            mcp(json!({"can_proceed": true})),
            "crystal_sphere_proceed",
        ),
        (
            Agent,
            offering("crystal_clear_cell", json!({"hidden_cells": [[2, 5]]})),
            "crystal_clear_cell",
            offering("proceed", json!({"is_finished": true})),
            "proceed",
        ),
    ] {
        let mut game = Puppet::start(format, ALONE);
        assert_eq!(game.ask(open), json!({"action": click, "x": 2, "y": 5}));
        assert_eq!(game.ask(spent), json!({"action": leave}));
    }
}

#[test]
fn sts2mcp_waits_for_a_chest_and_leaves_a_potion_that_it_cannot_take() {
    let mut game = Puppet::start(Mcp, ALONE);
    game.show(json!({"state_type": "treasure", "treasure": {"message": "Opening"}}));
    game.is_left_alone();
    let rewards = json!({"state_type": "rewards", "rewards": {"items": [{"type": "potion"}]}});
    assert_eq!(game.ask(rewards)["action"], "claim_reward");
    assert_eq!(game.ignore()["action"], "proceed");
}

#[test]
fn the_tcp_bridge_is_never_left_to_a_person() {
    let mut game = Puppet::start(Tcp, "");
    let choice = game.ask(json!({"type": "rest_site", "options": [{"index": 3}]}));
    assert_eq!(choice, json!({"action": "choose", "index": 3}));
    assert!(game.stop().contains("as with --unattended"));
    Puppet::start(Tcp, "--advise").hears("needs --unattended");
}

/// Returns whether the loadout had relics. The command to enter the room is left unanswered.
fn is_dealt_relics(game: &mut Puppet) -> bool {
    let mut world = World::fighting_with(&["DASH"]);
    world.go(Scene::Map);
    let loadout = game.ask(render(Cli, &world, false));
    assert_eq!(loadout["cmd"], "set_player");
    assert_eq!(game.ask(json!({"type": "ok"}))["cmd"], "enter_room");
    loadout["relics"].is_array()
}

#[test]
fn sts2_cli_fights_without_relics_once_they_have_broken_a_room() {
    let mut game = Puppet::start(Cli, "");
    assert!(is_dealt_relics(&mut game));
    game.refuse("no owner");
    game.restarts();
    for _ in 0..2 {
        assert!(!is_dealt_relics(&mut game));
        assert_eq!(game.ask_in(&World::fighting_with(&["DASH"]))["action"], "play_card");
    }
    assert_eq!(game.stop().matches("fights keep the run's own").count(), 1);
}

#[test]
fn sts2_cli_keeps_its_relics_if_the_room_fails_without_them_too() {
    let mut game = Puppet::start(Cli, "");
    assert!(is_dealt_relics(&mut game));
    game.refuse("no such encounter");
    game.restarts();
    assert!(!is_dealt_relics(&mut game));
    game.refuse("no such encounter");
    assert_eq!(game.command()["action"], "select_map_node");
    game.ask_in(&World::fighting_with(&["DASH"]));
    assert!(is_dealt_relics(&mut game));
}
