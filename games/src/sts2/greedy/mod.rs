//! The `greedy` baseline: a search over the rest of the current turn.
//!
//! It plays on copies of the fight whose draw order and rolls it has redrawn itself, so it knows
//! no more than a player does. Each line of play is followed through the enemy turn and then
//! judged by `judge`. It searches again at every decision, with what it has learned.

mod judge;
mod search;
#[cfg(test)]
mod tests;
mod weights;

use rand::Rng as _;

use self::search::{Potions, Search};
pub use self::weights::Weights;
use super::Combat;
use super::potion::Move;
use super::protocol::Answer;
use crate::Rng;

/// Guesses at the hidden cards and rolls to average over, if the budget lasts.
const MAX_WORLDS: usize = 8;

/// The scripted player that searches the rest of its turn.
#[derive(Clone, Debug)]
pub struct Greedy {
    /// How it scores the end of a line.
    pub weights: Weights,
    /// Positions to visit for one decision. A count, not a time, so that results repeat.
    pub budget: usize,
}

impl Default for Greedy {
    fn default() -> Self {
        Self { weights: Weights::TUNED, budget: 600 }
    }
}

impl Greedy {
    /// `None` once the fight is over. It leaves potions alone.
    pub fn answer(&self, combat: &Combat, rng: &mut Rng) -> Option<Answer> {
        match self.best(combat, Potions::Kept, rng)? {
            Move::Answer(answer) => Some(answer),
            Move::Potion(_) => None,
        }
    }

    /// The same, with the uses of potions among its moves.
    pub fn best_move(&self, combat: &Combat, rng: &mut Rng) -> Option<Move> {
        self.best(combat, Potions::Used, rng)
    }

    fn best(&self, combat: &Combat, potions: Potions, rng: &mut Rng) -> Option<Move> {
        let mut answers = search::moves(combat, potions);
        if answers.len() < 2 {
            return answers.pop();
        }
        let mut totals = vec![0.0; answers.len()];
        let mut spent = 0;
        for worlds in 1..=MAX_WORLDS {
            let mut world = combat.clone();
            world.reseed(rng.next_u64());
            let search = Search::run(world, &self.weights, potions, self.budget / 2);
            totals.iter_mut().zip(search.values()).for_each(|(total, value)| *total += value);
            spent += search.positions();
            if spent + spent / worlds > self.budget {
                break;
            }
        }
        // The first of equals is the end of the turn, or the smallest choice.
        let best =
            (1..totals.len()).fold(0, |best, at| if totals[at] > totals[best] { at } else { best });
        Some(answers.swap_remove(best))
    }
}
