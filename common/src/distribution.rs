//! The one masked distribution of acting, evaluation and learning.
//!
//! An answer is a sequence of draws without replacement from the softmax of the options' scores;
//! its log-prob is the sum over the draws. Once `min_picks` are taken, "stop" competes with the
//! remaining options at a fixed score of 0. A plain action is the case of exactly one draw.

use anyhow::Result;
use candle_core::{D, Device, Tensor};
use rand::RngExt;

use crate::Rng;
use crate::query::Menu;

/// Finite, because with -inf the entropy would compute 0 x -inf.
pub const MASKED: f32 = -1e9;
const STOP_SCORE: f32 = 0.0;

/// Positions in a menu, in the order drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct Picked {
    pub picks: Vec<usize>,
    pub log_prob: f32,
}

/// Samples an answer. `scores` has an entry for each option of `menu`.
pub fn sample(scores: &[f32], menu: &Menu, rng: &mut Rng) -> Picked {
    draw(scores, menu, |candidates, log_total| {
        let mut left: f32 = rng.random();
        let reached = candidates.iter().position(|candidate| {
            left -= (candidate.score - log_total).exp();
            left < 0.0
        });
        // Rounding can leave the probabilities a hair short of 1.
        reached.unwrap_or_else(|| highest(candidates))
    })
}

/// Takes the highest score at every draw.
pub fn best(scores: &[f32], menu: &Menu) -> Picked {
    draw(scores, menu, |candidates, _| highest(candidates))
}

struct Candidate {
    /// `None` is "stop".
    option: Option<usize>,
    score: f32,
}

fn draw(scores: &[f32], menu: &Menu, mut select: impl FnMut(&[Candidate], f32) -> usize) -> Picked {
    let mut candidates: Vec<_> = scores
        .iter()
        .enumerate()
        .map(|(at, &score)| Candidate { option: Some(at), score })
        .collect();
    let mut picked = Picked { picks: Vec::new(), log_prob: 0.0 };
    while picked.picks.len() < menu.max_picks() {
        if picked.picks.len() == menu.min_picks() {
            candidates.push(Candidate { option: None, score: STOP_SCORE });
        }
        let top = candidates[highest(&candidates)].score;
        let log_total = top + candidates.iter().map(|c| (c.score - top).exp()).sum::<f32>().ln();
        let drawn = candidates.remove(select(&candidates, log_total));
        picked.log_prob += drawn.score - log_total;
        let Some(option) = drawn.option else { break };
        picked.picks.push(option);
    }
    picked
}

/// The first of equals wins.
fn highest(candidates: &[Candidate]) -> usize {
    (1..candidates.len())
        .fold(0, |top, at| if candidates[at].score > candidates[top].score { at } else { top })
}

/// The draws behind a batch of `B` answers, one row each, ready to be scored again.
pub struct Draws {
    /// `[R]`: the answer that each draw belongs to.
    answer: Tensor,
    /// `[R, W + 1]`: the candidates still open. The last column is "stop".
    open: Tensor,
    /// `[R, 1]`: the column drawn.
    drawn: Tensor,
}

/// Per answer, `[B]`. The entropy is summed over the draws that were made.
pub struct Likelihood {
    pub log_prob: Tensor,
    pub entropy: Tensor,
}

impl Draws {
    /// `W` is the longest menu. The picks must have passed [`Menu::check`].
    pub fn new(answers: &[(&Menu, &[usize])], device: &Device) -> Result<Self> {
        let stop = answers.iter().map(|(menu, _)| menu.options().len()).max().unwrap_or(0);
        let (mut answer, mut open, mut drawn) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &(menu, picks)) in answers.iter().enumerate() {
            let mut row = vec![0u8; stop + 1];
            row[..menu.options().len()].fill(1);
            let stopped = (picks.len() < menu.max_picks()).then_some(&stop);
            for (turn, &column) in picks.iter().chain(stopped).enumerate() {
                row[stop] = u8::from(turn >= menu.min_picks());
                answer.push(index as u32);
                open.extend_from_slice(&row);
                drawn.push(column as u32);
                row[column] = 0;
            }
        }
        let rows = answer.len();
        Ok(Self {
            answer: Tensor::from_vec(answer, rows, device)?,
            open: Tensor::from_vec(open, (rows, stop + 1), device)?,
            drawn: Tensor::from_vec(drawn, (rows, 1), device)?,
        })
    }

    /// `scores` is `[B, W]`; entries past the end of a menu are ignored.
    pub fn likelihood(&self, scores: &Tensor) -> Result<Likelihood> {
        let (answers, device) = (scores.dim(0)?, scores.device());
        let stop = Tensor::full(STOP_SCORE, (answers, 1), device)?;
        let rows = Tensor::cat(&[scores, &stop], 1)?.contiguous()?.index_select(&self.answer, 0)?;
        let masked = self.open.where_cond(&rows, &Tensor::full(MASKED, rows.shape(), device)?)?;
        let log_probs = candle_nn::ops::log_softmax(&masked, D::Minus1)?;
        let drawn = log_probs.gather(&self.drawn, 1)?.squeeze(1)?;
        let entropy = (log_probs.exp()? * &log_probs)?.sum(1)?.neg()?;
        let zeros = Tensor::zeros(answers, scores.dtype(), device)?;
        Ok(Likelihood {
            log_prob: zeros.index_add(&self.answer, &drawn, 0)?,
            entropy: zeros.index_add(&self.answer, &entropy, 0)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use rand::SeedableRng;

    use super::*;

    fn menu(options: usize, min: usize, max: usize) -> Menu {
        Menu::new((0..options as u32).collect(), min, max).unwrap()
    }

    #[test]
    fn an_illegal_answer_is_never_sampled_and_the_batch_agrees() {
        let rng = &mut Rng::seed_from_u64(1);
        for scale in [0.01, 1.0, 50.0, 1e6] {
            let mut padded = Vec::new();
            let cases: Vec<_> = (0..500)
                .map(|case| {
                    let options = if case == 0 { 12 } else { rng.random_range(1..=12) };
                    let max = rng.random_range(1..=options);
                    let menu = menu(options, rng.random_range(0..=max), max);
                    let mut scores = [1e8; 12];
                    scores[..options].fill_with(|| rng.random_range(-scale..scale));
                    padded.extend(scores);
                    let picked = sample(&scores[..options], &menu, rng);
                    menu.check(&picked.picks).unwrap();
                    (menu, picked)
                })
                .collect();
            let answers: Vec<_> = cases.iter().map(|(menu, p)| (menu, &p.picks[..])).collect();
            let scores = Tensor::from_vec(padded, (500, 12), &Device::Cpu).unwrap();
            let again = Draws::new(&answers, &Device::Cpu).unwrap().likelihood(&scores).unwrap();
            for ((_, picked), again) in cases.iter().zip(again.log_prob.to_vec1::<f32>().unwrap()) {
                assert!((picked.log_prob - again).abs() < 1e-4, "{picked:?} against {again}");
            }
            assert!(again.entropy.to_vec1::<f32>().unwrap().iter().all(|h| *h >= 0.0));
        }
    }

    #[test]
    fn answers_come_as_often_as_their_log_prob_says() {
        let rng = &mut Rng::seed_from_u64(2);
        let mut seen = HashMap::new();
        for _ in 0..40_000 {
            let picked = sample(&[1.0, -0.5, 0.2], &menu(3, 1, 2), rng);
            seen.entry(picked.picks).or_insert((picked.log_prob.exp(), 0.0)).1 += 1.0 / 40_000.0;
        }
        assert_eq!(seen.len(), 9, "3 single picks and 6 ordered pairs");
        assert!(seen.values().all(|(stated, share)| (stated - share).abs() < 0.01), "{seen:?}");
    }

    #[test]
    fn the_best_answer_stops_below_zero() {
        assert_eq!(best(&[0.5, -1.0, 2.0], &menu(3, 0, 3)).picks, [2, 0]);
        assert_eq!(best(&[-3.0, -1.0], &menu(2, 1, 2)).picks, [1]);
    }

    #[test]
    fn an_empty_or_impossible_menu_is_refused() {
        assert!(Menu::one_of(vec![]).is_err());
        assert!(Menu::new(vec![0, 1], 3, 3).is_err());
        assert!(menu(3, 2, 2).check(&[1, 1]).is_err());
    }
}
