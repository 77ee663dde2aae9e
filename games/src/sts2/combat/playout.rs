//! Random play on the bare rules, for timing them.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Combat;
use crate::Rng;

/// A fight that neither side ends is cut off here.
const MAX_STEPS: usize = 2_000;

impl Combat {
    /// Returns the steps taken: card plays, ends of turns and choices of cards.
    pub fn play_randomly(&mut self, rng: &mut Rng) -> usize {
        let mut steps = 0;
        while self.outcome().is_none() && steps < MAX_STEPS {
            let answered = if let Some(prompt) = self.prompt() {
                let count = rng.random_range(prompt.min_select..=prompt.max_select);
                let mut indices: [usize; 10] = std::array::from_fn(|index| index);
                let options = &mut indices[..prompt.options.len()];
                self.choose(options.partial_shuffle(rng, count).0)
            } else {
                let actions = self.legal_actions();
                self.act(actions[rng.random_range(0..actions.len())])
            };
            answered.expect("the answer was offered");
            steps += 1;
        }
        steps
    }
}
