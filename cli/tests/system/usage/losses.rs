//! No file and no training is lost.

use std::fs;

use deckhand_common::model::Model;

use super::*;

const FAST: &str = "--stage 0 --batch-steps 128 --checkpoint-seconds 0";

#[test]
fn a_config_written_by_hand_is_kept_and_its_keys_still_hold() {
    let run = Run::new();
    let written = "# my notes\nthreads = 1\nepisodes = 50\n";
    let command =
        train(&format!("--config {} --run {run} --steps 100", run.write("config.toml", written)));
    has(&log_of(&command), &["config.kept-1.toml"]);
    log_of(&command);
    assert_eq!(run.read("config.kept-1.toml"), written);
    assert_eq!((&run.config()["threads"], &run.config()["episodes"]), (&1.into(), &50.into()));
    assert!(!run.path("config.kept-2.toml").exists(), "its own file is simply replaced");

    let edited = run.read("config.toml") + "# a note\n";
    run.write("config.toml", &edited);
    log_of(&train(&format!("--run {run} --steps 0")));
    assert_eq!(run.read("config.kept-2.toml"), edited);
}

#[test]
fn whatever_has_the_name_of_a_runs_file_is_kept() {
    let (run, scratch) = (Run::new(), Run::new());
    let names = [
        "curriculum.toml",
        "metrics.jsonl",
        "evaluations.jsonl",
        "best.safetensors",
        "access.toml",
    ];
    for name in names {
        run.write(name, format!("my own {name}, with no last newline"));
    }
    let (mine, token) = (scratch.write("mine.toml", CURRICULUM), scratch.write("token", "secret"));
    log_of(&learner(&format!("--run {run} --steps 0 --curriculum {mine} --token-file {token}")));
    log_of(&train(&format!("--run {run} --steps 300")));
    for name in names {
        let kept = run.read(&name.replace('.', ".kept-1."));
        assert_eq!(kept, format!("my own {name}, with no last newline"));
    }
}

#[test]
fn a_model_copied_into_a_run_is_not_overwritten() {
    let (run, silent) = (Run::trained(), fs::read(shipped("sts2-silent")).unwrap());
    run.write("model.safetensors", &silent);
    fails(&train(&format!("--run {run} --steps 0")), "--from");
    assert!(fs::read(run.path("model.safetensors")).unwrap() == silent);
}

#[test]
fn a_learner_follows_its_folder_and_leaves_the_old_name_to_another() {
    let scratch = Run::new();
    let first = Process::start(&train(&format!("--run {scratch}/a {FAST}")));
    first.word_after("steps/s");
    fs::rename(scratch.path("a"), scratch.path("b")).unwrap();
    log_of(&train(&format!("--run {scratch}/a --game dominion --steps 50")));
    has(&hint(&first.stop(), "To resume:"), &["/b "]);
    for (name, game) in [("a", "dominion"), ("b", "sts2")] {
        log_of(&train(&format!("--run {scratch}/{name} --steps 0")));
        assert_eq!(Model::load(&scratch.path(name)).unwrap().game.name(), game);
    }
}

#[test]
fn a_deleted_run_directory_is_made_again() {
    let scratch = Run::new();
    let mine = scratch.write("mine.toml", CURRICULUM);
    let process = Process::start(&train(&format!("--run {scratch}/a --curriculum {mine} {FAST}")));
    process.word_after("steps/s");
    // A save can put a file into the folder as it is being emptied.
    wait_for("the deletion", || fs::remove_dir_all(scratch.path("a")).ok());
    process.stop();
    assert_eq!(scratch.read("a/curriculum.toml"), CURRICULUM);
    assert!(json(&train(&format!("--run {scratch}/a --steps 0")))["version"].as_u64() > Some(0));
}

#[test]
fn under_nohup_a_closed_terminal_stops_nothing() {
    let run = Run::new();
    let program = env!("CARGO_BIN_EXE_deckhand");
    let line = format!("trap '' HUP; exec {program} {}", train(&format!("--run {run} {FAST}")));
    let process = Process::spawn(Command::new("sh").args(["-c", &line]));
    process.word_after("steps/s");
    process.signal("HUP");
    let before = run.updates().len();
    wait_for("more updates", || (run.updates().len() > before + 20).then_some(()));
    assert!(!process.log().contains("Stopping"));
}

#[test]
fn a_record_replaces_no_file() {
    let scratch = Run::new();
    scratch.write("x.part", "mine");
    let recording = Process::start(&format!("record greedy --episodes 150 --out {scratch}/x"));
    let files = || fs::read_dir(scratch.path("")).unwrap().count();
    wait_for("its scratch file", || (files() == 2).then_some(()));
    scratch.write("x", "also mine");
    has(&recording.exit(false), &["x.new-1"]);
    assert_eq!([scratch.read("x"), scratch.read("x.part")], ["also mine", "mine"]);
    assert!(
        safetensors::SafeTensors::deserialize(&fs::read(scratch.path("x.new-1")).unwrap()).is_ok()
    );
    assert_eq!(files(), 3);
}

#[test]
fn an_older_checkpoint_copied_over_the_model_is_not_quietly_undone() {
    let run = Run::trained();
    fs::copy(run.path("checkpoints/0000000000.safetensors"), run.path("model.safetensors"))
        .unwrap();
    fails(&train(&format!("--run {run} --steps 0")), "--from");
}

#[test]
fn a_new_run_in_an_old_folder_has_a_history_of_its_own() {
    let run = Run::trained();
    fs::remove_dir_all(run.path("checkpoints")).unwrap();
    fs::remove_file(run.path("model.safetensors")).unwrap();
    log_of(&learner(&format!("--run {run} --steps 0 --stage 3")));
    assert_eq!(json(&format!("rollback {run}"))["checkpoints"].as_array().unwrap().len(), 1);
    assert!(run.path("history.kept-1").is_dir() && run.path("tensorboard.kept-1").is_dir());
}
