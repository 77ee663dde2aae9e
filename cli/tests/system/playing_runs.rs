//! `play` of a whole simulated run.

use crate::support::*;

#[test]
fn a_run_is_told_floor_by_floor_and_is_the_one_that_eval_deals() {
    for (model, flag) in [("silent-run", ""), ("silent-fights", "--whole-runs")] {
        let told = succeeds(&format!("play {model} {flag} --seed 4 --ascension 10 --search 0"));
        let report =
            json(&format!("eval {model} --suite run --seed 4 --ascension 10 --episodes 1"));
        let ending =
            if report["win_rate"] == 1.0 { "The run is won." } else { "The run is lost on floor" };
        assert!(told.starts_with("Floor  1: Neow.") && told.contains(ending), "{told}");
        assert!(told.contains(", beat ") && told.contains("Ascender's Bane"), "{told}");
        assert!(!told.contains('_') && !told.contains("on turn"), "{told}");
        let floors = told.lines().filter(|line| line.starts_with("Floor"));
        assert_eq!(Some(floors.count() as f64), report["mean_floor"].as_f64());
    }
}

#[test]
fn advice_ranks_every_choice_of_a_run_and_a_stage_is_still_one_fight() {
    let told = succeeds("play silent-run --advise --seed 4 --ascension 10 --search 0");
    for ranked in ["Neow. Act 1, floor 1: ", "Map. Act 1", "%  Skip", "%  play Strike at "] {
        assert!(told.contains(ranked), "no {ranked}");
    }
    assert!(!told.contains("_SILENT"));
    let fight = succeeds("play silent-run --stage 0 --search 0");
    assert!(fight.starts_with("Turn 1") && !fight.contains("Floor"), "{fight}");
}
