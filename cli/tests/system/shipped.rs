//! The models in `models/` open, and are as strong as the manual says.

use crate::support::*;

#[test]
fn the_silent_wins_its_elite_fights_cheaply_and_never_stalls() {
    let model = shipped("sts2-silent");
    assert!(std::fs::metadata(&model).unwrap().len() < 5_000_000);
    let report = json(&format!("eval {model} --suite elite --episodes 300"));
    assert!(
        report["win_rate"].as_f64() > Some(0.97) && report["mean_hp_lost"].as_f64() < Some(11.0)
    );
    assert_eq!(report["unfinished"], 0);
}

#[test]
fn the_agent_for_every_act_wins_the_elite_fights_of_each() {
    for act in 1..=3 {
        let report = json(&format!("eval silent-fights --suite elite --act {act} --episodes 200"));
        let (wins, lost) = (report["win_rate"].as_f64(), report["mean_hp_lost"].as_f64());
        assert!(wins > Some(0.93) && lost < Some(24.0) && report["unfinished"] == 0, "{report}");
    }
}

#[test]
fn the_agent_for_whole_runs_wins_and_makes_every_kind_of_choice() {
    assert!(std::fs::metadata(shipped("sts2-silent-run")).unwrap().len() < 10_000_000);
    let report = json("eval silent-run --episodes 100");
    assert!(report["win_rate"].as_f64() > Some(0.5) && report["unfinished"] == 0, "{report}");
    let choices = report["choices"].as_object().unwrap();
    assert!(choices.values().all(|figure| figure.as_f64() > Some(0.02)), "{report}");
    let hardest = json("eval silent-run --ascension 10 --episodes 100");
    assert!(hardest["reached_act"][1].as_f64() > Some(0.6), "{hardest}");
}

#[test]
fn the_silents_picks_clear_the_act_more_often_than_random_picks_or_none() {
    let report = json(&format!("eval {} --draft --episodes 300", shipped("sts2-silent")));
    let bound = |picker: &str, end: usize| report[picker]["win_rate_ci95"][end].as_f64().unwrap();
    assert!(bound("learned", 0) > bound("random", 1).max(bound("skip", 1)), "{report}");
}

#[test]
fn the_two_player_agents_meet_their_targets() {
    for (game, opponent, target) in [
        ("beasty-bar", "heuristic", 0.768),
        ("beasty-bar", "outcome", 0.66),
        ("dominion", "bmu", 0.7),
        ("dominion", "smithy-opt", 0.5),
        ("dominion", "village-smithy", 0.5),
        ("dominion", "sentry", 0.5),
        ("dominion", "gardens", 0.5),
        ("dominion", "lab-chapel", 0.45),
    ] {
        assert!(std::fs::metadata(shipped(game)).unwrap().len() < 6_000_000);
        let report = json(&format!("eval {} --opponent {opponent} --episodes 1000", shipped(game)));
        assert!(
            report["win_rate"].as_f64() > Some(target) && report["unfinished"] == 0,
            "{report}"
        );
    }
}

#[test]
fn the_agents_are_built_in_and_a_file_of_that_name_wins() {
    let here = Run::new();
    let eval = |player: &str| {
        let output = deckhand(&format!("eval {player} --episodes 4 --json"))
            .current_dir(here.path(""))
            .output();
        serde_json::from_slice::<serde_json::Value>(&output.unwrap().stdout).unwrap()
    };
    for (name, file) in
        [("silent", "sts2-silent"), ("beasty-bar", "beasty-bar"), ("dominion", "dominion")]
    {
        assert_eq!(eval(name), eval(&shipped(file)));
    }
    std::fs::create_dir(here.path("dominion")).unwrap();
    std::fs::copy(shipped("beasty-bar"), here.path("silent")).unwrap();
    assert_eq!([&eval("dominion")["game"], &eval("silent")["game"]], ["dominion", "beasty-bar"]);
    fails("play models/sts2-silent.safetensors", "the built-in agent is `silent`");
}
