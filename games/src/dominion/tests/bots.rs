use std::cmp::Ordering;

use rand::SeedableRng;

use super::*;
use crate::Rng;

const GAMES: u64 = 20_000;

/// Percentages of wins, draws and losses, and the starting player's mean turns, from 40,000 games
/// of an independent simulator. Seats alternate, except in a mirror match.
const MATCHES: [([&str; 2], [f64; 3], f64); 10] = [
    (["bm", "bm"], [24.5, 33.0, 42.5], 17.36),
    (["bmu", "bmu"], [52.2, 7.3, 40.5], 19.37),
    (["smithy-4", "bm"], [57.3, 26.6, 16.1], 16.52),
    (["smithy-1", "bm"], [60.2, 27.2, 12.5], 16.42),
    (["bmu", "bm"], [81.2, 3.1, 15.8], 17.98),
    (["smithy-opt", "bm"], [93.6, 1.3, 5.1], 17.06),
    (["smithy-opt", "bmu"], [72.6, 5.2, 22.2], 18.55),
    (["militia", "bmu"], [71.5, 4.5, 24.0], 23.37),
    (["witch", "bmu"], [94.3, 0.6, 5.1], 22.11),
    (["witch", "smithy-opt"], [83.4, 1.6, 15.0], 21.54),
];

fn play(bots: [Bot; 2], seed: u64) -> Game {
    let needed: Vec<_> = bots.iter().filter_map(|bot| bot.needs()).collect();
    let (mut game, rng) =
        (Game::deal(seed, &Kingdom::default(), &needed), &mut Rng::seed_from_u64(0));
    while let Some(chosen) =
        bots[game.to_move()].choose(&game.view(game.to_move()), game.legal(), rng)
    {
        game.play(chosen.action()).unwrap();
    }
    game
}

#[test]
#[ignore = "200,000 games"]
fn the_match_ups_agree_with_an_independent_simulator() {
    for (names, expected, expected_turns) in MATCHES {
        let [a, b] = names.map(|name| Bot::named(name).unwrap());
        let (mut rates, mut turns) = ([0.0; 3], 0.0);
        for seed in 0..GAMES {
            let is_swapped = a != b && seed % 2 == 1;
            let game = play(if is_swapped { [b, a] } else { [a, b] }, seed);
            let result =
                game.result().map(|first| if is_swapped { first.reverse() } else { first });
            rates[(1 - result.unwrap_or(Ordering::Equal) as i8) as usize] += 100.0 / GAMES as f64;
            turns += f64::from(game.turn.number) / GAMES as f64;
        }
        println!("{names:?}: {rates:.1?}, {turns:.2} turns");
        assert!(rates.iter().zip(expected).all(|(rate, expected)| (rate - expected).abs() < 1.5));
        assert!((turns - expected_turns).abs() < 0.15);
    }
}

#[test]
fn every_bot_finishes_its_games_against_any_cards_and_beats_random_play() {
    for name in &Bot::NAMES[1..] {
        let bots = [Bot::named(name).unwrap(), Bot::Random];
        let results: Vec<_> = (0..50).map(|seed| play(bots, seed).result().unwrap()).collect();
        assert!(results.iter().filter(|result| result.is_gt()).count() > 45, "{name}");
    }
}
