mod runs;
mod search;

use candle_core::{Device, Tensor, Var};
use deckhand_common::rollout::{Ending, Rollout, Transition};
use deckhand_common::snapshot::PolicyVersion;
use deckhand_core::environment::{EventKind, Start};
use deckhand_core::episode::{EpisodeSeed, Verdict};
use deckhand_core::game::Game;
use deckhand_core::nn::Weights;
use deckhand_core::nn::ops::{Backend, Pass};
use deckhand_core::query::Menu;
use deckhand_core::rules::Rules;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_core::{Rng, distribution};
use deckhand_envs::sts2::{CARDS, Sts2, question};
use rand::{RngExt, SeedableRng};

use super::advantage::{Estimate, samples, steps};
use super::loss::Targets;
use super::minibatch::Shard;
use super::optimiser::Optimiser;
use super::{Adam, Engine, loss};
use crate::settings::Settings;
use crate::state::TrainingState;

const NETS: [&str; 2] = ["mlp", "pair"];
const BACKENDS: [Backend; 2] = [Backend::Fused, Backend::Portable(Device::Cpu)];

/// Simulated fights, each followed by a made-up multi-pick prompt for the choice head.
pub(crate) fn rollouts(state: &TrainingState, seed: u64, count: usize) -> Vec<Rollout> {
    let (model, rng) = (&state.model, &mut Rng::seed_from_u64(seed));
    let policy = model.network.policy(&model.weights).unwrap();
    let mut game = Sts2.simulator(None).unwrap();
    let episode = |_| {
        let rules = &Rules::default();
        game.reset(Start { seed: EpisodeSeed::training(rng), stage: 2, rules }).unwrap();
        let (mut steps, mut gaps) = (Vec::<Transition>::new(), EncodingMisses::default());
        let mut decide = |query| {
            let scored = policy.evaluate(&query).unwrap();
            let picked = distribution::sample(&scored.scores, &query.menu, rng);
            let (picks, log_prob, value) = (picked.picks, picked.log_prob, scored.value);
            Transition { query, picks, log_prob, value, reward: 0.1 }
        };
        while game.advance().unwrap().kind == EventKind::Question {
            let tokens = &mut model.tokenizer(&mut gaps);
            let step = decide(game.query(tokens).unwrap());
            game.answer(&step.picks).unwrap();
            steps.push(step);
        }
        let mut prompt = steps[0].query.clone();
        let cards = model.vocabulary.rows(CARDS) as u32;
        prompt.head = question::CHOICE;
        prompt.menu = Menu::new((0..4).map(|n| n % cards).collect(), 1, 3).unwrap();
        steps.push(decide(prompt));
        let version = PolicyVersion { lineage: 0, number: model.version };
        let ending = Ending::Terminal(Verdict::Win);
        Rollout { version, stage: 2, steps, ending, tally: game.tally(), gaps }
    };
    (0..count).map(episode).collect()
}

/// Knows the ids of `rollouts` with this seed.
pub(crate) fn state(seed: u64) -> TrainingState {
    state_of("mlp", seed)
}

fn state_of(net: &str, seed: u64) -> TrainingState {
    let mut state = TrainingState::new(&Sts2, net, 7).unwrap();
    for rollout in rollouts(&state, seed, 8) {
        state.learn_ids(&rollout.gaps.new_ids).unwrap();
    }
    state
}

pub(crate) fn values(weights: &Weights) -> Vec<f32> {
    weights.0.values().flat_map(|t| t.flatten_all().unwrap().to_vec1::<f32>().unwrap()).collect()
}

fn shard(state: &TrainingState, rollouts: &[Rollout], backend: &Backend) -> (Shard, Targets) {
    let placed: Vec<_> = steps(rollouts).enumerate().collect();
    let estimates: Vec<_> = steps(rollouts).map(Estimate::of).collect();
    let samples = samples(rollouts, &estimates, &Sts2, &Settings::default());
    let shard = Shard::new(&*state.model.network, &placed, backend).unwrap();
    (shard, Targets::new(&samples, 1.0).unwrap())
}

fn variables(weights: &Weights) -> Weights {
    weights.map(|_, tensor| Ok(Var::from_tensor(tensor)?.into_inner())).unwrap()
}

fn scalar(tensor: candle_core::Result<Tensor>) -> f32 {
    tensor.unwrap().sum_all().unwrap().to_scalar().unwrap()
}

/// Of two steps with rewards 1 and 2 and values 0.5 and 1, which the newest policy finds `ratios`
/// times as likely as the actor did.
fn advantages(ending: Ending, discount: f64, ratios: [f32; 2]) -> Vec<f32> {
    let mut rollout = Rollout { ending, ..rollouts(&state(0), 0, 1).remove(0) };
    rollout.steps.truncate(2);
    let mut estimates = Vec::new();
    for (at, step) in rollout.steps.iter_mut().enumerate() {
        (step.reward, step.log_prob, step.value) = ([1.0, 2.0][at], 0.0, f32::NAN);
        estimates.push(Estimate { log_prob: ratios[at].ln(), value: [0.5, 1.0][at] });
    }
    let settings = Settings { gamma: discount, gae_lambda: discount, ..Settings::default() };
    samples(&[rollout], &estimates, &Sts2, &settings)
        .iter()
        .map(|sample| sample.advantage)
        .collect()
}

#[test]
fn gae_treats_the_three_endings_apart() {
    // Terminal: the deltas are 1 + 0.5 x 1 - 0.5 = 1 and 2 - 1 = 1. Truncated adds 0.5 x 4.
    assert_eq!(advantages(Ending::Terminal(Verdict::Loss), 0.5, [1.0; 2]), [1.25, 1.0]);
    assert_eq!(advantages(Ending::Truncated { next_value: 4.0 }, 0.5, [1.0; 2]), [1.75, 3.0]);
    assert!(advantages(Ending::Aborted, 0.5, [1.0; 2]).is_empty());
    // With no discount and lambda 1, it is the return less the value.
    assert_eq!(advantages(Ending::Terminal(Verdict::Win), 1.0, [1.0; 2]), [2.5, 1.0]);
}

#[test]
fn v_trace_shrinks_what_has_become_less_likely_and_never_enlarges() {
    assert_eq!(advantages(Ending::Terminal(Verdict::Win), 0.5, [3.0, 0.5]), [1.125, 0.5]);
}

#[test]
fn old_rollouts_are_scored_again_and_clipped_around_the_newest_policy() {
    let (mut state, threads) = (state(0), Engine::new(Backend::Fused, 2).unwrap());
    let played = rollouts(&state, 1, 12);
    let frozen = Settings { learning_rate: 0.0, minibatch_steps: 150, ..Settings::default() };
    let stats = |state: &TrainingState, v_trace_lag| {
        let settings = Settings { v_trace_lag, target_kl: 1e6, ..frozen.clone() };
        state.clone().update(&played, &settings, &threads).unwrap().unwrap()
    };
    assert!(stats(&state, 0.0).lag_kl < 1e-8, "the same weights, so each step is in its place");
    state.update(&played, &Settings::default(), &threads).unwrap().unwrap();
    let (with, without) = (stats(&state, 1.0), stats(&state, 1.5));
    assert!(with.approx_kl < 1e-6 && (with.lag_kl / without.approx_kl - 1.0).abs() < 0.05);
}

#[test]
fn one_old_rollout_is_scored_again_among_many_fresh_ones() {
    let (mut state, settings) = (state(0), Settings::default());
    let old = rollouts(&state, 1, 1);
    for _ in 0..4 {
        state.update(&old, &settings, &Engine::SINGLE).unwrap().unwrap();
    }
    let mut played = rollouts(&state, 2, 12);
    played.splice(5..5, old);
    let stats = |v_trace_lag| {
        let settings = Settings { v_trace_lag, learning_rate: 0.0, ..settings.clone() };
        state.clone().update(&played, &settings, &Engine::SINGLE).unwrap().unwrap()
    };
    let (with, without) = (stats(2.0), stats(f64::INFINITY));
    assert!(with.approx_kl < 1e-6 && with.lag_kl > 1e-4 && without.approx_kl > 1e-4);
}

#[test]
fn a_few_false_log_probs_neither_stop_an_update_nor_take_it_over() {
    let state = state(0);
    let (mut played, settings) = (rollouts(&state, 1, 60), Settings::default());
    let stats = |played: &[Rollout]| {
        state
            .clone()
            .update(played, &Settings { learning_rate: 1e-5, ..settings.clone() }, &Engine::SINGLE)
            .unwrap()
            .unwrap()
    };
    let sound = stats(&played);
    played[0].steps.iter_mut().for_each(|step| step.log_prob = -10.0);
    let spoilt = stats(&played);
    assert!(sound.gradient_steps > 3 && spoilt.gradient_steps == sound.gradient_steps);
    assert!(spoilt.grad_norm < 1.2 * sound.grad_norm);
}

#[test]
fn the_ratio_is_1_at_zero_lag_through_prompts_and_growth() {
    NETS.iter().for_each(|net| check_ratio(state_of(net, 0)));
}

fn check_ratio(mut state: TrainingState) {
    let played = rollouts(&state, 1, 12);
    let heads = [question::POLICY, question::DISCARD, question::CHOICE];
    assert!(
        heads
            .iter()
            .all(|&head| played.iter().flat_map(|r| &r.steps).any(|s| s.query.head == head))
    );
    let grown: usize = played.iter().map(|r| state.learn_ids(&r.gaps.new_ids).unwrap()).sum();
    assert!(grown > 0);

    for backend in &BACKENDS {
        let (batch, targets) = shard(&state, &played, backend);
        let outputs = batch.queries.forward(&state.model.weights, &mut Pass::new(backend)).unwrap();
        let error = batch.draws.likelihood(&outputs.scores).unwrap().log_prob - &targets.log_probs;
        assert!(scalar(error.unwrap().abs().unwrap().max(0)) < 1e-4);
    }
}

#[test]
fn every_tensor_gets_a_gradient_that_matches_finite_differences() {
    NETS.iter().for_each(|net| check_gradients(state_of(net, 0)));
}

fn check_gradients(state: TrainingState) {
    let (batch, targets) = shard(&state, &rollouts(&state, 0, 8), &Backend::Fused);
    // A wide clip keeps the probes off the objective's kink.
    let settings = Settings { clip_coef: 0.9, ..Settings::default() };
    let weights = variables(&state.model.weights);
    let loss = |weights: &Weights, pass: &mut Pass| {
        loss::clipped(
            batch.queries.forward(weights, pass).unwrap(),
            &batch.draws,
            &targets,
            &settings,
        )
        .unwrap()
        .total
    };
    let mut pass = Pass::new(&Backend::Fused);
    let total = loss(&weights, &mut pass);
    let gradients = pass.gradients(&total, &weights).unwrap();
    let rng = &mut Rng::seed_from_u64(0);
    for (name, tensor) in &weights.0 {
        let gradient = &gradients.0[name];
        let norm = scalar(gradient.sqr()).sqrt();
        assert!(norm.is_finite() && norm > 0.0, "{name}: {norm}");
        let size = (tensor.elem_count() as f32).sqrt();
        let signs =
            (0..tensor.elem_count()).map(|_| if rng.random() { 1.0 / size } else { -1.0 / size });
        let random =
            Tensor::from_iter(signs, &Device::Cpu).unwrap().reshape(tensor.shape()).unwrap();
        for direction in [(gradient / f64::from(norm)).unwrap(), random] {
            let loss_at = |step: f64| {
                let mut moved = state.model.weights.clone();
                moved.0.insert(name.clone(), (tensor + (&direction * step).unwrap()).unwrap());
                scalar(Ok(loss(&moved, &mut Pass::new(&Backend::Fused))))
            };
            let (measured, stated) =
                ((loss_at(0.002) - loss_at(-0.002)) / 0.004, scalar(gradient * &direction));
            assert!(
                (measured - stated).abs() < 0.02 * norm + 2e-4,
                "{name}: {measured}, not {stated}"
            );
        }
    }
}

#[test]
fn adam_matches_a_worked_example_with_clipping() {
    let named = |values: [f32; 2]| {
        Weights([("w".into(), Tensor::new(&values, &Device::Cpu).unwrap())].into())
    };
    for backend in BACKENDS {
        let (weights, engine) = (named([1.0, 2.0]), Engine::new(backend, 1).unwrap());
        let adam = Adam::new(&weights).unwrap();
        let mut optimiser = Optimiser::new(&weights, &adam, |_| true, &engine).unwrap();
        let settings = Settings { learning_rate: 0.1, max_grad_norm: 1.0, ..Settings::default() };
        // The first gradient is clipped to (0.6, 0.8); the second is left alone.
        for (slope, norm) in [([3.0, 4.0], 5.0), ([-0.3, 0.4], 0.5)] {
            let halves = [(); 2].map(|()| named(slope.map(|x| x / 2.0)));
            assert!((optimiser.step(&halves, &settings).unwrap() - norm).abs() < 1e-6);
        }
        assert_eq!(values(&weights), [1.0, 2.0]);
        let got = values(&optimiser.finish(&weights, &adam).unwrap().0);
        assert!((got[0] - 0.873_37).abs() < 1e-4 && (got[1] - 1.806_78).abs() < 1e-4, "{got:?}");
    }
}

#[test]
fn an_update_keeps_row_0_and_growth_keeps_old_moments() {
    let mut state = state(0);
    let published = state.model.clone();
    let before = values(&published.weights);
    state.update(&rollouts(&state, 1, 12), &Settings::default(), &Engine::SINGLE).unwrap().unwrap();
    assert_ne!(values(&state.model.weights), before);
    assert_eq!(values(&published.weights), before, "a snapshot never changes");
    for (_, table) in state.model.weights.0.iter().filter(|(name, _)| name.contains("_emb")) {
        assert_eq!(scalar(table.get(0).unwrap().abs()), 0.0);
    }

    let moments =
        |state: &TrainingState| state.adam.square.0["card_emb.weight"].to_vec2::<f32>().unwrap();
    let old = moments(&state);
    state.learn_ids(&[(CARDS, "NEW".into())].into()).unwrap();
    assert_eq!(moments(&state), [old, vec![vec![0.0; 16]]].concat());
}

#[test]
fn the_kl_target_stops_an_update_early() {
    let steps_taken = |target_kl| {
        let mut state = state(0);
        let settings =
            Settings { target_kl, epochs: 6, minibatch_steps: 9999, ..Settings::default() };
        state
            .update(&rollouts(&state, 1, 4), &settings, &Engine::SINGLE)
            .unwrap()
            .unwrap()
            .gradient_steps
    };
    assert_eq!((steps_taken(1e6), steps_taken(1e-6)), (6, 2));
}

#[test]
fn a_card_reward_never_enters_a_combat_update_nor_a_fight_a_draft() {
    let state = state(0);
    let mut rollout = rollouts(&state, 0, 1).remove(0);
    let fits =
        |rollout: &Rollout| [false, true].map(|draft| rollout.check(&state.model, draft).is_ok());
    assert_eq!(fits(&rollout), [true, false]);
    rollout.steps.last_mut().unwrap().query.head = deckhand_core::query::Head::DRAFT;
    assert_eq!(fits(&rollout), [false, false]);
    rollout.steps.drain(..rollout.steps.len() - 1);
    assert_eq!(fits(&rollout), [false, true]);
}

#[test]
fn a_non_finite_update_changes_nothing() {
    let mut state = state(0);
    let (before, mut played) = (values(&state.model.weights), rollouts(&state, 1, 4));
    played[0].steps[0].reward = f32::MAX;
    assert!(state.update(&played, &Settings::default(), &Engine::SINGLE).unwrap().is_none());
    assert_eq!(
        (values(&state.model.weights), state.model.version, state.adam.steps),
        (before, 0, 0)
    );
}

/// Compares one gradient step on `engine` with the portable operations on the CPU.
fn assert_matches_the_reference(engine: Engine, tolerance: f32) {
    let reference = Engine::new(Backend::Portable(Device::Cpu), 1).unwrap();
    for (seed, net) in (0..4).zip(NETS.into_iter().cycle()) {
        let start = state_of(net, seed);
        let played = rollouts(&start, seed, 12);
        // After a single step Adam's mean is a tenth of the clipped gradient.
        let settings = Settings { epochs: 1, minibatch_steps: 9999, ..Settings::default() };
        let [(expected, expected_stats), (got, stats)] = [&reference, &engine].map(|engine| {
            let mut state = start.clone();
            let stats = state.update(&played, &settings, engine).unwrap().unwrap();
            (state, stats)
        });
        assert!((expected_stats.value_loss / stats.value_loss - 1.0).abs() < tolerance);
        assert!((expected_stats.entropy - stats.entropy).abs() < 1e-4 && stats.approx_kl < 1e-6);
        for (expected, got) in [
            (&expected.adam.mean, &got.adam.mean),
            (&expected.adam.square, &got.adam.square),
            (&expected.model.weights, &got.model.weights),
        ] {
            for (name, expected) in &expected.0 {
                let error = scalar((expected - &got.0[name]).unwrap().sqr()).sqrt();
                assert!(error <= tolerance * scalar(expected.sqr()).sqrt(), "{name}: {error}");
            }
        }
    }
}

#[test]
fn the_fused_update_matches_the_portable_one_on_any_number_of_threads() {
    for threads in [1, 3] {
        assert_matches_the_reference(Engine::new(Backend::Fused, threads).unwrap(), 2e-3);
    }
}

/// An operation on a device makes a tensor, as do views, which cost nothing; `scripts/check_cuda.sh`
/// counts the operations themselves. Candle numbers tensors globally, so this needs its own process.
#[test]
fn the_graph_for_a_gpu_stays_small() {
    const NAME: &str = "ppo::tests::the_graph_for_a_gpu_stays_small";
    if std::env::var_os(NAME).is_none() {
        let mut alone = std::process::Command::new(std::env::current_exe().unwrap());
        let report = alone.args([NAME, "--exact"]).env(NAME, "alone").output().unwrap().stdout;
        let report = String::from_utf8_lossy(&report);
        return assert!(report.contains("1 passed"), "{report}");
    }
    let (state, engine) = (state_of("pair", 0), Engine::new(BACKENDS[1].clone(), 1).unwrap());
    let played = rollouts(&state, 0, 8);
    let next_id = || -> usize {
        let id = format!("{:?}", Tensor::new(0f32, &Device::Cpu).unwrap().id());
        id.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap()
    };
    let [one, two] = [1, 2].map(|epochs| {
        let settings =
            Settings { epochs, minibatch_steps: 9999, target_kl: 1e6, ..Settings::default() };
        let before = next_id();
        state.clone().update(&played, &settings, &engine).unwrap().unwrap();
        next_id() - before
    });
    assert!((1..850).contains(&(two - one)), "{} tensors", two - one);
}

/// For a machine with a GPU: `cargo test --features cuda cuda_matches`.
#[cfg(feature = "cuda")]
#[test]
fn cuda_matches_the_cpu() {
    let gpu = Backend::Portable(Device::new_cuda(0).unwrap());
    assert_matches_the_reference(Engine::new(gpu, 1).unwrap(), 1e-2);
}

#[test]
fn advantages_under_the_least_deviation_are_not_blown_up() {
    use super::advantage::{self, Sample};
    for (size, expected) in [(2.0, 1.0), (0.01, 0.1)] {
        let estimate = Default::default();
        let sample = |advantage| Sample { estimate, advantage, target: 0.0, is_outer: false };
        let mut samples = [1.0 - size, 1.0 + size].map(sample);
        advantage::normalise(&mut samples, 0.1);
        assert!((samples[1].advantage - expected).abs() < 1e-4);
    }
}
