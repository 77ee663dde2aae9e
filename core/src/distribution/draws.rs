//! Scores recorded answers again, differentiably.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use candle_core::{CpuStorage, CustomOp1, Device, Layout, Shape, Tensor};

use super::{Candidate, draw};
use crate::nn::ops::Backend;
use crate::nn::storage::{floats, view};
use crate::query::{Menu, Picks};

/// The draws behind a batch of `B` answers.
pub struct Draws(Replays);

/// Per answer, `[B]`. The entropy is summed over the draws that were made.
pub struct Likelihood {
    /// Of each answer.
    pub log_prob: Tensor,
    /// Of each answer's distribution, in nats.
    pub entropy: Tensor,
}

impl Draws {
    /// The picks must have passed [`Menu::check`]. The work is small, and is done on the CPU for any
    /// backend.
    pub fn new(answers: &[(&Menu, &[usize])], _: &Backend) -> Result<Self> {
        Ok(Self(Replays(answers.iter().map(Replay::new).collect())))
    }

    /// `scores` is `[B, W]`, for the longest menu `W`; entries past the end of a menu are ignored.
    pub fn likelihood(&self, scores: &Tensor) -> Result<Likelihood> {
        let both = scores.to_device(&Device::Cpu)?.contiguous()?.apply_op1(self.0.clone())?;
        let both = both.to_device(scores.device())?;
        Ok(Likelihood { log_prob: both.get(0)?, entropy: both.get(1)? })
    }
}

/// Of one answer, whose picks must have passed [`Menu::check`].
pub fn log_prob(scores: &[f32], menu: &Menu, picks: &[usize]) -> f32 {
    Replay::new(&(menu, picks)).run(scores, |_, _, _| {})
}

/// A custom operation from the scores to `[2, B]`: log-probs, then entropies. It repeats each
/// answer's draws with the code that actors sample with.
#[derive(Clone)]
struct Replays(Arc<[Replay]>);

struct Replay {
    options: usize,
    optional: Range<usize>,
    picks: Picks,
}

impl Replay {
    fn new(&(menu, picks): &(&Menu, &[usize])) -> Self {
        let optional = menu.min_picks()..menu.max_picks();
        Self { options: menu.options().len(), optional, picks: picks.into() }
    }

    /// Shows `visit` each draw's candidates, the one drawn and the entropy. Returns the log-prob.
    fn run(&self, scores: &[f32], mut visit: impl FnMut(&[Candidate], usize, f32)) -> f32 {
        let mut picks = self.picks.iter();
        let select = |candidates: &[Candidate]| {
            let pick = picks.next().map(|&pick| pick as u16);
            let drawn = candidates.iter().position(|candidate| candidate.option == pick);
            let drawn = drawn.expect("the picks were checked");
            visit(
                candidates,
                drawn,
                -candidates.iter().map(|c| c.chance * c.log_chance).sum::<f32>(),
            );
            drawn
        };
        draw(&scores[..self.options], self.optional.clone(), select).log_prob
    }
}

impl CustomOp1 for Replays {
    fn name(&self) -> &'static str {
        "likelihood"
    }

    fn cpu_fwd(
        &self,
        scores: &CpuStorage,
        layout: &Layout,
    ) -> candle_core::Result<(CpuStorage, Shape)> {
        let (answers, width) = layout.shape().dims2()?;
        let mut both = vec![0.0; 2 * answers];
        let (log_probs, entropies) = both.split_at_mut(answers);
        for (at, (replay, scores)) in
            self.0.iter().zip(floats(scores, layout)?.chunks(width)).enumerate()
        {
            log_probs[at] = replay.run(scores, |_, _, entropy| entropies[at] += entropy);
        }
        Ok((CpuStorage::F32(both), (2, answers).into()))
    }

    /// In one draw, `d log p(a) / d s(k) = [k = a] - p(k)` and `d H / d s(k) = -p(k) (log p(k) + H)`.
    fn bwd(
        &self,
        scores: &Tensor,
        _: &Tensor,
        gradient: &Tensor,
    ) -> candle_core::Result<Option<Tensor>> {
        let (width, gradient) = (scores.dim(1)?, gradient.to_vec2::<f32>()?);
        let mut slopes = vec![0.0; scores.elem_count()];
        let values = view(scores)?;
        let rows = values.chunks(width).zip(slopes.chunks_mut(width));
        for (at, (replay, (scores, slopes))) in self.0.iter().zip(rows).enumerate() {
            let (of_log_prob, of_entropy) = (gradient[0][at], gradient[1][at]);
            replay.run(scores, |candidates, drawn, entropy| {
                for (place, &Candidate { option, chance, log_chance, .. }) in
                    candidates.iter().enumerate()
                {
                    let Some(option) = option else { continue };
                    slopes[usize::from(option)] += of_log_prob
                        * (f32::from(place == drawn) - chance)
                        - of_entropy * chance * (log_chance + entropy);
                }
            });
        }
        Tensor::from_vec(slopes, scores.shape(), &Device::Cpu).map(Some)
    }
}
