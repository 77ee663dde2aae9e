//! The moments of a fight that powers and relics listen for.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Player,
    Enemies,
    /// In the power table: whichever side has the power.
    Owner,
}

/// Those of a turn come first, in the order in which it meets them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    CombatStart,
    /// Fires even when the player's block was kept.
    BlockCleared,
    EnergyReset,
    BeforeHandDraw,
    AfterHandDraw,
    Started(Side),
    /// All that starts the turn has happened. The player's cards play themselves here.
    Ready(Side),
    /// The last moment before the player acts.
    TakingOver,
    BeforePlay,
    AfterPlay,
    /// The side has acted, and has no end-of-turn block yet.
    Acted(Side),
    /// For the player, before the hand is discarded.
    Ending(Side),
    Ended(Side),
    /// Last of all in the player's turn.
    HandingOver,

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
    PotionUsed,
    /// The player lost HP and lives.
    Wounded,
    EnemyDied,
    Won,

    // Only the powers of the creature concerned hear these.
    /// A powered hit landed on it, blocked or not.
    Struck,
    /// A powered hit cost it HP.
    Cut,
    /// It lost HP in any way, and lives.
    Hurt,
    /// Its block was taken to 0.
    BlockBroken,
    /// A powered hit of its own cost the target HP.
    DrewBlood,
    /// A powered hit of its own was fully blocked.
    Parried,
}

/// A set of events. It lets the engine skip, in one test, an event that nobody listens for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Events(u64);

impl Events {
    pub const NONE: Self = Self(0);

    pub const fn with(self, event: Event) -> Self {
        let (player, enemies) = (event.owned_by(Side::Player), event.owned_by(Side::Enemies));
        Self(self.0 | 1 << player.index() | 1 << enemies.index())
    }

    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn has(self, event: Event) -> bool {
        self.0 & 1 << event.index() != 0
    }
}

impl Event {
    /// What an event of the power table means for an owner on this side.
    pub const fn owned_by(self, side: Side) -> Self {
        match self {
            Self::Started(Side::Owner) => Self::Started(side),
            Self::Ready(Side::Owner) => Self::Ready(side),
            Self::Acted(Side::Owner) => Self::Acted(side),
            Self::Ending(Side::Owner) => Self::Ending(side),
            Self::Ended(Side::Owner) => Self::Ended(side),
            _ => self,
        }
    }

    const fn index(self) -> u32 {
        match self {
            Self::Started(side) => side as u32,
            Self::Ready(side) => 3 + side as u32,
            Self::Acted(side) => 6 + side as u32,
            Self::Ending(side) => 9 + side as u32,
            Self::Ended(side) => 12 + side as u32,
            Self::CombatStart => 15,
            Self::BlockCleared => 16,
            Self::EnergyReset => 17,
            Self::BeforeHandDraw => 18,
            Self::AfterHandDraw => 19,
            Self::TakingOver => 20,
            Self::BeforePlay => 21,
            Self::AfterPlay => 22,
            Self::HandingOver => 23,
            Self::Drawn => 24,
            Self::DrawnExtra => 25,
            Self::Reshuffled => 26,
            Self::Discarded => 27,
            Self::Exhausted => 28,
            Self::ExhaustCounted => 29,
            Self::HandEmptied => 30,
            Self::PotionUsed => 31,
            Self::Wounded => 32,
            Self::EnemyDied => 33,
            Self::Won => 34,
            Self::Struck => 35,
            Self::Cut => 36,
            Self::Hurt => 37,
            Self::BlockBroken => 38,
            Self::DrewBlood => 39,
            Self::Parried => 40,
        }
    }
}
