//! The moments of a fight that powers and relics listen for.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Player,
    Enemies,
}

/// Those of a turn come first, in the order in which it meets them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    CombatStart,
    /// Fires even when the player's block was kept.
    BlockCleared,
    EnergyReset,
    BeforeHandDraw,
    /// The only event whose listeners may prompt.
    AfterHandDraw,
    /// The last moment before the side acts.
    Started(Side),
    BeforePlay,
    AfterPlay,
    /// The side has acted, and has no end-of-turn block yet.
    Acted(Side),
    /// For the player, before the hand is discarded.
    Ending(Side),
    Ended(Side),

    Drawn,
    /// Follows `Drawn` on the player's turn, except in the hand draw.
    DrawnExtra,
    Reshuffled,
    /// By an effect, and not by the end of the turn.
    Discarded,
    Exhausted,
    /// Follows `Exhausted`: at once, or for an Ethereal card after the hand is discarded.
    ExhaustCounted,
    /// The hand is empty and no card is resolving.
    HandEmptied,
    /// The player lost HP and lives.
    Wounded,
    EnemyDied,
    Won,
}

/// A set of events. It lets the engine skip, in one test, an event that nobody listens for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Events(u32);

impl Events {
    pub const NONE: Self = Self(0);

    pub const fn with(self, event: Event) -> Self {
        Self(self.0 | 1 << event.index())
    }

    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn has(self, event: Event) -> bool {
        self.0 & 1 << event.index() != 0
    }
}

impl Event {
    /// Whose turn it marks.
    pub fn side(self) -> Option<Side> {
        match self {
            Self::Started(side) | Self::Acted(side) | Self::Ending(side) | Self::Ended(side) => {
                Some(side)
            }
            _ => None,
        }
    }

    const fn index(self) -> u32 {
        match self {
            Self::Started(side) => side as u32,
            Self::Acted(side) => 2 + side as u32,
            Self::Ending(side) => 4 + side as u32,
            Self::Ended(side) => 6 + side as u32,
            Self::CombatStart => 8,
            Self::BlockCleared => 9,
            Self::EnergyReset => 10,
            Self::BeforeHandDraw => 11,
            Self::AfterHandDraw => 12,
            Self::BeforePlay => 13,
            Self::AfterPlay => 14,
            Self::Drawn => 15,
            Self::DrawnExtra => 16,
            Self::Reshuffled => 17,
            Self::Discarded => 18,
            Self::Exhausted => 19,
            Self::ExhaustCounted => 20,
            Self::HandEmptied => 21,
            Self::Wounded => 22,
            Self::EnemyDied => 23,
            Self::Won => 24,
        }
    }
}
