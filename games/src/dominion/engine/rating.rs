//! How the generalist buys: it rates each card for its deck, and takes the best.

use rand::{RngExt, SeedableRng};

use super::Position;
use crate::Rng;
use crate::dominion::Card::{self, *};
use crate::dominion::{CARDS, Piles};

/// Below this, buying nothing is better. Ratings are roughly in coins.
const LEAST_RATING: f32 = 1.0;
/// The most that taste moves a kingdom card's rating, up or down.
const TASTE: f32 = 1.2;

impl Position<'_> {
    pub(super) fn best_rated(&self, can_get: impl Fn(Card) -> bool) -> Option<Card> {
        let tastes = tastes(&self.view.piles);
        let cards = self.view.piles.all().into_iter().filter(|&card| can_get(card));
        let rated = cards.map(|card| (card, self.rating(card) + tastes[card as usize]));
        let wanted = rated.filter(|&(_, rating)| rating > LEAST_RATING);
        wanted.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(card, _)| card)
    }

    fn rating(&self, card: Card) -> f32 {
        let (view, left) = (self.view, self.provinces_left());
        let when = |condition: bool, rating: f32| if condition { rating } else { 0.0 };
        match card {
            Estate => when(left <= 2, 5.0),
            Duchy => when(left <= 5, 5.5) + when(left <= 4, 4.0),
            Province => when(self.money() > 15 || left <= 6 || view.turn.number >= 9, 12.0),
            Gardens => when(left <= 5, 1.8 * self.owned.gardens_points() as f32 + 0.8),
            Witch if view.supply[Curse] <= 3 => 0.0,
            _ => weights(card).iter().zip(self.facts(card)).map(|(w, fact)| w * fact).sum(),
        }
    }

    /// In the order of [`weights`], each scaled to about 1.
    fn facts(&self, card: Card) -> [f32; 6] {
        let (owned, size) = (&self.owned, self.owned.size().max(1) as f32);
        let villages = owned.sum(|card| card.bonus().actions == 2);
        // A deck bears one terminal for every eight cards, and one for each card of two actions.
        let crowding = (owned.sum(is_terminal) - villages) as f32 - size / 8.0 + 0.5;
        [
            1.0,
            owned[card].into(),
            self.view.turn.number.min(20) as f32 / 10.0,
            3.0 * owned.sum(Card::is_action) as f32 / size,
            crowding.clamp(-0.5, 2.0),
            2.0 * (self.money() as f32 / size - 1.0),
        ]
    }
}

/// A card's base rating, and what is added for the copies owned, the turn, the deck's share of
/// Actions, its surplus of terminals, and its money a card. An evolution strategy fitted them by
/// self-play, under the condition that every card is still bought.
fn weights(card: Card) -> [f32; 6] {
    match card {
        Silver => [6.2, 0.1, -1.8, 0.9, -0.8, -1.6],
        Gold => [9.0, -0.4, -0.3, 1.5, 0.0, 0.2],
        Artisan => [10.5, -4.9, -3.5, 0.0, -3.0, -0.6],
        Bandit => [8.6, -3.4, -2.4, 1.4, -1.5, -1.8],
        Bureaucrat => [5.6, -2.8, -1.6, -1.6, -3.6, -0.9],
        Cellar => [1.8, -3.5, 0.5, -1.1, 0.0, 0.4],
        Chapel => [5.9, -5.2, -7.9, 0.9, 1.1, 0.2],
        CouncilRoom => [5.4, -1.9, 0.7, -0.4, -1.3, 3.6],
        Festival => [5.9, -2.0, -0.4, 0.7, 0.8, -0.9],
        Harbinger => [2.8, -1.0, 0.8, 0.4, -0.5, -0.6],
        Laboratory => [7.8, -0.2, -0.3, 0.3, 0.3, 0.0],
        Library => [5.1, -1.8, -0.8, 3.2, -2.4, 1.8],
        Market => [5.4, -1.3, 0.4, 2.6, -0.2, 0.7],
        Merchant => [3.9, -2.2, 0.4, -0.4, -0.8, 2.2],
        Militia => [8.5, -2.3, -1.1, 0.0, -4.2, 0.3],
        Mine => [6.3, -2.7, 0.2, -0.5, -2.1, 0.0],
        Moat => [1.9, -0.7, 0.2, 1.0, -2.7, 1.7],
        Moneylender => [6.2, -4.3, -3.8, 0.1, -2.9, -0.9],
        Poacher => [8.1, -1.1, -0.4, 0.2, -0.1, -0.3],
        Remodel => [3.6, -3.5, 0.9, -0.5, -0.5, 0.7],
        Sentry => [11.1, -0.9, -2.4, 0.5, -0.1, -1.1],
        Smithy => [5.3, -1.0, -0.4, -0.6, -2.8, 2.1],
        ThroneRoom => [2.1, -2.6, 0.3, 3.4, -0.8, 1.6],
        Vassal => [2.9, -0.2, 0.2, 1.6, -2.0, 0.6],
        Village => [2.6, 0.2, -0.7, 0.2, 3.2, -1.0],
        Witch => [11.6, -2.1, -1.1, -0.5, -1.3, -0.8],
        Workshop => [3.9, -2.8, -0.2, 0.6, -2.0, 0.3],
        Copper | Curse | Estate | Duchy | Province | Gardens => [0.0; 6],
    }
}

/// Whether playing it leaves no action for another card.
pub(super) fn is_terminal(card: Card) -> bool {
    card.is_action() && card.bonus().actions == 0 && card != ThroneRoom
}

/// By card. They follow from the kingdom, so it keeps to one plan in a game, and over many games a
/// model that copies it sees every card bought and played.
fn tastes(piles: &Piles) -> [f32; CARDS] {
    let seed = piles.kingdom().iter().map(|&card| 1 << card as u64).sum();
    let mut rng = Rng::seed_from_u64(seed);
    Card::ALL.map(|card| if card.is_kingdom() { rng.random_range(-TASTE..TASTE) } else { 0.0 })
}
