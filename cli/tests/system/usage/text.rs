//! Text from files and arguments stays text.

use super::*;

const HOSTILE: &str = "X\u{1b}[2J\nFAKE\u{202e}";

#[track_caller]
fn is_plain(log: &str) {
    assert!(
        !log.contains(['\u{1b}', '\u{202e}', '\u{2028}']) && !log.contains("\nFAKE"),
        "{log:?}"
    );
    assert!(log.len() < 3000, "{} bytes", log.len());
}

#[test]
fn errors_about_files_are_short_and_escaped() {
    let (scratch, escaped) = (Run::new(), r"X\u001b[2J\nFAKE\u202e");
    for (flag, text) in [
        ("--curriculum", CURRICULUM.replace("NIBBITS_WEAK", escaped)),
        ("--curriculum", HOSTILE.into()),
        ("--config", HOSTILE.into()),
        ("--config", format!("\"{escaped}\" = 1")),
        ("--config", format!("suite = \"{escaped}\"")),
        ("--config", "x".repeat(3_000_000)),
        ("--config", format!("seed = '{}'", "9".repeat(3_000_000))),
        ("--fights", fight(escaped)),
    ] {
        is_plain(
            &Process::start(&format!("eval random {flag} {}", scratch.write("file", text)))
                .exit(false),
        );
    }
}

#[test]
fn errors_about_arguments_are_short_and_escaped() {
    for typed in [HOSTILE.to_owned(), "x".repeat(100_000)] {
        for command in [
            "",
            "eval",
            "play",
            "rollback",
            "eval random --seed",
            "eval random --hide",
            "eval random --suite",
            "train --game",
            "train --config",
            "learner --listen",
            "actor --learner",
        ] {
            is_plain(&Process::spawn(deckhand(command).arg(&typed)).exit(false));
        }
        is_plain(&Process::spawn(deckhand("eval random").arg(format!("--{typed}"))).exit(false));
    }
}

#[test]
fn hints_can_be_pasted_into_a_shell() {
    for name in ["bob's", "a(1)&b", "x$HOME y", "-x", "greedy", HOSTILE] {
        let here = Run::new();
        let mut command = deckhand(&train("--steps 100 --stage 0 --eval-share 0"));
        let log = Process::spawn(command.arg(format!("--run={name}")).current_dir(here.path("")))
            .exit(true);
        is_plain(&log);
        has(&pasted(&(hint(&log, "To resume:") + " --steps 0"), &here).exit(true), &["resuming"]);
        has(
            &pasted(&(hint(&log, "To evaluate:") + " --episodes 1"), &here).exit(true),
            &["stage 0"],
        );
        assert_eq!(std::fs::read_dir(here.path("")).unwrap().count(), 1);
    }
}

#[test]
fn an_actors_name_cannot_reorder_or_break_a_line() {
    let run = Run::new();
    let learner = Learner::start(&run, "");
    let mut actor = deckhand(&format!("actor --games 1 --learner {}", learner.grpc));
    let _actor = Process::spawn(actor.arg("--name=a\u{202e}b\u{2028}c"));
    let name =
        wait_for("the actor", || learner.status()["actors"][0]["name"].as_str().map(String::from));
    assert_eq!(name, r"a\u{202e}b\u{2028}c");
    is_plain(&learner.process.stop());
}
