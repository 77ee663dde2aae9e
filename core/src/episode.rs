//! How an episode is seeded, and how it came out.

use std::cmp::Ordering;

pub use deckhand_games::Seat;
use rand::{Rng as _, SeedableRng};

use crate::Rng;

/// The highest step cap, and so the longest rollout.
pub const MAX_STEPS: u32 = 4096;
/// Bound on a reward, value or log-prob. Past it, squared errors would swamp a whole batch.
pub const MAX_MAGNITUDE: f32 = 1e4;

/// Below 2^53, so that JSON readers keep it exact. Training takes the upper half of that range
/// and evaluation the lower, so no evaluation ever meets a fight from training.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EpisodeSeed(u64);

impl EpisodeSeed {
    const TRAINING: u64 = 1 << 52;

    /// A random seed from training's half.
    pub fn training(rng: &mut Rng) -> Self {
        Self(Self::TRAINING + rng.next_u64() % Self::TRAINING)
    }

    /// Episode `index` of the series `seed`. Different series start far apart.
    pub fn evaluation(seed: u64, index: u64) -> Self {
        Self(Rng::seed_from_u64(seed).next_u64().wrapping_add(index) % Self::TRAINING)
    }

    /// For the rolls of the episode's players, which say nothing of the game's own.
    pub fn players_rng(self) -> Rng {
        Rng::seed_from_u64(!self.0)
    }

    /// The seed as a number.
    pub fn get(self) -> u64 {
        self.0
    }
}

/// How an episode ended for a player.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the result that it names")]
pub enum Verdict {
    Win,
    Loss,
    Draw,
}

impl Verdict {
    /// From a comparison of one's own score with the other's.
    pub fn of(comparison: Ordering) -> Self {
        match comparison {
            Ordering::Greater => Self::Win,
            Ordering::Less => Self::Loss,
            Ordering::Equal => Self::Draw,
        }
    }

    /// What the first seat's verdict means for `seat`.
    pub fn for_seat(self, seat: Seat) -> Self {
        match (self, seat) {
            (Self::Win, Seat::Second) => Self::Loss,
            (Self::Loss, Seat::Second) => Self::Win,
            _ => self,
        }
    }
}

/// An episode's figures for people. The HP fields are 0 in games without HP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EpisodeStats {
    /// Those that the game has counted.
    pub turns: u32,
    /// Since the episode began.
    pub hp_lost: u32,
    /// At its end.
    pub hp_left: u32,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn training_and_evaluation_seeds_never_meet() {
        let rng = &mut Rng::seed_from_u64(0);
        for n in 0..1000 {
            assert!((1 << 52..1 << 53).contains(&EpisodeSeed::training(rng).get()));
            assert!(EpisodeSeed::evaluation(rng.next_u64(), n).get() < 1 << 52);
        }
    }
}
