//! The C# library's example game, against a real actor.

use std::process::Command;

use crate::support::*;

#[test]
#[ignore = "needs the .NET SDK"]
fn with_dotnet_the_example_game_plays_through_an_actors_restart() {
    let (run, build) = (Run::new(), Run::new());
    let project = concat!(env!("CARGO_MANIFEST_DIR"), "/../clients/csharp/Example");
    let built = Command::new("dotnet")
        .args(["build", project, "--disable-build-servers", "--artifacts-path", &build.to_string()])
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stdout));

    let learner = Learner::start(&run, "--batch-steps 256");
    let address = steady_address(21_200);
    let actor =
        || Process::start(&format!("actor --learner {} --source listen:{address}", learner.grpc));
    let mut dotnet = Command::new("dotnet");
    dotnet.arg(build.path("bin/Example/debug/Example.dll")).args(address.split(':'));
    // A locale that writes numbers its own way.
    let game = Process::spawn(dotnet.env("LC_ALL", "sv_SE.UTF-8"));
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
    assert!(model.vocabulary.token(deckhand_envs::sts2::ENEMIES, "STRAW_DUMMY").is_some());
}
