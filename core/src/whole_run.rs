//! How a whole run of Slay the Spire 2 went, for those who measure it and do not play it.

pub use deckhand_games::sts2::GAME_VERSION;
pub use deckhand_games::sts2::run::{FloorRecord, RoomKind, RunResult};
use deckhand_games::sts2::state::Id;

/// Those of a run. They are numbered from 1.
pub const ACTS: usize = 3;
/// The highest ascension. The lowest is 0.
pub const MAX_ASCENSION: u8 = 10;
/// No run reaches a higher floor, however its maps are stretched.
pub const MAX_FLOOR: u8 = 64;

/// A run from its first floor to its last.
#[derive(Clone, Debug, PartialEq)]
pub struct RunRecord {
    /// How it ended.
    pub result: RunResult,
    /// What the player did.
    pub counts: RunCounts,
    /// As the run ended.
    pub deck: Vec<Id>,
    /// In order.
    pub floors: Vec<FloorRecord>,
}

/// How often the player of one run made each kind of choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunCounts {
    /// Those that could be skipped.
    pub card_rewards: u32,
    /// Of those card rewards.
    pub skips: u32,
    /// Choices at a rest site where a card could be upgraded.
    pub rests: u32,
    /// Of those choices.
    pub upgrades: u32,
    /// Bought in shops.
    pub removals: u32,
    /// Of cards, relics and potions, in shops.
    pub purchases: u32,
    /// In fights.
    pub potions_used: u32,
    /// The run was ended as a death because a fight or a floor went on for too long.
    pub has_stalled: bool,
}
