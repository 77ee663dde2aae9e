//! The two chains of a whole run.

use deckhand_common::model::Model;
use deckhand_common::rollout::{Ending, Rollout, Transition};
use deckhand_common::snapshot::PolicyVersion;
use deckhand_core::environment::{EventKind, Start};
use deckhand_core::episode::{EpisodeSeed, Verdict};
use deckhand_core::game::Game;
use deckhand_core::rules::Rules;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_core::{Rng, distribution};
use deckhand_envs::sts2::question::RUN;
use deckhand_envs::sts2::{Sts2, WHOLE_RUNS};
use rand::SeedableRng;

use crate::ppo::Engine;
use crate::ppo::advantage::{Estimate, normalise, samples, steps};
use crate::settings::Settings;
use crate::state::TrainingState;

/// The choices of one run, and its moves in fights. Each is worth 1.
fn chains() -> (TrainingState, [Rollout; 2]) {
    let (model, mut rng) = (Model::load("silent-run".as_ref()).unwrap(), Rng::seed_from_u64(0));
    let policy = model.network.policy(&model.weights).unwrap();
    let (mut game, mut all) = (Sts2.simulator(Some(WHOLE_RUNS)).unwrap(), Vec::new());
    let seed = EpisodeSeed::training(&mut rng);
    game.reset(Start { seed, stage: 0, rules: &Rules::default() }).unwrap();
    while !matches!(game.advance().unwrap().kind, EventKind::Over(_)) {
        let query = game.query(&mut model.tokenizer(&mut EncodingMisses::default())).unwrap();
        let scored = policy.evaluate(&query).unwrap();
        let picked = distribution::sample(&scored.scores, &query.menu, &mut rng);
        game.answer(&picked.picks).unwrap();
        let (picks, log_prob, value) = (picked.picks, picked.log_prob, scored.value);
        all.push(Transition { query, picks, log_prob, value, reward: 1.0 });
    }
    let chains = <[_; 2]>::from(all.into_iter().partition::<Vec<_>, _>(|it| it.query.head == RUN));
    let rollouts = chains.map(|steps| Rollout {
        version: PolicyVersion { lineage: 0, number: model.version },
        stage: 0,
        steps,
        ending: Ending::Terminal(Verdict::Win),
        tally: game.tally(),
        gaps: EncodingMisses::default(),
    });
    (TrainingState::from_model(model, rng).unwrap(), rollouts)
}

#[test]
fn a_runs_choices_have_no_discount_their_own_lambda_and_their_own_normalisation() {
    let (_, rollouts) = chains();
    let choices = rollouts[0].steps.len();
    let settings =
        Settings { gamma: 0.0, gae_lambda: 0.0, run_gae_lambda: 1.0, ..Settings::default() };
    let estimates: Vec<_> = steps(&rollouts).map(Estimate::of).collect();
    let mut samples = samples(&rollouts, &estimates, &Sts2, &settings);
    assert!((samples[0].target - choices as f32).abs() < 1e-2);
    assert!((samples[choices].target - 1.0).abs() < 1e-5);
    normalise(&mut samples, 0.0);
    for kind in <[_; 2]>::from(samples.split_at(choices)) {
        let mean = |power| kind.iter().map(|it| it.advantage.powi(power)).sum::<f32>();
        assert!(mean(1).abs() < 1e-2 && (mean(2) / kind.len() as f32 - 1.0).abs() < 1e-3);
    }
}

#[test]
fn each_chain_trains_its_own_tower_from_a_ratio_of_1() {
    let (state, rollouts) = chains();
    let settings = Settings { minibatch_steps: 1 << 16, ..Settings::default() };
    for (used, moved) in [(0..1, [true, false]), (1..2, [false, true]), (0..2, [true, true])] {
        let mut trained = state.clone();
        let stats = trained.update(&rollouts[used], &settings, &Engine::SINGLE).unwrap().unwrap();
        assert!(stats.approx_kl < 1e-5, "{stats:?}");
        let has_moved = |name| {
            let [before, after] = [&state, &trained].map(|it| it.model.weights.get(name).unwrap());
            before.to_vec2::<f32>().unwrap() != after.to_vec2::<f32>().unwrap()
        };
        assert_eq!(["run.card_emb.weight", "card_emb.weight"].map(has_moved), moved);
    }
}

#[test]
fn the_entropy_scale_acts_on_the_choices_alone() {
    let (state, rollouts) = chains();
    let norm = |at: usize, run_entropy_scale| {
        let settings = Settings { run_entropy_scale, ..Settings::default() };
        let stats = state.clone().update(&rollouts[at..=at], &settings, &Engine::SINGLE);
        stats.unwrap().unwrap().grad_norm
    };
    assert!(norm(0, 1.0) != norm(0, 50.0) && norm(1, 1.0) == norm(1, 50.0));
}
