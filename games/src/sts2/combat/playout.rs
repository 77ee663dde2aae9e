//! Random play on the bare rules, for timing them.

use arrayvec::ArrayVec;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::Combat;
use super::piles::MAX_CARDS;
use crate::Rng;

/// A fight that neither side ends is cut off here.
const MAX_STEPS: usize = 2_000;

impl Combat {
    /// Returns the steps taken: card plays, potions, ends of turns and choices of cards.
    pub fn play_randomly(&mut self, rng: &mut Rng) -> usize {
        let mut steps = 0;
        while self.outcome().is_none() && steps < MAX_STEPS {
            let answered = if let Some(prompt) = self.prompt() {
                let count = rng.random_range(prompt.min_select..=prompt.max_select);
                let mut indices = ArrayVec::<usize, MAX_CARDS>::new();
                indices.extend(0..prompt.count());
                self.choose(indices.partial_shuffle(rng, count).0)
            } else {
                let actions = self.legal_actions();
                let uses = if self.potions.is_empty() { 0 } else { self.potion_uses().len() };
                match rng.random_range(0..actions.len() + uses) {
                    index if index < actions.len() => self.act(actions[index]),
                    index => self.use_potion(self.potion_uses()[index - actions.len()]),
                }
            };
            answered.expect("the answer was offered");
            steps += 1;
        }
        steps
    }
}
