use deckhand_games::sts2::protocol::{Action, Answer, Decision, Request};
use deckhand_games::sts2::{Combat, Curriculum};
use rand::SeedableRng;
use rand::seq::IndexedRandom;

use super::*;
use crate::Rng;
use crate::game::Game;
use crate::model::Model;
use crate::query::Menu;
use crate::sts2::Sts2;
use crate::sts2::offer::Offer;
use crate::vocabulary::{Gaps, Tokenizer};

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

fn ask(model: &Model, decision: &Decision) -> (Offer, Query, Gaps) {
    let (offer, mut gaps) = (Offer::decision(decision.clone()).unwrap(), Gaps::default());
    let query = offer.query(&mut model.tokenizer(&mut gaps));
    (offer, query.unwrap(), gaps)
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
        let [(offer, one), (mirror, other)] = [decision, mirror].map(|decision| {
            let (offer, query, _) = ask(&model, &decision);
            (offer, policy.evaluate(&query).unwrap())
        });
        assert!((one.value - other.value).abs() < 1e-5);
        for (at, score) in one.scores.iter().enumerate() {
            let Answer::Act(action) = offer.answer(&[at]) else { panic!() };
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
        let (offer, query, _) = ask(&model, &decision);
        let mut merged = offer.clone();
        merged.merge_copies();
        let fewer = merged.query(&mut model.tokenizer(&mut Gaps::default())).unwrap();
        let [all, fewer] = [query, fewer].map(|query| policy.evaluate(&query).unwrap().scores);
        for (at, score) in all.iter().enumerate() {
            assert_eq!(*score, fewer[merged.picks(&offer.answer(&[at])).unwrap()[0]]);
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
        let ((offer, query, _), gaps) = (ask(&model, decision), &mut Gaps::default());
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
        assert!(Pair.check(&offer.query(bare).unwrap(), &model.vocabulary).is_err());
        let absent = Query { menu: Menu::one_of(vec![60]).unwrap(), ..query };
        assert!(Pair.check(&absent, &model.vocabulary).is_err());
    }
    assert!(passed > 1000);
}
