//! Running statistics that bring any game's observations and returns near to 1, so that one set of
//! defaults suits them all.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Feature, MAX_NUMBER, decode};

/// A scaled feature is cut off at this many standard deviations.
pub const CLIP: f32 = 5.0;
/// No scaled reward is larger.
const LARGEST_REWARD: f32 = 10.0;
/// Added to a variance, for a feature that has never changed.
const EPSILON: f32 = 1e-8;

/// Of each feature, over every step that has been trained on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ObservationStats {
    count: u64,
    mean: Vec<f32>,
    variance: Vec<f32>,
}

/// Turns one feature into the network's input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FeatureScale {
    /// It is subtracted first.
    pub mean: f32,
    /// One over the standard deviation.
    pub factor: f32,
}

impl FeatureScale {
    /// Within ±[`CLIP`].
    pub fn apply(self, value: f32) -> f32 {
        ((value - self.mean) * self.factor).clamp(-CLIP, CLIP)
    }
}

impl ObservationStats {
    /// They leave observations as they are.
    pub fn new(features: usize) -> Self {
        Self { count: 0, mean: vec![0.0; features], variance: vec![1.0; features] }
    }

    /// One for each feature.
    pub fn scales(&self) -> impl Iterator<Item = FeatureScale> {
        let scale = |(&mean, variance): (&f32, &f32)| FeatureScale {
            mean,
            factor: (variance + EPSILON).sqrt().recip(),
        };
        self.mean.iter().zip(&self.variance).map(scale)
    }

    /// Takes in checked observations, by the rule of Chan, Golub and LeVeque (1979).
    pub fn add<'a>(&mut self, observations: impl Iterator<Item = &'a [i32]>) {
        let (mut sums, mut added) = (vec![[0.0; 2]; self.mean.len()], 0u64);
        for words in observations {
            added += 1;
            for Feature { index, value } in decode(words) {
                let [sum, squares] = &mut sums[index];
                *sum += f64::from(value);
                *squares += f64::from(value).powi(2);
            }
        }
        if added == 0 {
            return;
        }
        self.count = self.count.saturating_add(added);
        let share = added as f64 / self.count as f64;
        for ((mean, variance), sums) in self.mean.iter_mut().zip(&mut self.variance).zip(sums) {
            let [new_mean, new_square] = sums.map(|sum| sum / added as f64);
            let new_variance = (new_square - new_mean.powi(2)).max(0.0);
            let shift = new_mean - f64::from(*mean);
            let earlier = f64::from(*variance) + share * shift.powi(2);
            *variance = ((1.0 - share) * earlier + share * new_variance) as f32;
            *mean = (f64::from(*mean) + share * shift) as f32;
        }
    }

    pub(super) fn check(&self, features: usize) -> Result<()> {
        ensure!(
            self.mean.len() == features
                && self.variance.len() == features
                && self.mean.iter().all(|mean| mean.abs() <= MAX_NUMBER)
                && self.variance.iter().all(|variance| (0.0..=f32::MAX).contains(variance)),
            "observations: each of {features} features needs a finite mean and variance"
        );
        Ok(())
    }
}

/// Of the discounted returns, from the first reward on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReturnStats {
    count: u64,
    mean_square: f64,
    largest_reward: f32,
}

impl ReturnStats {
    /// What a value of 1 stands for, in the game's rewards. It is the returns' root mean square: their
    /// deviation would vanish in a game that is always won. A rare large reward raises it at once.
    pub fn scale(&self) -> f32 {
        let scale = (self.mean_square.sqrt() as f32).max(self.largest_reward / LARGEST_REWARD);
        if scale.is_normal() { scale } else { 1.0 }
    }

    /// `returns` has one for each step, and `largest_reward` is the largest size of their rewards.
    pub fn add(&mut self, returns: &[f64], largest_reward: f32) {
        self.largest_reward = self.largest_reward.max(largest_reward);
        if self.largest_reward > 0.0 && !returns.is_empty() {
            self.count = self.count.saturating_add(returns.len() as u64);
            let excess: f64 = returns.iter().map(|it| it * it - self.mean_square).sum();
            self.mean_square = (self.mean_square + excess / self.count as f64).max(0.0);
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        ensure!(
            self.mean_square >= 0.0 && (0.0..=MAX_NUMBER).contains(&self.largest_reward),
            "returns: a figure is negative or too large"
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::custom::encode;

    #[test]
    fn batches_add_up_to_the_moments_of_all_their_steps() {
        let mut stats = ObservationStats::new(3);
        for batch in [&[[0.0, 80.0, 0.0]][..], &[], &[[4.0, 80.0, 0.0], [8.0, 80.0, 0.0]]] {
            let words: Vec<_> =
                batch.iter().map(|it| encode(it.iter().copied()).unwrap()).collect();
            stats.add(words.iter().map(Vec::as_slice));
        }
        assert_eq!((stats.count, &stats.mean[..]), (3, &[4.0, 80.0, 0.0][..]));
        assert_eq!(stats.variance, [32.0 / 3.0, 0.0, 0.0]);
        let scaled: Vec<_> =
            stats.scales().zip([4.0, 80.0, 1.0]).map(|(s, x)| s.apply(x)).collect();
        assert_eq!(scaled, [0.0, 0.0, CLIP]);
    }

    #[test]
    fn the_scale_of_returns_waits_for_a_reward_and_bounds_a_rare_one() {
        let mut stats = ReturnStats::default();
        stats.add(&[1e-3; 1000], 0.0);
        assert_eq!(stats.scale(), 1.0);
        stats.add(&[3.0, -3.0], 1.0);
        assert_eq!(stats.scale(), 3.0);
        stats.add(&[3.0; 1000], 500.0);
        assert_eq!(stats.scale(), 50.0);
    }
}
