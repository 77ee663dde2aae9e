//! A run's learning rate across starts, and the way back to an earlier checkpoint.

use std::fs;

use deckhand_common::model::Model;
use serde_json::Value;

use crate::support::*;

fn train(run: &Run, flags: &str) -> String {
    let line = format!("train --run {run} --batch-steps 100 --http 127.0.0.1:0 {flags}");
    Process::start(&line).exit(true)
}

fn rates(run: &Run) -> Vec<f64> {
    run.updates().iter().map(|update| update["learning_rate"].as_f64().unwrap()).collect()
}

fn saved(run: &Run, key: &str) -> Option<f64> {
    let config: toml::Table = fs::read_to_string(run.path("config.toml")).unwrap().parse().unwrap();
    config[key].as_float()
}

#[test]
fn the_rate_never_rises_across_starts_unless_asked() {
    let run = Run::new();
    for _ in 0..2 {
        let updates = run.updates().len() + 3;
        let line = "--batch-steps 100 --minutes inf --anneal-steps 100000 --http 127.0.0.1:0";
        let endless = Process::start(&format!("train --run {run} {line}"));
        wait_for("updates", || (run.updates().len() >= updates).then_some(()));
        endless.stop();
    }
    for update in run.updates() {
        let position = (update["steps"].as_f64().unwrap() / 1e5).min(1.0);
        let expected = 2e-3 * (1.0 - 0.9 * position);
        assert!((update["learning_rate"].as_f64().unwrap() - expected).abs() < 1e-9, "{update}");
    }
    train(&run, "--steps 500");
    assert!(train(&run, "--steps 500").contains("goes on from 2.0e-4"));
    let before = rates(&run);
    assert!(before.is_sorted_by(|earlier, later| earlier >= later), "{before:?}");
    train(&run, "--steps 2000 --restart-schedule");
    assert!(rates(&run)[before.len()] > 1e-3);
}

#[test]
fn trained_weights_start_gently_unless_told_otherwise() {
    let from = format!("--steps 0 --from {}", shipped("sts2-silent"));
    for (flags, rate) in [("", 1e-4), ("--learning-rate 0.001", 1e-3), ("--draft", 2e-3)] {
        let run = Run::new();
        train(&run, &format!("{from} {flags}"));
        train(&run, "--steps 0");
        assert_eq!(saved(&run, "learning_rate"), Some(rate), "{flags}");
    }
    let (copy, warm) = (Run::new(), Run::new());
    train(&copy, "--steps 0 --imitate greedy");
    train(&warm, &format!("--steps 0 --from {copy}"));
    assert_eq!(saved(&warm, "learning_rate"), Some(2e-3));
    // The model alone, in a file that does not say what it was trained for.
    let copied = Run::new();
    copied.write(
        "model.safetensors",
        Model::load(shipped("sts2-silent").as_ref()).unwrap().to_bytes().unwrap(),
    );
    train(&copied, "--steps 0");
    assert_eq!(
        [saved(&copied, "learning_rate"), saved(&copied, "gamma")],
        [Some(3e-5), Some(0.99)]
    );
}

#[test]
fn a_model_hands_on_the_discount_and_reward_that_it_was_trained_for() {
    let (first, second) = (Run::new(), Run::new());
    train(&first, &format!("--steps 0 --reward-win 2 --from {}", shipped("sts2-silent")));
    train(&second, &format!("--steps 0 --from {first}"));
    let objective = ["gamma", "reward_hp_lost", "reward_win"].map(|key| saved(&second, key));
    assert_eq!(objective, [0.999, -3.0, 2.0].map(Some));
}

#[test]
fn a_supervised_learner_idles_when_done_and_is_still_done_after_a_restart() {
    let (run, mut totals) = (Run::new(), Vec::new());
    for _ in 0..2 {
        let learner = Learner::start(&run, "--supervised --steps 300");
        let _actor = Process::start(&format!("actor --learner {} --games 1", learner.grpc));
        learner.wait_until("deckhand_finished", 1);
        learner.wait_until("deckhand_actors{status=\"online\"}", 1);
        totals.push(learner.status()["progress"]["steps"].as_u64().unwrap());
        assert_eq!(Model::load(&run.path("")).unwrap().version, 1);
        learner.process.stop();
    }
    assert!(totals[0] >= 300 && totals[0] == totals[1]);
}

#[test]
fn a_supervised_actor_outlasts_a_learner_of_another_game() {
    let run = Run::new();
    let learner = Learner::start(&run, "--game dominion");
    let (actor, _) = learner.socket_actor("--supervised");
    actor.word_after("trying again in a ");
    actor.stop();
}

#[test]
fn a_run_goes_back_to_an_old_checkpoint_and_loses_nothing() {
    let run = Run::new();
    fails(&format!("rollback {run}"), "no history");
    train(&run, "--steps 300 --stage 2");
    let (good, updates) = (fs::read(run.path("model.safetensors")).unwrap(), run.updates());
    train(&run, "--steps 600 --stage 5");
    let (spoilt, log) =
        ["model.safetensors", "metrics.jsonl"].map(|name| fs::read(run.path(name)).unwrap()).into();

    let history = json(&format!("rollback {run}"))["checkpoints"].as_array().unwrap().clone();
    let listed: Vec<_> = history.iter().map(|each| (&each["update"], &each["stage"])).collect();
    let (update, stages) = (Value::from(updates.len()), [2, 5].map(Value::from));
    assert_eq!(listed, [(&0.into(), &stages[0]), (&update, &stages[1])]);
    succeeds(&format!("eval {} --episodes 2", history[1]["file"].as_str().unwrap()));
    fails(&format!("rollback {run} --to 99999"), "no update 99999");
    let learner = Learner::start(&run, "");
    fails(&format!("rollback {run} --to 0"), "in use");
    learner.process.stop();

    succeeds(&format!("rollback {run} --to {update}"));
    let model = |bytes: &[u8]| Model::from_bytes(bytes).unwrap();
    assert!(Model::load(&run.path("")).unwrap().fights_like(&model(&good)).unwrap());
    assert_eq!(run.updates(), updates);
    let aside = |name| fs::read(run.path("rolled-back/1").join(name)).unwrap();
    assert!(model(&aside("model.safetensors")).fights_like(&model(&spoilt)).unwrap());
    assert_eq!(aside("metrics.jsonl"), log);
    assert!(train(&run, "--steps 100").contains(&format!("at update {update}")));
}

#[test]
fn the_history_grows_with_time_too() {
    let run = Run::new();
    train(&run, "--steps 300 --stage 0 --history-minutes 0");
    let history = json(&format!("rollback {run}"));
    assert!(history["checkpoints"].as_array().unwrap().len() >= 2, "{history}");
}
