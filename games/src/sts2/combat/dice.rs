//! Random streams, one per kind of roll, so that how a fight is played disturbs as few of its
//! rolls as possible.

use rand::SeedableRng;

use crate::Rng;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Dice {
    /// Who appears, and with how much HP.
    pub line_up: Rng,
    /// Seeds each enemy's own stream of moves, which therefore survives the death of another.
    pub moves: Rng,
    pub shuffles: Rng,
    pub targets: Rng,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        let mut root = Rng::seed_from_u64(seed);
        let mut stream = || fork(&mut root);
        Self { line_up: stream(), moves: stream(), shuffles: stream(), targets: stream() }
    }
}

/// An unrelated stream. Copying outputs into a xoshiro state would correlate the two.
pub(super) fn fork(parent: &mut Rng) -> Rng {
    Rng::seed_from_u64(rand::Rng::next_u64(parent))
}
