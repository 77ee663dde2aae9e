//! A row of the run's relic table.

use super::effect::Effect;
use super::offer::Odds;

#[derive(Clone, Copy, Debug)]
pub struct RunRelicDef {
    pub tier: Tier,
    /// Chests never hold it.
    pub is_silents: bool,
    /// It is not drawn late in the run.
    pub is_early: bool,
    pub is_never_sold: bool,
    pub on_pickup: &'static [Effect],
    pub moment: Option<Moment>,
    /// What it does at that moment.
    pub effects: &'static [Effect],
    /// It acts at every nth moment, tracked by its counter.
    pub period: u8,
    /// It acts only once.
    pub is_single_use: bool,
    /// Its counter starts at this many uses, and it is spent when they run out.
    pub charges: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    Common,
    Uncommon,
    Rare,
    Shop,
    /// In no bag: from an event, an Ancient or the start.
    Special,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    EnteredRoom,
    EnteredUnknown,
    EnteredShop,
    EnteredRestSite,
    Rested,
    CardAdded,
    CurseAdded,
    GoldGained,
    /// A card reward was given up.
    Sacrificed,
    /// Any fight was won.
    Won,
    /// A fight with these rewards was won, and they are still to come.
    Beat(Odds),
    /// The rewards of any fight have been handed out.
    Rewarded,
    /// Follows `Rewarded`.
    RewardedFor(Odds),
}

impl RunRelicDef {
    pub const fn new(tier: Tier) -> Self {
        Self {
            tier,
            is_silents: false,
            is_early: false,
            is_never_sold: false,
            on_pickup: &[],
            moment: None,
            effects: &[],
            period: 1,
            is_single_use: false,
            charges: 0,
        }
    }

    pub const fn silents(self) -> Self {
        Self { is_silents: true, ..self }
    }

    pub const fn early(self) -> Self {
        Self { is_early: true, ..self }
    }

    pub const fn never_sold(self) -> Self {
        Self { is_never_sold: true, ..self }
    }

    pub const fn gives(self, on_pickup: &'static [Effect]) -> Self {
        Self { on_pickup, ..self }
    }

    pub const fn on(self, moment: Moment, effects: &'static [Effect]) -> Self {
        Self { moment: Some(moment), effects, ..self }
    }

    pub const fn every(self, period: u8) -> Self {
        Self { period, ..self }
    }

    pub const fn once(self) -> Self {
        Self { is_single_use: true, ..self }
    }

    pub const fn charges(self, charges: u8) -> Self {
        Self { charges, ..self }
    }
}
