use rand::SeedableRng;

use super::*;
use crate::Rng;

/// Percent of wins against `bmu`, `smithy-opt` and `witch`, from 10,000 games of another
/// implementation of the same lists. Small choices of play move them by up to 3 points.
const WINS: [(Engine, [f64; 3]); 4] = [
    (Engine::VillageSmithy, [92.0, 71.1, 35.0]),
    (Engine::Sentry, [92.7, 60.7, 81.9]),
    (Engine::LabChapel, [94.2, 67.4, 71.2]),
    (Engine::Gardens, [96.3, 81.3, 80.7]),
];

/// Seats alternate. An unfinished game is no win.
fn percent_won(engine: Engine, bot: Bot, games: u64) -> f64 {
    let needed: Vec<_> = engine.needs().iter().copied().chain(bot.needs()).collect();
    let wins = |&seed: &u64| {
        let (seat, rng) = (Seat::BOTH[seed as usize % 2], &mut Rng::seed_from_u64(seed));
        let mut game = Game::deal(seed, &Kingdom::default(), &needed);
        while game.result().is_none() && game.turn.number <= MAX_TURNS {
            let (view, legal) = (game.view(game.to_move()), game.legal());
            let chosen = match game.to_move() == seat {
                true => engine.choose(&view, legal),
                false => bot.choose(&view, legal, rng),
            };
            game.play(chosen.unwrap().action()).unwrap();
        }
        game.result().is_some_and(|first| if seat == First { first.is_gt() } else { first.is_lt() })
    };
    100.0 * (0..games).filter(wins).count() as f64 / games as f64
}

#[test]
fn each_engine_wins_as_often_as_its_list_is_known_to() {
    let bots = [Bot::BigMoneyUltimate, Bot::OptimisedSmithy, Bot::Witch];
    let found = WINS.map(|(engine, _)| bots.map(|bot| percent_won(engine, bot, 2000)));
    for (found_row, (_, expected)) in found.iter().zip(WINS) {
        // Those 3 points, and two standard errors.
        let is_near = |(found, expected): (&f64, f64)| (found - expected).abs() < 5.0;
        assert!(found_row.iter().zip(expected).all(is_near), "{found:.1?}");
    }
}

#[test]
fn each_engine_copes_with_any_attack() {
    for &engine in Engine::ALL {
        assert!(percent_won(engine, Bot::Random, 200) > 85.0, "{engine:?}");
    }
}

fn follow(engine: Engine, game: &mut Game) {
    while game.view(First).question().is_some() {
        game.act(&[engine.choose(&game.view(First), game.legal()).unwrap()]);
    }
}

#[test]
fn chapel_leaves_room_for_the_worst_junk() {
    let hand = [Chapel, Copper, Copper, Copper, Estate, Estate, Curse];
    let mut game = played([&hand, &[Gold; 5], &[]], PLAIN);
    follow(Engine::LabChapel, &mut game);
    assert_eq!(game.trash, cards(&[Copper, Estate, Estate, Curse]));
}

#[test]
fn chapel_keeps_enough_money_to_buy_with() {
    let mut game = played([&[Chapel, Copper, Copper, Copper, Copper], &[Silver], &[]], PLAIN);
    follow(Engine::LabChapel, &mut game);
    assert_eq!(game.trash, cards(&[Copper, Copper]));
}

#[test]
fn the_generalist_buys_and_plays_every_kingdom_card() {
    let (mut bought, mut played) = (Counts::NONE, Counts::NONE);
    for seed in 0..200 {
        let mut game = Game::deal(seed, &Kingdom::default(), &[]);
        while game.result().is_none() {
            assert!(game.turn.number <= MAX_TURNS, "seed {seed} never ends");
            let view = game.view(game.to_move());
            let chosen = Engine::Generalist.choose(&view, game.legal()).unwrap();
            match chosen {
                Move::Buy(Some(card)) => bought[card] = 1,
                Move::Play(Some(card)) => played[card] = 1,
                _ => {}
            }
            game.play(chosen.action()).unwrap();
        }
    }
    let is_missed = |&card: &Card| bought[card] == 0 || card.is_action() && played[card] == 0;
    let cards = Card::ALL.into_iter().filter(|card| card.is_kingdom());
    assert_eq!(cards.filter(is_missed).collect::<Vec<_>>(), []);
}
