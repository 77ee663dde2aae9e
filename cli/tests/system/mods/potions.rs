//! Potions through each mod.

use deckhand_actor::source::mods::Format::{Agent, Cli, Mcp, Tcp};
use deckhand_actor::source::mods::Role;
use deckhand_games::sts2::potion::PotionUse;
use deckhand_games::sts2::protocol::{Action, Answer, Purpose, Setup};
use serde_json::json;

use super::puppet::Puppet;
use super::render::render;
use super::seat::Seat;
use super::stand_in::StandIn;
use super::world::{Quirks, World};
use super::{ALL, attach, wait_for_fights};
use crate::support::*;

fn nibbit(potions: &[&str]) -> Setup {
    setup("NIBBITS_WEAK", &["DASH"; 8], potions)
}

fn world_with(potions: &[&str]) -> World {
    let mut world = World::new(Quirks::default());
    world.start(&nibbit(potions));
    world
}

#[test]
fn a_saved_state_gives_the_belt_of_the_simulator() {
    let mut world = world_with(&["FAIRY_IN_A_BOTTLE", "GAMBLERS_BREW", "FIRE_POTION", "CLARITY"]);
    for format in ALL {
        let saved = json!({"raw_state": render(format, &world, false)});
        assert_eq!(format.belt(&saved).unwrap(), world.combat.belt(), "{format}");
    }
    world.use_potion(1, None);
    for format in [Agent, Cli, Mcp] {
        assert_eq!(format.belt(&render(format, &world, false)).unwrap(), world.combat.belt());
    }
}

#[test]
fn odd_lists_of_potions_are_read_as_far_as_they_go() {
    let mut message = render(Tcp, &world_with(&[]), false);
    let many = json!(vec![json!({"id": "FIRE_POTION"}); 99]);
    let odd = json!([null, 7, {"id": []}, {"id": "POTION.ODD", "slot": "x", "can_use": false}]);
    for (listed, held, uses) in [(many, 10, 10), (odd, 1, 0), (json!("none"), 0, 0)] {
        message["potions"] = listed;
        let belt = Tcp.belt(&message).unwrap();
        assert_eq!((belt.potions.len(), belt.uses.len()), (held, uses));
    }
}

#[test]
fn a_fight_is_set_up_with_its_potions_and_without_marks() {
    for format in [Agent, Cli] {
        let potions = ["REGEN_POTION", "FIRE_POTION"];
        let mut wanted = setup("NIBBITS_WEAK", &["DASH@SHARP:2+", "SLICE@GLAM"], &potions);
        wanted.relics.push("PEN_NIB:7".into());
        let mut seat = Seat::at(format, Quirks::default(), &wanted);
        assert_eq!(seat.decision().state.relics.len(), 1);
        assert_eq!(seat.bridge.belt().potions, potions);
        assert_eq!(seat.game.world().setup.deck, ["DASH", "SLICE"]);
    }
}

#[test]
fn a_refused_potion_costs_no_fight_and_is_withheld_after_two_tries() {
    for format in ALL {
        let quirks = Quirks { refused_potion: Some("BLOCK_POTION"), ..Quirks::default() };
        let mut seat = Seat::at(format, quirks, &nibbit(&["BLOCK_POTION", "FIRE_POTION"]));
        let (refused, mut tries) = (PotionUse { potion_idx: 0, target_idx: -1 }, 0);
        for _ in 0..6 {
            seat.decision();
            if seat.bridge.belt().uses.contains(&refused) {
                tries += 1;
                seat.make(&refused.into());
            } else {
                seat.make(&Answer::Act(Action::EndTurn).into());
            }
        }
        seat.decision();
        let other = PotionUse { potion_idx: 1, target_idx: 0 };
        assert_eq!((tries, seat.bridge.belt().uses), (2, vec![other]), "{format}");
    }
}

#[test]
fn no_move_is_offered_between_a_potions_leaving_its_slot_and_its_effect() {
    for format in [Agent, Mcp, Tcp] {
        let mut seat = Seat::at(format, Quirks::default(), &nibbit(&["BLOCK_POTION"]));
        seat.decision();
        seat.game.world().distort = |state| state.player.block = 0;
        let (reads, enough) = (seat.game.world().reads, if format == Tcp { 1 } else { 3 });
        seat.drink(0, -1);
        let Seat { bridge, game } = &mut seat;
        std::thread::scope(|scope| {
            scope.spawn(|| {
                wait_for("reads", || {
                    let mut world = game.world();
                    let is_seen = world.potions().is_empty() && world.reads >= reads + enough;
                    is_seen.then(|| world.distort = |_| {})
                })
            });
            let request = serde_json::to_value(bridge.receive().unwrap()).unwrap();
            assert_eq!(request["state"]["player"]["block"], 12, "{format}");
        });
    }
}

#[test]
fn a_persons_potion_is_followed_and_counts_as_no_card() {
    for format in [Agent, Mcp] {
        let game = StandIn::start(format, Quirks::default());
        game.world().start(&nibbit(&["FIRE_POTION", "TOUCH_OF_INSANITY"]));
        let mut seat = Seat::beside(game, format, Role::Advise);
        let before = seat.decision().state;
        seat.drink(0, 0);
        seat.game.world().use_potion(0, Some(0));
        let after = seat.decision().state;
        assert_eq!((after.enemies[0].hp + 20, after.player), (before.enemies[0].hp, before.player));
        assert_eq!(seat.bridge.belt().potions, ["TOUCH_OF_INSANITY"]);

        seat.make(&Answer::Act(Action::EndTurn).into());
        seat.game.world().use_potion(0, None);
        // The prompt's words do not say, and without the potion it would pass for a discard.
        assert_eq!((seat.choice().purpose, seat.bridge.belt().potions), (Purpose::Other, vec![]));
        assert_eq!(seat.game.world().commands, 0);
    }
}

#[test]
fn a_model_without_potion_moves_plays_as_if_there_were_no_potions() {
    for format in ALL {
        let [with, without] = [&["FIRE_POTION", "BLOCK_POTION"][..], &[]].map(|potions| {
            let mut game = Puppet::start(format, "--settle-seconds 0.001");
            let mut world = world_with(potions);
            let commands = [(); 4].map(|()| game.play(&mut world));
            assert_eq!(world.potions().len(), potions.len());
            commands
        });
        assert_eq!(with, without);
    }
}

#[test]
fn a_model_with_potion_moves_uses_them_through_every_mod() {
    let run = Run::new();
    let learner = Learner::start(&run, "--net spire --stage 14 --learning-rate 0");
    for format in ALL {
        let game = StandIn::start(format, Quirks::default());
        game.world().deal = |_| nibbit(&["FIRE_POTION", "BLOCK_POTION"]);
        let actor = attach(&game, &format!("actor --learner {}", learner.grpc));
        wait_for("a potion's use", || (game.world().potions_used > 0).then_some(()));
        wait_for_fights(&game, 1);
        actor.stop();
    }
}
