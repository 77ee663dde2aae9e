//! Every format version stays readable. The fixtures' weights follow a short repeating pattern,
//! so that they compress to almost nothing.

use std::fs::{self, File};
use std::path::Path;

use flate2::read::GzDecoder;

use crate::support::*;

#[test]
fn a_format_1_run_opens_whole() {
    let (fixture, run) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1"), Run::new());
    fs::create_dir(run.path("checkpoints")).unwrap();
    for name in ["config.toml", "metrics.jsonl"] {
        fs::copy(fixture.join(name), run.path(name)).unwrap();
    }
    for name in ["model.safetensors", "checkpoints/0000000002.safetensors"] {
        let mut packed = GzDecoder::new(File::open(fixture.join(format!("{name}.gz"))).unwrap());
        std::io::copy(&mut packed, &mut File::create(run.path(name)).unwrap()).unwrap();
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
