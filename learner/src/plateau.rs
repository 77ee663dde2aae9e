//! When to move on to the next curriculum stage: once remaining HP has stopped improving.
//!
//! Everything is counted in episodes, so the batch size has no say in it.

use std::collections::VecDeque;

use deckhand_core::game::Promotion;
use serde::{Deserialize, Serialize};

/// The history of one stage.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plateau {
    /// Running totals of remaining HP before each of the latest episodes, oldest first.
    totals_before: VecDeque<u64>,
    total: u64,
    /// Episodes in a row after which the two windows were level.
    level_for: u32,
    /// Episodes in a row after which the recent window was not above the floor.
    low_for: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Standing {
    Learning,
    /// The recent mean has stayed under the floor, and holds the stage back.
    UnderFloor {
        mean: f64,
    },
    Mastered {
        mean: f64,
    },
}

impl Plateau {
    pub(crate) fn record(&mut self, progress: u32, rule: Promotion) -> Standing {
        self.totals_before.push_back(self.total);
        self.total += u64::from(progress);
        let window = rule.window as usize;
        let Some(surplus) = self.totals_before.len().checked_sub(2 * window) else {
            return Standing::Learning;
        };
        self.totals_before.drain(..surplus);
        let (start, middle) = (self.totals_before[0], self.totals_before[window]);
        let earlier = (middle - start) as f64 / window as f64;
        let mean = (self.total - middle) as f64 / window as f64;

        let streak = |length: u32, holds: bool| if holds { length.saturating_add(1) } else { 0 };
        self.level_for = streak(self.level_for, (mean - earlier).abs() <= rule.tolerance);
        self.low_for = streak(self.low_for, mean <= rule.floor);
        let patience = rule.patience.max(1);
        if self.low_for >= patience {
            Standing::UnderFloor { mean }
        } else if self.level_for >= patience && self.low_for == 0 {
            Standing::Mastered { mean }
        } else {
            Standing::Learning
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RULE: Promotion = Promotion { window: 10, patience: 5, tolerance: 0.5, floor: 25.0 };

    /// The first episode, counted from 1, after which the stage is no longer being learned.
    fn verdict(hp: impl Fn(u32) -> u32) -> Option<(u32, Standing)> {
        let mut plateau = Plateau::default();
        let mut standings = (1..200).map(|episode| (episode, plateau.record(hp(episode), RULE)));
        standings.find(|&(_, standing)| standing != Standing::Learning)
    }

    #[test]
    fn promotion_needs_two_full_level_windows_for_the_whole_patience() {
        assert_eq!(verdict(|_| 40), Some((24, Standing::Mastered { mean: 40.0 })));
        assert_eq!(verdict(|episode| 30 + episode), None);
        // The jump at 22 breaks the streak, and must then leave both windows.
        let after_a_jump = verdict(|episode| if episode < 22 { 40 } else { 50 });
        assert_eq!(after_a_jump, Some((45, Standing::Mastered { mean: 50.0 })));
    }

    #[test]
    fn a_level_stage_at_the_floor_is_held_back() {
        assert_eq!(verdict(|_| 25), Some((24, Standing::UnderFloor { mean: 25.0 })));
    }
}
