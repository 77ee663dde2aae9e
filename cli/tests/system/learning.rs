//! The system learns, in each of its arrangements. Budgets are in steps, never in time.

use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::support::*;

fn hp_lost(player: impl std::fmt::Display) -> f64 {
    json(&format!("eval {player} --stage 0 --episodes 300"))["mean_hp_lost"].as_f64().unwrap()
}

#[test]
fn train_halves_the_hp_that_random_loses() {
    let run = Run::new();
    let summary = json(&format!("train --run {run} --stage 0 --steps 60000 --http 127.0.0.1:0"));
    assert!(summary["steps"].as_u64().unwrap() >= 60_000);
    assert!(hp_lost(&run) < hp_lost("random") / 2.0);
}

#[test]
fn imitating_greedy_halves_it_in_a_tenth_of_the_steps() {
    let run = Run::new();
    let flags = "--imitate greedy --batch-steps 512 --epochs 4 --steps 6000";
    let log = Process::start(&format!("train --run {run} --stage 0 {flags} --http 127.0.0.1:0"))
        .exit(true);
    assert!(log.contains("teacher's win"), "{log}");
    assert!(hp_lost(&run) < hp_lost("random") / 2.0);
    fails(&format!("train --run {run}/new --imitate genius"), "--imitate takes a baseline");
}

#[test]
fn a_learner_two_actors_and_simulators_learn_as_separate_processes() {
    let run = Run::new();
    let learner = Learner::start(&run, "--stage 0");
    let (actors, addresses): (Vec<_>, Vec<_>) = (0..2).map(|_| learner.socket_actor("")).unzip();
    let simulate = |address| Process::start(&format!("sim --connect {address} --games 2"));
    let simulators: Vec<_> = addresses.iter().map(simulate).collect();
    learner.wait_until("deckhand_steps_total", 60_000);
    assert_eq!(learner.metric("deckhand_actors{status=\"online\"}"), 2.0);
    assert_eq!(learner.metric("deckhand_dropped_total{reason=\"invalid\"}"), 0.0);
    for process in simulators.into_iter().chain(actors).chain([learner.process]) {
        process.stop();
    }
    assert!(hp_lost(&run) < hp_lost("random") / 2.0);
}

/// Each head has one right card, in a random place; a wrong one costs 10 HP. Returns which of the
/// three were right.
fn toy_episode(game: &mut Game, rng: &mut deckhand_core::Rng, extra: &str) -> [bool; 3] {
    let mut hand = ["TOY_SPARK", "TOY_DUD", "TOY_GEM", extra];
    let mut hp = 50;
    let rights = [("play", "TOY_SPARK"), ("discard", "TOY_DUD"), ("other", "TOY_GEM")].map(
        |(kind, right)| {
            hand.shuffle(rng);
            let picked = match kind {
                "play" => game.play(hp, &hand),
                purpose => game.choose(purpose, hp, &hand, [1, 1])[0],
            };
            hp -= if picked == right { 0 } else { 10 };
            picked == right
        },
    );
    game.choose("other", hp, &hand, [0, 3]);
    game.finish("win", hp);
    rights
}

#[test]
fn a_game_with_unknown_cards_is_learned_by_all_three_heads() {
    let run = Run::new();
    let learner = Learner::start(&run, "--batch-steps 512 --minibatch-steps 128");
    let (actor, address) = learner.socket_actor("");
    let (mut game, rng) = (Game::join(&address).0, &mut SeedableRng::seed_from_u64(0));
    let learned = (0..100).any(|_| {
        let rights: Vec<_> = (0..200).map(|_| toy_episode(&mut game, rng, "TOY_ROCK")).collect();
        (0..3).all(|head| rights.iter().filter(|right| right[head]).count() > 170)
    });
    assert!(learned, "chance is 50 in 200");
    actor.stop();
    learner.process.stop();
}

#[test]
fn with_frozen_weights_every_stored_log_prob_is_reproduced() {
    let run = Run::new();
    let learner = Learner::start(&run, "--batch-steps 128 --learning-rate 0");
    let (_actor, address) = learner.socket_actor("");
    let (mut game, rng) = (Game::join(&address).0, &mut SeedableRng::seed_from_u64(0));
    for episode in 0..400 {
        toy_episode(&mut game, rng, &format!("TOY_{}", episode / 70));
    }
    learner.wait_until("deckhand_updates_total", 12);
    assert!(learner.process.stop().matches("the vocabulary grew").count() > 2);
    for update in run.updates() {
        let kl = |key| update[key].as_f64().unwrap().abs();
        assert!(kl("approx_kl") + kl("lag_kl") < 1e-6, "{update}");
    }
}
