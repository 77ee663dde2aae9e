//! `train --anchor-coef`.

use crate::support::*;

fn command(run: &Run, flags: &str) -> String {
    format!("train --run {run} --http 127.0.0.1:0 --eval-share 0 {flags}")
}

fn last_entropy(run: &Run) -> f64 {
    let log = std::fs::read_to_string(run.path("metrics.jsonl")).unwrap();
    let record: serde_json::Value = serde_json::from_str(log.lines().last().unwrap()).unwrap();
    record["entropy"].as_f64().unwrap()
}

/// A new network plays almost at random, and so does one that is held to it.
#[test]
fn a_resumed_run_is_pulled_back_to_its_first_policy_and_not_to_its_latest() {
    let run = Run::new();
    let train = |flags| Process::start(&command(&run, flags)).exit(true);
    train("--game nim --steps 60000 --batch-steps 512 --anneal-to 1 --entropy-coef 0");
    let free = last_entropy(&run);
    train("--steps 30000 --anchor-coef 10");
    let held = last_entropy(&run);
    assert!(held > free + 0.2, "{free} became {held}");

    std::fs::remove_dir_all(run.path("history")).unwrap();
    fails(&command(&run, "--steps 100"), "resume with --anchor-coef 0");
    train("--steps 100 --anchor-coef 0");
}

#[test]
fn a_game_of_one_player_warns_and_trains_without_an_anchor() {
    let run = Run::new();
    let log = Process::start(&command(&run, "--steps 10 --anchor-coef 0.1")).exit(true);
    assert!(log.contains("--anchor-coef does nothing"), "{log}");
    let config = std::fs::read_to_string(run.path("config.toml")).unwrap();
    assert!(config.contains("anchor_coef = 0.0"), "{config}");
}

#[test]
fn an_anchor_of_random_weights_gets_a_warning() {
    let run = Run::new();
    let log = Process::start(&command(&run, "--game nim --steps 10 --anchor-coef 1")).exit(true);
    assert!(log.contains("towards random play"), "{log}");
}
