//! The game socket, with good games and bad.

use std::io::Write;

use deckhand_common::model::Model;
use deckhand_core::vocabulary::Vocabulary;
use deckhand_envs::sts2::{CARDS, POWERS};
use serde_json::{Value, json};

use crate::support::*;

const STEPS: &str = "deckhand_steps_total";

fn episodes(outcome: &str) -> String {
    format!("deckhand_episodes_total{{outcome=\"{outcome}\"}}")
}

fn decision(legal: Value) -> Value {
    json!({"type": "decision", "id": 7, "state": state(50, &["A"]), "legal_actions": legal})
}

#[track_caller]
fn assert_error(reply: Value, naming: &str) {
    assert!(
        reply["type"] == "error" && reply["message"].as_str().unwrap().contains(naming),
        "{reply}"
    );
}

#[test]
fn bad_messages_are_named_and_the_episode_survives_them() {
    let run = Run::new();
    let learner = Learner::start(&run, "--stage 1");
    let (actor, address) = learner.socket_actor("");
    let mut game = Game::connect(&address);
    let good = decision(json!([{"type": "play", "card_idx": 0, "target_idx": -1, "tag": "mine"}]));
    assert_error(game.ask(good.clone()), "hello");
    assert_error(game.ask(json!({"type": "hello", "protocol": 2, "game": "sts2"})), "protocol");
    assert_error(game.ask(json!({"type": "hello", "protocol": 1, "game": "go"})), "game");
    let reset = game.ask_raw(
        "\u{feff}{\"type\":\"hello\",\"protocol\":1,\"game\":\"sts2\"}\r\n\r\n".as_bytes(),
    );
    assert_eq!(
        (&reset["type"], &reset["stage"], &reset["hp"]),
        (&json!("reset"), &json!(1), &json!(70))
    );
    game.play(50, &["A"]);

    let spoilt = |pointer: &str, value: Value| {
        let mut message = good.clone();
        *message.pointer_mut(pointer).unwrap() = value;
        message
    };
    let too_many = json!({
        "type": "choice", "id": 1, "purpose": "other", "state": state(50, &[]),
        "options": [{"id": "A"}], "min_select": 2, "max_select": 2,
    });
    for (message, naming) in [
        (spoilt("/type", json!("dance")), "type"),
        (spoilt("/id", Value::Null), "id"),
        (spoilt("/state/player/hp", json!("full")), "state.player.hp"),
        (spoilt("/state/player/hp", json!(1e30)), "state.player.hp"),
        (spoilt("/state/enemies/0", json!({"id": "X", "hp": 1})), "max_hp"),
        (spoilt("/legal_actions/0/card_idx", json!(4)), "card_idx"),
        (decision(json!([])), "legal_actions"),
        (too_many, "min_select"),
        (json!({"type": "result", "outcome": "draw"}), "outcome"),
        (json!([1]), "object"),
    ] {
        assert_error(game.ask(message), naming);
    }
    assert_error(game.ask_raw(b"{\"type\": \n"), "EOF");
    assert_error(game.ask_raw(b"{\"\xff\"}\n"), "UTF-8");
    assert_error(
        game.ask_raw(format!("{{\"id\":{}\n", "[".repeat(100_000)).as_bytes()),
        "recursion",
    );

    let reply = game.ask(good);
    assert_eq!(
        reply,
        json!({"type": "play", "card_idx": 0, "target_idx": -1, "tag": "mine", "id": 7})
    );
    game.finish("win", 50);
    assert_eq!(learner.wait_until(STEPS, 2), 2.0);
    actor.stop();
}

#[test]
fn a_crash_a_stall_or_an_oversized_line_is_an_abort_and_never_a_loss() {
    let run = Run::new();
    let learner = Learner::start(&run, "");
    let (_actor, address) = learner.socket_actor("");
    let (_impatient_actor, impatient) = learner.socket_actor("--game-timeout 2");
    let in_a_fight = |address| {
        let mut game = Game::join(address).0;
        game.play(50, &["A"]);
        game
    };
    let mut stalled = in_a_fight(&impatient);
    drop(Game::join(&address));
    in_a_fight(&address).0.get_mut().write_all(b"{\"type\":\"result\",\"outcome\":\"lo").unwrap();
    in_a_fight(&address).finish("aborted", 0);
    let mut oversized = in_a_fight(&address);
    assert_error(oversized.ask_raw(&[b"x".repeat(3 << 20), b"\n".into()].concat()), "1 MiB");
    assert_eq!((oversized.receive(), stalled.receive()), (None, None));

    assert_eq!(learner.wait_until(&episodes("aborted"), 4), 4.0);
    assert_eq!((learner.metric(&episodes("loss")), learner.metric(STEPS)), (0.0, 0.0));
}

#[test]
fn prompts_are_steps_but_rewards_and_moves_past_the_cap_are_not() {
    let run = Run::new();
    let learner = Learner::start(&run, "--max-episode-steps 3");
    let (_actor, address) = learner.socket_actor("");
    let mut game = Game::join(&address).0;
    game.choose("reward", 50, &["A", "B"], [0, 1]);
    game.play(50, &["A"]);
    game.choose("discard", 50, &["A", "B"], [2, 2]);
    game.choose("discard", 50, &[], [0, 1]);
    game.choose("reward", 50, &["A", "B"], [1, 1]);
    game.finish("win", 50);
    assert_eq!(learner.wait_until(STEPS, 2), 2.0);

    (0..6).for_each(|_| assert_eq!(game.play(50, &["A"]), "A"));
    game.finish("loss", 0);
    assert_eq!(learner.wait_until(STEPS, 5), 5.0);
    assert_eq!(
        (learner.metric(&episodes("truncated")), learner.metric(&episodes("loss"))),
        (1.0, 0.0)
    );
}

#[test]
fn play_answers_a_socket_game_without_a_learner() {
    let run = Run::trained();
    let player = Process::start(&format!("play {run} --source listen:127.0.0.1:0"));
    let address = player.word_after("games on ");
    succeeds(&format!("sim --connect {address} --episodes 2"));
    let mut game = Game::join(&address).0;
    (0..2).for_each(|_| assert_eq!(game.play(50, &["ODDITY"]), "ODDITY"));
    assert_eq!(player.stop().matches("ODDITY is unknown").count(), 1);
}

/// A state that has every kind of id, in our spelling.
fn in_our_spelling() -> Value {
    json!({
        "turn": 2, "draw_pile": ["DASH+"], "discard_pile": ["SLICE"], "exhaust_pile": ["SHIV"],
        "player": {"hp": 40, "max_hp": 70, "energy": 3, "max_energy": 3, "strength": 2, "frail": 1,
            "powers": [{"id": "ACCURACY", "amount": 4}]},
        "hand": [{"id": "SURVIVOR+"}, {"id": "SHIV"}, {"id": "KNIFE_TRAP"}, {"id": "ODDITY"}],
        "enemies": [{"id": "NIBBIT", "hp": 30, "max_hp": 44, "poison": 3,
            "powers": [{"id": "SLIPPERY", "amount": 1}]}],
        "relics": [{"id": "PEN_NIB", "counter": 9}],
    })
}

fn in_the_games_spelling() -> Value {
    json!({
        "turn": 2, "draw_pile": ["CARD.DASH+"], "discard_pile": ["slice"], "exhaust_pile": ["Card.Shiv"],
        "player": {"hp": 40, "max_hp": 70, "energy": 3, "max_energy": 3, "frail": 1, "powers": [
            {"id": "STRENGTH_POWER", "amount": 2}, {"id": "ACCURACY_POWER", "amount": 4},
            {"id": "FRAIL_POWER", "amount": 1}]},
        "hand": [{"id": "CARD.SURVIVOR+"}, {"id": "card.shiv"}, {"id": "CARD.KNIFE_TRAP"}, {"id": "Card.Oddity"}],
        "enemies": [{"id": "MONSTER.NIBBIT", "hp": 30, "max_hp": 44, "powers": [
            {"id": "power.poison_power", "amount": 3}, {"id": "POWER.SLIPPERY_POWER", "amount": 1}]}],
        "relics": [{"id": "RELIC.PEN_NIB", "counter": 9}],
    })
}

/// A decision, a discard and a reward, whose options are spelt with `prefix`.
fn questions(state: &Value, prefix: &str) -> [Value; 3] {
    let plays = (0..4).map(|at| json!({"type": "play", "card_idx": at, "target_idx": 0}));
    let options = ["SHIV", "SURVIVOR"].map(|id| json!({"id": format!("{prefix}{id}")}));
    let choice = |purpose| json!({"type": "choice", "id": 1, "purpose": purpose, "state": state, "options": options, "min_select": 1, "max_select": 1});
    let legal: Vec<_> = plays.collect();
    let decision = json!({"type": "decision", "id": 1, "state": state, "legal_actions": legal});
    [decision, choice("discard"), choice("reward")]
}

fn explained(model: &str, question: &Value) -> Value {
    let folder = Run::new();
    json(&format!("explain {model} {}", folder.write("question.json", question.to_string())))
}

#[test]
fn the_games_spelling_of_ids_is_read_as_ours() {
    let model = shipped("sts2-silent");
    let player = Process::start(&format!("play {model} --source listen:127.0.0.1:0"));
    let mut game = Game::join(&player.word_after("games on ")).0;
    let theirs = questions(&in_the_games_spelling(), "CARD.");
    for (ours, theirs) in questions(&in_our_spelling(), "").into_iter().zip(theirs) {
        let explanation = explained(&model, &theirs);
        assert_eq!(explanation, explained(&model, &ours));
        assert_eq!(explanation["unknown_ids"], json!(["ODDITY"]));
        assert_eq!(game.ask(theirs), game.ask(ours));
    }
    let log = player.stop();
    assert!(log.matches("is unknown").count() == 1 && log.contains(" ODDITY is unknown"), "{log}");
}

#[test]
fn a_model_keeps_using_its_rows_under_the_games_spelling() {
    let (run, mut model) = (Run::new(), Model::load(shipped("sts2-silent").as_ref()).unwrap());
    let mut lists: Value = model.vocabulary.to_json().parse().unwrap();
    for (list, ours, theirs) in
        [("cards", "SURVIVOR", "CARD.SURVIVOR"), ("powers", "ACCURACY", "ACCURACY_POWER")]
    {
        *lists[list].as_array_mut().unwrap().iter_mut().find(|id| *id == ours).unwrap() =
            theirs.into();
    }
    model.vocabulary =
        Vocabulary::from_json(model.game.vocabulary_lists(), &lists.to_string()).unwrap();
    let [ours, ..] = questions(&in_our_spelling(), "");
    let [theirs, ..] = questions(&in_the_games_spelling(), "");
    let explain =
        |model: &Model| explained(&run.write("model", model.to_bytes().unwrap()), &theirs);
    assert_eq!(explain(&model)["logits"], explained(&shipped("sts2-silent"), &ours)["logits"]);

    let rows = [(POWERS, "STRENGTH_POWER".to_owned()), (CARDS, "card.shiv".to_owned())];
    model.learn_ids(&rows, &mut rand::SeedableRng::seed_from_u64(0)).unwrap();
    let state = &explain(&model)["state"];
    assert_eq!(state["player"]["powers"][0], json!({"id": "STRENGTH_POWER", "amount": 2}));
    assert_eq!(
        (&state["player"]["strength"], &state["hand"][1]["id"]),
        (&json!(0), &json!("card.shiv"))
    );
}

#[test]
fn the_learner_gets_new_ids_in_our_spelling() {
    let run = Run::new();
    let learner = Learner::start(&run, "--batch-steps 1");
    let (_actor, address) = learner.socket_actor("");
    let mut game = Game::join(&address).0;
    let [decision, ..] = questions(&in_the_games_spelling(), "");
    for _ in 0..3 {
        game.ask(decision.clone());
        game.finish("win", 40);
    }
    let ids = wait_for("the new ids", || {
        let ids = Model::load(&run.path("model.safetensors")).ok()?.vocabulary.to_json();
        ids.contains("ODDITY").then_some(ids)
    });
    assert!(!ids.contains('.') && !ids.contains("_POWER") && !ids.contains("slice"), "{ids}");
}
