//! What each engine buys.

use super::rating::is_terminal;
use super::{Engine, Position};
use crate::dominion::Card::{self, *};

/// A card, and whether it is wanted now.
type Wish = (Card, bool);

impl Position<'_> {
    /// The first card of its list that it wants and can get.
    pub(super) fn purchase(&self, can_get: impl Fn(Card) -> bool) -> Option<Card> {
        let wishes = match self.engine {
            Engine::VillageSmithy => self.village_smithy(),
            Engine::LabChapel => self.lab_chapel(),
            Engine::Sentry => self.sentry(),
            Engine::Gardens => self.gardens(),
            Engine::Generalist => return self.best_rated(can_get),
        };
        let mut wanted = wishes.into_iter().filter(|&(_, is_wanted)| is_wanted).map(|wish| wish.0);
        wanted.find(|&card| can_get(card))
    }

    pub(super) fn wants_a_card_within(&self, cost: u8) -> bool {
        self.purchase(|card| card.cost() <= cost && self.view.supply[card] > 0).is_some()
    }

    /// Its first copy, if the condition holds.
    fn first(&self, card: Card, condition: bool) -> Wish {
        (card, condition && self.owned[card] == 0)
    }

    fn village_smithy(&self) -> Vec<Wish> {
        let (owned, turn, left) = (&self.owned, self.view.turn, self.provinces_left());
        let (terminals, villages) = (owned.sum(is_terminal), i32::from(owned[Village]));
        let is_ahead = owned.points() > self.view.opponent.owned.points();
        let has_province = owned[Province] > 0;
        vec![
            (Duchy, left == 2 && !is_ahead),
            (Province, has_province || left <= 4 || turn.coins >= 14 && turn.buys >= 2),
            (Duchy, has_province && left <= 5),
            (Estate, left <= 2),
            self.first(Mine, owned[Market] > 0),
            self.first(Remodel, true),
            (Village, terminals > villages + 1),
            self.first(Workshop, owned[Smithy] < 4),
            self.first(Militia, owned[Smithy] > 2),
            self.first(Market, true),
            self.first(Gold, true),
            (Market, owned[Market] < 5 && owned[Smithy] > 1),
            (Village, villages < terminals),
            (Smithy, owned[Smithy] < 6),
            (Market, true),
            (Village, villages < 9),
            (Cellar, owned[Cellar] < 2),
            (Silver, true),
        ]
    }

    fn lab_chapel(&self) -> Vec<Wish> {
        let (owned, left) = (&self.owned, self.provinces_left());
        vec![
            (Province, owned[Province] > 0 || self.view.turn.coins >= 13),
            (Duchy, left <= 3),
            (Estate, left <= 2),
            self.first(Gold, true),
            self.first(Festival, true),
            (Market, owned[Laboratory] > 2),
            (Laboratory, true),
            self.first(Militia, true),
            self.first(Chapel, true),
            (Silver, true),
        ]
    }

    fn sentry(&self) -> Vec<Wish> {
        let (owned, left) = (&self.owned, self.provinces_left());
        let to_double = owned[Sentry] + owned[Laboratory] + owned[Poacher] + owned[Harbinger];
        vec![
            (Province, owned[Laboratory] > 0),
            (Duchy, left <= 4),
            (Estate, left <= 2),
            (Sentry, owned[Sentry] < 4),
            (Gold, self.money() < 8),
            (Vassal, self.money() < 6),
            self.first(ThroneRoom, owned[Sentry] > 1),
            (Laboratory, true),
            (ThroneRoom, owned[Sentry] > 1 && owned[ThroneRoom] < to_double),
            self.first(Militia, true),
            self.first(Vassal, true),
            (Poacher, true),
            (Harbinger, true),
        ]
    }

    fn gardens(&self) -> Vec<Wish> {
        vec![
            (Gardens, self.owned[Workshop] > 8 || self.view.supply[Workshop] == 0),
            (Workshop, true),
            (Estate, true),
            (Silver, true),
            (Copper, true),
        ]
    }
}
