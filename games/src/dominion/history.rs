//! What has happened lately. Forced moves leave the same trace as chosen ones, and declining leaves
//! none, so that the record does not tell what a player could have done.

use arrayvec::ArrayVec;

use super::card::Card;
use super::counts::Counts;
use crate::Seat;

/// Events in each list.
pub const HISTORY: usize = 5;
const RECENT_TURNS: usize = 3;

/// What a player did with a card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the deed that it names")]
pub enum Deed {
    Play,
    Buy,
    Gain,
    Discard,
    Trash,
    TopDeck,
    EndTurn,
}

impl Deed {
    /// In the order of their numbers.
    pub const ALL: [Self; 7] = {
        use Deed::*;
        [Play, Buy, Gain, Discard, Trash, TopDeck, EndTurn]
    };
}

/// One thing that happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// Who did it.
    pub seat: Seat,
    /// What they did.
    pub deed: Deed,
    /// `None` if there was no card, or if the observer did not see it.
    pub card: Option<Card>,
    /// A card's text caused it.
    pub by_effect: bool,
}

/// What a person at the table sees. Only events enter the history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum News {
    /// A player did something.
    Event(Event),
    /// Cards that a text has this seat show to both players.
    Shown(Seat, Counts),
}

/// As one player remembers it. The lists have the newest event first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct History {
    /// The latest events of any kind.
    pub events: ArrayVec<Event, HISTORY>,
    /// Bought or not.
    pub gains: ArrayVec<Event, HISTORY>,
    /// The observer's Actions played, cards bought and Provinces bought in each of their latest
    /// turns, the one in progress included.
    pub turns: [[u8; 3]; RECENT_TURNS],
}

impl History {
    /// Leaves `observer` knowing no more of their own deeds than the other player was `told`.
    pub(super) fn forget_secrets(&mut self, observer: Seat, told: &Self) {
        for (event, &told) in self.events.iter_mut().zip(&told.events) {
            if event.seat == observer {
                *event = told;
            }
        }
    }

    pub(super) fn note(&mut self, observer: Seat, event: Event) {
        if event.seat == observer {
            let is_buy = event.deed == Deed::Buy;
            let adds =
                [event.deed == Deed::Play, is_buy, is_buy && event.card == Some(Card::Province)];
            for (count, adds) in self.turns[0].iter_mut().zip(adds) {
                *count = count.saturating_add(adds.into());
            }
        } else if event.deed == Deed::EndTurn {
            self.turns.rotate_right(1);
            self.turns[0] = [0; 3];
        }
        let push = |list: &mut ArrayVec<Event, HISTORY>| {
            list.truncate(HISTORY - 1);
            list.insert(0, event);
        };
        push(&mut self.events);
        if matches!(event.deed, Deed::Buy | Deed::Gain) {
            push(&mut self.gains);
        }
    }
}
