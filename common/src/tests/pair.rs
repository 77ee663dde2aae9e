use deckhand_core::Rng;
use deckhand_core::game::Game;
use deckhand_core::nn::Network;
use deckhand_core::query::{Menu, Query};
use deckhand_core::vocabulary::{EncodingMisses, Tokenizer};
use deckhand_envs::sts2::Sts2;
use deckhand_envs::sts2::pair::*;
use deckhand_envs::sts2::question::Question;
use deckhand_games::sts2::protocol::{Action, Answer, Decision, Request};
use deckhand_games::sts2::{Combat, Curriculum};
use rand::SeedableRng;
use rand::seq::IndexedRandom;

use crate::model::Model;

/// From random play at stage 12, with a model that knows their ids.
fn decisions() -> (Model, Vec<Decision>) {
    let (curriculum, rng) =
        (Curriculum::parse(Curriculum::BUILT_IN).unwrap(), &mut Rng::seed_from_u64(0));
    let mut model = Model::new(&Sts2, Sts2.network(NAME).unwrap(), rng).unwrap();
    let mut found = Vec::new();
    for seed in 0..40 {
        let mut combat = Combat::new(&curriculum.setup(12, seed, None).unwrap()).unwrap();
        while let Request::Decision(decision) = combat.request() {
            combat.act(*decision.legal_actions.choose(rng).unwrap()).unwrap();
            model.learn_ids(&ask(&model, &decision).2.new_ids, rng).unwrap();
            found.push(decision);
        }
    }
    (model, found)
}

fn ask(model: &Model, decision: &Decision) -> (Question, Query, EncodingMisses) {
    let (question, mut gaps) =
        (Question::decision(decision.clone()).unwrap(), EncodingMisses::default());
    let query = question.query(&mut model.tokenizer(&mut gaps));
    (question, query.unwrap(), gaps)
}

#[test]
fn the_order_of_the_hand_and_of_the_enemies_does_not_matter() {
    let (model, decisions) = decisions();
    let policy = model.network.policy(&model.weights).unwrap();
    let mut widest = 0f32;
    for decision in decisions {
        let (cards, enemies) = (decision.state.hand.len(), decision.state.enemies.len() as i32);
        let mirrored = |action| match action {
            Action::Play { card_idx, target_idx } => Action::Play {
                card_idx: cards - 1 - card_idx,
                target_idx: if target_idx < 0 { -1 } else { enemies - 1 - target_idx },
            },
            other => other,
        };
        let mut mirror = decision.clone();
        mirror.state.hand.reverse();
        mirror.state.enemies.reverse();
        mirror.legal_actions.iter_mut().for_each(|action| *action = mirrored(*action));
        let [(question, one), (mirror, other)] = [decision, mirror].map(|decision| {
            let (question, query, _) = ask(&model, &decision);
            (question, policy.evaluate(&query).unwrap())
        });
        assert!((one.value - other.value).abs() < 1e-5);
        for (at, score) in one.scores.iter().enumerate() {
            let Answer::Act(action) = question.answer(&[at]) else { panic!() };
            let twin = (0..).find(|&at| mirror.answer(&[at]) == Answer::Act(mirrored(action)));
            assert!((score - other.scores[twin.unwrap()]).abs() < 1e-5);
            widest = widest.max((score - one.scores[0]).abs());
        }
    }
    assert!(widest > 1e-2, "the scores do differ");
}

#[test]
fn merging_copies_changes_no_score_and_loses_no_move() {
    let (model, decisions) = decisions();
    let (policy, mut merged_away) = (model.network.policy(&model.weights).unwrap(), 0);
    for decision in decisions {
        let (question, query, _) = ask(&model, &decision);
        let mut merged = question.clone();
        merged.merge_copies();
        let fewer = merged.query(&mut model.tokenizer(&mut EncodingMisses::default())).unwrap();
        let [all, fewer] = [query, fewer].map(|query| policy.evaluate(&query).unwrap().scores);
        for (at, score) in all.iter().enumerate() {
            assert_eq!(*score, fewer[merged.picks(&question.answer(&[at])).unwrap()[0]]);
        }
        merged_away += all.len() - fewer.len();
    }
    assert!(merged_away > 100);
}

#[test]
fn any_words_that_pass_the_check_give_finite_outputs() {
    let (model, decisions) = decisions();
    let (policy, mut passed) = (model.network.policy(&model.weights).unwrap(), 0);
    for decision in decisions.iter().step_by(40) {
        let ((question, query, _), gaps) = (ask(&model, decision), &mut EncodingMisses::default());
        for (at, word) in
            (0..query.observation.len()).flat_map(|at| [(at, i32::MIN), (at, i32::MAX)])
        {
            let mut spoilt = query.clone();
            spoilt.observation[at] = word;
            if Pair.check(&spoilt, &model.vocabulary).is_ok() {
                let outputs = policy.evaluate(&spoilt).unwrap();
                assert!(outputs.scores.iter().chain([&outputs.value]).all(|x| x.abs() < 1e3));
                passed += 1;
            }
        }
        let bare = &mut Tokenizer { wants_facts: false, ..model.tokenizer(gaps) };
        assert!(Pair.check(&question.query(bare).unwrap(), &model.vocabulary).is_err());
        let absent = Query { menu: Menu::one_of(vec![60]).unwrap(), ..query };
        assert!(Pair.check(&absent, &model.vocabulary).is_err());
    }
    assert!(passed > 1000);
}
