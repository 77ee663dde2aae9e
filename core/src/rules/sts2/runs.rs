//! How whole runs are dealt.

use serde::{Deserialize, Serialize};

/// The settings of episodes that are whole runs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RunRules {
    /// That of every run. `None` deals a mix of them, for training.
    pub ascension: Option<u8>,
    /// The share of ordinary fights that are trained on. Elites and bosses always are, unless this
    /// is 0.
    pub fight_share: f64,
}

impl RunRules {
    /// The default of [`Self::fight_share`]. Most ordinary fights are easy, and teach little.
    pub const FIGHT_SHARE: f64 = 0.4;

    /// Every run at this ascension, or with `None` a mix.
    pub fn at(ascension: Option<u8>) -> Self {
        Self { ascension, fight_share: Self::FIGHT_SHARE }
    }
}

impl Default for RunRules {
    fn default() -> Self {
        Self::at(None)
    }
}
