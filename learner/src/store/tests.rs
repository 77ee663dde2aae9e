use std::fs;

use deckhand_common::sts2::Sts2;

use super::*;
use crate::ppo::Engine;
use crate::ppo::tests::{rollouts, state, values};
use crate::settings::Settings;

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
    assert_eq!(directory.checkpoints().unwrap().len(), 3);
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
    fs::write(run.path().join(CONFIG_FILE), "").unwrap();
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
        assert!(directory.log.bytes() <= 100_000);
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
    fs::write(run.path().join(log::FILE_NAME), &whole).unwrap();
    let mut directory = RunDirectory::lock(run.path()).unwrap();
    directory.bound_log(&Settings { max_log_megabytes: 0.01, ..Settings::default() }).unwrap();
    assert!(directory.log.bytes() < 10_000);
    assert_eq!(fs::read_to_string(run.path().join(log::UNTHINNED)).unwrap(), whole);
}
