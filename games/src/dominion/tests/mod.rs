mod bots;
mod cards;
mod engines;
mod redealing;
mod rules;

use super::Card::*;
use super::*;
use crate::Seat::{self, First, Second};

/// A hand, a deck from its top, and a discard pile.
type Cards<'a> = [&'a [Card]; 3];

const PLAIN: Cards = [&[Copper; 5], &[Copper; 5], &[]];

/// The first turn of a first-game kingdom that also has the `own` hand's cards.
fn against(own: Cards, other: Cards) -> Game {
    let mut game = Game::deal(0, &"first".parse().unwrap(), own[0]);
    for (player, [hand, deck, discard]) in game.players.iter_mut().zip([own, other]) {
        player.arrange(hand, deck, discard);
    }
    game.turn = Turn { phase: Phase::Action, coins: 0, ..game.turn };
    game.settle();
    game
}

/// Has played the first card of the hand.
fn played(own: Cards, other: Cards) -> Game {
    let mut game = against(own, other);
    game.act(&[Move::Play(Some(own[0][0]))]);
    game
}

fn cards(cards: &[Card]) -> Counts {
    cards.iter().copied().collect()
}

impl Game {
    fn act(&mut self, moves: &[Move]) {
        for chosen in moves {
            assert!(self.legal().contains(chosen), "{chosen:?} is not in {:?}", self.legal());
            self.play(chosen.action()).unwrap();
        }
    }

    fn own(&self) -> &Zones {
        self.zones(First)
    }

    fn other(&self) -> &Zones {
        self.zones(Second)
    }

    /// Actions, buys and coins.
    fn means(&self) -> [u8; 3] {
        [self.turn.actions, self.turn.buys, self.turn.coins]
    }

    fn offered(&self) -> Vec<Option<Card>> {
        self.legal().iter().map(|chosen| chosen.card()).collect()
    }

    fn highest_cost(&self) -> Option<u8> {
        self.offered().into_iter().flatten().map(Card::cost).max()
    }

    fn top(&self, seat: Seat) -> [Option<Card>; 2] {
        self.view(seat).known_top
    }
}
