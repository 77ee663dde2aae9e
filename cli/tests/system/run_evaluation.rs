//! `eval`, `explain` and `record` with whole runs.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

const FIGHTER: &str = "eval silent-fights --suite run --episodes 6";

/// A run with an untrained `spire-run` model.
fn untrained(flags: &str) -> Run {
    let run = Run::new();
    succeeds(&format!("train --whole-runs --run {run} --steps 0 --http 127.0.0.1:0 {flags}"));
    run
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

#[test]
fn the_report_repeats_and_is_the_sum_of_its_log() {
    let folder = Run::new();
    let command = format!("{FIGHTER} --ascension 3 --log {folder}/runs.jsonl");
    let (report, log) = (json(&command), folder.read("runs.jsonl"));
    assert_eq!((&json(&command), &folder.read("runs.jsonl")), (&report, &log));
    assert_ne!(json(&format!("{FIGHTER} --ascension 3 --seed 1"))["causes"], report["causes"]);
    let stated = ["episodes", "suite", "ascension", "game_version", "scripted_choices"];
    assert_eq!(json!(stated.map(|key| &report[key])), json!([6, "run", 3, "v0.111.0", true]));

    let runs = folder.lines("runs.jsonl");
    for (run, seed) in runs.iter().zip(runs[0]["seed"].as_u64().unwrap()..) {
        assert_eq!((&run["seed"], &run["ascension"]), (&seed.into(), &3.into()));
        assert_eq!(
            (&run["floors"][0]["node"], &run["floors"][1]["room"]),
            (&"ancient".into(), &"monster".into())
        );
        for (floor, place) in list(&run["floors"]).iter().zip(1..) {
            assert_eq!(floor["floor"], place);
            assert!(["act", "hp", "gold", "gold_offered"].iter().all(|key| floor[key].is_u64()));
            assert!(floor["chosen"].is_array() && floor["room"] != "unknown", "{floor}");
        }
    }
    let mean = |of: &dyn Fn(&Value) -> usize| runs.iter().map(of).sum::<usize>() as f64 / 6.0;
    let floors_with = |run: &Value, test: &dyn Fn(&Value) -> bool| {
        list(&run["floors"]).iter().filter(|floor| test(floor)).count()
    };
    let chosen = |test: &dyn Fn(&Value) -> bool| {
        mean(&|run| {
            let floors = list(&run["floors"]).iter();
            floors.flat_map(|floor| list(&floor["chosen"])).filter(|it| test(it)).count()
        })
    };
    let choices = &report["choices"];
    for (stated, counted) in [
        (&report["win_rate"], mean(&|run| (run["won"] == true).into())),
        (&report["mean_floor"], mean(&|run| list(&run["floors"]).len())),
        (&report["reached_act"][0], 1.0),
        (&report["reached_act"][1], mean(&|run| floors_with(run, &|it| it["act"] == 2).min(1))),
        (&report["reached_act"][2], mean(&|run| floors_with(run, &|it| it["act"] == 3).min(1))),
        (&choices["elites"], mean(&|run| floors_with(run, &|it| it["room"] == "elite"))),
        (&choices["removals"], chosen(&|it| it["kind"] == "buy_removal")),
        (&choices["deck_size"], mean(&|run| list(&run["deck"]).len())),
    ] {
        assert!((number(stated) - counted).abs() < 1e-9, "{stated} is not {counted}: {report}");
    }
    for key in ["win_rate", "mean_floor"] {
        let interval = &report[format!("{key}_ci95")];
        assert!((number(&interval[0])..=number(&interval[1])).contains(&number(&report[key])));
    }
    for key in ["deaths", "causes"] {
        let lost: f64 = list(&report[key]).iter().map(|deaths| number(&deaths["share"])).sum();
        assert!((lost + number(&report["win_rate"]) - 1.0).abs() < 1e-9, "{report}");
    }
    for key in ["skip_share", "upgrade_share", "purchases", "potions_used"] {
        assert!(number(&choices[key]) > 0.0, "{key}: {report}");
    }
}

#[test]
fn a_logged_run_can_be_watched_with_every_relic_that_it_gained() {
    let folder = Run::new();
    succeeds(&format!("eval silent-run --episodes 3 --seed 5 --log {folder}/log"));
    let run = folder.lines("log").pop().unwrap();
    assert_eq!(run["episode"], 2);
    let story = succeeds("play silent-run --search 0 --seed 5 --skip 2");
    let told: Vec<_> = story.split("Floor ").skip(1).collect();
    assert_eq!(told.len(), list(&run["floors"]).len());
    for (told, floor) in told.iter().zip(list(&run["floors"])) {
        assert!(told.contains(&format!("{}/{} HP", floor["hp"], floor["max_hp"])), "{told}");
        if floor["room"] == "elite" && floor["hp"] != 0 {
            assert!(told.contains("Gain ") && !list(&floor["relics_gained"]).is_empty(), "{told}");
        }
    }
    assert!(story.contains("Elite, beat"), "{story}");
}

#[test]
fn two_players_are_compared_on_wins_and_floors() {
    let command = format!("{FIGHTER} --versus random");
    let report = json(&command);
    let gained = number(&report["mean_floor"]) - number(&report["versus"]["mean_floor"]);
    assert!((number(&report["difference"]["mean_floor"]) - gained).abs() < 1e-9);
    assert!(number(&report["difference"]["mean_floor_ci95"][0]) > 0.0, "{report}");
    assert_eq!(
        (&report["ascension"], &report["versus"]["scripted_choices"]),
        (&0.into(), &false.into())
    );
    let text = succeeds(&command);
    for shown in ["v0.111.0", "docs/run-simulator.md", "only fights", "mean floor", "  floors "] {
        assert!(text.contains(shown), "no {shown} in {text}");
    }
    assert!(!text.contains("HP lost") && !text.contains("stage"), "{text}");
}

#[test]
fn greedy_and_search_play_runs() {
    let greedy = json("eval greedy --suite run --episodes 1");
    assert!(number(&greedy["mean_floor"]) > 8.0 && greedy["mean_floor_ci95"].is_null());
    let folder = Run::new();
    let log = |search: u32| {
        let flags = format!("--episodes 1 --search {search} --log {folder}/log");
        assert_eq!(json(&format!("eval silent-fights --suite run {flags}"))["search"], search);
        folder.read("log")
    };
    assert_ne!(log(0), log(16));
}

#[test]
fn a_model_of_whole_runs_plays_them_unless_a_flag_chooses_fights() {
    let (run, elsewhere) = (untrained("--ascension 7"), Run::new());
    let file = elsewhere.write("model.bin", fs::read(run.path("model.safetensors")).unwrap());
    let played = |player: &str| {
        let report = json(&format!("eval {player} --episodes 2"));
        json!([report["ascension"], report["stage"], report["scripted_choices"]])
    };
    assert_eq!(played(&format!("{run}")), json!([7, null, false]));
    assert_eq!(played(&format!("random --versus {run}")), json!([7, null, false]));
    assert_eq!(played(&format!("{run} --ascension 2")), json!([2, null, false]));
    assert_eq!(played(&format!("{run} --suite run")), json!([0, null, false]));
    assert_eq!(played(&file), json!([0, null, false]));
    assert_eq!(played(&format!("{run} --stage 3")), json!([null, 3, null]));
    assert_eq!(played(&format!("{file} --suite elite")), json!([null, 12, null]));
}

#[test]
fn flags_that_do_nothing_are_named_and_those_that_conflict_are_refused() {
    let log = log_of("eval random --suite run --episodes 1 --stage 99 --act 2 --curriculum none");
    for flag in ["--stage", "--act", "--curriculum"] {
        assert!(log.contains(&format!("{flag} does nothing: a whole run")), "{log}");
    }
    let folder = Run::new();
    let log = log_of(&format!("eval random --episodes 1 --ascension 4 --log {folder}/log"));
    assert!(
        log.contains("--ascension does nothing") && log.contains("--log does nothing"),
        "{log}"
    );
    assert!(!folder.path("log").exists());
    fails("eval random --suite run --ascension 11", "--ascension");
    fails("eval random --suite run --draft", "only one of");
    fails("eval dominion --suite run", "dominion has no --suite");
    fails(&format!("record random --suite run --out {folder}/out"), "--suite run --log FILE");
    let run = untrained("");
    fails(&format!("record {run} --out {folder}/out"), "--suite run --log FILE");
}

#[test]
fn a_log_replaces_only_an_earlier_log() {
    let (run, folder) = (untrained(""), Run::new());
    let model = fs::read(run.path("model.safetensors")).unwrap();
    let copy = folder.write("copy", &model);
    std::os::unix::fs::symlink(run.path("checkpoints"), folder.path("link")).unwrap();
    // So many that the test would never end, were they played first.
    let refuses = |log: String, cause| {
        fails(&format!("eval greedy --suite run --episodes 1e6 --log {log}"), cause);
    };
    for own in ["model.safetensors", "best.safetensors", "metrics.jsonl", "curriculum.toml"] {
        refuses(format!("{run}/{own}"), "its own files");
    }
    refuses(format!("{folder}/link/new"), "its own files");
    refuses(copy.clone(), "no log of runs");
    refuses(format!("{folder}/no/such"), "cannot write the log");
    refuses(format!("{folder}"), "cannot write the log");
    assert!(
        fs::read(copy).unwrap() == model
            && fs::read(run.path("model.safetensors")).unwrap() == model
    );
    for episodes in [3, 2] {
        succeeds(&format!("eval random --suite run --episodes {episodes} --log {run}/runs.jsonl"));
        assert_eq!(run.lines("runs.jsonl").len(), episodes);
    }
}

#[test]
fn a_screen_is_explained_by_a_model_of_whole_runs_alone() {
    let run = untrained("--from silent-run");
    let mut screen = json!({
        "type": "screen", "kind": "card_reward",
        "run": {"act": 1, "floor": 2, "hp": 60, "max_hp": 70, "deck": ["STRIKE_SILENT"]},
        "options": [
            {"kind": "take_card", "id": "MADE_UP"},
            {"kind": "take_card", "id": "CARD.Footwork"},
            {"kind": "skip"},
        ],
    });
    let file = run.write("screen.json", screen.to_string());
    let report = json(&format!("explain {run} {file}"));
    let moves = list(&report["moves"]);
    assert!((moves.iter().map(|it| number(&it["probability"])).sum::<f64>() - 1.0).abs() < 1e-5);
    let best = report["action"]["indices"][0].as_u64().unwrap() as usize;
    assert_eq!(moves[0]["text"], ["", "Take Footwork", "Skip"][best]);
    assert_eq!(report["legal"], json!([1, 2]));
    assert!(list(&report["unknown_ids"]).contains(&"MADE_UP".into()), "{report}");
    assert!(succeeds(&format!("explain {run} {file}")).starts_with("Card reward. Act 1, floor 2"));
    fails(&format!("explain silent-fights {file}"), "needs a spire-run model");
    for (options, cause) in
        [(json!([]), "at least one"), (json!([{"kind": "rest"}]), "options[0].id")]
    {
        screen["options"] = options;
        fails(&format!("explain {run} {}", run.write("bad.json", screen.to_string())), cause);
    }
}

#[test]
fn a_mods_screen_between_fights_is_explained_as_play_would_take_it() {
    let state = json!({
        "state_type": "rest_site", "run": {"act": 1, "floor": 16}, "player": {"hp": 9, "max_hp": 70},
        "rest_site": {"options": [{"index": 0, "id": "SMITH"}, {"index": 1, "id": "HEAL"}]},
    });
    let folder = Run::new();
    let file = folder.write("rest.json", state.to_string());
    let report = json(&format!("explain silent-run {file} --format sts2mcp"));
    assert_eq!((&report["moves"][0]["text"], &report["legal"]), (&"Rest".into(), &json!([0, 1])));
    fails(&format!("explain silent {file} --format sts2mcp"), "not a fight");
}
