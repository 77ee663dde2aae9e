//! The C# library's example game, against a real actor.

use std::process::Command;

use crate::support::*;

#[test]
#[ignore = "needs Mono"]
fn with_mono_the_example_game_plays_through_an_actors_restart() {
    let (run, build) = (Run::new(), Run::new());
    let sources = concat!(env!("CARGO_MANIFEST_DIR"), "/../clients/csharp");
    let compile = format!(
        "mcs -warnaserror -doc:{build}/doc.xml -out:{build}/game.exe Deckhand/*.cs Example/*.cs"
    );
    assert!(
        Command::new("sh").args(["-c", &compile]).current_dir(sources).status().unwrap().success()
    );

    let learner = Learner::start(&run, "--batch-steps 256");
    let address = steady_address(21_200);
    let actor =
        || Process::start(&format!("actor --learner {} --source listen:{address}", learner.grpc));
    let mut mono = Command::new("mono");
    // A locale that writes numbers its own way.
    let game = Process::spawn(
        mono.arg(build.path("game.exe")).args(address.split(':')).env("LANG", "sv_SE.UTF-8"),
    );
    for updates in [3, 6] {
        let actor = actor();
        learner.wait_until(
            "deckhand_updates_total",
            learner.metric("deckhand_updates_total") as u32 + updates,
        );
        assert!(!actor.stop().contains("refused"));
    }
    game.word_after("reconnecting");
    assert!(learner.metric("deckhand_episodes_total{outcome=\"win\"}") > 0.0);
    learner.process.stop();
    let model = deckhand_common::model::Model::load(&run.path("")).unwrap();
    assert!(model.vocabulary.token(deckhand_common::sts2::ENEMIES, "STRAW_DUMMY").is_some());
}
