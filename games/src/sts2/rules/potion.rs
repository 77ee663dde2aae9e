//! A row of the potion table.

use super::card::Rarity;
use super::effect::{Aim, Effect};

#[derive(Clone, Copy, Debug)]
pub struct PotionDef {
    /// [`Rarity::None`] for one that no roll gives.
    pub rarity: Rarity,
    pub aim: Aim,
    pub effects: &'static [Effect],
    /// It acts by itself when the player dies, who goes on with this percentage of max HP.
    pub revives: Option<u8>,
    /// No card makes it.
    pub is_never_brewed: bool,
}

impl PotionDef {
    pub const fn new(rarity: Rarity, effects: &'static [Effect]) -> Self {
        Self { rarity, aim: Aim::Nobody, effects, revives: None, is_never_brewed: false }
    }

    pub const fn aim(self, aim: Aim) -> Self {
        Self { aim, ..self }
    }

    pub const fn revives(self, percent: u8) -> Self {
        Self { revives: Some(percent), ..self }
    }

    pub const fn never_brewed(self) -> Self {
        Self { is_never_brewed: true, ..self }
    }
}
