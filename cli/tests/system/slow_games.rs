//! Real games, which are slow and few: alone, and beside simulators.

use std::time::Duration;

use serde_json::json;

use crate::support::*;

const UPDATES: &str = "deckhand_updates_total";
const REAL_STEPS: &str = "deckhand_source_steps_total{source=\"real\"}";

fn play(game: &mut Game, steps: usize) {
    for _ in 0..steps {
        game.play(50, &["A", "B"]);
    }
}

#[test]
fn a_long_fight_arrives_in_pieces_and_counts_once() {
    let run = Run::new();
    let learner = Learner::start(&run, "--piece-steps 4 --batch-steps 4");
    let (actor, address) = learner.socket_actor("");
    let mut game = Game::join(&address).0;
    play(&mut game, 10);
    learner.wait_until(UPDATES, 2);
    assert_eq!(learner.status()["progress"]["episodes"], 0);
    game.finish("win", 20);
    learner.wait_until("deckhand_episodes_total{outcome=\"win\"}", 1);
    assert_eq!(learner.metric("deckhand_episodes_total{outcome=\"truncated\"}"), 0.0);
    assert!(actor.stop().contains("played 1 episodes"));
    learner.process.stop();
    let last = run.updates().pop().unwrap();
    let figures = ["steps", "episodes", "mean_steps", "mean_hp_lost"].map(|key| last[key].as_f64());
    assert_eq!(figures, [10.0, 1.0, 10.0, 30.0].map(Some));
}

#[test]
fn a_crash_loses_only_the_steps_since_the_last_piece() {
    let run = Run::new();
    let learner = Learner::start(&run, "--piece-seconds 0");
    let (_actor, address) = learner.socket_actor("");
    play(&mut Game::join(&address).0, 40);
    learner.wait_until("deckhand_episodes_total{outcome=\"aborted\"}", 1);
    assert_eq!(learner.metric(REAL_STEPS), 32.0);
}

#[test]
fn beside_a_simulator_a_slow_fight_is_kept_used_again_and_shown_apart() {
    let run = Run::new();
    let flags = "--batch-steps 64 --real-share 0.5 --real-reuse 5 --stage 0";
    let learner = Learner::start(&run, flags);
    let _simulator = Process::start(&format!("actor --learner {} --games 1", learner.grpc));
    let (_actor, address) = learner.socket_actor("--name pc");
    let mut game = Game::join(&address).0;
    // Far more than --max-lag pass after each move, the last one too.
    for _ in 0..2 {
        play(&mut game, 1);
        learner.wait_until(UPDATES, learner.metric(UPDATES) as u32 + 40);
    }
    game.finish("loss", 0);
    assert_eq!(learner.wait_until(REAL_STEPS, 2), 2.0);
    learner.wait_until(UPDATES, learner.metric(UPDATES) as u32 + 10);

    let updates = run.updates();
    let with_real = updates.iter().filter(|update| update["real_share"] != 0.0);
    assert_eq!(with_real.count(), 5);
    let real = json!({"episodes": 1, "win_rate": 0.0, "mean_hp_lost": 50.0});
    assert_eq!(updates.last().unwrap()["real"], real);
    for (series, expected) in [
        ("source_episodes_total{source=\"real\",outcome=\"loss\"}", 1.0),
        ("source_hp_lost_total{source=\"real\"}", 50.0),
        ("source_dropped_steps_total{source=\"real\"}", 0.0),
    ] {
        assert_eq!(learner.metric(&format!("deckhand_{series}")), expected, "{series}");
    }
    learner.wait_until("deckhand_games{source=\"simulator\"}", 1);
    let sources = &learner.status()["sources"];
    assert_eq!((&sources[0]["source"], &sources[0]["recent"]), (&json!("real"), &real));
    assert!(sources[1]["steps"].as_u64().unwrap() > 80 * 64);
}

#[test]
fn games_are_counted_as_they_come_and_go() {
    let run = Run::new();
    let learner = Learner::start(&run, "--stale-seconds 0.1");
    let (_actor, address) = learner.socket_actor("");
    let reaches = |count: u32, status: &str| {
        wait_for(status, || {
            let row = &learner.status()["actors"][0];
            let gauge = learner.metric("deckhand_games{source=\"real\"}");
            (row["real_games"] == count && row["status"] == status && gauge == f64::from(count))
                .then_some(())
        })
    };
    let mut games: Vec<_> = (0..3).map(|_| Game::join(&address).0).collect();
    reaches(3, "stale");
    games.truncate(1);
    reaches(1, "stale");
    games.clear();
    reaches(0, "idle");
}

#[test]
fn slow_games_alone_get_their_own_settings_unless_the_user_has_set_them() {
    for (flags, epochs, rate) in [("", 3, 1e-4), ("--epochs 2 --learning-rate 0.01", 2, 0.01)] {
        let run = Run::new();
        // As if they were the defaults: the run's own file ranks below a twin that a flag sets.
        run.write("config.toml", "slow_epochs = 3\nslow_learning_rate = 1e-4");
        let flags = format!("--batch-steps 2 --anneal-to 1 --target-kl 1000 {flags}");
        let learner = Learner::start(&run, &flags);
        let (_actor, address) = learner.socket_actor("");
        let mut game = Game::join(&address).0;
        play(&mut game, 2);
        // The game's own slowness.
        std::thread::sleep(Duration::from_millis(200));
        game.finish("win", 50);
        let update = wait_for("an update", || run.updates().pop());
        assert_eq!(
            (&update["gradient_steps"], &update["learning_rate"]),
            (&json!(epochs), &json!(rate))
        );
        assert!(learner.process.stop().contains("steps are now scarce"));
    }
}

#[test]
fn every_command_that_plays_can_use_candle() {
    let (model, run) = (shipped("sts2-silent"), Run::new());
    for command in [format!("eval {model} --episodes 5 --json"), format!("play {model} --seed 3")] {
        assert_eq!(succeeds(&format!("{command} --inference candle")), succeeds(&command));
    }
    // The learner's audits hold Candle's log-probs against the kernels'.
    let train = format!("train --run {run} --steps 500 --http 127.0.0.1:0 --inference candle");
    assert!(!Process::start(&train).exit(true).contains("WARN"));
    let learner = Learner::start(&run, "");
    let _actor =
        Process::start(&format!("actor --learner {} --games 1 --inference candle", learner.grpc));
    learner.wait_until("deckhand_steps_total", 500);
    assert_eq!(learner.status()["actors"][0]["dropped"], 0);
    assert_eq!(json("bench --seconds 0.001 --inference candle")["inference"], "candle");
    fails(&format!("eval {model} --inference onnx"), "kernels, candle");
}
