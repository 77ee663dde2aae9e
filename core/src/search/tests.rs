use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;

use super::*;
use crate::episode::Verdict;
use crate::nn::{Evaluation, Policy};
use crate::query::{Head, Menu, Query};
use crate::vocabulary::{Tokenizer, Vocabulary};

/// Prefers the first option, each next one a thousand times less, and values everything at 0.
#[derive(Default)]
struct Stubborn(AtomicUsize);

impl Policy for Stubborn {
    fn evaluate(&self, query: &Query) -> Result<Evaluation> {
        self.0.fetch_add(1, Ordering::Relaxed);
        let scores = (0..query.menu.options().len()).map(|at| -7.0 * at as f32).collect();
        Ok(Evaluation { scores, value: 0.0 })
    }
}

/// Three options at every question. `rule` gives the step for the picks so far and a hidden coin.
#[derive(Clone)]
struct Toy {
    picks: Vec<usize>,
    coin: usize,
    rule: fn(&[usize], usize) -> Step,
    playout_turns: Option<usize>,
}

const CERTAIN: Step =
    Step { reward: 0.0, cost: 0.0, used_chance: false, ends_turn: false, verdict: None };
const CHANCE: Step = Step { used_chance: true, ..CERTAIN };

fn ends(reward: f32) -> Step {
    Step { reward, verdict: Some(Verdict::Draw), ..CERTAIN }
}

impl World for Toy {
    fn redeal(&mut self, seed: u64) {
        self.coin = seed as usize % 3;
    }

    fn menu(&self) -> Result<Menu> {
        Menu::one_of(vec![0, 1, 2])
    }

    fn query(&self, _: &mut Tokenizer) -> Result<Query> {
        Ok(Query { observation: Vec::new(), head: Head(0), menu: self.menu()? })
    }

    fn play(&mut self, picks: &[usize]) -> Result<Step> {
        self.picks.extend(picks);
        Ok((self.rule)(&self.picks, self.coin))
    }

    fn playout_turns(&self) -> Option<usize> {
        self.playout_turns
    }

    fn key(&self) -> u64 {
        self.picks.iter().fold(1, |key, &pick| key.wrapping_mul(5).wrapping_add(pick as u64))
    }
}

/// Runs `work` with a searcher and a fresh game. Also returns how often the network was run.
fn with<T>(
    evaluations: u32,
    rule: fn(&[usize], usize) -> Step,
    work: impl FnOnce(Searcher, Toy, &mut Rng) -> Result<T>,
) -> (T, usize) {
    let (policy, vocabulary) = (Stubborn::default(), &Vocabulary::new(&[]));
    let guide = Guide { policy: &policy, vocabulary, wants_facts: false };
    let settings = SearchSettings { evaluations, gamma: 1.0, reward: RewardWeights::default() };
    let toy = Toy { picks: Vec::new(), coin: 0, rule, playout_turns: None };
    let result = work(Searcher::new(guide, settings), toy, &mut Rng::seed_from_u64(0));
    (result.unwrap(), policy.0.into_inner())
}

fn flat(line: &Line) -> Vec<usize> {
    line.answers.concat()
}

#[test]
fn it_does_not_plan_on_what_it_cannot_know() {
    // Calling the coin pays 1, but a third of that is less than the sure 0.6. The true coin is 0.
    let rule = |picks: &[usize], coin| match *picks {
        [0] => CHANCE,
        [0, call] => ends(f32::from(call == coin)),
        [1] => ends(0.6),
        _ => ends(0.0),
    };
    let (lines, _) = with(500, rule, |mut search, toy, rng| search.lines(&toy, rng));
    let (choice, _) = with(500, rule, |search, toy, rng| search.tree(&toy, rng));
    assert_eq!((flat(&lines[0]), choice.pick), (vec![1], 1));
}

#[test]
fn lines_find_a_pair_of_unlikely_moves() {
    let rule = |picks: &[usize], _| match *picks {
        [_] => CERTAIN,
        [1, 1] => ends(1.0),
        _ => ends(0.0),
    };
    let (lines, _) = with(64, rule, |mut search, toy, rng| search.lines(&toy, rng));
    assert_eq!(flat(&lines[0]), [1, 1]);
}

#[test]
fn a_sure_win_is_found_without_the_network_and_followed_without_another_search() {
    let rule = |picks: &[usize], _| match *picks {
        [2, 2, 2] => Step { verdict: Some(Verdict::Win), ..CERTAIN },
        // A win by luck is no sure one.
        [0] => Step { verdict: Some(Verdict::Win), ..CHANCE },
        [_, _, _] => ends(0.0),
        _ => CERTAIN,
    };
    let (played, calls) = with(16, rule, |mut search, mut toy, rng| {
        for _ in 0..3 {
            toy.play(&search.lines(&toy, rng)?[0].answers[0])?;
        }
        Ok(toy.picks)
    });
    assert_eq!((played, calls), (vec![2, 2, 2], 0));
}

#[test]
fn a_plan_is_dropped_when_the_game_goes_another_way() {
    let rule = |picks: &[usize], _| match *picks {
        [_] => CERTAIN,
        [1, 1] => ends(1.0),
        [0, 2] => ends(0.5),
        _ => ends(0.0),
    };
    let (second, _) = with(64, rule, |mut search, mut toy, rng| {
        search.lines(&toy, rng)?;
        toy.play(&[0])?;
        search.lines(&toy, rng)
    });
    assert_eq!(flat(&second[0]), [2]);
}

#[test]
fn an_endless_turn_is_searched_within_a_bound() {
    for budget in [1, 64, 512] {
        let (lines, calls) =
            with(budget, |_, _| CERTAIN, |mut search, toy, rng| search.lines(&toy, rng));
        assert!(!lines.is_empty() && calls < 12 * budget as usize + 1000, "{calls}");
    }
}

#[test]
fn a_tree_improves_the_policy_and_an_endless_game_is_searched_within_a_bound() {
    let rule = |picks: &[usize], _| ends(f32::from(picks == [1]));
    let (choice, _) = with(64, rule, |search, toy, rng| search.tree(&toy, rng));
    assert!(choice.pick == 1 && choice.policy[1] > 0.99, "{choice:?}");
    assert!((choice.policy.iter().sum::<f32>() - 1.0).abs() < 1e-5);
    for budget in [1, 64, 512] {
        let (choice, calls) = with(budget, |_, _| CERTAIN, |it, toy, rng| it.tree(&toy, rng));
        assert!(choice.pick == 0 && calls <= 3 + 5 * budget as usize / 4, "{calls}");
    }
}

#[test]
fn a_tree_learns_a_later_move_that_the_policy_gets_wrong() {
    let rule = |picks: &[usize], _| match *picks {
        [1] => CERTAIN,
        [1, 0] => ends(-1.0),
        [1, _] => ends(1.0),
        _ => ends(0.0),
    };
    assert_eq!(with(2000, rule, |search, toy, rng| search.tree(&toy, rng)).0.pick, 1);
}

#[test]
fn noise_does_not_overrule_the_policy() {
    // Every move is worth the same, and wins in a different third of the deals.
    let rule = |picks: &[usize], coin| ends(if picks[0] == coin { 1.0 } else { -0.5 });
    let (picks, _) = with(16, rule, |search, toy, rng| {
        (0..200).map(|_| Ok(search.tree(&toy, rng)?.pick)).collect::<Result<Vec<_>>>()
    });
    let kept = picks.iter().filter(|&&pick| pick == 0).count();
    assert!(kept > 180, "{kept}");
}

#[test]
fn exploring_samples_the_improved_policy() {
    // The second move earns just about what the policy holds against it.
    let rule = |picks: &[usize], _| ends(if picks == [1] { 0.05 } else { 0.0 });
    let (choices, _) = with(64, rule, |search, toy, rng| {
        let search = search.exploring();
        (0..2000).map(|_| search.tree(&toy, rng)).collect::<Result<Vec<_>>>()
    });
    let taken = choices.iter().filter(|choice| choice.pick == 1).count() as f32 / 2000.0;
    let expected = choices.iter().map(|choice| choice.policy[1]).sum::<f32>() / 2000.0;
    assert!(
        (0.1..0.9).contains(&expected) && (taken - expected).abs() < 0.05,
        "{taken} {expected}"
    );
}

#[test]
fn playouts_overrule_the_policy_only_where_they_reach_the_end() {
    // The second move earns at once, and the game ends five turns later.
    let rule = |picks: &[usize], _| match *picks {
        [first] => Step { reward: f32::from(first == 1), ends_turn: true, ..CERTAIN },
        [_, _, _, _, _, _] => ends(0.0),
        _ => Step { ends_turn: true, ..CERTAIN },
    };
    let search = |turns| {
        with(2000, rule, |it, toy, rng| it.tree(&Toy { playout_turns: Some(turns), ..toy }, rng))
    };
    let ((near, calls), (far, _)) = (search(5), search(6));
    assert!(near.pick == 0 && near.policy[0] > 0.99 && calls < 20, "{near:?} after {calls}");
    assert!(far.pick == 1 && far.policy[1] > 0.99, "{far:?}");
}
