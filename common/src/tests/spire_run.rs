use candle_core::Device;
use deckhand_core::Rng;
use deckhand_core::environment::{EventKind, Start};
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::game::Game;
use deckhand_core::nn::ops::{Backend, Pass};
use deckhand_core::query::Query;
use deckhand_core::rules::Rules;
use deckhand_core::search::Guide;
use deckhand_core::strategy::Strategy;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_envs::sts2::question::RUN;
use deckhand_envs::sts2::{RunRules, Sts2, spire_run};
use deckhand_games::sts2::run::{
    MapNode, NodeKind, OptionKind, Place, Run, RunOption, Screen, baseline,
};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::model::Model;

fn shipped(name: &str) -> Model {
    Model::load(name.as_ref()).unwrap()
}

fn whole_runs() -> Rules {
    let mut rules = Rules::default();
    rules.sts2.set_runs(Some(RunRules::at(Some(0))));
    rules
}

/// Every question of the first few runs that `model` plays.
fn queries(model: &Model) -> Vec<Query> {
    let (rules, policy) = (&whole_runs(), model.network.policy(&model.weights).unwrap());
    let mut guide = Guide { policy: &*policy, vocabulary: &model.vocabulary, wants_facts: true };
    let (mut game, mut queries) = (Sts2.simulator(None).unwrap(), Vec::new());
    for index in 0..3 {
        let seed = EpisodeSeed::evaluation(0, index);
        game.reset(Start { seed, stage: 0, rules }).unwrap();
        while !matches!(game.advance().unwrap().kind, EventKind::Over(_)) {
            queries.push(game.query(&mut model.tokenizer(&mut EncodingMisses::default())).unwrap());
            let picks = guide.choose(&mut *game, &mut seed.players_rng()).unwrap();
            game.answer(&picks).unwrap();
        }
    }
    queries
}

fn encode(model: &Model, screen: &Screen) -> Query {
    spire_run::query(screen, &mut model.tokenizer(&mut EncodingMisses::default())).unwrap()
}

/// The first choice of a route.
fn map_screen() -> Screen {
    let mut run = Run::new(1, 0).unwrap();
    loop {
        let screen = run.screen().unwrap();
        if screen.options[0].kind == OptionKind::Travel {
            return screen;
        }
        run.choose(baseline::choose(&screen)).unwrap();
    }
}

#[test]
fn a_mixed_batch_gives_each_query_what_its_tower_gives_it_alone() {
    let model = shipped("silent-run");
    let (all, policy) = (queries(&model), model.network.policy(&model.weights).unwrap());
    let mut batch: Vec<_> = all.iter().step_by(7).collect();
    batch.shuffle(&mut Rng::seed_from_u64(0));
    let screens = batch.iter().filter(|query| query.head == RUN).count();
    assert!(screens > 5 && screens < batch.len() / 2, "{screens} of {}", batch.len());
    for backend in [Backend::Fused, Backend::Portable(Device::Cpu)] {
        let laid_out = model.network.batch(&batch, &backend).unwrap();
        let outputs = laid_out.forward(&model.weights, &mut Pass::new(&backend)).unwrap();
        let scores = outputs.scores.to_vec2::<f32>().unwrap();
        let values = outputs.values.to_vec1::<f32>().unwrap();
        for ((query, scores), value) in batch.iter().zip(scores).zip(values) {
            model.network.check(query, &model.vocabulary).unwrap();
            let alone = policy.evaluate(query).unwrap();
            for (got, expected) in scores.iter().zip(&alone.scores).chain([(&value, &alone.value)])
            {
                assert!((got - expected).abs() < 2e-3 * (1.0 + expected.abs()), "{got} {expected}");
            }
        }
    }
}

#[test]
fn a_model_that_gains_the_run_tower_fights_as_it_did() {
    let (fighter, rng) = (shipped("silent-fights"), &mut Rng::seed_from_u64(0));
    let extend = |model: &Model, rng| model.extended(Sts2.network(spire_run::NAME).unwrap(), rng);
    let extended = Model::from_archive(extend(&fighter, rng).unwrap().to_archive()).unwrap();
    let [before, after] = [&fighter, &extended].map(|it| it.network.policy(&it.weights).unwrap());
    for query in queries(&extended).iter().filter(|query| query.head != RUN) {
        assert_eq!(before.evaluate(query).unwrap(), after.evaluate(query).unwrap());
    }
    assert!(extend(&shipped("silent"), &mut Rng::seed_from_u64(0)).is_err());
}

#[test]
fn the_order_of_the_deck_and_the_map_and_a_boss_node_change_no_word() {
    let (model, mut screen) = (shipped("silent-run"), map_screen());
    let plain = encode(&model, &screen);
    let mut map = screen.run.map.to_vec();
    map.retain(|node| node.kind != NodeKind::Boss);
    map.iter_mut().filter(|node| node.at.row == 15).for_each(|node| node.next = vec![2]);
    map.push(MapNode { at: Place { row: 16, col: 2 }, kind: NodeKind::Boss, next: Vec::new() });
    map.reverse();
    screen.run.map = map.into();
    screen.run.deck.reverse();
    assert_eq!(encode(&model, &screen), plain);
}

#[test]
fn any_screen_of_a_peer_is_scored_with_finite_numbers() {
    let (model, mut screen) = (shipped("silent-run"), map_screen());
    let run = &mut screen.run;
    (run.hp, run.max_hp, run.gold, run.floor, run.act) = (i32::MAX, i32::MIN, i32::MIN, 255, 0);
    run.deck = (0..3000).map(|n| format!("SLICE@SHARP:{}+", n % 300).into()).collect();
    let mut bundle = RunOption::new(OptionKind::TakeBundle).priced(i32::MAX);
    bundle.cards = vec!["NO_SUCH_CARD".into(); 50];
    let far = RunOption::travel(Place { row: 255, col: 255 }, NodeKind::Shop);
    let heal = RunOption::named(OptionKind::Rest, "HEAL");
    screen.options = [bundle, far, heal].into_iter().cycle().take(400).collect();
    let query = encode(&model, &screen);
    model.network.check(&query, &model.vocabulary).unwrap();
    let scored = model.network.policy(&model.weights).unwrap().evaluate(&query).unwrap();
    assert!(scored.scores.iter().chain([&scored.value]).all(|number| number.is_finite()));
    assert_eq!(scored.scores.len(), 256);
}

#[test]
fn a_spoiled_observation_is_refused_or_scored_without_a_panic() {
    let (model, rng) = (shipped("silent-run"), &mut Rng::seed_from_u64(0));
    let (policy, mut refused) = (model.network.policy(&model.weights).unwrap(), 0);
    for query in queries(&model).iter().filter(|query| query.head == RUN) {
        for word in [-1, 0, 5, 17, 40, 9999, i32::MIN, i32::MAX].repeat(4) {
            let mut spoiled = query.clone();
            spoiled.observation[rng.random_range(0..query.observation.len())] = word;
            match model.network.check(&spoiled, &model.vocabulary) {
                Ok(()) => assert!(policy.evaluate(&spoiled).unwrap().value.is_finite()),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 100);
}
