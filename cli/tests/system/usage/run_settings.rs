//! A run's own settings follow it.

use serde_json::json;

use super::*;

fn on_own_curriculum() -> Run {
    let (run, scratch) = (Run::new(), Run::new());
    log_of(&train(&format!(
        "--run {run} --steps 200 --curriculum {}",
        scratch.write("mine.toml", CURRICULUM)
    )));
    run
}

#[test]
fn commands_play_the_curriculum_of_the_run_and_say_so() {
    let (run, scratch) = (on_own_curriculum(), Run::new());
    for player in
        [format!("{run}"), format!("{run}/best.safetensors"), format!("greedy --versus {run}")]
    {
        let report = json(&format!("eval {player} --episodes 5"));
        assert_eq!((&report["stage"], &report["curriculum"]), (&json!(0), &json!("custom")));
        assert_eq!(report["encounters"]["NIBBITS_WEAK"]["episodes"], 5);
    }
    let own = format!("stage 0 of the curriculum {run}/curriculum.toml");
    has(&succeeds(&format!("eval {run} --episodes 1")), &[&own]);
    has(&succeeds(&format!("record {run} --episodes 1 --out {scratch}/x")), &[&own]);
    has(&succeeds(&format!("play {run}")), &["500/500 HP"]);
    let other = succeeds(&format!("eval {run} --episodes 1 --curriculum built-in"));
    has(&other, &["stage 12 of the built-in curriculum"]);
}

#[test]
fn the_stage_the_mix_and_the_kingdom_follow_too() {
    let pinned = Run::trained();
    assert_eq!(json(&format!("eval {pinned} --episodes 1"))["stage"], 0);
    has(
        &log_of(&format!("eval {pinned} --episodes 1 --suite elite")),
        &["are not used", "stage 12"],
    );

    let (mixed, dominion) = (Run::new(), Run::new());
    log_of(&learner(&format!("--run {mixed} --steps 0 --elite-fights 1 --hide-piles 1")));
    let report = json(&format!("eval {mixed} --episodes 20"));
    assert!(report["encounters"].as_object().unwrap().keys().all(|name| name.ends_with("ELITE")));
    assert_eq!((&report["elite_fights"], &report["hidden"]), (&json!(1.0), &json!(["piles"])));
    has(&log_of(&format!("eval {mixed} --episodes 1")), &["has climbed only to stage 0"]);

    log_of(&learner(&format!("--run {dominion} --steps 0 --kingdom first --eval-share 0")));
    assert_eq!(json(&format!("eval {dominion} --episodes 1"))["kingdom"], "first");
}

#[test]
fn a_run_from_a_run_inherits_what_is_played() {
    let (origin, run) = (on_own_curriculum(), Run::new());
    log_of(&train(&format!("--run {origin} --steps 0 --hide-relics 0.5")));
    let log = log_of(&train(&format!("--from {origin} --run {run} --steps 0")));
    has(&log, &["hide_relics = 0.5", &format!("the curriculum {origin}/curriculum.toml")]);
    assert_eq!(
        (run.read("curriculum.toml"), &run.config()["hide_relics"]),
        (CURRICULUM.into(), &0.5.into())
    );
}

#[test]
fn the_hint_resumes_a_learner_with_its_address_token_and_tls() {
    let scratch = Run::new();
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let (cert, key) =
        (scratch.write("c", made.cert.pem()), scratch.write("k", made.signing_key.serialize_pem()));
    let (token, address) = (scratch.write("t", "open-sesame"), steady_address(21_500));
    let config = scratch.write("tls.toml", format!("tls_cert = '{cert}'\ntls_key = '{key}'"));
    let mut command = deckhand(&format!(
        "learner --run {scratch}/r --listen {address} --http 127.0.0.1:0 --config {config}"
    ));
    let log =
        Learner::of(Process::spawn(command.env("DECKHAND_TOKEN_FILE", &token))).process.stop();

    let resumed = Learner::of(pasted(&hint(&log, "To resume:"), &scratch));
    let actor = format!("actor --games 1 --learner https://{address} --tls-ca {cert}");
    fails(&actor, "the token is wrong or missing");
    let _member = Process::start(&format!("{actor} --token-file {token}"));
    resumed.wait_until("deckhand_steps_total", 1);
    assert!(!(resumed.process.stop() + &scratch.read("r/access.toml")).contains("sesame"));
    has(
        &log_of(&learner(&format!("--run {scratch}/r --steps 0"))),
        &["had --token-file", "had --tls-cert"],
    );
}

#[test]
fn a_curriculum_that_cuts_the_stage_is_warned_of() {
    let (run, scratch) = (Run::new(), Run::new());
    log_of(&train(&format!("--run {run} --stage 12 --steps 100")));
    let log = log_of(&train(&format!(
        "--run {run} --steps 0 --curriculum {}",
        scratch.write("mine.toml", CURRICULUM)
    )));
    has(&log, &["WARN the run had reached stage 12"]);
}

#[test]
fn a_resume_keeps_the_scoreboard_and_self_play_is_never_the_win_rate() {
    let (run, alone) = (Run::new(), Run::new());
    let flags = "--game beasty-bar --batch-steps 1000 --eval-share 0";
    log_of(&train(&format!("--run {run} {flags} --steps 3000")));
    let before = run.updates().pop().unwrap();
    log_of(&train(&format!("--run {run} --steps 20")));
    let after = run.updates().pop().unwrap();
    let games = |update: &serde_json::Value| update["versus"]["outcome"]["games"].as_u64().unwrap();
    assert!(after["update"] != before["update"] && games(&after) >= games(&before), "{after}");

    log_of(&train(&format!("--run {alone} {flags} --steps 200 --opponents self")));
    assert!(alone.updates().pop().unwrap()["win_rate"].is_null());
}

#[test]
fn the_command_that_started_a_run_always_resumes_it() {
    let scratch = Run::new();
    std::fs::copy(shipped("sts2-silent"), scratch.path("m")).unwrap();
    let start = |flags: &str| {
        Process::spawn(deckhand(&train(&format!("--run f {flags}"))).current_dir(scratch.path("")))
    };
    for flags in
        ["--from m", "", "--from m", "--from ./m", "--from silent", &format!("--from {scratch}/m")]
    {
        start(&format!("--steps 50 {flags}")).exit(true);
    }
    std::fs::remove_file(scratch.path("m")).unwrap();
    start("--steps 0 --from ./m").exit(true);
    has(&start(&format!("--from {}", Run::trained())).exit(false), &["already holds a run"]);
}

#[test]
fn what_a_runs_curriculum_cannot_deal_comes_from_the_built_in_one() {
    let run = on_own_curriculum();
    for command in [
        format!("eval {run} --episodes 1 --stage 12"),
        format!("eval {run} --episodes 1 --draft"),
        format!("play {run} --stage 5"),
        learner(&format!("--from {run} --run {} --steps 0 --stage 5", Run::new())),
        learner(&format!("--from {run} --run {} --steps 0 --draft", Run::new())),
    ] {
        has(&log_of(&command), &["WARN the built-in curriculum is used"]);
    }
}

#[test]
fn every_file_of_a_run_brings_its_settings_or_says_that_it_does_not() {
    let (run, other) = (on_own_curriculum(), Run::new());
    succeeds(&format!("rollback {run} --to 0"));
    assert_eq!(json(&format!("eval {run}/rolled-back/1 --episodes 1"))["curriculum"], "custom");
    let mut inside = deckhand("eval 0000000000.safetensors --episodes 1");
    has(
        &Process::spawn(inside.current_dir(run.path("checkpoints"))).exit(true),
        &["curriculum.toml"],
    );

    other.write("config.toml", "stage = 5\nfrom = 'silent'");
    has(&log_of(&learner(&format!("--run {other} --steps 0"))), &["`stage` in", "`from` in"]);
    assert!(!other.config().contains_key("from"));
    let copy = learner(&format!("--config {run}/config.toml --run {} --steps 0", Run::new()));
    has(&log_of(&copy), &["pass it with --curriculum"]);
}
