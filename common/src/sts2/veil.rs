//! Some bridges to the real game send no pile contents or no relics. Hiding them from some
//! simulated fights teaches one model to play either way.

use deckhand_games::sts2::state::State;
use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

use crate::Rng;

/// The share of simulated fights in which each is hidden. The rarer is hidden only along with the
/// other, as the bridges do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Veil {
    pub piles: f64,
    pub relics: f64,
}

/// What one fight hides.
#[derive(Clone, Copy, Default)]
pub(super) struct Hidden {
    piles: bool,
    relics: bool,
}

impl Veil {
    pub(super) fn draw(self, seed: u64) -> Hidden {
        // Turned, so that the roll is unrelated to those of the fight.
        let roll: f64 = Rng::seed_from_u64(seed.rotate_left(32)).random();
        Hidden { piles: roll < self.piles, relics: roll < self.relics }
    }
}

impl Hidden {
    pub(super) fn apply(self, state: &mut State) {
        if self.piles {
            for (pile, size) in [
                (&mut state.draw_pile, &mut state.draw_size),
                (&mut state.discard_pile, &mut state.discard_size),
                (&mut state.exhaust_pile, &mut state.exhaust_size),
            ] {
                *size = Some(std::mem::take(pile).len() as i32);
            }
        }
        if self.relics {
            state.relics.clear();
        }
    }
}
