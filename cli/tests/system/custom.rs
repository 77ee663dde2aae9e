//! Games that describe themselves on the socket. `clients/python/tests` has those in Python.

use serde_json::{Value, json};

use crate::support::*;

const NAME: &str = "<b>guess</b>";

fn hello() -> Value {
    json!({"name": NAME, "features": 2, "actions": 3, "tables": 8, "spaces": [f32::MAX as f64, 1.0715660391465826e-75]})
}

/// The right action is the card. The second feature is always 80, and action 2 is never legal.
fn shown(table: u16, card: u16) -> Record {
    let (observation, mask) = (vec![card.into(), 80.0], vec![1, 1, 0]);
    Record { table, seat: 0, kind: 0, reward: 0.0, observation, mask }
}

/// Episodes of one guess, until the actor leaves or `is_done`.
fn guess(address: &str, mut is_done: impl FnMut() -> bool) {
    let (mut game, welcome) = CustomGame::join(address, hello());
    let seeds = welcome["seeds"].as_array().unwrap().iter().map(|seed| seed.as_u64().unwrap());
    assert_eq!(seeds.filter(|seed| (1 << 30..1 << 31).contains(seed)).count(), 8);
    let moves: Vec<_> = (0..8).map(|table| shown(table, table % 2)).collect();
    let mut frame = moves.clone();
    while let (Ok(actions), false) = (game.ask(&frame), is_done()) {
        assert!(actions.len() == 8 && !actions.contains(&2));
        let end = |(asked, action): (&Record, u32)| {
            let reward = if action == u32::from(asked.table % 2) { 500.0 } else { 0.0 };
            Record { kind: 1, reward, mask: vec![0; 3], ..asked.clone() }
        };
        frame = moves.iter().zip(actions).map(end).chain(moves.clone()).collect();
    }
}

fn train(run: &Run, flags: &str) -> String {
    let ports = "--game-socket 127.0.0.1:0 --http 127.0.0.1:0";
    let process = Process::start(&format!("train --run {run} {ports} {flags}"));
    guess(&process.word_after("games on "), || false);
    process.exit(true)
}

#[test]
fn it_learns_resumes_and_serves_its_best_moves() {
    let run = Run::new();
    let log = train(&run, "--game custom --steps 15000");
    assert!(log.contains("2 features, 3 actions and 1 seat") && !log.contains("WARN"), "{log}");
    let last = run.updates().pop().unwrap();
    assert!(last["mean_return"].as_f64().unwrap() > 475.0 && last["win_rate"].is_null(), "{last}");
    assert!(train(&run, "--steps 100").contains(&format!("at update {}", last["update"])));

    let model = deckhand_common::model::Model::load(&run.path("")).unwrap();
    let profile = model.network.profile().unwrap();
    let means: Vec<_> = profile.observations.scales().map(|scale| scale.mean).collect();
    assert!((means[0] - 0.5).abs() < 0.01 && means[1] == 80.0, "{means:?}");
    assert!((400.0..=500.0).contains(&profile.returns.scale()));

    let server = Process::start(&format!("play {run} --source listen:127.0.0.1:0"));
    let (mut game, welcome) = CustomGame::join(&server.word_after("games on "), hello());
    assert!(welcome["seeds"][0].as_u64().unwrap() < 1 << 30);
    assert_eq!(game.ask(&[shown(0, 1), shown(1, 0)]), Ok(vec![1, 0]));
    for command in ["eval", "play", "record --out unwritten"] {
        fails(&format!("{command} {run}"), "a custom game has no simulator");
    }
}

#[test]
fn bad_input_is_named_and_harms_no_other_game() {
    let run = Run::new();
    let learner = Learner::start(&run, "--game custom --batch-steps 64");
    let (_actor, address) = learner.socket_actor("");
    assert!(learner.status()["progress"]["custom"]["name"].is_null());
    let refusal = |key: &str, value| {
        let mut hello = hello();
        hello[key] = value;
        CustomGame::join(&address, hello).1["message"].as_str().unwrap().to_owned()
    };
    for (key, value) in [
        ("features", json!(0)),
        ("features", json!(1u64 << 60)),
        ("actions", json!("three")),
        ("seats", json!(17)),
        ("tables", json!(1025)),
        ("spaces", json!("x".repeat(20_000))),
        ("spaces", (0..100).fold(json!(0), |inner, _| json!([inner]))),
    ] {
        assert!(refusal(key, value).contains(key), "{key}");
    }
    let sound = shown(0, 1);
    for (frame, message) in [
        (vec![], "a frame has 0 records"),
        (vec![sound.clone(); 17], "a frame has 17 records"),
        (vec![Record { table: 8, ..sound.clone() }], "no table 8"),
        (vec![Record { seat: 1, ..sound.clone() }], "no seat 1"),
        (vec![Record { kind: 3, ..sound.clone() }], "the kind is 3"),
        (vec![Record { reward: f32::NAN, ..sound.clone() }], "the reward is NaN"),
        (vec![Record { observation: vec![0.0, f32::INFINITY], ..sound.clone() }], "feature 1"),
        (vec![sound.clone(), Record { mask: vec![0; 3], ..sound }], "record 1: the mask is empty"),
    ] {
        let error = CustomGame::join(&address, hello()).0.ask(&frame).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    for (key, value) in [("actions", json!(4)), ("seats", json!(2)), ("spaces", json!({"a": 1}))] {
        assert!(refusal(key, value).contains("trained on other spaces"), "{key}");
    }
    let of_sts2 =
        Game::connect(&address).ask(json!({"type": "hello", "protocol": 1, "game": "sts2"}));
    assert!(of_sts2["message"].as_str().unwrap().contains("plays custom"));
    guess(&address, || learner.metric("deckhand_updates_total") >= 3.0);
    assert_eq!(learner.status()["progress"]["custom"]["name"], NAME);
    assert_eq!(learner.metric("deckhand_dropped_total{reason=\"invalid\"}"), 0.0);
    fails(&format!("actor --learner {}", learner.grpc), "has no simulator");
}

#[test]
fn a_learner_of_another_game_says_what_to_start() {
    let run = Run::new();
    let learner = Learner::start(&run, "");
    let (_actor, address) = learner.socket_actor("");
    let refusal = CustomGame::join(&address, hello()).1;
    assert!(refusal["message"].as_str().unwrap().contains("`--game custom`"), "{refusal}");
}

#[test]
fn a_game_plays_on_through_a_learner_that_is_killed_before_or_after_it_connects() {
    let (run, grpc) = (Run::new(), steady_address(21_900));
    let start = || Learner::start_on(&grpc, &run, "--game custom --batch-steps 64");
    let (_actor, address) = start().socket_actor("");
    // It has one connection throughout, and ends with the actor.
    std::thread::spawn(move || guess(&address, || false));
    for _ in 0..2 {
        let learner = start();
        let first = learner.metric("deckhand_policy_version") as u32;
        learner.wait_until("deckhand_policy_version", first + 2);
    }
}

#[test]
fn export_says_what_it_cannot_do_and_replaces_only_an_export() {
    let (run, new) = (Run::new(), Run::new());
    fails(&format!("export dominion --onnx {run}/a.onnx"), "cannot be exported to ONNX");
    succeeds(&format!(
        "learner --game custom --run {new} --steps 0 --listen 127.0.0.1:0 --http 127.0.0.1:0"
    ));
    fails(&format!("export {new} --onnx {run}/a.onnx"), "has met no game yet");
    train(&run, "--game custom --steps 100");
    for _ in 0..2 {
        assert_eq!(json(&format!("export {run} --onnx {run}/a.onnx"))["net"], "towers");
    }
    fails(&format!("export {run} --onnx {run}/model.safetensors"), "is no earlier export");
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_a_custom_game_has_its_name_and_its_return() {
    let run = Run::new();
    train(&run, "--game custom --steps 3000");
    let page = rendered(&Learner::start(&run, "").http, 1000);
    assert!(page.contains("&lt;b&gt;guess") && page.contains(">Return<b>"), "{page}");
    assert!(!page.contains("NaN") && !page.contains("aria-label=\"Win rate\""), "{page}");
}
