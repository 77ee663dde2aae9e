//! The conditions of events, options and Ancients' relics.

use super::edit::Edit;
use crate::sts2::run::tables::RunRelicId;
use crate::sts2::tables::{CardId, PotionId};

/// A number is the least that will do.
#[derive(Clone, Copy, Debug)]
pub enum Need {
    Gold(i32),
    Hp(i32),
    /// At most this percentage of max HP.
    HpAtMost(i32),
    Hurt,
    Floor(u8),
    /// Exactly this one.
    Act(u8),
    /// As many cards qualify as the edit asks for.
    Can(Edit),
    HasCard(CardId),
    HasRelic(RunRelicId),
    TradableRelics(u8),
    /// The relic's counter is below this.
    CounterBelow(RunRelicId, u8),
    RelicsInBag,
    NoPet,
    Potions(u8),
    HasPotion(PotionId),
    FreeSlot,
    Either(&'static Need, &'static Need),
}
