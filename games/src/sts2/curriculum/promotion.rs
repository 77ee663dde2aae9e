//! When the learner moves on to the next stage.

use serde::Deserialize;

const MAX_WINDOW: u32 = 1_000_000;

/// The learner promotes once the mean remaining HP of two adjacent sliding windows has differed by
/// at most `tolerance` for `patience` episodes running, and the recent mean is above `floor`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Promotion {
    /// Episodes in each window, from 1 to 1,000,000.
    pub window: u32,
    /// Episodes.
    pub patience: u32,
    /// HP.
    pub tolerance: f64,
    /// HP.
    pub floor: f64,
}

impl Default for Promotion {
    fn default() -> Self {
        Self { window: 1600, patience: 800, tolerance: 0.5, floor: 25.0 }
    }
}

impl Promotion {
    pub(super) fn check(&self) -> Result<(), String> {
        if !(1..=MAX_WINDOW).contains(&self.window) {
            return Err(format!("window is {}; use 1 to {MAX_WINDOW} episodes", self.window));
        }
        for (key, hp) in [("tolerance", self.tolerance), ("floor", self.floor)] {
            if !(0.0..f64::INFINITY).contains(&hp) {
                return Err(format!("{key} is {hp}; use a finite number of HP, 0 or more"));
            }
        }
        Ok(())
    }
}
