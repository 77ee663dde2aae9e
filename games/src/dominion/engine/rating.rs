//! How the generalist buys: it rates each card for its deck, and takes the best.

use rand::{RngExt, SeedableRng};

use super::Position;
use crate::Rng;
use crate::dominion::Card::{self, *};
use crate::dominion::{CARDS, Piles};

/// Below this, buying nothing is better. Ratings are roughly in coins.
const LEAST_RATING: f32 = 1.0;
/// Off a card that ends the turn's Actions, when the deck has enough of those.
const CROWDING: f32 = 2.5;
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
        let (owned, view, left) = (&self.owned, self.view, self.provinces_left());
        let (copies, turn) = (f32::from(owned[card]), view.turn.number);
        let when = |condition: bool, rating: f32| if condition { rating } else { 0.0 };
        let first_by = |last_turn: u32, rating| when(copies == 0.0 && turn <= last_turn, rating);
        let actions = owned.sum(Card::is_action) as f32 / owned.size().max(1) as f32;
        let is_crowded = self.room_for_terminals() < 0.5;
        let rating = match card {
            Copper | Curse => 0.0,
            Silver => 3.3 - 0.15 * copies + when(self.money() < 8, 1.0),
            Gold => 6.3 - 0.3 * copies,
            Estate => when(left <= 2, 5.0),
            Duchy => when(left <= 5, 5.5) + when(left <= 4, 4.0),
            Province => when(self.money() > 15 || left <= 6 || turn >= 9, 12.0),
            Gardens => when(left <= 5, 1.8 * owned.gardens_points() as f32 + 0.8),
            Artisan => first_by(9, 6.4),
            Bandit => first_by(9, 5.4),
            Bureaucrat => first_by(8, 3.2),
            Cellar => 1.8 - 1.5 * copies,
            Chapel => first_by(3, 4.2),
            CouncilRoom | Library => 5.0 - 0.7 * copies,
            Festival => 4.2 + when(is_crowded, 1.2) - 0.5 * copies,
            Harbinger => 2.3 - 0.4 * copies,
            Laboratory => 5.6 - 0.1 * copies,
            Market => 4.9 - 0.2 * copies,
            Merchant => when(owned[Silver] > 0, 2.8),
            Militia => 4.7 - 1.8 * copies,
            Mine => first_by(7, 4.8),
            Moat => 1.8 + when(view.opponent.owned.sum(Card::is_attack) > 0, 1.2) - copies,
            Moneylender => first_by(4, 4.3),
            Poacher => when(view.piles.empty_in(&view.supply) == 0, 3.7 - 0.3 * copies),
            Remodel => first_by(12, 3.4),
            Sentry => 3.5 + when(copies < 2.0 && turn <= 8, 3.0) - 0.3 * copies,
            Smithy => 4.4 - 0.3 * copies,
            ThroneRoom => 1.5 + 9.0 * actions - 0.7 * copies,
            Vassal => 2.4 + 3.0 * actions - 0.5 * copies,
            Village => 1.5 + when(is_crowded, 2.3),
            Witch => when(view.supply[Curse] > 3, 7.5 - 1.5 * copies),
            Workshop => first_by(5, 2.9),
        };
        rating - when(is_crowded && is_terminal(card), CROWDING)
    }

    /// A deck bears one for every eight cards, and one more for each card that gives two actions.
    fn room_for_terminals(&self) -> f32 {
        let villages = self.owned.sum(|card| card.bonus().actions == 2);
        self.owned.size() as f32 / 8.0 + (villages - self.owned.sum(is_terminal)) as f32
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
