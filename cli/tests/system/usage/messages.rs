//! Messages and exits say what happened.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use super::*;

#[test]
fn ctrl_c_is_answered_at_once_and_a_second_leaves_the_update() {
    let run = Run::new();
    let endless =
        "--net transformer --epochs 100 --target-kl 1000 --batch-steps 100000 --batch-seconds 1e6";
    let process = Process::start(&train(&format!("--run {run} {endless}")));
    let http = process.word_after("HTTP on http://");
    wait_for("a part batch", || (metric(&http, "deckhand_steps_total") > 3000.0).then_some(()));
    process.signal("INT");
    process.word_after("saving");
    process.signal("INT");
    has(&process.exit(true), &["after 0 updates"]);
}

#[test]
fn dealing_stops_when_the_reader_leaves() {
    let mut child = deckhand("curriculum --deal 1e12").stdout(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(wait_for("an exit", || child.try_wait().unwrap()).success());
}

#[test]
fn a_peer_of_the_wrong_kind_is_named() {
    let (run, other) = (Run::new(), Run::new());
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let (cert, key) =
        (run.write("c", made.cert.pem()), run.write("k", made.signing_key.serialize_pem()));
    let (secure, plain) = (
        Learner::start(&run, &format!("--tls-cert {cert} --tls-key {key}")),
        Learner::start(&other, ""),
    );
    for (address, cause) in [
        (format!("http://{}", secure.grpc), "TLS"),
        (format!("https://{} --tls-ca {cert}", plain.grpc), "TLS"),
        (format!("http://{}", plain.http), "--listen"),
    ] {
        Process::start(&format!("actor --games 1 --learner {address}")).word_after(cause);
    }
    fails(&format!("sim --connect {} --patience 1", plain.grpc), "gRPC");
}

#[test]
fn explain_says_what_it_left_out() {
    let scratch = Run::new();
    let actions = json!([{"type": "end_turn"}, {"type": "play", "card_idx": 11}, {"type": "Play", "card_idx": 0}]);
    let mut state = state(50, &["DEFEND_SILENT"; 12]);
    state["relic"] = json!(["PEN_NIB"]);
    let file =
        scratch.write("s.json", json!({"state": state, "legal_actions": actions}).to_string());
    let command = format!("explain silent {file}");
    has(&succeeds(&command), &["past the first 10 cards", "2 of the legal actions"]);
    has(&log_of(&command), &["of type `Play`", "`relic` in state is no field"]);
}

#[test]
fn a_wrong_key_gets_advice_that_fits() {
    let scratch = Run::new();
    for (line, advice) in [
        ("token = 'sesame'", "--token-file"),
        ("lr = 0.1", "`learning_rate`"),
        ("[train]\nseed = 1", "keys are flat"),
        ("colour = 1", "the flags that --help lists"),
        ("run = \"C:\\temp\"", "single quotes"),
        ("seed = 1\nSeed = 2", "set twice"),
        ("device = 'gpu'", "auto, cpu, cuda"),
    ] {
        let log = Process::start(&train(&format!("--config {}", scratch.write("a.toml", line))))
            .exit(false);
        assert!(log.contains(advice) && !log.contains("sesame"), "{log}");
    }
}

#[test]
fn a_draft_with_no_cards_is_refused_before_a_run_is_made() {
    let scratch = Run::new();
    let flags = format!(
        "--draft --from silent --run {scratch}/r --curriculum {}",
        scratch.write("mine.toml", CURRICULUM)
    );
    fails(&train(&flags), "no cards to draft");
    assert!(!scratch.path("r").exists());
}
