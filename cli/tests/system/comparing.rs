//! `eval A --versus B`.

use crate::support::*;

#[test]
fn each_side_is_its_own_evaluation_and_pairing_narrows_the_interval() {
    let flags = "--episodes 60 --seed 4 --suite normal";
    let both = json(&format!("eval silent --versus greedy {flags}"));
    let [ours, theirs] = ["silent", "greedy"].map(|player| json(&format!("eval {player} {flags}")));
    assert_eq!(
        (&both["encounters"], &both["versus"]["encounters"]),
        (&ours["encounters"], &theirs["encounters"])
    );
    let [a, b, difference] = [&ours, &theirs, &both["difference"]].map(|report| {
        let bound = |end: usize| report["mean_hp_lost_ci95"][end].as_f64().unwrap();
        (report["mean_hp_lost"].as_f64().unwrap(), bound(1) - bound(0))
    });
    assert!((a.0 - b.0 - difference.0).abs() < 1e-9 && difference.1 < a.1.hypot(b.1), "{both}");
}

#[test]
fn the_verdict_is_in_words() {
    let same = succeeds("eval silent --versus silent --episodes 20");
    assert_eq!(same.matches("no clear difference").count(), 2, "{same}");
    assert!(succeeds("eval silent --versus random --episodes 50").ends_with("better\n"));
}

#[test]
fn two_players_of_a_duel_meet_the_same_opponent() {
    let report = json("eval random --versus beasty-bar --opponent heuristic --episodes 100");
    assert_eq!([&report["opponent"], &report["versus"]["opponent"]], ["heuristic"; 2]);
    let difference = &report["difference"];
    assert!(
        difference["win_rate_ci95"][1].as_f64() < Some(0.0)
            && difference["mean_margin"].as_f64() < Some(0.0)
    );
    fails("eval silent --versus dominion", "a model of the game dominion");
}
