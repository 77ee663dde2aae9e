//! Moves, and their 204 numbers. A card is chosen by its kind, never by its place.

use super::card::{CARDS, Card};

/// How many action numbers there are.
pub const ACTIONS: usize = 204;

/// `None` declines, or ends a series of picks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the move that it names")]
pub enum Move {
    Play(Option<Card>),
    Discard(Option<Card>),
    Trash(Option<Card>),
    EndActions,
    /// `None` ends the turn.
    Buy(Option<Card>),
    Gain(Card),
    TopDeck(Option<Card>),
}

impl Move {
    /// `None` if the number stands for no move.
    pub fn from_action(action: u32) -> Option<Self> {
        // One past the last card is `None`.
        let card = |first: u32| Card::ALL.get((action - first) as usize).copied();
        Some(match action {
            0..=32 => Self::Play(card(0)),
            33..=66 => Self::Discard(card(33)),
            67..=100 => Self::Trash(card(67)),
            101 => Self::Play(None),
            102 => Self::EndActions,
            103..=136 => Self::Buy(card(103)),
            137..=169 => Self::Gain(card(137)?),
            170..=203 => Self::TopDeck(card(170)),
            _ => return None,
        })
    }

    /// Its number, below [`ACTIONS`].
    pub fn action(self) -> u32 {
        let first = match self {
            Self::Play(None) => return 101,
            Self::EndActions => return 102,
            Self::Play(_) => 0,
            Self::Discard(_) => 33,
            Self::Trash(_) => 67,
            Self::Buy(_) => 103,
            Self::Gain(_) => 137,
            Self::TopDeck(_) => 170,
        };
        first + self.card().map_or(CARDS, |card| card as usize) as u32
    }

    /// The card that it names, if any.
    pub fn card(self) -> Option<Card> {
        match self {
            Self::Play(card)
            | Self::Discard(card)
            | Self::Trash(card)
            | Self::Buy(card)
            | Self::TopDeck(card) => card,
            Self::Gain(card) => Some(card),
            Self::EndActions => None,
        }
    }
}
