//! The program itself, at a stand-in that plays whole runs.

use std::fs::File;

use deckhand_actor::source::mods::Format::{Cli, Mcp};
use deckhand_games::sts2::run::OptionKind;

use super::MODEL;
use super::game::Game;
use super::serve::Runs;
use crate::mods::ALL;
use crate::support::*;

/// Its narration goes to the file `told`.
pub fn attach(runs: &Runs, folder: &Run, args: &str) -> Process {
    let mut command = deckhand(&format!("{args} --settle-seconds 0.001"));
    command.args(["--source", &runs.source]).env("PATH", std::env::var_os("PATH").unwrap());
    Process::spawn_with(&mut command, File::create(folder.path("told")).unwrap().into())
}

#[test]
fn play_says_how_a_run_ended_after_its_last_fight_and_starts_the_next() {
    for format in ALL {
        let (runs, folder) = (Runs::start(Game::new(format, 3, 0, 10)), Run::new());
        let flag = if format == Cli { "--ascension 10" } else { "--unattended" };
        let player = attach(&runs, &folder, &format!("play {MODEL} --search 0 {flag}"));
        let told = wait_for("a second run", || {
            assert_eq!(runs.game().fight.violations, [""; 0]);
            let told = folder.read("told");
            told.split_once("The run")?.1.contains("Neow. Act 1, floor 1").then_some(told)
        });
        let (result, (before, ending)) =
            (runs.game().results[0], told.split_once("The run").unwrap());
        let expected = if result.won {
            " is won.".into()
        } else {
            format!(" is lost on floor {}.", result.floor)
        };
        assert!(ending.starts_with(&expected), "{format}: {ending}");
        assert!(before.trim_end().lines().last().unwrap().contains(" on turn "), "{format}");
        assert!(!player.stop().contains("stuck"));
    }
}

#[test]
fn an_actor_that_trains_a_model_of_runs_lets_it_choose_between_fights() {
    let (runs, run) = (Runs::start(Game::new(Mcp, 0, 0, 0)), Run::new());
    let learner = Learner::start(&run, &format!("--from {MODEL} --whole-runs --learning-rate 0"));
    let actor = attach(&runs, &run, &format!("actor --learner {}", learner.grpc));
    // The rule takes the first node, and buys nothing.
    wait_for("a choice that is not the rule's", || {
        let game = runs.game();
        assert_eq!(game.fight.violations, [""; 0]);
        let mut steps = game.choices.iter().filter(|(_, chosen)| chosen.kind == OptionKind::Travel);
        steps.any(|(screen, chosen)| screen.options[0] != *chosen).then_some(())
    });
    learner.wait_until("deckhand_episodes_total{outcome=\"win\"}", 1);
    actor.stop();
}
