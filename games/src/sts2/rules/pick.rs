//! The kinds of prompt.

use super::card::Kind;
use crate::sts2::protocol::Purpose;

/// Which cards the player picks among, and what happens to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    Discard,
    /// A Skill without Sly has it for the turn.
    MakeSly,
    /// Discards up to the number asked for, and draws as many.
    Redraw,
    /// This many copies join the next turn's hand.
    Remember(u8),
    Exhaust,
    /// Up to the number asked for.
    ExhaustSome,
    /// Each becomes a random other card.
    Transform,
    /// On top of the draw pile.
    PutBack,
    /// This many copies of an Attack or a Power join the hand.
    Duplicate(u8),
    /// A card that costs energy costs 0 for the fight.
    MakeFree,

    /// From the draw pile to the hand, of one kind or of any.
    Fetch(Option<Kind>),
    /// The same, among this many random cards of the pile.
    FetchAmong(u8),
    /// From the discard pile to the hand, free for the turn.
    RecoverFree,
    /// From the discard pile to the hand, up to the number asked for.
    RecoverSome,

    /// A new card joins the hand.
    Take,
    /// The same, or none.
    TakeOrSkip,
    /// The card's effects happen with this X, and it enters no pile.
    Suffer(u8),
}

/// Where the options of a prompt are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Hand,
    DrawPile,
    DiscardPile,
    /// Made for the prompt.
    New,
}

impl Pick {
    pub fn purpose(self) -> Purpose {
        match self {
            Self::Discard | Self::Redraw => Purpose::Discard,
            _ => Purpose::Other,
        }
    }

    pub fn origin(self) -> Origin {
        match self {
            Self::Fetch(_) | Self::FetchAmong(_) => Origin::DrawPile,
            Self::RecoverFree | Self::RecoverSome => Origin::DiscardPile,
            Self::Take | Self::TakeOrSkip | Self::Suffer(_) => Origin::New,
            _ => Origin::Hand,
        }
    }

    /// Whether fewer cards than are asked for will do, or none.
    pub fn is_optional(self) -> bool {
        matches!(self, Self::Redraw | Self::ExhaustSome | Self::RecoverSome | Self::TakeOrSkip)
    }
}
