//! The one masked distribution of acting, evaluation and learning.
//!
//! An answer is a sequence of draws without replacement from the softmax of the options' scores;
//! its log-prob is the sum over the draws. Once `min_picks` are taken, "stop" competes with the
//! remaining options at a fixed score of 0. A plain action is the case of exactly one draw.

mod draws;
#[cfg(test)]
mod tests;

use rand::RngExt;
use smallvec::SmallVec;

pub use self::draws::{Draws, Likelihood, log_prob};
use crate::Rng;
pub use crate::nn::ops::MASKED;
use crate::query::{Menu, Picks};

/// The score of picking no more, in a menu that allows it.
pub const STOP_SCORE: f32 = 0.0;

/// Positions in a menu, in the order drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct Picked {
    /// Places in the menu, in the order drawn.
    pub picks: Picks,
    /// Of the whole answer.
    pub log_prob: f32,
}

/// Samples an answer. `scores` has an entry for each option of `menu`.
pub fn sample(scores: &[f32], menu: &Menu, rng: &mut Rng) -> Picked {
    draw(scores, menu.min_picks()..menu.max_picks(), |candidates| {
        let mut left: f32 = rng.random();
        let reached = candidates.iter().position(|candidate| {
            left -= candidate.chance;
            left < 0.0
        });
        // Rounding can leave the probabilities a hair short of 1.
        reached.unwrap_or_else(|| highest(candidates))
    })
}

/// Takes the highest score at every draw.
pub fn best(scores: &[f32], menu: &Menu) -> Picked {
    draw(scores, menu.min_picks()..menu.max_picks(), highest)
}

/// Of each option in the first draw. They fall short of 1 by the chance of picking nothing.
pub fn chances(scores: &[f32], menu: &Menu) -> Vec<f32> {
    let mut chances = Vec::new();
    draw(scores, menu.min_picks()..1, |candidates| {
        chances.extend(candidates[..scores.len()].iter().map(|candidate| candidate.chance));
        0
    });
    chances
}

struct Candidate {
    /// `None` is "stop".
    option: Option<u16>,
    score: f32,
    /// Of being taken in the current draw.
    chance: f32,
    log_chance: f32,
}

/// Draws until `select` takes "stop", which it may on the `optional` turns, or until those end.
fn draw(
    scores: &[f32],
    optional: std::ops::Range<usize>,
    mut select: impl FnMut(&[Candidate]) -> usize,
) -> Picked {
    let candidate = |option, score| Candidate { option, score, chance: 0.0, log_chance: 0.0 };
    let mut candidates = SmallVec::<[_; 64]>::new();
    candidates.extend(scores.iter().zip(0..).map(|(&score, at)| candidate(Some(at), score)));
    let mut picked = Picked { picks: Picks::new(), log_prob: 0.0 };
    while picked.picks.len() < optional.end {
        if picked.picks.len() == optional.start {
            candidates.push(candidate(None, STOP_SCORE));
        }
        softmax(&mut candidates);
        let at = select(&candidates);
        let drawn = candidates.remove(at);
        picked.log_prob += drawn.log_chance;
        let Some(option) = drawn.option else { break };
        picked.picks.push(option.into());
    }
    picked
}

fn softmax(candidates: &mut [Candidate]) {
    /// Smaller chances are taken as 0, lest the gradients be subnormal numbers, which are slow.
    const NEGLIGIBLE_LOG: f32 = -25.0;
    let top = candidates[highest(candidates)].score;
    let mut total = 0.0;
    for candidate in &mut *candidates {
        let below = candidate.score - top;
        candidate.chance = if below < NEGLIGIBLE_LOG { 0.0 } else { below.exp() };
        total += candidate.chance;
    }
    let log_total = total.ln();
    for candidate in candidates {
        candidate.chance /= total;
        candidate.log_chance = candidate.score - top - log_total;
    }
}

/// The first of equals wins.
fn highest(candidates: &[Candidate]) -> usize {
    (1..candidates.len())
        .fold(0, |top, at| if candidates[at].score > candidates[top].score { at } else { top })
}
