//! The C# library's example game, against a real actor.

use std::net::TcpListener;
use std::process::Command;

use deckhand_actor::source::socket;
use deckhand_envs::sts2::{Bridge, Message};
use deckhand_games::sts2::potion::PotionUse;
use deckhand_games::sts2::protocol::{Action, Answer, Request};
use deckhand_games::sts2::run::{NodeKind, OptionKind, Place, RunOption, ScreenKind};

use crate::support::*;

fn built_example() -> Run {
    let build = Run::new();
    let project = concat!(env!("CARGO_MANIFEST_DIR"), "/../clients/csharp/Example");
    let built = Command::new("dotnet")
        .args(["build", project, "--disable-build-servers", "--artifacts-path", &build.to_string()])
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stdout));
    build
}

fn example(build: &Run, address: &str) -> Process {
    let mut dotnet = Command::new("dotnet");
    dotnet.arg(build.path("bin/Example/debug/Example.dll")).args(address.split(':'));
    // A locale that writes numbers its own way.
    Process::spawn(dotnet.env("LC_ALL", "sv_SE.UTF-8"))
}

#[test]
#[ignore = "needs the .NET SDK"]
fn with_dotnet_the_example_game_offers_the_potions_that_it_is_dealt_and_uses_one() {
    let (build, listener) = (built_example(), TcpListener::bind("127.0.0.1:0").unwrap());
    let _game = example(&build, &listener.local_addr().unwrap().to_string());
    listener.set_nonblocking(true).unwrap();
    let (stream, _) = wait_for("the game", || listener.accept().ok());
    stream.set_nonblocking(false).unwrap();
    let mut bridge = socket::greet(stream, PATIENCE).unwrap();
    bridge.reset(&setup("NIBBITS_WEAK", &["DASH"], &["BLOCK_POTION", "FIRE_POTION"])).unwrap();
    assert!(matches!(bridge.receive().unwrap(), Request::Choice(_)));
    assert_eq!(bridge.belt().potions, ["BLOCK_POTION", "FIRE_POTION"]);
    bridge.answer(&Answer::Choose(vec![0])).unwrap();
    bridge.receive().unwrap();
    bridge.use_potion(PotionUse { potion_idx: 1, target_idx: 0 }).unwrap();
    let Request::Decision(decision) = bridge.receive().unwrap() else { panic!() };
    assert_eq!(decision.state.enemies[0].hp, 20);
    assert_eq!(bridge.belt().potions, ["BLOCK_POTION"]);
    bridge.answer(&Answer::Act(Action::EndTurn)).unwrap();
    assert!(matches!(bridge.receive().unwrap(), Request::Choice(_)));
}

#[test]
#[ignore = "needs the .NET SDK"]
fn with_dotnet_the_example_run_asks_about_its_screens_and_reports_its_end() {
    let (build, listener) = (built_example(), TcpListener::bind("127.0.0.1:0").unwrap());
    let _game = example(&build, &format!("{}:runs", listener.local_addr().unwrap()));
    listener.set_nonblocking(true).unwrap();
    let (stream, _) = wait_for("the game", || listener.accept().ok());
    stream.set_nonblocking(false).unwrap();
    let mut bridge = socket::greet(stream, PATIENCE).unwrap();
    bridge.reset(&setup("NIBBITS_WEAK", &["DASH"], &[])).unwrap();
    let mut choose = |option| {
        let Message::Screen(screen) = bridge.next_message().unwrap() else { panic!() };
        bridge.choose(Some(option)).unwrap();
        screen
    };
    let rest = Place { row: 1, col: 1 };
    assert_eq!(choose(1).options[1], RunOption::travel(rest, NodeKind::Rest));
    assert_eq!(choose(1).run.position, Some(rest));
    assert_eq!(choose(2).options[2], RunOption::named(OptionKind::UpgradeCard, "SURVIVOR"));
    let map = choose(1);
    assert_eq!((map.kind, map.run.map.len(), &*map.run.deck[2]), (ScreenKind::Map, 6, "SURVIVOR+"));
    [0, 1, 0].into_iter().for_each(|option| drop(choose(option)));
    assert_eq!(bridge.next_message().unwrap(), Message::RunOver { won: Some(true), floor: 4 });

    // `--episodes` counts fights, and the model may take a path that has none.
    let story = build.path("story.txt");
    let player = Process::spawn_with(
        &mut deckhand("play silent-run --search 0 --source listen:127.0.0.1:0"),
        std::fs::File::create(&story).unwrap().into(),
    );
    let _game = example(&build, &format!("{}:runs", player.word_after("games on ")));
    wait_for("the end of two runs", || {
        std::fs::read_to_string(&story).ok()?.matches("The run is won").nth(1).map(drop)
    });
    assert!(!player.stop().contains("refused"));
}

#[test]
#[ignore = "needs the .NET SDK"]
fn with_dotnet_the_example_game_plays_through_an_actors_restart() {
    let (run, build) = (Run::new(), built_example());
    let learner = Learner::start(&run, "--batch-steps 256");
    let address = steady_address(21_200);
    let actor =
        || Process::start(&format!("actor --learner {} --source listen:{address}", learner.grpc));
    let game = example(&build, &address);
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
