use rand::SeedableRng;

use super::Species::*;
use super::*;
use crate::{IllegalAction, Rng, Seat};

/// The queue, the bar and the bounced pile after the second seat plays on the first's cards.
fn turn(queue: &[Species], species: Species, parameters: &[u8]) -> [Vec<Species>; 3] {
    let queue = queue.iter().map(|&species| Card { owner: Seat::First, species }).collect();
    let mut board = Board { queue, ..Board::default() };
    let (first, second) = (parameters.first().copied(), parameters.get(1).copied());
    let (chosen, mut legal) = (Move { slot: 0, first, second }, Vec::new());
    board.moves(species, 0, |each| legal.push(each));
    assert!(legal.contains(&chosen), "{legal:?}");
    board.play(Card { owner: Seat::Second, species }, chosen);
    [&board.queue[..], &board.bar, &board.bounced]
        .map(|zone| zone.iter().map(|c| c.species).collect())
}

#[test]
fn each_animal_does_its_action() {
    type Case =
        (&'static [Species], Species, &'static [u8], &'static [Species], &'static [Species]);
    let cases: [Case; 21] = [
        (&[Seal, Monkey], Lion, &[], &[Lion, Seal], &[Monkey]),
        (&[Lion, Monkey], Lion, &[], &[Lion, Monkey], &[Lion]),
        (&[Seal, Zebra, Snake], Hippo, &[], &[Seal, Zebra, Hippo, Snake], &[]),
        (&[Lion, Seal, Snake], Crocodile, &[], &[Lion, Crocodile], &[Snake, Seal]),
        (&[Parrot, Lion, Seal], Snake, &[], &[Lion, Snake, Seal, Parrot], &[]),
        (&[Parrot, Zebra], Giraffe, &[], &[Parrot, Giraffe, Zebra], &[]),
        (&[Parrot], Zebra, &[], &[Parrot, Zebra], &[]),
        (&[Lion, Parrot], Seal, &[], &[Seal, Parrot, Lion], &[]),
        (&[Hippo], Monkey, &[], &[Hippo, Monkey], &[]),
        (&[Hippo, Zebra, Monkey], Monkey, &[], &[Monkey, Monkey, Zebra], &[Hippo]),
        (&[Lion, Zebra, Seal], Kangaroo, &[2], &[Lion, Kangaroo, Zebra, Seal], &[]),
        (&[], Kangaroo, &[], &[Kangaroo], &[]),
        (&[Lion, Seal], Parrot, &[0], &[Seal, Parrot], &[Lion]),
        (&[Seal, Parrot, Lion], Skunk, &[], &[Parrot, Skunk], &[Seal, Lion]),
        (&[Skunk], Skunk, &[], &[Skunk, Skunk], &[]),
        (&[Lion, Monkey], Chameleon, &[0], &[Lion, Monkey], &[Chameleon]),
        (&[Seal, Snake], Chameleon, &[1], &[Snake, Chameleon, Seal], &[]),
        (&[Skunk, Chameleon], Chameleon, &[0], &[Skunk, Chameleon], &[Chameleon]),
        (&[Seal, Parrot], Chameleon, &[1, 1], &[Seal, Chameleon], &[Parrot]),
        (&[Crocodile, Zebra, Seal], Chameleon, &[0], &[Crocodile, Zebra, Chameleon], &[Seal]),
        // The crocodile acts again once the seal has turned the queue.
        (&[Crocodile, Parrot], Seal, &[], &[Crocodile], &[Parrot, Seal]),
    ];
    for (before, played, parameters, queue, bounced) in cases {
        assert_eq!(
            turn(before, played, parameters),
            [queue, &[], bounced],
            "{played:?} on {before:?}"
        );
    }
}

#[test]
fn a_giraffe_that_a_hippo_passes_steps_twice_and_a_full_queue_is_let_in() {
    let after = turn(&[Hippo, Giraffe, Kangaroo, Parrot], Seal, &[]);
    assert_eq!(after, [&[Giraffe, Parrot][..], &[Hippo, Seal], &[Kangaroo]]);
}

#[test]
fn actions_and_moves_correspond() {
    for action in 0..ACTIONS as u32 {
        assert_eq!(Move::from_action(action).unwrap().action(), action);
    }
    assert_eq!(Move { slot: 2, first: Some(1), second: Some(3) }.action(), 62 + 2 + 6 + 3);
    assert_eq!(Move::from_action(124), None);
    assert_eq!(Game::deal(0).play(1), Err(IllegalAction(1)));
}

/// Shares of wins and draws in percent, and the mean margin, with the first move alternating.
fn duel(players: [Baseline; 2], games: u64) -> [f64; 3] {
    let rng = &mut Rng::seed_from_u64(0);
    let margin = |seed| {
        let (mut game, me) = (Game::deal(seed), Seat::BOTH[seed as usize % 2]);
        while !game.is_over() {
            let player = players[usize::from(game.to_move() != me)];
            let chosen = player.choose(&game.view(game.to_move()), rng).unwrap();
            game.play(chosen.action()).unwrap();
        }
        let Board { queue, bar, bounced } = game.board();
        assert_eq!(queue.len() + bar.len() + bounced.len(), usize::from(game.turn()));
        assert!((21..=24).contains(&game.turn()));
        game.board().score(me) - game.board().score(me.other())
    };
    let margins: Vec<_> = (0..games).map(margin).collect();
    let mean =
        |of: fn(i32) -> i32| f64::from(margins.iter().map(|&m| of(m)).sum::<i32>()) / games as f64;
    [100.0 * mean(|m| (m > 0).into()), 100.0 * mean(|m| (m == 0).into()), mean(|m| m)]
}

/// The figures are those of the Python engine that `docs/beasty-bar.md` credits.
#[test]
fn the_baselines_win_as_often_as_the_originals() {
    use Baseline::*;
    for (players, wins, draws, margin) in [
        ([Heuristic, Random], 87.3, 4.7, 7.05),
        ([Material, Random], 91.4, 3.4, 8.12),
        ([Outcome, Random], 91.2, 3.7, 8.12),
        ([Material, Heuristic], 50.5, 10.8, 0.81),
        ([Outcome, Heuristic], 54.5, 11.1, 1.39),
    ] {
        let ours = duel(players, 10_000);
        let errors = [ours[0] - wins, ours[1] - draws, ours[0] + ours[1] - wins - draws];
        assert!(errors.iter().all(|error| error.abs() < 2.0), "{players:?}: {ours:?}");
        assert!((ours[2] - margin).abs() < 0.3, "{players:?}: {ours:?}");
    }
}
