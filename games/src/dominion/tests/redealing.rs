use rand::SeedableRng;
use rand::seq::IndexedRandom;

use super::*;
use crate::Rng;

fn redealt(game: &Game, observer: Seat, seed: u64) -> Game {
    let mut copy = game.clone();
    copy.redeal(observer, &mut Rng::seed_from_u64(seed));
    copy
}

/// Both players' views, along 60 random moves.
fn future(mut game: Game) -> Vec<[View; 2]> {
    let (rng, mut views) = (&mut Rng::seed_from_u64(0), Vec::new());
    while let Some(chosen) = game.legal().choose(rng).filter(|_| views.len() < 60) {
        views.push(Seat::BOTH.map(|seat| game.view(seat)));
        game.play(chosen.action()).unwrap();
    }
    views
}

#[test]
fn the_shuffles_to_come_are_hidden_too() {
    let [one, other] = [1, 2].map(|seed| {
        let mut game = Game::deal(seed, &"first".parse().unwrap(), &[]);
        game.players.iter_mut().for_each(|it| it.arrange(&[Copper; 5], &[], &Card::ALL[..6]));
        game.turn = Turn { phase: Phase::Action, coins: 0, ..game.turn };
        game.players[First].zones.in_play = Counts::NONE;
        game.settle();
        game
    });
    assert_ne!(future(one.clone()), future(other.clone()));
    assert_eq!(future(redealt(&one, First, 0)), future(redealt(&other, First, 0)));
}

#[test]
fn what_the_other_player_discarded_in_private_leaves_no_trace() {
    let [one, other] = [[Estate, Copper], [Silver, Gold]].map(|discards| {
        let hand = [Copper, Silver, Gold, Estate, Duchy];
        let mut game = played([&[Militia, Copper], &[Copper; 5], &[]], [&hand, &[Copper; 5], &[]]);
        game.act(&discards.map(|card| Move::Discard(Some(card))));
        game
    });
    assert_eq!(one.view(First), other.view(First));
    assert_eq!(future(redealt(&one, First, 0)), future(redealt(&other, First, 0)));
}

#[test]
fn cards_that_were_seen_to_be_discarded_stay_there() {
    let mut game = against([&[Gold, Gold, Gold], &[Estate; 8], &[]], PLAIN);
    game.act(&[Move::Buy(Some(Province))]);
    for seed in 0..20 {
        let copy = redealt(&game, Second, seed);
        assert_eq!(copy.own().discard, cards(&[Gold, Gold, Gold, Province]));
    }
}

#[test]
fn any_position_can_be_dealt_again_for_its_mover_and_played_on() {
    for seed in 0..60 {
        let (mut game, rng) =
            (Game::deal(seed, &Kingdom::default(), &[Harbinger]), &mut Rng::seed_from_u64(seed));
        while let Some(&chosen) = game.legal().choose(rng).filter(|_| game.turn.number < 40) {
            let (mover, copy) = (game.to_move(), redealt(&game, game.to_move(), seed));
            assert_eq!((copy.view(mover), copy.legal()), (game.view(mover), game.legal()));
            game = copy;
            game.play(chosen.action()).unwrap();
        }
    }
}
