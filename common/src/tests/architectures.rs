//! Checks that hold for every network of every two-player game.

use std::sync::Arc;

use candle_core::{Device, Tensor, Var};
use deckhand_core::Rng;
use deckhand_core::custom::{self, Description, Profile};
use deckhand_core::environment::{EventKind, Start};
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::game::Game;
use deckhand_core::nn::ops::{Backend, Pass};
use deckhand_core::nn::{Network, Size, Weights};
use deckhand_core::query::{Head, Menu, Query};
use deckhand_core::rules::Rules;
use deckhand_core::vocabulary::EncodingMisses;
use rand::{RngExt, SeedableRng};

use crate::model::Model;
use crate::registry::{find, games};

/// Each network, small and two layers deep, with weights that have left their tidy initial values;
/// and queries from all through some random games.
fn cases() -> Vec<(Model, Vec<Query>)> {
    let case = |game: &'static dyn Game, network: Arc<dyn Network>| {
        let rng = &mut Rng::seed_from_u64(0);
        let mut model =
            Model::new(game, network.resized(Size { width: 32, depth: 2 }).unwrap(), rng).unwrap();
        model.weights =
            model.weights.map(|_, weight| Ok((weight + (random(weight, rng) * 0.05)?)?)).unwrap();
        let mut queries = queries(&model, 2, rng);
        while queries.len() < 14 {
            queries.extend(self::queries(&model, 1, rng));
        }
        let sample = queries.iter().step_by(queries.len() / 14).cloned().collect();
        (model, sample)
    };
    let two_player = games().iter().copied().filter(|game| game.players() == 2);
    two_player
        .flat_map(|game| game.networks().into_iter().map(move |network| case(game, network)))
        // With many actions, only the legal ones are scored in training.
        .chain([4, 300].map(custom_case))
        .collect()
}

fn custom_case(actions: usize) -> (Model, Vec<Query>) {
    let (game, rng) = (find("custom").unwrap(), &mut Rng::seed_from_u64(0));
    let query = |_| {
        let features = (0..9).map(|_| rng.random_range(-30f32..50.0).max(0.0));
        let observation = custom::encode(features).unwrap();
        let first = rng.random_range(0..actions as u32 - 3);
        let menu = Menu::one_of(vec![first, first + rng.random_range(1..4)]).unwrap();
        Query { observation, head: Head(0), menu }
    };
    let queries: Vec<_> = (0..14).map(query).collect();
    let spaces = Default::default();
    let mut profile =
        Profile::new(Description { name: String::new(), features: 9, actions, seats: 1, spaces });
    profile.observations.add(queries.iter().map(|query| &query.observation[..]));
    let network = game.networks()[0].resized(Size { width: 32, depth: 2 }).unwrap();
    let network = network.with_profile(profile).unwrap();
    let mut model = Model::new(game, network, rng).unwrap();
    model.weights = model.weights.map(|_, it| Ok((it + (random(it, rng) * 0.05)?)?)).unwrap();
    (model, queries)
}

fn queries(model: &Model, games: usize, rng: &mut Rng) -> Vec<Query> {
    let (mut table, mut queries) = (model.game.simulator(None).unwrap(), Vec::new());
    for _ in 0..games {
        table
            .reset(Start { seed: EpisodeSeed::training(rng), stage: 0, rules: &Rules::default() })
            .unwrap();
        while table.advance().unwrap().kind == EventKind::Question && !table.is_overtime() {
            queries
                .push(table.query(&mut model.tokenizer(&mut EncodingMisses::default())).unwrap());
            table.answer_as("random", rng).unwrap();
        }
    }
    queries
}

fn random(like: &Tensor, rng: &mut Rng) -> Tensor {
    let values = (0..like.elem_count()).map(|_| rng.random_range(-1f32..1.0)).collect();
    Tensor::from_vec(values, like.shape(), &Device::Cpu).unwrap()
}

fn floats(tensor: &Tensor) -> Vec<f32> {
    tensor.flatten_all().unwrap().to_vec1().unwrap()
}

fn norm(tensor: &Tensor) -> f32 {
    floats(tensor).iter().map(|x| x * x).sum::<f32>().sqrt()
}

/// A fixed random sum of all the outputs, and its gradient.
fn loss(model: &Model, queries: &[Query], backend: &Backend, dropout: f32) -> (f32, Weights) {
    let weights = model.weights.map(|_, w| Ok(Var::from_tensor(w)?.into_inner())).unwrap();
    let batch = model.network.batch(&queries.iter().collect::<Vec<_>>(), backend).unwrap();
    let (mut pass, rng) = (Pass::new(backend).with_dropout(dropout, 7), &mut Rng::seed_from_u64(1));
    let outputs = batch.forward(&weights, &mut pass).unwrap();
    let [scores, values] = [outputs.scores, outputs.values]
        .map(|x| (&x * random(&x, rng)).unwrap().sum_all().unwrap());
    let loss = (scores + values).unwrap();
    (loss.to_scalar().unwrap(), pass.gradients(&loss, &weights).unwrap())
}

#[test]
fn inference_gives_the_scores_of_both_training_passes() {
    for (model, queries) in cases() {
        let policy = model.network.policy(&model.weights).unwrap();
        for backend in [Backend::Fused, Backend::Portable(Device::Cpu)] {
            let batch = model.network.batch(&queries.iter().collect::<Vec<_>>(), &backend).unwrap();
            let outputs = batch.forward(&model.weights, &mut Pass::new(&backend)).unwrap();
            let (scores, values) =
                (outputs.scores.to_vec2::<f32>().unwrap(), floats(&outputs.values));
            for (at, query) in queries.iter().enumerate() {
                let single = policy.evaluate(query).unwrap();
                let mut pairs =
                    single.scores.iter().zip(&scores[at]).chain([(&single.value, &values[at])]);
                assert!(
                    pairs.all(|(a, b)| (a - b).abs() < 1e-4),
                    "{} on {backend:?}",
                    model.network.name()
                );
            }
        }
    }
}

#[test]
fn every_tensor_gets_the_same_gradient_from_both_passes() {
    for (model, queries) in cases() {
        let [fused, portable] = [Backend::Fused, Backend::Portable(Device::Cpu)]
            .map(|on| loss(&model, &queries, &on, 0.0).1);
        for (name, expected) in &portable.0 {
            let error = norm(&(expected - &fused.0[name]).unwrap());
            assert!(error <= 1e-3 * norm(expected), "{name}: {error} of {}", norm(expected));
            // A player who is to move holds a card, and so nearly always does the other.
            assert!(norm(expected) > 0.0 || name.ends_with("hand.empty"), "{name} has no gradient");
        }
    }
}

/// With dropout, which the two passes draw differently. The step is along the gradient.
#[test]
fn every_gradient_predicts_the_change_of_the_loss() {
    const STEP: f32 = 4e-3;
    let backends = [Backend::Fused, Backend::Portable(Device::Cpu)];
    let cases = cases();
    for ((model, queries), backend) in
        cases.iter().flat_map(|c| backends.iter().map(move |b| (c, b)))
    {
        let (value, gradients) = loss(model, queries, backend, 0.2);
        assert_eq!(value != loss(model, queries, backend, 0.0).0, model.network.has_dropout());
        for (name, gradient) in gradients.0.iter().filter(|(_, gradient)| norm(gradient) > 0.0) {
            let [up, down] = [STEP, -STEP].map(|step| {
                let (mut moved, change) =
                    (model.clone(), (gradient * f64::from(step / norm(gradient))).unwrap());
                moved.weights.0.insert(name.clone(), (&model.weights.0[name] + change).unwrap());
                loss(&moved, queries, backend, 0.2).0
            });
            let (slope, expected) = ((up - down) / (2.0 * STEP), norm(gradient));
            assert!(
                (slope - expected).abs() < 0.05 * expected + 5e-3,
                "{name}: {slope}, not {expected}"
            );
        }
    }
}

#[test]
fn a_malformed_query_never_panics() {
    let rng = &mut Rng::seed_from_u64(2);
    for (model, queries) in cases() {
        let (policy, mut refused) = (model.network.policy(&model.weights).unwrap(), 0);
        for mut query in queries.iter().cycle().take(1000).cloned() {
            model.network.check(&query, &model.vocabulary).unwrap();
            let at = rng.random_range(0..query.observation.len());
            query.observation[at] =
                [rng.random(), rng.random_range(-2..40), i32::MAX][rng.random_range(0..3)];
            match model.network.check(&query, &model.vocabulary) {
                Ok(()) => {
                    assert!(policy.evaluate(&query).unwrap().scores.iter().all(|x| x.is_finite()))
                }
                Err(_) => refused += 1,
            }
        }
        assert!((100..1000).contains(&refused), "{refused}");
    }
}

#[test]
fn a_model_file_keeps_its_size() {
    for (model, _) in cases() {
        let read = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
        assert_eq!(read.network.size(), Some(Size { width: 32, depth: 2 }));
        let mut archive = model.to_archive();
        archive.metadata.insert("width".into(), "4000000000".into());
        assert!(
            Model::from_archive(archive)
                .is_err_and(|error| error.to_string().contains("multiple of 32"))
        );
    }
}

#[test]
fn inference_allocates_nothing_once_it_is_warm() {
    for (model, queries) in cases() {
        let policy = model.network.policy(&model.weights).unwrap();
        let decide = || queries.iter().for_each(|query| drop(policy.evaluate(query).unwrap()));
        // Pooled vectors change roles, so each takes some rounds to reach its full size.
        (0..30).for_each(|_| decide());
        assert_eq!(allocation_counter::measure(decide).count_total, 0, "{}", model.network.name());
    }
}
