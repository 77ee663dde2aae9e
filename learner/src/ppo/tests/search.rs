//! Learning from a search's policies.

use deckhand_common::registry;

use super::*;
use crate::target_policy::TargetPolicy;

/// A few positions of Beasty Bar with menus of several lengths, as one won episode.
fn won_game(state: &TrainingState) -> Rollout {
    let (model, rng) = (&state.model, &mut Rng::seed_from_u64(0));
    let (mut game, mut steps) = (model.game.simulator(None).unwrap(), Vec::new());
    game.reset(Start { seed: EpisodeSeed::training(rng), stage: 0, rules: &Rules::default() })
        .unwrap();
    while game.advance().unwrap().kind == EventKind::Question && steps.len() < 8 {
        let query = game.query(&mut model.tokenizer(&mut EncodingMisses::default())).unwrap();
        let picks = [0].into_iter().collect();
        steps.push(Transition { query, picks, log_prob: -1.0, value: 0.0, reward: 0.0 });
        game.answer_as("random", rng).unwrap();
    }
    steps[7].reward = 1.0;
    Rollout {
        version: PolicyVersion { lineage: 0, number: 0 },
        stage: 0,
        steps,
        ending: Ending::Terminal(Verdict::Win),
        tally: game.tally(),
        gaps: EncodingMisses::default(),
    }
}

#[test]
fn the_policy_comes_to_match_the_searchs_and_the_value_the_result() {
    let mut state = TrainingState::new(registry::find("beasty-bar").unwrap(), "scorer", 0).unwrap();
    let (rollouts, engine) = ([won_game(&state)], Engine::new(Backend::Fused, 1).unwrap());
    let menus = || rollouts[0].steps.iter().map(|step| &step.query.menu);
    assert!(menus().any(|menu| menu.options().len() != menus().next().unwrap().options().len()));
    // The move that was played gets no chance at all.
    let target = |menu: &Menu| {
        let mut chances = vec![0.0; menu.options().len()];
        (chances[1], chances[menu.options().len() - 1]) = (0.7, 0.3);
        TargetPolicy::new(chances, menu).unwrap()
    };
    let searched: Vec<_> = menus().map(target).collect();
    let settings = Settings {
        search: 16,
        epochs: 100,
        learning_rate: 3e-4,
        entropy_coef: 0.0,
        gamma: 1.0,
        gae_lambda: 1.0,
        ..Settings::default()
    };
    assert!(state.update(&rollouts, &settings, &engine).is_err(), "there is nothing to learn from");
    for _ in 0..3 {
        state.update_towards(&rollouts, &searched, &settings, &engine).unwrap().unwrap();
    }
    let policy = state.model.network.policy(&state.model.weights).unwrap();
    for (step, target) in rollouts[0].steps.iter().zip(&searched) {
        let scored = policy.evaluate(&step.query).unwrap();
        let chances = distribution::chances(&scored.scores, &step.query.menu);
        let is_near = chances.iter().zip(target.chances()).all(|(a, b)| (a - b).abs() < 0.05);
        assert!(is_near && scored.value > 0.9, "{chances:?}, {}", scored.value);
    }
}
