//! Every format version stays readable. The weights of the larger fixtures follow a short repeating
//! pattern, so that they compress to almost nothing.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use flate2::read::GzDecoder;
use safetensors::SafeTensors;
use serde_json::{Value, json};

use crate::support::*;

fn unpack(from: &Path, to: &Path) {
    let mut packed = GzDecoder::new(File::open(from).unwrap());
    std::io::copy(&mut packed, &mut File::create(to).unwrap()).unwrap();
}

#[test]
fn a_format_1_run_opens_whole() {
    let (fixture, run) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1"), Run::new());
    fs::create_dir(run.path("checkpoints")).unwrap();
    for name in ["config.toml", "metrics.jsonl"] {
        fs::copy(fixture.join(name), run.path(name)).unwrap();
    }
    for name in ["model.safetensors", "checkpoints/0000000002.safetensors"] {
        unpack(&fixture.join(format!("{name}.gz")), &run.path(name));
    }

    // Computed from the file with NumPy, independently of this code.
    let expected: Value =
        serde_json::from_slice(&fs::read(fixture.join("outputs.json")).unwrap()).unwrap();
    let report = json(&format!("explain {run} {}", fixture.join("decision.json").display()));
    for key in ["logits", "discard_scores"] {
        for (got, expected) in
            report[key].as_array().unwrap().iter().zip(expected[key].as_array().unwrap())
        {
            assert!((got.as_f64().unwrap() - expected.as_f64().unwrap()).abs() < 1e-3, "{key}");
        }
    }

    let old = run.updates();
    let log =
        Process::start(&format!("train --run {run} --steps 100 --http 127.0.0.1:0")).exit(true);
    assert!(log.contains("at update 2") && !log.contains("WARN"), "{log}");
    let new = run.updates();
    assert_eq!((&new[..2], &new[2]["update"]), (&old[..], &3.into()));
    assert!(new[2]["steps"].as_u64() > old[1]["steps"].as_u64());
}

/// The fixture's folder, and a copy of its run, which has had two updates.
fn run_of(net: &str) -> (PathBuf, Run) {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1").join(net);
    let run = Run::new();
    for name in ["config.toml", "metrics.jsonl"] {
        fs::copy(fixture.join(name), run.path(name)).unwrap();
    }
    unpack(&fixture.join("model.safetensors.gz"), &run.path("model.safetensors"));
    fs::create_dir(run.path("checkpoints")).unwrap();
    let checkpoint = run.path("checkpoints/0000000002.safetensors");
    unpack(&fixture.join("checkpoint.safetensors.gz"), &checkpoint);
    (fixture, run)
}

fn read<T: serde::de::DeserializeOwned>(file: PathBuf) -> T {
    serde_json::from_slice(&fs::read(file).unwrap()).unwrap()
}

fn assert_resumes(run: &Run, flags: &str) {
    let old = run.updates();
    let log = log_of(&format!("train --run {run} --http 127.0.0.1:0 {flags}"));
    assert!(log.contains("at update 2") && !log.contains("WARN"), "{log}");
    assert!(run.updates()[..2] == old);
}

#[test]
fn a_format_1_run_of_each_two_player_network_plays_as_it_did_and_resumes() {
    for net in ["scorer", "transformer", "pointer-transformer", "attention"] {
        let (fixture, run) = run_of(net);
        fs::create_dir(run.path("pool")).unwrap();
        fs::copy(run.path("model.safetensors"), run.path("pool/0000000002.safetensors")).unwrap();

        // The values of a game's first positions, as the release that wrote the files gave them.
        let expected: Vec<f32> = read(fixture.join("values.json"));
        succeeds(&format!("record {run} --episodes 1 --out {run}/played"));
        let played = fs::read(run.path("played")).unwrap();
        let values = floats(&SafeTensors::deserialize(&played).unwrap(), "values");
        assert!(expected.iter().enumerate().all(|(at, x)| (x - values[at]).abs() < 1e-4), "{net}");

        assert_resumes(&run, "--steps 10");
        assert!(run.path("pool/0000000002.safetensors").exists());
    }
}

#[test]
fn a_format_1_run_of_each_spire_network_scores_as_it_did_and_resumes() {
    for net in ["spire", "spire-run"] {
        let (fixture, run) = run_of(net);
        for expected in read::<Vec<Value>>(fixture.join("outputs.json")) {
            let state = fixture.join(expected["state"].as_str().unwrap());
            let report = json(&format!("explain {run} {}", state.display()));
            let [got, expected] = [report, expected].map(|outputs| {
                let all = outputs["logits"].as_array().unwrap().iter().chain([&outputs["value"]]);
                all.map(|x| x.as_f64().unwrap()).filter(|&x| x > -1e8).collect::<Vec<_>>()
            });
            assert_eq!(got.len(), expected.len());
            assert!(got.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4), "{net}: {got:?}");
        }
        assert_resumes(&run, "--steps 10");
    }
}

#[test]
fn a_format_1_run_of_a_custom_game_plays_as_it_did_and_resumes() {
    let (fixture, run) = run_of("towers");
    let spaces = json!({"first_action": 0, "observation": {"type": "box", "shape": [4]}});
    let server = Process::start(&format!("play {run} --source listen:127.0.0.1:0"));
    let hello = json!({"features": 4, "actions": 2, "spaces": spaces});
    let mut game = CustomGame::join(&server.word_after("games on "), hello).0;
    for case in read::<Vec<Value>>(fixture.join("answers.json")) {
        let observation = serde_json::from_value(case["observation"].clone()).unwrap();
        let record =
            Record { table: 0, seat: 0, kind: 0, reward: 0.0, observation, mask: vec![1, 1] };
        assert_eq!(game.ask(&[record]).unwrap()[0], case["action"]);
    }
    assert_resumes(&run, "--steps 0 --game-socket 127.0.0.1:0");
}
