//! Ordinary input is read as it was meant.

use std::fs;

use super::*;

#[test]
fn a_range_of_three_numbers_is_refused_unless_a_run_was_trained_on_it() {
    let (run, scratch) = (Run::trained(), Run::new());
    let three = CURRICULUM.replace("[2, 2]", "[2, 2, 20]");
    fails(
        &format!("eval greedy --curriculum {}", scratch.write("mine.toml", &three)),
        "a range is two numbers",
    );
    run.write("curriculum.toml", &three);
    has(&log_of(&train(&format!("--run {run} --steps 0"))), &["as the run did"]);
    assert_eq!(run.read("curriculum.toml"), three);
}

#[test]
fn a_tilde_is_the_home_folder() {
    let (home, here) = (Run::new(), Run::new());
    let config = here.write("a.toml", "run = \"~/runs/x\"");
    let start = |command: &str| {
        Process::spawn(deckhand(command).env("HOME", home.path("")).current_dir(here.path("")))
    };
    start(&learner(&format!("--config {config} --steps 0"))).exit(true);
    start("eval ~/runs/x --episodes 1").exit(true);
    assert!(home.path("runs/x/model.safetensors").exists() && !here.path("~").exists());
    has(&start(&learner("--run ~bob/x")).exit(false), &["another user's home"]);
}

#[test]
fn settings_are_taken_however_they_are_written() {
    let (run, scratch) = (Run::new(), Run::new());
    let keys = "Game = 'Dominion'\nbatch-steps = 1e3\nDECKHAND_SEED = '7'\nwidth = 64.0\ndevice = 'CPU'\n\
                kingdom = ['witch', 'moat']\nsupervised = False\neval_share = 0\n[opponents]\nself = 2\nbmu = 1";
    log_of(&learner(&format!(
        "--run {run} --steps 0e0 --anneal-steps 1_000_000 --config {}",
        scratch.write("a.toml", keys)
    )));
    let expected: toml::Table =
        "game = 'dominion'\nbatch_steps = 1000\nseed = 7\nwidth = 64\nanneal_steps = 1000000\n\
                                 kingdom = 'Witch,Moat'\nopponents = 'bmu=1,self=2'"
            .parse()
            .unwrap();
    let saved = run.config();
    expected.iter().for_each(|(key, value)| assert_eq!(&saved[key], value));
    for hide in ["'piles, relics'", "['piles', 'Relics']"] {
        let config = scratch.write("b.toml", format!("hide = {hide}\nepisodes = 2e0"));
        assert_eq!(
            json(&format!("eval silent --config {config}"))["hidden"],
            serde_json::json!(["piles", "relics"])
        );
    }
    fails("train --steps 1.5", "whole number");
}

#[test]
fn listed_fights_start_at_the_first_line_and_those_left_out_are_counted() {
    let scratch = Run::new();
    let file = scratch
        .write("f.jsonl", ["SEAPUNK_WEAK", "NIBBITS_WEAK", "MAWLER_NORMAL"].map(fight).join("\n"));
    for seed in 0..3 {
        let command = format!("eval random --fights {file} --episodes 1 --seed {seed}");
        assert_eq!(json(&command)["encounters"]["SEAPUNK_WEAK"]["episodes"], 1);
        has(&log_of(&command), &["leaves out the last 2 of the 3 fights"]);
    }
}

#[test]
fn a_checkpoint_is_a_model() {
    let run = Run::trained();
    let mut checkpoints: Vec<_> =
        fs::read_dir(run.path("checkpoints")).unwrap().map(|entry| entry.unwrap().path()).collect();
    checkpoints.sort();
    let newest = checkpoints.last().unwrap().display();
    assert_eq!(
        json(&format!("eval {newest} --episodes 9")),
        json(&format!("eval {run} --episodes 9"))
    );
    log_of(&learner(&format!("--from {newest} --run {} --steps 0", Run::new())));
}

#[test]
fn the_game_is_taken_from_a_model_or_from_a_flag_that_only_it_has() {
    let run = Run::new();
    fs::copy(shipped("dominion"), run.path("model.safetensors")).unwrap();
    log_of(&train(&format!("--run {run} --steps 0 --eval-share 0")));
    assert_eq!(run.config()["game"].as_str(), Some("dominion"));
    assert_eq!(json("eval random --kingdom first --episodes 2")["game"], "dominion");
    for (flag, game) in [
        ("--kingdom first", "dominion"),
        ("--net scorer", "beasty-bar"),
        ("--imitate bmu", "dominion"),
    ] {
        let here = Run::new();
        Process::spawn(
            deckhand(&learner(&format!("{flag} --steps 0 --eval-share 0")))
                .current_dir(here.path("")),
        )
        .exit(true);
        assert!(here.path(&format!("runs/{game}/model.safetensors")).exists());
    }
}
