//! The token and TLS.

use crate::support::*;

#[test]
fn only_actors_with_the_token_may_join_and_it_is_never_logged() {
    let (run, scratch) = (Run::new(), Run::new());
    let file = scratch.write("token", "\u{feff}open-sesame\r\n");
    let learner = Learner::start(&run, &format!("--token-file {file}"));
    let actor = |token: &str| {
        let mut command = deckhand(&format!("actor --learner {} --games 1", learner.grpc));
        Process::spawn(command.env("DECKHAND_TOKEN", token).env("RUST_LOG", "debug"))
    };
    let mut logs = String::new();
    for wrong in ["", "open-sesamE", "open-sesame-and-more"] {
        let log = actor(wrong).exit(false);
        assert!(log.contains("the token is wrong or missing"), "{log}");
        logs += &log;
    }
    assert_eq!(learner.metric("deckhand_actors{status=\"online\"}"), 0.0);
    let member = actor("open-sesame");
    learner.wait_until("deckhand_steps_total", 1);
    logs += &(member.stop() + &get(&learner.http, "/status.json") + &learner.process.stop());
    logs += &std::fs::read_to_string(run.path("config.toml")).unwrap();
    assert!(!logs.contains("sesam"), "{logs}");
}

#[test]
fn listening_beyond_loopback_needs_a_token_or_a_flag() {
    let run = Run::new();
    let learner = format!("learner --run {run} --listen 0.0.0.0:0 --http 127.0.0.1:0 --steps 0");
    fails(&learner, "--allow-unauthenticated");
    fails(&format!("{learner} --token-file {}", run.write("empty", "\n")), "is unfit");
    fails("actor --source listen:0.0.0.0:0", "--allow-unauthenticated");
    succeeds(&format!("{learner} --allow-unauthenticated"));
    succeeds(&format!("{learner} --token-file {}", run.write("token", "secret")));
}

#[test]
fn tls_carries_training_and_refuses_a_stranger() {
    let (run, scratch) = (Run::new(), Run::new());
    let [(cert, key), (other_cert, other_key)] = ["ours", "other"].map(|name| {
        let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        let key = scratch.write(&format!("{name}.key"), made.signing_key.serialize_pem());
        (scratch.write(&format!("{name}.pem"), made.cert.pem()), key)
    });
    let mismatched = format!("--tls-cert {cert} --tls-key {other_key}");
    fails(&format!("learner --run {run} --listen 127.0.0.1:0 {mismatched}"), "--tls-key");

    let learner = Learner::start(&run, &format!("--tls-cert {cert} --tls-key {key}"));
    let actor = format!("actor --games 1 --learner https://{}", learner.grpc);
    fails(&actor, "--tls-ca");
    Process::start(&format!("{actor} --tls-ca {other_cert}")).word_after("certificate");
    Process::start(&actor.replace("https", "http")).word_after("trying again");
    assert_eq!(learner.metric("deckhand_steps_total"), 0.0);
    let _member = Process::start(&format!("{actor} --tls-ca {cert}"));
    learner.wait_until("deckhand_updates_total", 1);
}
