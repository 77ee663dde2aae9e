//! Every format version stays readable. The fixtures' weights follow a short repeating pattern,
//! so that they compress to almost nothing.

use std::fs::{self, File};
use std::path::Path;

use flate2::read::GzDecoder;
use safetensors::SafeTensors;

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
    let expected: serde_json::Value =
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

#[test]
fn a_format_1_run_of_each_two_player_network_plays_as_it_did_and_resumes() {
    for net in ["scorer", "transformer", "attention"] {
        let fixture =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1").join(net);
        let run = Run::new();
        fs::create_dir(run.path("pool")).unwrap();
        for name in ["config.toml", "metrics.jsonl"] {
            fs::copy(fixture.join(name), run.path(name)).unwrap();
        }
        for name in ["model.safetensors", "pool/0000000002.safetensors"] {
            unpack(&fixture.join("model.safetensors.gz"), &run.path(name));
        }
        fs::create_dir(run.path("checkpoints")).unwrap();
        unpack(
            &fixture.join("checkpoint.safetensors.gz"),
            &run.path("checkpoints/0000000002.safetensors"),
        );

        // The values of a game's first positions, as the release that wrote the files gave them.
        let expected: Vec<f32> =
            serde_json::from_slice(&fs::read(fixture.join("values.json")).unwrap()).unwrap();
        succeeds(&format!("record {run} --episodes 1 --out {run}/played"));
        let played = fs::read(run.path("played")).unwrap();
        let values = floats(&SafeTensors::deserialize(&played).unwrap(), "values");
        assert!(expected.iter().enumerate().all(|(at, x)| (x - values[at]).abs() < 1e-4), "{net}");

        let old = run.updates();
        let log =
            Process::start(&format!("train --run {run} --steps 10 --http 127.0.0.1:0")).exit(true);
        assert!(log.contains("at update 2") && !log.contains("WARN"), "{log}");
        assert!(run.updates()[..2] == old && run.path("pool/0000000002.safetensors").exists());
    }
}
