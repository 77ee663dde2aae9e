//! A game that is no part of Deckhand, and describes itself on the game socket: what its model knows
//! of it, and the form of its observations.

mod description;
mod scaling;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

pub use self::description::{Description, MAX_ACTIONS, MAX_FEATURES, MAX_SEATS};
pub use self::scaling::{CLIP, FeatureScale, ObservationStats, ReturnStats};

/// What `--game`, model files and the socket's `hello` call any such game.
pub const NAME: &str = "custom";
/// Bound on a feature or a reward, so that its square is a finite f32.
pub const MAX_NUMBER: f32 = 1e15;

/// The `profile` metadata of a model file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    /// What the game said of itself.
    pub game: Description,
    /// They scale the network's inputs.
    pub observations: ObservationStats,
    /// They scale its values.
    pub returns: ReturnStats,
}

impl Profile {
    /// Before any step has been seen.
    pub fn new(game: Description) -> Self {
        let observations = ObservationStats::new(game.features);
        Self { game, observations, returns: ReturnStats::default() }
    }

    /// For one that comes from a file.
    pub fn check(&self) -> Result<()> {
        self.game.check()?;
        self.observations.check(self.game.features)?;
        self.returns.check()
    }
}

/// One feature of an observation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Feature {
    /// Its place.
    pub index: usize,
    /// As the game sent it.
    pub value: f32,
}

/// The words of a query: the place and the bits of each feature that is not 0.
pub fn encode(observation: impl Iterator<Item = f32>) -> Result<Vec<i32>> {
    let mut words = Vec::with_capacity(32);
    for (index, value) in observation.enumerate().filter(|&(_, value)| value != 0.0) {
        check_feature(Feature { index, value })?;
        words.extend([index as i32, value.to_bits() as i32]);
    }
    Ok(words)
}

/// Reads what [`encode`] wrote, in the order of the places.
pub fn decode(words: &[i32]) -> impl Iterator<Item = Feature> {
    let feature = |&[index, bits]: &[i32; 2]| Feature {
        index: index as u32 as usize,
        value: f32::from_bits(bits as u32),
    };
    words.as_chunks().0.iter().map(feature)
}

/// Refuses words that [`encode`] would not write for so many features.
pub fn check_observation(words: &[i32], features: usize) -> Result<()> {
    ensure!(words.len().is_multiple_of(2), "the observation ends early");
    let mut least = 0;
    for feature in decode(words) {
        ensure!((least..features).contains(&feature.index), "a feature is out of place");
        check_feature(feature)?;
        least = feature.index + 1;
    }
    Ok(())
}

fn check_feature(Feature { index, value }: Feature) -> Result<()> {
    ensure!(
        value.abs() <= MAX_NUMBER,
        "feature {index} of the observation is {value:e}, not a number within ±{MAX_NUMBER:e}"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_sound_observations_pass() {
        let words = encode([0.0, -1.5, 0.0, 2.0].into_iter()).unwrap();
        let features: Vec<_> = decode(&words).map(|it| (it.index, it.value)).collect();
        assert_eq!(features, [(1, -1.5), (3, 2.0)]);
        assert!(check_observation(&words, 4).is_ok());
        let nan = f32::NAN.to_bits() as i32;
        for bad in [&words[..], &[0], &[-1, 1], &[1, 1, 1, 1], &[0, nan]] {
            assert!(check_observation(bad, 3).is_err(), "{bad:?}");
        }
        for value in [f32::NAN, f32::INFINITY, -1e16] {
            assert!(
                encode([0.0, value].into_iter()).unwrap_err().to_string().contains("feature 1")
            );
        }
    }
}
