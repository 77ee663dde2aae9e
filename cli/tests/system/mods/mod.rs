//! The adapters for the real game, against stand-ins and captured traffic.

mod captures;
mod fights;
mod later_acts;
mod potions;
mod puppet;
mod reading;
mod render;
mod runs;
mod searching;
mod seat;
mod stand_in;
mod travel;
mod wire;
mod world;

use deckhand_actor::source::mods::Format::{self, Agent, Cli, Mcp, Tcp};
use deckhand_common::explain::Position;
use deckhand_games::sts2::protocol::{Answer, Request};
use deckhand_games::sts2::{Combat, Curriculum};
use rand::SeedableRng;
use rand::seq::IndexedRandom;

use self::stand_in::{EXCEPTION, StandIn};
use self::world::{Fault, Quirks, Scene, World};
use crate::support::*;

const ALL: [Format; 4] = [Agent, Cli, Tcp, Mcp];

fn attach(game: &StandIn, args: &str) -> Process {
    let mut command = deckhand(&format!("{args} --settle-seconds 0.001"));
    Process::spawn(
        command.args(["--source", &game.source]).env("PATH", std::env::var_os("PATH").unwrap()),
    )
}

fn wait_for_fights(game: &StandIn, count: usize) {
    let goal = game.world().results.len() + count;
    wait_for("fights", || {
        let world = game.world();
        assert_eq!(world.violations, [""; 0]);
        (world.results.len() >= goal).then_some(())
    });
}

#[test]
fn a_position_reads_the_same_from_every_mod_as_from_the_simulator() {
    let (curriculum, rng) = (
        Curriculum::parse(Curriculum::BUILT_IN).unwrap(),
        &mut deckhand_core::Rng::seed_from_u64(0),
    );
    for seed in 0..160 {
        let (format, variant) = (ALL[seed % 4], seed % 8 < 4);
        let mut world = World::new(Quirks { variant, ..Quirks::default() });
        world.combat = Combat::new(&curriculum.setup(12, seed as u64, None).unwrap()).unwrap();
        world.go(Scene::Fight);
        for _ in 0..40 {
            let (mut expected, legal) = match world.combat.request() {
                Request::Decision(decision) => (decision.state, decision.legal_actions),
                Request::Choice(choice) => {
                    world.combat.choose(&(0..choice.min_select).collect::<Vec<_>>()).unwrap();
                    continue;
                }
                Request::Result(_) => break,
            };
            let Ok(Position::Asking(mut question)) =
                format.position(&render::render(format, &world, false))
            else {
                panic!()
            };
            let answers: Vec<_> =
                (0..question.options()).map(|at| question.answer(&[at])).collect();
            assert_eq!(answers, legal.iter().copied().map(Answer::Act).collect::<Vec<_>>());

            // What one message of this mod cannot hold.
            let player = &mut expected.player;
            (player.attacks_played, player.skills_played, player.powers_played) = (0, 0, 0);
            let lengths = [&expected.draw_pile, &expected.discard_pile, &expected.exhaust_pile]
                .map(|pile| Some(pile.len() as i32));
            let sizes = [
                &mut question.state.draw_size,
                &mut question.state.discard_size,
                &mut question.state.exhaust_size,
            ]
            .map(Option::take);
            assert_eq!(sizes, if format == Agent { [None; 3] } else { lengths });
            if format == Cli || (format, variant) == (Tcp, false) {
                (expected.draw_pile, expected.discard_pile, expected.exhaust_pile) =
                    Default::default();
            }
            if format == Tcp {
                hide_upgrades(&mut expected);
            }
            expected.relics.retain(|_| (format, variant) != (Tcp, false));
            expected
                .relics
                .iter_mut()
                .filter(|_| matches!(format, Cli | Tcp))
                .for_each(|relic| relic.counter = 0);
            assert_eq!(question.state, expected, "{format}");
            world.combat.act(*legal.choose(rng).unwrap()).unwrap();
        }
    }
}

fn learns_through(format: Format) {
    let (run, game) = (Run::new(), StandIn::start(format, Quirks::default()));
    let learner = Learner::start(
        &run,
        "--stage 0 --steps 8000 --batch-steps 256 --minibatch-steps 128 --epochs 3",
    );
    let actor = attach(&game, &format!("actor --learner {}", learner.grpc));
    learner.process.exit(true);
    actor.stop();
    let world = game.world();
    assert_eq!(world.violations, [""; 0]);
    assert_eq!(world.set_up_fights as usize >= world.results.len(), matches!(format, Agent | Cli));
    let hp_lost = |player: &str| {
        json(&format!("eval {player} --stage 0 --episodes 200"))["mean_hp_lost"].as_f64().unwrap()
    };
    assert!(hp_lost(&run.to_string()) < 0.7 * hp_lost("random"));
}

/// Every fault aborts its own fight and no other, and what the learner gets is what happened.
fn survives_the_faults_of(format: Format) {
    let quirks = Quirks {
        lag: true,
        prompts: true,
        variant: true,
        wrong_counts: format == Agent,
        no_console: true,
        ..Quirks::default()
    };
    let (run, game) = (Run::new(), StandIn::start(format, quirks));
    let learner = Learner::start(&run, "--stage 0 --batch-steps 1 --learning-rate 0");
    let actor = attach(&game, &format!("actor --learner {} --game-timeout 3", learner.grpc));
    wait_for_fights(&game, 2);
    let aborted = "deckhand_episodes_total{outcome=\"aborted\"}";
    let faults =
        [Fault::StuckTurn, Fault::FalseDeath, Fault::Throwing, Fault::NoActions, Fault::Crash];
    let finished = || game.world().results.len() as u32;
    for fault in faults {
        learner.wait_until("deckhand_updates_total", finished());
        let before = learner.metric(aborted) as u32;
        game.world().armed = Some(fault);
        learner.wait_until(aborted, before + 1);
        game.revive(format);
        wait_for_fights(&game, 1);
    }
    assert!(actor.stop().contains(EXCEPTION), "the mod's own message is quoted");

    let results = game.world().results.clone();
    wait_for("the last updates", || (run.updates().len() + 1 >= results.len()).then_some(()));
    for (update, (won, hp_lost)) in run.updates().iter().zip(results) {
        let figure = |key: &str| update[key].as_f64().unwrap();
        assert_eq!((figure("win_rate"), figure("mean_hp_lost")), (won.into(), hp_lost.into()));
        let (share, turns) = (f64::from(hp_lost) / 70.0, figure("mean_turns"));
        let reward = -2.0 * share + if won { 2.0 - share } else { -1.0 } - 0.01 * turns;
        assert!((figure("mean_return") - reward).abs() < 0.011, "{update}");
    }
}

macro_rules! for_each_mod {
    ($($name:ident: $format:expr,)+) => {$(
        mod $name {
            use super::*;

            #[test]
            fn training_through_it_learns() {
                learns_through($format);
            }

            #[test]
            fn no_fault_hangs_an_actor_or_corrupts_a_reward() {
                survives_the_faults_of($format);
            }
        }
    )+};
}

for_each_mod! {
    sts2_agent: Agent,
    sts2_cli: Cli,
    tcp_bridge: Tcp,
    sts2mcp: Mcp,
}

#[test]
fn play_takes_fights_and_rewards_and_leaves_the_rest_to_the_human() {
    let (run, game) = (Run::trained(), StandIn::start(Agent, Quirks::default()));
    game.world().go(Scene::Map);
    let player = attach(&game, &format!("play {run}"));
    player.word_after("waiting for you at the `MAP` screen");
    assert_eq!(game.world().commands, 0);
    // One of these fights is won sooner or later, and its reward is then dealt with.
    wait_for("a reward", || {
        let mut world = game.world();
        if matches!(world.scene, Scene::Map | Scene::GameOver)
            && !world.results.iter().any(|result| result.0)
        {
            world.fight(None);
        }
        (world.scene == Scene::Map).then_some(())
    });
    assert_eq!(player.stop().matches("ODDITY is unknown").count(), 1);
    assert_eq!(game.world().set_up_fights, 0, "a person's deck is left alone");
}

#[test]
fn advice_follows_the_game_and_never_acts() {
    let (run, game) = (Run::trained(), StandIn::start(Mcp, Quirks::default()));
    game.world().fight(None);
    let advice = std::fs::File::create(run.path("advice")).unwrap();
    let adviser = Process::spawn_with(
        &mut deckhand(&format!("play {run} --advise --source {}", game.source)),
        advice.into(),
    );
    for turn in ["Turn 1: ", "Turn 2: "] {
        let text = wait_for(turn, || {
            std::fs::read_to_string(run.path("advice"))
                .ok()
                .filter(|text| text.contains(turn) && text.ends_with('\n'))
        });
        assert!(text.contains("Value ") && text.contains("%  end turn"), "{text}");
        game.world().end_turn();
    }
    adviser.stop();
    assert_eq!(game.world().commands, 0);
}

#[test]
fn a_missing_game_is_reported_with_what_to_check() {
    let run = Run::trained();
    let mut command = deckhand(&format!("play {run} --source sts2-cli:/no/such/program"));
    let player = Process::spawn(command.env("PATH", std::env::var_os("PATH").unwrap()));
    player.word_after("STS2_GAME_DIR");
    assert!(player.stop().contains("/no/such/program"));
    fails(&format!("play {run} --source tcp-bridge:nowhere"), "HOST:PORT");
    let refusal =
        run.write("reply.json", r#"{"ok": false, "error": {"message": "still loading"}}"#);
    fails(&format!("explain {run} {refusal} --format sts2-agent"), "the mod says: still loading");
}

#[test]
fn a_lost_request_costs_one_episode_and_play_goes_on_unaided() {
    let (run, game) = (Run::trained(), StandIn::start(Mcp, Quirks::default()));
    game.world().armed = Some(Fault::LostRequest);
    let player = attach(&game, &format!("play {run} --unattended --game-timeout 2"));
    player.word_after("lost on the way; the fight is aborted");
    wait_for_fights(&game, 1);
    player.stop();
}
