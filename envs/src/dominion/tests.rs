use std::collections::BTreeSet;

use candle_core::Device;
use deckhand_games::dominion::Card;
use rand::SeedableRng;
use rand::seq::IndexedRandom;

use super::inputs::Inputs;
use super::tensor::{CHANNELS, COLUMNS, encode};
use super::*;

/// Every position of some random games, the last included.
fn positions(games: u64) -> Vec<Game> {
    let (rng, mut positions) = (&mut Rng::seed_from_u64(0), Vec::new());
    for seed in 0..games {
        let mut game = Game::deal(seed, &Kingdom::default(), &[]);
        while let Some(chosen) = game.legal().choose(rng).copied() {
            positions.push(game.clone());
            game.play(chosen.action()).unwrap();
        }
        positions.push(game);
    }
    positions
}

fn honest(game: &Game, observer: Seat) -> Vec<f32> {
    encode(&game.view(observer))
}

#[test]
fn every_tensor_is_in_range_matches_the_game_and_hides_what_is_hidden() {
    let rng = &mut Rng::seed_from_u64(1);
    for (at, game) in positions(40).iter().enumerate().step_by(5) {
        validator::validate(game, Seat::BOTH[at % 2], honest, rng).unwrap();
    }
}

#[test]
fn the_validator_catches_each_kind_of_fault() {
    let (game, seat) = (&positions(1)[30], Seat::First);
    let fault = |at: usize, value: &dyn Fn(&Game) -> f32| {
        let spoiled = |game: &Game, seat| {
            let mut tensor = honest(game, seat);
            tensor[at] = value(game);
            tensor
        };
        validator::validate(game, seat, spoiled, &mut Rng::seed_from_u64(0))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(fault(65, &|_| f32::NAN), "channel 1, column 1 is not finite");
    assert!(fault(0, &|_| 1.5).contains("outside"));
    assert!(fault(12 * COLUMNS, &|_| 0.99).contains("does not match"));
    let peek = |game: &Game| game.zones(seat.other()).hand.sum(|card| card as u8) as f32 / 200.0;
    assert!(fault(111 * COLUMNS, &peek).contains("hidden"));
}

#[test]
fn another_order_of_the_deck_gives_the_same_tensor_and_another_next_hand() {
    let (rng, mut differed) = (&mut Rng::seed_from_u64(2), 0);
    for mut game in positions(3).into_iter().filter(|game| game.legal().contains(&Move::Buy(None)))
    {
        let (seat, mut other) = (game.to_move(), game.clone());
        other.redeal(seat, rng);
        assert!(honest(&game, seat) == honest(&other, seat));
        for game in [&mut game, &mut other] {
            game.play(Move::Buy(None).action()).unwrap();
        }
        differed += usize::from(game.zones(seat).hand != other.zones(seat).hand);
    }
    assert!(differed > 50, "{differed}");
}

#[test]
fn the_compact_form_is_small_and_stands_for_the_same_tensor() {
    for (at, game) in positions(40).iter().enumerate() {
        let view = game.view(Seat::BOTH[at % 2]);
        let words = compact::pack(&view);
        // A word takes at most five bytes on the wire.
        assert!(5 * words.len() < 400);
        assert_eq!(compact::unpack(&words).unwrap(), view);
        assert!(at % 20 > 0 || Dominion::expand(&words).unwrap() == encode(&view));
    }
}

#[test]
fn the_network_reads_every_cell_that_is_ever_set() {
    let (inputs, mut channels) = ([Inputs::of_tokens(), Inputs::of_trunk()], BTreeSet::new());
    let mut read = |channel, column, _| {
        assert!(inputs.iter().any(|to| to.get(channel, column).is_some()), "{channel}, {column}");
        channels.insert(channel);
    };
    for game in positions(100) {
        tensor::each_cell(&game.view(game.to_move()), &mut read);
    }
    for card in Card::ALL {
        properties::of(card).for_each(|(channel, value)| read(channel, card as usize, value));
    }
    for section in [0..10, 10..12, 12..100, 100..150, 150..200, 200..250, 250..300] {
        assert!(channels.range(section).count() >= 2);
    }
}

#[test]
fn cells_are_where_the_channel_map_says() {
    let mut game = Game::deal(0, &"first".parse().unwrap(), &[]);
    let coins = f32::from(game.turn().coins);
    let start = game.view(Seat::First);
    game.play(Move::Buy(Some(Card::Cellar)).action()).unwrap();
    let batch = tensor::encode_batch(&[start, game.view(Seat::Second)], &Device::Cpu).unwrap();
    assert_eq!(batch.dims(), [2, CHANNELS, COLUMNS]);
    let [first, second] = &batch.to_vec3::<f32>().unwrap()[..] else { panic!() };
    assert_eq!(first[0][..8], [1.0, 0.0, 0.0, 1.0, 0.01, 0.0, 0.0, 1.0]);
    assert_eq!(first[1][..4], [0.1, 0.1, coins / 20.0, coins / 20.0]);
    assert_eq!([first[4][10], first[4][7], first[87][0], first[88][0]], [1.0, 0.0, 0.7, 0.06]);
    assert_eq!(
        [first[150][5], first[159][27], first[162][6], first[163][13]],
        [0.8, 0.6, -0.1, 0.4]
    );
    assert_eq!([second[0][1], second[10][10], second[101][10]], [1.0, 0.9, 1.0 / 11.0]);
    // The other player's end of turn, and before it their buy.
    assert_eq!([second[250][39], second[251][10], second[251][34]], [1.0; 3]);
    assert_eq!(second[255][40..43], [0.2, 0.0, 0.0]);
}

#[test]
fn extreme_counts_are_clamped() {
    let mut view = positions(1)[0].view(Seat::First);
    (view.turn.coins, view.turn.number, view.own.hand[Card::Curse]) = (100, 500, 200);
    let tensor = encode(&view);
    validator::in_range(&tensor).unwrap();
    assert_eq!([tensor[COLUMNS + 2], tensor[88 * COLUMNS]], [1.0, -1.0]);
}

#[test]
fn a_game_that_nobody_ends_is_cut_off_after_100_turns() {
    let (mut contest, mut turns) = (Dominion::deal(0, &Rules::default(), &[]).unwrap(), 0);
    while contest.standing() == Standing::Running {
        contest.play(Move::Buy(None).action()).unwrap();
        turns += 1;
    }
    assert_eq!((contest.standing(), turns), (Standing::Overtime, 200));
}

#[test]
fn a_person_hears_of_forced_moves_and_not_of_private_picks() {
    let mut heard = BTreeSet::new();
    for game in positions(60) {
        let is_sentry =
            game.view(game.to_move()).question().is_some_and(|q| q.cause == Card::Sentry);
        for &chosen in game.legal().iter().filter(|chosen| !matches!(chosen, Move::Buy(_))) {
            let (mut contest, reader) = (Dominion(game.clone()), game.to_move().other());
            contest.play(chosen.action()).unwrap();
            let news = contest.news(reader).unwrap();
            match chosen {
                Move::Discard(Some(_)) => assert_eq!(news[0], "They discard a card."),
                Move::TopDeck(Some(_)) => assert_eq!(news[0], "They put a card on the deck."),
                // Ordering two cards sounds the same, whether or not they are alike.
                Move::Discard(None) if is_sentry => {
                    if news.is_empty() {
                        contest.play(contest.legal()[0]).unwrap();
                    }
                    let news = contest.news(reader).unwrap();
                    assert_eq!(news[0], "They put a card on the deck.")
                }
                _ => heard.extend(news),
            }
        }
    }
    assert!(
        ["You gain Curse.", "You discard Copper.", "You show 1 Estate."]
            .iter()
            .all(|line| heard.contains(*line)),
        "{heard:?}"
    );
}
