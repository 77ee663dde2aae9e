//! The model in `models/` opens, and is as strong as the manual says.

use crate::support::*;

const MODEL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../models/sts2-silent.safetensors");

#[test]
fn it_wins_its_elite_fights_cheaply_and_never_stalls() {
    assert!(std::fs::metadata(MODEL).unwrap().len() < 5_000_000);
    let report = json(&format!("eval {MODEL} --suite elite --episodes 300"));
    assert!(
        report["win_rate"].as_f64() > Some(0.97) && report["mean_hp_lost"].as_f64() < Some(11.0)
    );
    assert_eq!(report["unfinished"], 0);
}

#[test]
fn its_picks_clear_the_act_more_often_than_random_picks_or_none() {
    let report = json(&format!("eval {MODEL} --draft --episodes 300"));
    let bound = |picker: &str, end: usize| report[picker]["win_rate_ci95"][end].as_f64().unwrap();
    assert!(bound("learned", 0) > bound("random", 1).max(bound("skip", 1)), "{report}");
}
