//! Some bridges to the real game send no pile contents or no relics. Hiding them from some
//! simulated fights teaches one model to play either way.

use deckhand_core::Rng;
use deckhand_games::sts2::state::State;
use rand::{RngExt, SeedableRng};

use super::HideRates;

/// What one fight hides.
#[derive(Clone, Copy, Default)]
pub(super) struct Hidden {
    piles: bool,
    relics: bool,
}

impl Hidden {
    pub(super) fn draw(rates: HideRates, seed: u64) -> Self {
        // Turned, so that the roll is unrelated to those of the fight.
        let roll: f64 = Rng::seed_from_u64(seed.rotate_left(32)).random();
        Self { piles: roll < rates.piles, relics: roll < rates.relics }
    }

    /// What this state hides. One without relics has none to show in any case.
    pub(super) fn of(state: &State) -> Self {
        let piles =
            [(&state.draw_pile, state.draw_size), (&state.discard_pile, state.discard_size)];
        Self {
            piles: piles.iter().any(|(list, size)| list.is_empty() && *size > Some(0)),
            relics: false,
        }
    }

    pub(super) fn hides_piles(self) -> bool {
        self.piles
    }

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
