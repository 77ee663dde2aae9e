//! The reward of the choices between fights. Fights have their own.
//!
//! It is in larger units than a fight's, so that the value's errors weigh enough in the run tower's
//! shared layers.

use std::ops::RangeInclusive;

const FLOOR: f32 = 0.04;
const BOSS: f32 = 0.4;
/// For beating a boss at full HP, paid in proportion. No route avoids a boss, so this tells a good
/// deck from a fair one without making the player shy of fights.
const BOSS_HP_LEFT: f32 = 0.8;
pub(super) const WIN: f32 = 4.0;

/// Rooms with nothing to choose can follow one another, up to the two last bosses.
pub(in crate::sts2) const STEP_RANGE: RangeInclusive<f32> =
    0.0..=WIN + 2.0 * (BOSS + BOSS_HP_LEFT) + 20.0 * FLOOR;

pub(super) fn of_floors(climbed: u8) -> f32 {
    FLOOR * f32::from(climbed)
}

pub(super) fn of_boss(hp: i32, max_hp: i32) -> f32 {
    BOSS + BOSS_HP_LEFT * (hp as f32 / max_hp.max(1) as f32).clamp(0.0, 1.0)
}
