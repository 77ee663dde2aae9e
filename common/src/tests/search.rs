//! Search with the shipped networks.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use anyhow::Result;
use deckhand_core::Rng;
use deckhand_core::environment::{Environment, EventKind, Start};
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::nn::{Evaluation, Policy};
use deckhand_core::query::Query;
use deckhand_core::rules::Rules;
use deckhand_core::search::{Guide, Searcher};
use deckhand_core::strategy::Strategy;
use deckhand_core::two_player::{Standing, TwoPlayerRules, search};
use deckhand_envs::beasty_bar::BeastyBar;
use deckhand_envs::dominion::Dominion;
use deckhand_envs::sts2::{Bridge, FightEnv};
use deckhand_games::sts2::Combat;
use deckhand_games::sts2::protocol::{Answer, Request, Setup};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::model::{Model, Objective};

struct Counted {
    model: Model,
    policy: Box<dyn Policy>,
    objective: Objective,
    calls: AtomicUsize,
}

impl Policy for Counted {
    fn evaluate(&self, query: &Query) -> Result<Evaluation> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        self.policy.evaluate(query)
    }
}

impl Counted {
    fn load(name: &str) -> Self {
        let model = Model::load(name.as_ref()).unwrap();
        let objective = Objective::load(name.as_ref()).unwrap().unwrap_or_default();
        let policy = model.network.policy(&model.weights).unwrap();
        Self { model, policy, objective, calls: AtomicUsize::new(0) }
    }

    fn searcher(&self, evaluations: u32) -> Searcher<'_> {
        let wants_facts = self.model.network.wants_facts();
        let guide = Guide { policy: self, vocabulary: &self.model.vocabulary, wants_facts };
        Searcher::new(guide, self.objective.search_settings(evaluations))
    }
}

/// A fight that the test can reach into.
#[derive(Clone, Default)]
struct Rigged(Arc<Mutex<Option<Combat>>>);

impl Rigged {
    fn with<T>(&self, work: impl FnOnce(&mut Combat) -> T) -> T {
        work(self.0.lock().unwrap().as_mut().unwrap())
    }
}

impl Bridge for Rigged {
    fn reset(&mut self, setup: &Setup) -> Result<()> {
        *self.0.lock().unwrap() = Some(Combat::new(setup)?);
        Ok(())
    }

    fn receive(&mut self) -> Result<Request> {
        Ok(self.with(|combat| combat.request()))
    }

    fn answer(&mut self, answer: &Answer) -> Result<()> {
        Ok(self.with(|combat| combat.answer(answer))?)
    }
}

#[test]
fn changing_a_fights_draw_order_and_future_rolls_changes_no_answer() {
    let (network, rules) = (Counted::load("silent"), &Rules::default());
    let (mut compared, mut parted) = (0, 0);
    for case in 0..100 {
        let rng = &mut Rng::seed_from_u64(case);
        let start = Start { seed: EpisodeSeed::evaluation(case, 0), stage: 12, rules };
        let fights = [Rigged::default(), Rigged::default()];
        let mut players = fights.clone().map(|fight| {
            let mut game = FightEnv::new(fight);
            game.reset(start).unwrap();
            (game, network.searcher(16), Rng::seed_from_u64(7))
        });
        let change_at = rng.random_range(0..12);
        for question in 0.. {
            if question == change_at {
                fights[1].with(|combat| combat.reseed(rng.random()));
            }
            let [one, other] = fights.each_ref().map(|fight| fight.with(|combat| combat.request()));
            if one != other || matches!(one, Request::Result(_)) {
                parted += usize::from(one != other);
                break;
            }
            let [one, other] = players.each_mut().map(|(game, searcher, rng)| {
                game.advance().unwrap();
                let picks = game.search(searcher, rng).unwrap().picks.expect("it searches");
                game.answer(&picks).unwrap();
                picks
            });
            assert_eq!(one, other, "case {case}, question {question}");
            compared += usize::from(question >= change_at);
        }
    }
    assert!(compared > 150 && parted > 60, "{compared} answers, {parted} futures that differed");
}

fn redealing_forgets_the_hidden_cards<C: TwoPlayerRules>() {
    let observations = |mut game: C| {
        let (rng, mut seen) = (&mut Rng::seed_from_u64(0), Vec::new());
        while game.standing() == Standing::Running && seen.len() < 40 {
            seen.push(game.observe());
            game.play(*game.legal().choose(rng).unwrap()).unwrap();
        }
        seen
    };
    let mut differed = 0;
    for seed in 0..40 {
        let (mut game, rng) =
            (C::deal(seed, &Rules::default(), &[]).unwrap(), &mut Rng::seed_from_u64(seed));
        for _ in 0..seed % 12 {
            game.play(*game.legal().choose(rng).unwrap()).unwrap();
        }
        let mut other = game.copy().unwrap();
        other.redeal(rng);
        assert_eq!((game.observe(), game.legal()), (other.observe(), other.legal()));
        let [one, two] = [&game, &other].map(|game| observations(game.copy().unwrap()));
        differed += usize::from(one != two);
        let [one, two] = [game, other].map(|mut game| {
            game.redeal(&mut Rng::seed_from_u64(1));
            observations(game)
        });
        assert_eq!(one, two, "{}, seed {seed}", C::NAME);
    }
    assert!(differed > 30, "{}: {differed}", C::NAME);
}

#[test]
fn a_two_player_search_imagines_the_same_deals_however_the_hidden_cards_lie() {
    redealing_forgets_the_hidden_cards::<BeastyBar>();
    redealing_forgets_the_hidden_cards::<Dominion>();
}

/// The games of a pair differ only in what the mover cannot see.
fn hidden_cards_change_no_move<C: TwoPlayerRules>(explores: bool, random_share: f64) {
    let (network, mut overruled) = (Counted::load(C::NAME), 0);
    let searcher =
        || if explores { network.searcher(48).exploring() } else { network.searcher(48) };
    for seed in 0..6 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut game = C::deal(seed, &Rules::default(), &[]).unwrap();
        for _ in 0..100 {
            if game.standing() != Standing::Running {
                break;
            }
            let mut other = game.copy().unwrap();
            other.redeal(rng);
            let [one, two] = [&game, &other].map(|game| {
                let found = search(game, &searcher(), &mut Rng::seed_from_u64(7));
                found.unwrap().expect("it searches")
            });
            assert_eq!(one, two, "{}, seed {seed}", C::NAME);
            let lucky = search(&game, &searcher(), &mut Rng::seed_from_u64(8));
            overruled += usize::from(lucky.unwrap().unwrap().policy != one.policy);
            let legal = game.legal();
            let is_random = rng.random_bool(random_share);
            let action = if is_random { *legal.choose(rng).unwrap() } else { legal[one.pick] };
            game.play(action).unwrap();
        }
    }
    assert!(overruled > 60, "{}: other deals changed only {overruled} policies", C::NAME);
}

#[test]
fn the_hidden_cards_change_neither_a_searchs_move_nor_its_policy() {
    hidden_cards_change_no_move::<BeastyBar>(false, 0.5);
    hidden_cards_change_no_move::<Dominion>(true, 0.5);
    // Its playouts count only near the end, which random moves put off.
    hidden_cards_change_no_move::<Dominion>(false, 0.05);
}

#[test]
fn the_budget_is_about_the_evaluations_of_a_decision() {
    let rules = &Rules::default();
    for (name, suite, episodes) in
        [("silent", Some("elite"), 12), ("beasty-bar", None, 2), ("dominion", None, 1)]
    {
        for budget in [32, 256] {
            let (network, mut decisions) = (Counted::load(name), 0);
            let mut game = network.model.game.simulator(suite).unwrap();
            for index in 0..episodes {
                let (seed, stage) =
                    (EpisodeSeed::evaluation(0, index), network.model.game.stages(rules) - 1);
                game.reset(Start { seed, stage, rules }).unwrap();
                let (mut searcher, rng) = (network.searcher(budget), &mut seed.players_rng());
                if name == "dominion" {
                    // Otherwise it makes playouts, which stop as soon as they can.
                    searcher = searcher.exploring();
                }
                while game.advance().unwrap().kind == EventKind::Question
                    && decisions < 40 * episodes
                {
                    let picks = searcher.choose(&mut *game, rng).unwrap();
                    game.answer(&picks).unwrap();
                    decisions += 1;
                }
            }
            let ratio = network.calls.into_inner() as f64 / decisions as f64 / f64::from(budget);
            assert!((0.5..1.6).contains(&ratio), "{name} at {budget}: {ratio}");
        }
    }
}

#[test]
fn the_shipped_silent_states_what_its_value_was_trained_for() {
    let Objective { gamma, reward } = Objective::load("silent".as_ref()).unwrap().unwrap();
    assert_eq!(
        (gamma, reward.reward_hp_lost, reward.reward_hp_left, reward.reward_turn),
        (0.999, -3.0, 0.0, -0.004)
    );
}
