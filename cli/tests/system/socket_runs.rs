//! Whole runs over the game socket.

use std::fs::File;

use serde_json::{Value, json};

use crate::support::*;

/// `play`, its narration's folder, and the address that it listens on.
fn listening(args: &str) -> (Process, Run, String) {
    let (folder, args) =
        (Run::new(), format!("play {args} --search 0 --source listen:127.0.0.1:0"));
    let narration = File::create(folder.path("narration")).unwrap();
    let player = Process::spawn_with(&mut deckhand(&args), narration.into());
    let address = player.word_after("games on ");
    (player, folder, address)
}

fn rest_site(hp: i32) -> Value {
    json!({
        "type": "screen", "id": 7, "kind": "rest",
        "run": {"act": 1, "floor": 8, "hp": hp, "max_hp": 70, "deck": ["CARD.Survivor"]},
        "options": [{"kind": "rest", "id": "NAP"}, {"kind": "rest", "id": "smith"}, {"kind": "rest", "id": "heal"}],
    })
}

#[test]
fn runs_over_the_socket_end_as_they_do_directly() {
    let endings = |text: &str| {
        Vec::from_iter(text.lines().filter(|it| it.starts_with("The run")).map(String::from))
    };
    let deal = "--seed 2 --ascension 6 --episodes 3";
    let direct = endings(&succeeds(&format!("play silent-run --search 0 {deal}")));
    let (player, folder, address) = listening("silent-run");
    succeeds(&format!("sim --whole-runs {deal} --connect {address}"));
    let told = wait_for("three endings", || {
        Some(endings(&folder.read("narration"))).filter(|it| it.len() == 3)
    });
    assert_eq!(told, direct);
    assert!(!player.stop().contains("refused"));
}

#[test]
fn an_unknown_option_is_passed_over_with_one_warning_and_a_fighter_leaves_screens_to_a_rule() {
    for (model, warning) in [("silent-run", "does not know `NAP`"), ("silent", "only fights")] {
        let (player, _folder, address) = listening(model);
        let (mut game, mut screen) = (Game::join(&address).0, rest_site(3));
        screen["options"][2]["id"] = if model == "silent" { "HEAL" } else { "heal" }.into();
        for _ in 0..3 {
            assert_eq!(
                game.ask(screen.clone()),
                json!({"type": "choose", "id": 7, "indices": [2]})
            );
        }
        assert_eq!(player.stop().matches(warning).count(), 1, "{model}");
    }
}

#[test]
fn a_faulty_screen_names_its_field_and_the_run_goes_on() {
    let (_player, folder, address) = listening("silent-run");
    let mut game = Game::join(&address).0;
    let node = json!({"at": {"row": 1, "col": 0}, "kind": "rest", "next": vec![0; 17]});
    for (pointer, value, field) in [
        ("/kind", json!("nap"), "kind"),
        ("/id", Value::Null, "id: "),
        ("/options", json!([]), "options: "),
        ("/options", json!(vec![json!({"kind": "skip"}); 257]), "options: 257"),
        ("/options/1", json!({"kind": "take_card"}), "options[1].id"),
        ("/options/1", json!({"kind": "skip", "price": -1}), "options[1].price"),
        ("/run/floor", json!(300), "run.floor"),
        ("/run/max_hp", json!(0), "run.max_hp"),
        ("/run/deck", json!(vec!["SLICE"; 1025]), "run.deck: 1025"),
        ("/run", json!({"hp": 1, "max_hp": 1, "map": [node]}), "run.map[0].next"),
    ] {
        let mut screen = rest_site(30);
        *screen.pointer_mut(pointer).unwrap() = value;
        let reply = game.ask(screen);
        assert!(reply["message"].as_str().is_some_and(|it| it.contains(field)), "{field}: {reply}");
    }
    let mut extreme = rest_site(i32::MIN);
    (extreme["run"]["max_hp"], extreme["run"]["gold"]) = (i32::MAX.into(), i32::MIN.into());
    extreme["options"][1]["price"] = i32::MAX.into();
    assert_eq!(game.ask(extreme)["type"], "choose");
    assert!(game.ask(json!({"type": "run_over"}))["message"].as_str().unwrap().contains("won"));
    assert_eq!(game.ask(json!({"type": "run_over", "won": false, "floor": 8}))["type"], "noted");
    wait_for("the ending", || {
        folder.read("narration").contains("The run is lost on floor 8.").then_some(())
    });
}

#[test]
fn a_plain_card_reward_goes_to_the_tower_for_runs() {
    let (_player, folder, address) = listening("silent-run");
    let (mut game, mut state) = (Game::join(&address).0, state(50, &[]));
    (state["enemies"], state["draw_pile"]) =
        (json!([]), json!(["STRIKE_SILENT", "DEFEND_SILENT"].repeat(5)));
    let reply = game.ask(json!({
        "type": "choice", "id": 1, "purpose": "reward", "state": state, "min_select": 1, "max_select": 1,
        "options": [{"id": "ODDITY"}, {"id": "DASH"}, {"id": "DASH"}],
    }));
    assert!(reply["indices"] == json!([1]) || reply["indices"] == json!([2]), "{reply}");
    assert_eq!(folder.read("narration"), "Card reward\n  > Take Dash\n");
}
