//! Sends each query through its tower.

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_core::nn::ops::{Backend, Pass, Places, select};
use deckhand_core::nn::{Batch, Evaluation, Outputs, Policy, Weights};
use deckhand_core::query::Query;

use super::rows::RunTower;
use crate::sts2::heads::RUN;
use crate::sts2::scorer::{ScorerBatch, ScorerPolicy};
use crate::sts2::spire::Spire;

pub(super) struct TowersPolicy {
    fights: ScorerPolicy<Spire>,
    run: ScorerPolicy<RunTower>,
}

impl TowersPolicy {
    pub fn new(weights: &Weights) -> Result<Self> {
        Ok(Self { fights: ScorerPolicy::new(weights)?, run: ScorerPolicy::new(weights)? })
    }
}

impl Policy for TowersPolicy {
    fn evaluate(&self, query: &Query) -> Result<Evaluation> {
        if query.head == RUN { self.run.evaluate(query) } else { self.fights.evaluate(query) }
    }
}

/// A batch with queries for both.
pub(super) struct TowersBatch {
    /// That of fights, then that of the run.
    towers: [ScorerBatch; 2],
    /// `[B x W]` and `[B]`: where each score and value lies among the two towers' outputs.
    scores: Tensor,
    values: Tensor,
}

impl TowersBatch {
    pub fn of(queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>> {
        let (run, fights): (Vec<&Query>, Vec<&Query>) =
            queries.iter().partition(|query| query.head == RUN);
        if run.is_empty() {
            return Ok(Box::new(ScorerBatch::new::<Spire>(queries, backend)?));
        } else if fights.is_empty() {
            return Ok(Box::new(ScorerBatch::new::<RunTower>(queries, backend)?));
        }
        let longest = |own: &[&Query]| own.iter().map(|it| it.menu.options().len()).max();
        let widths = [&fights, &run].map(|own| longest(own).unwrap_or(1));
        let (mut scores, mut values, mut rows) = (Places::new(queries), Vec::new(), [0, 0]);
        for (at, query) in queries.iter().enumerate() {
            let tower = usize::from(query.head == RUN);
            for option in 0..query.menu.options().len() {
                scores.set(at, option, tower, rows[tower] * widths[tower] + option);
            }
            values.push((tower * fights.len() + rows[tower]) as u32);
            rows[tower] += 1;
        }
        Ok(Box::new(Self {
            towers: [
                ScorerBatch::new::<Spire>(&fights, backend)?,
                ScorerBatch::new::<RunTower>(&run, backend)?,
            ],
            scores: scores.indices(&[fights.len() * widths[0]])?,
            values: Tensor::from_iter(values, &Device::Cpu)?,
        }))
    }
}

impl Batch for TowersBatch {
    fn forward(&self, weights: &Weights, pass: &mut Pass) -> Result<Outputs> {
        let fights = self.towers[0].forward(weights, pass)?;
        let run = self.towers[1].forward(weights, pass)?;
        let scores = Tensor::cat(&[fights.scores.flatten_all()?, run.scores.flatten_all()?], 0)?;
        let values = select(&Tensor::cat(&[fights.values, run.values], 0)?, &self.values)?;
        Ok(Outputs {
            scores: select(&scores, &self.scores)?.reshape((values.dim(0)?, ()))?,
            values,
        })
    }
}
