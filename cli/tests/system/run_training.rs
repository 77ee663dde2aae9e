//! `train` and `learner` with `--whole-runs`.

use serde_json::Value;

use crate::support::*;

const SMALL: &str = "--whole-runs --batch-steps 512 --minibatch-steps 128";

fn train(run: &Run, flags: &str) -> String {
    log_of(&format!("train --run {run} --http 127.0.0.1:0 {flags}"))
}

fn mean_floor(player: impl std::fmt::Display) -> f64 {
    json(&format!("eval {player} --suite run --episodes 40"))["mean_floor"].as_f64().unwrap()
}

#[test]
fn a_run_says_how_far_its_runs_get_and_resumes_as_whole_runs() {
    let run = Run::new();
    let said = train(&run, &format!("{SMALL} --ascension 4 --steps 3000"));
    for shown in ["runs won", "| floor ", "mean floor"] {
        assert!(said.contains(shown), "no {shown} in {said}");
    }
    assert!(!said.contains("stage") && !said.contains("HP lost"), "{said}");
    let before = run.updates().len();
    train(&run, "--steps 3000");
    let last = run.updates().split_off(before).pop().unwrap();
    let runs = &last["whole_runs"];
    assert_eq!(Vec::from_iter(runs["ascensions"].as_object().unwrap().keys()), ["4"]);
    let died: f64 = runs["deaths"].as_object().unwrap().values().filter_map(Value::as_f64).sum();
    assert!((died + runs["win_rate"].as_f64().unwrap() - 1.0).abs() < 0.01, "{runs}");
    assert!(run.lines("evaluations.jsonl")[0]["best"]["mean_floor"].as_f64() > Some(1.0));
    assert!(log_of(&format!("play {run} --search 0")).contains("whole runs at ascension 4"));
}

#[test]
fn imitating_the_script_gets_much_further_than_untrained_choices() {
    let (fresh, taught) = (Run::new(), Run::new());
    train(&fresh, "--whole-runs --from silent-fights --steps 0");
    let flags = "--from silent-fights --imitate greedy --epochs 4 --eval-share 0 --steps 12000";
    train(&taught, &format!("{SMALL} --learning-rate 2e-3 {flags}"));
    assert!(mean_floor(&taught) > mean_floor(&fresh) + 5.0);
}

/// The sum of a counter over its labels.
fn total(page: &str, name: &str, label: &str) -> f64 {
    let series = page.lines().filter(|line| line.starts_with(name) && line.contains(label));
    series.map(|line| line.rsplit(' ').next().unwrap().parse::<f64>().unwrap()).sum()
}

/// A learner that has counted some runs, and has no more to come.
fn after_some_runs(run: &Run) -> Learner {
    let learner =
        Learner::start(run, &format!("{SMALL} --from silent-run --supervised --steps 9000"));
    let actor = Process::start(&format!("actor --learner {} --games 2", learner.grpc));
    learner.wait_until("deckhand_finished", 1);
    drop(actor);
    learner
}

#[test]
fn prometheus_counts_each_run_once_and_has_all_that_grafana_asks_for() {
    let run = Run::new();
    let learner = after_some_runs(&run);
    let (page, status) = (get(&learner.http, "/metrics"), learner.status());
    let recent = &status["progress"]["latest"]["whole_runs"];
    let runs = total(&page, "deckhand_runs_total{", "");
    assert!(runs > 9.0 && recent["runs"].as_f64() == Some(runs), "{runs} and {recent}");
    assert_eq!(total(&page, "deckhand_episodes_total{", ""), runs);
    let floor = total(&page, "deckhand_run_floors_total{", "") / runs;
    assert!((floor - recent["mean_floor"].as_f64().unwrap()).abs() < 1e-3);
    let lost = total(&page, "deckhand_runs_total{", "loss");
    for name in ["deckhand_run_deaths_total{", "deckhand_run_death_causes_total{"] {
        assert!(lost > 0.0 && total(&page, name, "") == lost, "{name} in {page}");
    }
    assert_eq!(total(&page, "deckhand_dropped_total{", "invalid"), 0.0);

    let grafana = include_str!("../../../deploy/grafana/dashboards/deckhand.json");
    let words = grafana.split(|c: char| !c.is_alphanumeric() && c != '_');
    let asked: Vec<_> = words.filter(|word| word.starts_with("deckhand_run")).collect();
    assert!(asked.len() >= 4 && asked.iter().all(|name| page.contains(&format!("\n{name}{{"))));
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_the_page_shows_floors_wins_by_ascension_and_deaths() {
    let run = Run::new();
    let page = rendered(&after_some_runs(&run).http, 1000);
    for shown in [
        "whole runs",
        "Mean floor<b>",
        "at ascension 0<b>",
        "<th>Ascension</th><th>0</th>",
        "Died: ",
    ] {
        assert!(page.contains(shown), "no {shown} in {page}");
    }
    assert!(["NaN", "undefined", "stage 16"].iter().all(|it| !page.contains(it)), "{page}");
}

#[test]
fn a_network_that_only_fights_is_refused_by_name() {
    let run = Run::new();
    fails(&format!("train --run {run} --whole-runs --net pair"), "needs --net spire-run");
    fails(&format!("train --run {run} --whole-runs --from silent"), "start from silent-fights");
}

#[test]
fn flags_that_would_leave_a_tower_untrained_are_refused() {
    let run = Run::new();
    for (flags, remedy) in [
        ("--whole-runs --imitate greedy", "add --from silent-fights"),
        ("--whole-runs --fight-share 0", "add --from silent-fights"),
        ("--net spire-run --stage 12 --from silent-fights", "use --whole-runs"),
    ] {
        fails(&format!("train --run {run} {flags}"), remedy);
    }
}

#[test]
fn whole_runs_take_the_weights_of_a_run_of_fights_and_not_its_settings() {
    let (fights, whole, again, staged) = (Run::new(), Run::new(), Run::new(), Run::new());
    let setting = |run: &Run, key: &str| {
        let text = std::fs::read_to_string(format!("{run}/config.toml")).unwrap();
        text.parse::<toml::Table>().unwrap().get(key).map(ToString::to_string)
    };
    train(&fights, "--net spire --max-episode-steps 60 --steps 0");
    train(&whole, &format!("--whole-runs --from {fights} --ascension 3 --steps 0"));
    assert_eq!(setting(&whole, "gamma").unwrap(), "0.999");
    assert_eq!(setting(&whole, "max_episode_steps").unwrap(), "500");

    train(&again, &format!("--from {whole} --steps 0"));
    assert_eq!(setting(&again, "whole_runs").unwrap(), "true");
    assert_eq!(setting(&again, "ascension"), None);
    train(&staged, &format!("--from {whole} --stage 12 --steps 0"));
    assert_eq!(setting(&staged, "whole_runs").unwrap(), "false");
}

#[test]
fn a_run_scores_itself_as_eval_would() {
    let run = Run::new();
    train(
        &run,
        &format!("{SMALL} --from silent-run --steps 600 --eval-episodes 8 --eval-share 0.5"),
    );
    let own = run.lines("evaluations.jsonl").pop().unwrap();
    let report = json(&format!("eval {run}/best.safetensors --seed 1000003 --episodes 8"));
    assert_eq!(report["ascension"], 0);
    assert_eq!(own["best"]["mean_floor"], report["mean_floor"]);
    assert_eq!(own["best"]["win_rate"], report["win_rate"]);
}
