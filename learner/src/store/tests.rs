use std::fs;

use deckhand_common::model::Model;
use deckhand_envs::sts2::Sts2;

use super::*;
use crate::ppo::Engine;
use crate::ppo::tests::{rollouts, state, values};
use crate::settings::Settings;
use crate::stats::UpdateRecord;

fn train(state: &mut TrainingState) {
    let settings = Settings { minibatch_steps: 32, ..Settings::default() };
    let played = rollouts(state, state.model.version, 4);
    state.update(&played, &settings, &Engine::SINGLE).unwrap().unwrap();
    state.learn_ids(&played[0].gaps.new_ids).unwrap();
}

fn resume(path: &Path) -> Result<TrainingState> {
    RunDirectory::lock(path)?.resume_or_start(&Sts2, "mlp", 0, None)
}

/// A run with checkpoints 1 to 4, pruned to the last three.
fn saved_run() -> tempfile::TempDir {
    let (run, mut state) = (tempfile::tempdir().unwrap(), state(0));
    let directory = RunDirectory::lock(run.path()).unwrap();
    for version in 1..=4 {
        state.model.version = version;
        directory.save(&state, 3).unwrap();
    }
    assert_eq!(directory.versions(CHECKPOINTS).unwrap().len(), 3);
    run
}

fn flip_a_bit(run: &Path, version: u64) {
    let path = run.join(format!("checkpoints/{version:010}.safetensors"));
    let mut bytes = fs::read(&path).unwrap();
    let lowest_byte_of_a_float = bytes.len() - 400;
    bytes[lowest_byte_of_a_float] ^= 1;
    fs::write(path, bytes).unwrap();
}

#[test]
fn a_resumed_update_equals_an_uninterrupted_one() {
    let (run, mut straight) = (tempfile::tempdir().unwrap(), state(9));
    train(&mut straight);
    straight.counters.seconds = 0.1 + 0.2;
    RunDirectory::lock(run.path()).unwrap().save(&straight, 3).unwrap();
    let mut resumed = resume(run.path()).unwrap();
    train(&mut straight);
    train(&mut resumed);
    assert_eq!(values(&resumed.model.weights), values(&straight.model.weights));
    assert_eq!(values(&resumed.adam.square), values(&straight.adam.square));
    assert_eq!(resumed.model.vocabulary, straight.model.vocabulary);
    assert_eq!(resumed.counters.rng, straight.counters.rng);
}

#[test]
fn a_damaged_checkpoint_falls_back_and_is_kept_aside() {
    let run = saved_run();
    flip_a_bit(run.path(), 4);
    let log = "{\"update\":3}\n{\"update\":4}\n{\"upd";
    fs::write(run.path().join("metrics.jsonl"), log).unwrap();
    assert_eq!(resume(run.path()).unwrap().model.version, 3);
    assert!(run.path().join("checkpoints/0000000004.damaged").exists());
    assert_eq!(fs::read_to_string(run.path().join("metrics.jsonl")).unwrap(), "{\"update\":3}\n");
}

#[test]
fn with_no_readable_checkpoint_nothing_is_overwritten() {
    let run = saved_run();
    (2..=4).for_each(|version| flip_a_bit(run.path(), version));
    assert!(resume(run.path()).err().unwrap().to_string().contains("move that folder away"));
    fs::rename(run.path().join(CHECKPOINTS), run.path().join("aside")).unwrap();
    let resolved = "game='sts2'\nnet='mlp'\nseed=1\nmax_episode_steps=9\ngamma=1\nreward_loss=0";
    fs::write(run.path().join(CONFIG_FILE), resolved).unwrap();
    let state = resume(run.path()).unwrap();
    assert_eq!((state.model.version, state.counters.schedule), (4, Some(1.0)));
}

#[test]
fn a_locked_directory_is_refused_until_it_is_released() {
    let run = tempfile::tempdir().unwrap();
    let first = RunDirectory::lock(run.path()).unwrap();
    assert!(RunDirectory::lock(run.path()).err().unwrap().to_string().contains("in use"));
    drop(first);
    RunDirectory::lock(run.path()).unwrap();
}

#[test]
fn the_log_stays_within_its_limit_and_keeps_the_whole_run_in_view() {
    let run = tempfile::tempdir().unwrap();
    let mut directory = RunDirectory::lock(run.path()).unwrap();
    let settings = Settings { max_log_megabytes: 0.1, ..Settings::default() };
    for update in 1..=5000 {
        let stage = u32::from(update >= 777);
        directory.append(&UpdateRecord { update, stage, ..UpdateRecord::default() }).unwrap();
        directory.bound_log(&settings).unwrap();
        assert!(log::length(&run.path().join(log::UPDATES)) <= 100_000);
    }
    let mut kept = Vec::new();
    directory.replay_log(|record| kept.push(record.update)).unwrap();
    assert!(
        kept.starts_with(&[1])
            && kept.contains(&777)
            && kept.ends_with(&Vec::from_iter(4950..=5000))
    );
    assert!(kept.windows(2).all(|pair| (1..=256).contains(&(pair[1] - pair[0]))), "{kept:?}");
    assert!(!run.path().join(log::UNTHINNED).exists());
}

#[test]
fn a_log_that_was_written_without_a_limit_is_kept_whole() {
    let run = tempfile::tempdir().unwrap();
    let whole: String = (1..5000).map(|update| format!("{{\"update\":{update}}}\n")).collect();
    fs::write(run.path().join(log::UPDATES), &whole).unwrap();
    let mut directory = RunDirectory::lock(run.path()).unwrap();
    directory.bound_log(&Settings { max_log_megabytes: 0.01, ..Settings::default() }).unwrap();
    assert!(log::length(&run.path().join(log::UPDATES)) < 10_000);
    assert_eq!(fs::read_to_string(run.path().join(log::UNTHINNED)).unwrap(), whole);
}

#[test]
fn whatever_is_put_in_the_place_of_a_file_of_ours_is_kept() {
    let (run, mut state) = (saved_run(), state(0));
    let mut directory = RunDirectory::lock(run.path()).unwrap();
    directory.resume_or_start(&Sts2, "mlp", 0, None).unwrap();
    directory.add_to_pool(1, state.model.to_bytes().unwrap().into()).unwrap();
    let names = ["model", "checkpoints/0000000002", "checkpoints/0000000005", "pool/0000000001"];
    for name in names.into_iter().chain(["checkpoints/1"]) {
        fs::write(run.path().join(format!("{name}.safetensors")), name).unwrap();
    }
    state.model.version = 5;
    directory.save(&state, 2).unwrap();
    directory.remove_from_pool(1).unwrap();
    let read = |name: String| fs::read_to_string(run.path().join(name)).unwrap();
    assert_eq!(names.map(|name| read(format!("{name}.kept-1.safetensors"))), names);
    assert_eq!(read("checkpoints/1.safetensors".into()), "checkpoints/1");
    assert_eq!(
        fs::read_dir(run.path().join(CHECKPOINTS)).unwrap().count(),
        5,
        "3 was ours to delete"
    );
}

#[test]
fn a_log_loses_only_our_own_lines() {
    let (with_run, without) = (saved_run(), tempfile::tempdir().unwrap());
    let log = "{\"update\":4}\n{\"update\":5}\nmy note\n";
    for (run, left) in [(with_run, "{\"update\":4}\n"), (without, "")] {
        fs::write(run.path().join(log::UPDATES), log).unwrap();
        resume(run.path()).unwrap();
        let read = |name| fs::read_to_string(run.path().join(name)).unwrap_or_default();
        assert_eq!([log::UPDATES, "metrics.kept-1.jsonl"].map(read), [left, log]);
    }
}

#[test]
fn a_model_file_that_a_kill_left_behind_its_checkpoint_is_ours() {
    let (run, mut state) = (tempfile::tempdir().unwrap(), state(0));
    let directory = RunDirectory::lock(run.path()).unwrap();
    directory.save(&state, 3).unwrap();
    train(&mut state);
    directory
        .folder
        .replace(&numbered(CHECKPOINTS, 1), &checkpoint::encode(&state).unwrap())
        .unwrap();
    drop(directory);
    let mut directory = RunDirectory::lock(run.path()).unwrap();
    let resumed = directory.resume_or_start(&Sts2, "mlp", 0, None).unwrap();
    directory.save(&resumed, 3).unwrap();
    assert_eq!(Model::load(run.path()).unwrap().version, 1);
    assert!(!run.path().join("model.kept-1.safetensors").exists());
}

#[test]
fn a_deleted_folder_whose_place_another_run_took_is_made_beside_it() {
    let parent = tempfile::tempdir().unwrap();
    let (path, ours, theirs) = (parent.path().join("a"), state(0), state(1));
    let directory = RunDirectory::lock(&path).unwrap();
    directory.keep_settings(CONFIG_FILE, "seed = 0").and(directory.save(&ours, 3)).unwrap();
    fs::remove_dir_all(&path).unwrap();
    RunDirectory::lock(&path).unwrap().save(&theirs, 3).unwrap();
    directory.save(&ours, 3).unwrap();
    let beside = parent.path().join("a.recovered-1");
    assert!(resume(&path).unwrap().model.fights_like(&theirs.model).unwrap());
    assert!(Model::load(&beside).unwrap().fights_like(&ours.model).unwrap());
    assert_eq!(fs::read_to_string(beside.join(CONFIG_FILE)).unwrap(), "seed = 0");
}
