//! How every engine plays its cards. Each rule picks one of the cards on offer, or none.

use super::{Engine, Position};
use crate::dominion::Card::{self, *};
use crate::dominion::{Effect, Task};

/// Played first, in this order, whatever the hand holds.
const ALWAYS_PLAYED: [Card; 11] = [
    ThroneRoom, Village, Festival, Sentry, Laboratory, Market, Poacher, Harbinger, Merchant,
    Cellar, Witch,
];
const BEST_DOUBLED: [Card; 7] =
    [ThroneRoom, Laboratory, Sentry, Poacher, Harbinger, Vassal, Militia];

/// In a hand.
pub(super) fn worth(card: Card) -> u8 {
    match card {
        Copper => 1,
        Cellar | Chapel | Remodel | Workshop => 2,
        Silver => 3,
        Laboratory | Witch => 5,
        Gold => 6,
        _ if card.is_action() => 4,
        _ => 0,
    }
}

fn is_dead(card: Card) -> bool {
    worth(card) == 0
}

fn first_offered(cards: impl IntoIterator<Item = Card>, offered: &[Card]) -> Option<Card> {
    cards.into_iter().find(|card| offered.contains(card))
}

impl Position<'_> {
    /// The Action to play from the hand.
    pub(super) fn action(&self, offered: &[Card]) -> Option<Card> {
        let own = &self.view.own;
        let can_draw = own.deck.size() + own.discard.size() > 0;
        let terminals = [
            (CouncilRoom, can_draw && self.view.turn.actions >= 2),
            (Smithy, can_draw && self.view.turn.actions >= 2),
            (Chapel, own.hand.sum(|card| self.is_junk(card)) >= 2),
            (Militia, true),
            (Artisan, true),
            (Bandit, true),
            (Mine, true),
            (Moneylender, own.hand[Copper] > 0),
            (Remodel, self.remodelled().is_some()),
            (CouncilRoom, can_draw),
            (Smithy, can_draw),
            (Library, can_draw),
            (Vassal, true),
            (Moat, can_draw),
            (Bureaucrat, true),
            (Workshop, self.wants_a_card_within(4)),
            (Chapel, true),
        ];
        let useful = terminals.into_iter().filter(|&(_, is_useful)| is_useful).map(|it| it.0);
        first_offered(ALWAYS_PLAYED.into_iter().chain(useful), offered)
    }

    /// The pick that a card asks for.
    pub(super) fn answer(&self, question: Effect, offered: &[Card]) -> Option<Card> {
        let mut cards = offered.iter().copied();
        match (question.cause, question.task) {
            (Mine, Task::Gain) => cards.max_by_key(|card| card.cost()),
            (_, Task::Gain) => (self.purchase(|card| offered.contains(&card)))
                .or(first_offered([Silver], offered))
                .or(cards.max_by_key(|&card| worth(card))),
            (Mine, _) => first_offered([Silver, Copper], offered),
            (Remodel, _) => self.remodelled(),
            (Chapel, _) => self.for_chapel(question.limit - question.picked, offered),
            (Cellar, _) => self.for_cellar(question.picked, offered),
            (Sentry, Task::Trash) => cards.find(|&card| self.is_junk(card)),
            (Sentry, Task::Discard) => cards.find(|&card| is_dead(card) || card == Copper),
            (Sentry | Harbinger, _) => {
                let is_wanted = |card| question.cause == Sentry || worth(card) > worth(Copper);
                cards.filter(|&card| is_wanted(card)).max_by_key(|&card| worth(card))
            }
            (ThroneRoom, _) => first_offered(BEST_DOUBLED, offered).or(self.action(offered)),
            (Vassal, _) => cards.next(),
            (Library, _) => cards.next().filter(|_| self.view.turn.actions == 0),
            (Artisan, _) => cards.max_by_key(|&card| (card.is_action(), card == Copper)),
            _ => cards.min_by_key(|&card| worth(card)),
        }
    }

    fn is_junk(&self, card: Card) -> bool {
        match card {
            Curse => true,
            Estate => self.provinces_left() > 4,
            Copper if matches!(self.engine, Engine::Sentry | Engine::Generalist) => {
                self.money() > 6
            }
            Copper => self.money() > 4,
            _ => false,
        }
    }

    /// The card of the hand that Remodel would trash.
    fn remodelled(&self) -> Option<Card> {
        let targets = [
            (Gold, self.owned[Province] > 0),
            (Curse, true),
            (Estate, self.is_junk(Estate)),
            (Copper, self.owned[Cellar] < 2 && self.wants_a_card_within(2)),
        ];
        let is_held = |card| self.view.own.hand[card] > 0;
        targets.into_iter().find(|&(card, is_target)| is_target && is_held(card)).map(|it| it.0)
    }

    /// Picks go in the order of the ids, and later junk is worse, so each leaves `room` for that.
    fn for_chapel(&self, room: u8, offered: &[Card]) -> Option<Card> {
        let worse = |card| self.view.own.hand.sum(|other| other > card && self.is_junk(other));
        let fits = |card| card == Curse || worse(card) < i32::from(room);
        offered.iter().copied().find(|&card| self.is_junk(card) && fits(card))
    }

    /// Coppers go too, while there is enough to draw that they will not come straight back.
    fn for_cellar(&self, picked: u8, offered: &[Card]) -> Option<Card> {
        let (own, picked) = (&self.view.own, i32::from(picked));
        let drawable = (own.deck.size() + own.discard.size()) as i32 - picked;
        let has_plenty = drawable > own.hand.sum(is_dead) + picked + 2;
        offered.iter().copied().find(|&card| is_dead(card) || card == Copper && has_plenty)
    }
}
