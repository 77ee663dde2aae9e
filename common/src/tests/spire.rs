use deckhand_core::Rng;
use deckhand_core::environment::{EventKind, Start};
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::game::Game;
use deckhand_core::nn::Evaluation;
use deckhand_core::query::{Menu, Query};
use deckhand_core::rules::Rules;
use deckhand_core::search::{Guide, Searcher};
use deckhand_core::strategy::Strategy;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_envs::sts2::Sts2;
use deckhand_envs::sts2::question::Question;
use deckhand_games::sts2::potion::{Belt, Move, PotionUse};
use deckhand_games::sts2::protocol::{Action, Decision, Request, Setup};
use deckhand_games::sts2::{Combat, Curriculum};
use rand::{RngExt, SeedableRng};

use crate::model::{Model, Objective};

fn fresh(net: &str) -> Model {
    Model::new(&Sts2, Sts2.network(net).unwrap(), &mut Rng::seed_from_u64(0)).unwrap()
}

fn question(combat: &Combat) -> Option<Question> {
    let question = match combat.request() {
        Request::Decision(decision) => Question::decision(decision),
        Request::Choice(choice) => Question::choice(choice),
        Request::Result(_) => return None,
    };
    Some(question.unwrap().with_belt(combat.belt()))
}

fn query(model: &Model, question: &Question) -> (Query, EncodingMisses) {
    let mut gaps = EncodingMisses::default();
    (question.query(&mut model.tokenizer(&mut gaps)).unwrap(), gaps)
}

/// From random play in every act, with a model that knows their ids.
fn positions() -> (Model, Vec<Combat>) {
    let (curriculum, rng) =
        (Curriculum::parse(Curriculum::BUILT_IN).unwrap(), &mut Rng::seed_from_u64(0));
    let (mut model, mut found, mut ids) = (fresh("spire"), Vec::new(), Vec::new());
    for seed in 0..80 {
        let mut combat = Combat::new(&curriculum.setup(16, seed, None).unwrap()).unwrap();
        while let Some(question) = question(&combat) {
            let (query, gaps) = query(&model, &question);
            ids.extend(gaps.new_ids);
            found.push(combat.clone());
            let picks = rand::seq::index::sample(rng, question.options(), query.menu.max_picks());
            combat.make(&question.chosen(&picks.into_vec())).unwrap();
        }
    }
    model.learn_ids(&ids, rng).unwrap();
    (model, found)
}

fn evaluate(model: &Model, question: &Question) -> Evaluation {
    model.network.policy(&model.weights).unwrap().evaluate(&query(model, question).0).unwrap()
}

#[test]
fn every_legal_move_of_every_act_is_an_option_and_nothing_is_cut() {
    let ((model, positions), mut potion_moves) = (positions(), 0);
    for combat in &positions {
        let (query, gaps) = query(&model, &question(combat).unwrap());
        let moves = combat.legal_actions().len() + combat.potion_uses().len();
        assert_eq!(query.menu.options().len(), combat.prompt().map_or(moves, |it| it.count()));
        assert_eq!(gaps, EncodingMisses::default());
        model.network.check(&query, &model.vocabulary).unwrap();
        potion_moves += combat.potion_uses().len();
    }
    assert!(potion_moves > 100);
    let reloaded = Model::from_archive(model.to_archive()).unwrap();
    assert_eq!(reloaded.vocabulary, model.vocabulary);
}

#[test]
fn numbers_far_past_the_caps_of_the_other_networks_still_count() {
    let (model, positions) = positions();
    let Request::Decision(decision) = positions[0].request() else { panic!() };
    type Change = fn(&mut Decision, i32);
    let changes: [Change; 4] = [
        |it, n| it.state.enemies[0].max_hp = 10 * n,
        |it, n| it.state.enemies[0].ritual = n,
        |it, n| it.state.turn = n,
        |it, n| it.state.player.thorns = n,
    ];
    for change in changes {
        let [less, more] = [400, 800].map(|number| {
            let mut changed = decision.clone();
            change(&mut changed, number);
            evaluate(&model, &Question::decision(changed).unwrap()).value
        });
        assert_ne!(less, more);
    }
}

#[test]
fn an_option_is_scored_by_what_it_is_and_not_by_its_place() {
    let (model, positions) = positions();
    let combat = positions.iter().find(|it| it.state().enemies.len() == 2 && it.prompt().is_none());
    let scores = |potions: [&'static str; 2], uses: [(usize, i32); 3]| {
        let uses = uses.map(|(potion_idx, target_idx)| PotionUse { potion_idx, target_idx });
        let belt = Belt::new(potions.map(Into::into).into(), uses.into());
        let decision =
            Decision { state: combat.unwrap().state(), legal_actions: vec![Action::EndTurn] };
        evaluate(&model, &Question::decision(decision).unwrap().with_belt(belt)).scores
    };
    let one = scores(["FIRE_POTION", "BLOCK_POTION"], [(0, 0), (0, 1), (1, -1)]);
    let other = scores(["BLOCK_POTION", "FIRE_POTION"], [(0, -1), (1, 1), (1, 0)]);
    for (at, twin) in [(0, 0), (1, 3), (2, 2), (3, 1)] {
        assert!((one[at] - other[twin]).abs() < 1e-5);
    }
    assert!(one[1] != one[2] && one[2] != one[3]);
}

#[test]
fn the_draw_order_changes_no_word() {
    let (model, positions) = positions();
    for combat in positions {
        let mut redealt = combat.clone();
        redealt.reseed(1);
        let [one, other] = [combat, redealt].map(|it| query(&model, &question(&it).unwrap()).0);
        assert_eq!(one, other);
    }
}

#[test]
fn any_words_that_pass_the_check_give_finite_outputs() {
    let (model, positions) = positions();
    let (policy, mut passed) = (model.network.policy(&model.weights).unwrap(), 0);
    let passes = |query: &Query| model.network.check(query, &model.vocabulary).is_ok();
    for combat in positions.iter().step_by(150) {
        let question = question(combat).unwrap();
        let (sound, _) = query(&model, &question);
        for at in 0..sound.observation.len() {
            for word in [i32::MIN, -1, 15, i32::MAX] {
                let mut spoilt = sound.clone();
                spoilt.observation[at] = word;
                if passes(&spoilt) {
                    let outputs = policy.evaluate(&spoilt).unwrap();
                    assert!(outputs.scores.iter().chain([&outputs.value]).all(|x| x.abs() < 1e3));
                    passed += 1;
                }
            }
        }
        assert!(!passes(&query(&fresh("pair"), &question).0));
        assert!(!passes(&Query { menu: Menu::one_of(vec![200]).unwrap(), ..sound }));
    }
    assert!(passed > 1000);
}

/// How many potions a player uses in some fights of Act 2. With no budget, `greedy` teaches it.
fn potions_used(model: &Model, budget: u32) -> usize {
    let (rules, mut game) = (&Rules::default(), Sts2.simulator(Some("elite")).unwrap());
    let (policy, mut used) = (model.network.policy(&model.weights).unwrap(), 0);
    let guide = Guide {
        policy: &*policy,
        vocabulary: &model.vocabulary,
        wants_facts: model.network.wants_facts(),
    };
    for index in 0..6 {
        let seed = EpisodeSeed::evaluation(0, index);
        game.reset(Start { seed, stage: 14, rules }).unwrap();
        let mut searcher =
            Searcher::new(guide, Objective::default().search_settings(budget.max(1)));
        let rng = &mut seed.players_rng();
        while game.advance().unwrap().kind == EventKind::Question && game.tally().turns < 12 {
            let query = game.query(&mut model.tokenizer(&mut EncodingMisses::default())).unwrap();
            let picks = if budget == 0 {
                game.suggest("greedy", rng)
            } else {
                searcher.choose(&mut *game, rng)
            };
            let picks = picks.unwrap();
            query.menu.check(&picks).unwrap();
            used += usize::from(game.narrate(&picks).contains("> use "));
            game.answer(&picks).unwrap();
        }
    }
    used
}

#[test]
fn only_a_model_with_potion_moves_is_taught_or_searched_with_them() {
    for budget in [0, 8] {
        assert_eq!(["pair", "mlp"].map(|net| potions_used(&fresh(net), budget)), [0, 0]);
        assert!(potions_used(&fresh("spire"), budget) > 0, "{budget}");
    }
}

#[test]
fn search_keeps_a_potion_that_a_win_does_not_need() {
    let model = fresh("spire");
    let policy = model.network.policy(&model.weights).unwrap();
    let guide = Guide { policy: &*policy, vocabulary: &model.vocabulary, wants_facts: true };
    let setup = Curriculum::parse(Curriculum::BUILT_IN).unwrap().setup(0, 0, None).unwrap();
    let setup = Setup { encounter: "NIBBITS_WEAK".into(), ..setup }.with_potions(["FIRE_POTION"]);
    let rng = &mut Rng::seed_from_u64(0);
    for (hand, needs_potion) in [(&["SLICE"; 3][..], false), (&["WOUND"], true)] {
        let mut combat = Combat::new(&Setup { seed: rng.random(), ..setup.clone() }).unwrap();
        combat.force_hand(hand).unwrap();
        combat.force_hp(Some(0), 18, 44).unwrap();
        combat.force_hp(None, 5, 70).unwrap();
        let mut searcher = Searcher::new(guide, Objective::default().search_settings(64));
        let question = question(&combat).unwrap();
        let report = deckhand_envs::sts2::search::SearchReport::new(&question, &mut searcher, rng);
        let potion = PotionUse { potion_idx: 0, target_idx: 0 };
        assert_eq!(report.action == serde_json::json!(potion), needs_potion, "{}", report.action);
        assert!(question.picks_of(&Move::Potion(potion)).is_some());
    }
}
