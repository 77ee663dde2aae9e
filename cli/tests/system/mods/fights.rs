//! What the real mods do in a fight, for each mod that can do it.

use deckhand_actor::source::mods::Format::{self, Agent, Cli, Mcp, Tcp};
use deckhand_games::sts2::state::{Power, State};
use serde_json::{Value, json};

use super::ALL;
use super::puppet::Puppet;
use super::render::render;
use super::world::{Scene, World};
use crate::support::wait_for;

const QUICK: &str = "--settle-seconds 0.001";

fn is_play(command: &Value) -> bool {
    command["action"] == "play_card" || command["action"] == "play"
}

fn give(state: &mut State, id: &'static str) {
    state.player.powers.push(Power { id: id.into(), amount: 1 });
}

/// Survivor's prompt, over the other cards.
fn discarding(others: &[&'static str]) -> World {
    let mut world = World::fighting_with(&[&["SURVIVOR"], others].concat());
    let survivor = world.combat.state().hand.iter().position(|card| card.id == "SURVIVOR");
    world.play(survivor.unwrap(), None);
    world
}

#[test]
fn no_move_is_made_while_a_card_is_in_no_pile() {
    for format in [Agent, Mcp, Tcp] {
        let (mut game, mut world) =
            (Puppet::start(format, QUICK), World::fighting_with(&["DASH"; 8]));
        assert!(is_play(&game.play(&mut world)));
        world.distort = |state| state.discard_pile.clear();
        game.show(render(format, &world, false));
        match format {
            Tcp => assert_eq!(game.command(), json!({"action": "wait"})),
            _ => game.is_left_alone(),
        }
        world.distort = |_| {};
        assert_eq!(game.play(&mut world)["action"], "end_turn");
        assert!(!game.stop().contains("WARN"));
    }
}

#[test]
fn a_card_that_never_lands_only_delays_the_next_move() {
    let (mut game, mut world) = (Puppet::start(Mcp, QUICK), World::fighting_with(&["DASH"; 8]));
    game.play(&mut world);
    world.distort = |state| state.discard_pile.clear();
    assert_eq!(game.play(&mut world)["action"], "end_turn");
    assert!(!game.stop().contains("WARN"));
}

#[test]
fn a_dropped_play_is_tried_once_more_and_then_avoided() {
    for format in ALL {
        let mut game = Puppet::start(format, "--game-timeout 3");
        let play = game.ask_in(&World::fighting_with(&["DASH"]));
        assert!(is_play(&play));
        assert_eq!(game.ignore(), play);
        assert_eq!(game.ignore()["action"], "end_turn");
        let said = game.stop();
        assert!(said.contains("had no effect") && !said.contains("aborted"), "{said}");
    }
}

#[test]
fn play_goes_on_after_a_dropped_end_of_turn() {
    for format in [Agent, Mcp] {
        let mut game = Puppet::start(format, "--game-timeout 2");
        let end_turn = game.ask_in(&World::fighting_with(&["WOUND"]));
        assert_eq!(game.ignore(), end_turn);
        assert!(game.stop().contains("the fight is aborted"));
    }
}

#[test]
fn an_extra_turn_is_played_though_the_round_is_the_same() {
    for format in ALL {
        let (mut game, mut world) =
            (Puppet::start(format, QUICK), World::fighting_with(&["DASH"; 8]));
        world.distort = |state| state.turn = 1;
        let plays = [(); 3].map(|()| is_play(&game.play(&mut world)));
        assert_eq!(plays, [true, false, true], "{format}");
        let said = game.stop();
        assert!(said.matches("Turn 1: ").count() == 2 && !said.contains("WARN"), "{said}");
    }
}

#[test]
fn a_pick_that_is_ignored_is_sent_again() {
    let cards = json!([{"index": 0, "id": "DASH"}, {"index": 1, "id": "SLICE"}]);
    let (mcp, agent) = (
        json!({"state_type": "card_select", "card_select": {"screen_type": "choose", "cards": cards}}),
        json!({"screen": "CARD_SELECTION", "selection": {"kind": "choose_card_select", "cards": cards}}),
    );
    let mut reward = World::fighting_with(&["DASH"]);
    reward.go(Scene::Reward);
    let prompts = ALL.into_iter().flat_map(|format| {
        [&reward, &discarding(&["DASH", "SLICE"])]
            .map(|world| (format, render(format, world, false)))
    });
    for (format, screen) in prompts.chain([(Mcp, mcp), (Agent, agent)]) {
        let mut game = Puppet::start(format, "--unattended --game-timeout 4");
        let pick = game.ask(screen);
        assert_eq!(game.ignore(), pick, "{format}");
    }
}

#[test]
fn a_prompt_to_retain_is_no_discard_and_keeps_no_wound() {
    for format in ALL {
        let (mut game, mut turn) = (Puppet::start(format, QUICK), World::fighting_with(&["WOUND"]));
        turn.distort = |state| give(state, "WELL_LAID_PLANS");
        assert_eq!(game.ask_in(&turn)["action"], "end_turn");
        let prompt = render(format, &discarding(&["WOUND", "WOUND", "DASH"]), false).to_string();
        game.ask(prompt.replace("to Discard", "to Retain").parse().unwrap());
        assert!(game.stop().contains("> choose DASH"), "{format}");
    }
}

#[test]
fn a_bare_prompt_at_the_start_of_a_turn_is_a_discard_under_tools_of_the_trade() {
    for format in [Cli, Tcp] {
        let (mut game, mut turn) = (Puppet::start(format, QUICK), World::fighting_with(&["WOUND"]));
        turn.distort = |state| {
            ["WELL_LAID_PLANS", "TOOLS_OF_THE_TRADE"].into_iter().for_each(|id| give(state, id))
        };
        game.ask_in(&turn);
        game.ask_in(&discarding(&["WOUND", "DASH"]));
        assert!(game.stop().contains("> discard "), "{format}");
    }
}

#[test]
fn a_prompt_to_exhaust_loses_the_wound() {
    for format in [Agent, Mcp] {
        let mut game = Puppet::start(format, QUICK);
        let prompt = render(format, &discarding(&["DASH", "WOUND", "SLICE"]), false).to_string();
        game.ask(prompt.replace("to Discard", "to Exhaust").parse().unwrap());
        assert!(game.stop().contains("> choose WOUND"), "{format}");
    }
}

#[test]
fn the_tcp_bridge_gets_its_discard_without_settling() {
    let mut game = Puppet::start(Tcp, "--settle-seconds 1000 --game-timeout 1000");
    assert_eq!(game.ask_in(&discarding(&["DASH", "SLICE"]))["action"], "choose");
}

#[test]
fn a_sudden_death_is_a_loss_unless_sts2_cli_cannot_explain_it() {
    let deaths = ALL.into_iter().map(|format| (format, false)).chain([(Cli, true)]);
    for (format, has_gambled) in deaths {
        let (mut game, mut world) =
            (Puppet::start(format, QUICK), World::fighting_with(&["WOUND"]));
        if has_gambled {
            world.distort = |state| give(state, "THE_GAMBIT");
        }
        game.ask_in(&world);
        world.distort = |state| state.player.hp = 0;
        world.go(Scene::GameOver);
        game.show(render(format, &world, false));
        let ending = if format == Cli && !has_gambled { "Aborted on turn" } else { "Lost on turn" };
        wait_for(ending, || {
            game.glance();
            game.said().contains(ending).then_some(())
        });
    }
}

/// The pop-up, and the command that turns its page.
fn tip(format: Format) -> (Value, Value) {
    match format {
        Agent => (
            json!({"screen": "MODAL", "available_actions": ["confirm_modal"], "modal": {"type_name": "NShuffleFtue"}}),
            json!({"action": "confirm_modal"}),
        ),
        _ => (
            json!({"state_type": "menu", "menu_screen": "tutorial"}),
            json!({"action": "menu_select", "option": "advance"}),
        ),
    }
}

#[test]
fn a_tip_in_a_fight_is_paged_through_even_when_a_person_is_there() {
    for format in [Agent, Mcp] {
        let (mut game, mut world) =
            (Puppet::start(format, QUICK), World::fighting_with(&["WOUND"]));
        let (screen, turn_page) = tip(format);
        game.play(&mut world);
        assert_eq!(
            [game.ask(screen), game.ignore(), game.ignore()],
            [(); 3].map(|()| turn_page.clone())
        );
        assert_eq!(game.play(&mut world)["action"], "end_turn");
        assert!(!game.stop().contains("WARN"));
    }
}

#[test]
fn a_move_that_a_tip_gets_in_the_way_of_costs_no_fight() {
    for format in [Agent, Mcp] {
        let (mut game, world) = (Puppet::start(format, QUICK), World::fighting_with(&["DASH"]));
        let (play, (screen, turn_page)) = (game.ask_in(&world), tip(format));
        game.refuse("a tip is open");
        assert_eq!((game.ask(screen), game.ask_in(&world)), (turn_page, play));
        assert!(!game.stop().contains("WARN"));
    }
}

#[test]
fn sts2mcp_picks_rewards_for_the_deck_that_the_fight_showed() {
    let advice = |format| {
        let mut game = Puppet::start(format, "--advise");
        let mut world = World::fighting_with(&["DASH"; 12]);
        game.show(render(format, &world, false));
        game.hears("end turn");
        world.go(Scene::Reward);
        game.show(render(format, &world, false));
        game.hears("choose nothing");
        game.stop().split_once("Won on turn").unwrap().1.to_owned()
    };
    // STS2-Agent sends the deck with the reward.
    assert_eq!(advice(Mcp), advice(Agent));
}
