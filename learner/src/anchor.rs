//! The policy that a run began with, for `--anchor-coef`. PPO drops a move before it has learned
//! what the move is good for, and then never tries it again. A pull towards a teacher's copy keeps
//! such moves in play, as in kickstarting (Schmitt et al., 2018).

use std::path::Path;

use anyhow::{Context, Result};
use deckhand_common::model::Model;
use deckhand_common::rollout::{Rollout, Transition};
use deckhand_core::distribution;
use deckhand_core::nn::Policy;

use crate::ppo::{self, Engine};
use crate::store;
use crate::target_policy::TargetPolicy;

/// Steps that one thread scores at a time.
const CHUNK: usize = 256;

pub(crate) struct Anchor(Box<dyn Policy>);

impl Anchor {
    /// From the first checkpoint of the run's history, which is never thinned out.
    pub fn open(run: &Path) -> Result<Self> {
        let first = store::milestones(run)?.into_iter().find(|milestone| milestone.update == 0);
        let first = first.context(
            "--anchor-coef needs the run's first checkpoint, which is gone from its history/ \
             folder; resume with --anchor-coef 0",
        )?;
        let model = Model::load(&run.join(first.file()))?;
        Ok(Self(model.network.policy(&model.weights)?))
    }

    /// One for each step that an update trains on.
    pub fn policies(&self, rollouts: &[Rollout], engine: &Engine) -> Result<Vec<TargetPolicy>> {
        let of_step = |step: &&Transition| {
            let (scores, menu) = (self.0.evaluate(&step.query)?.scores, &step.query.menu);
            TargetPolicy::new(distribution::chances(&scores, menu), menu)
        };
        let steps: Vec<_> = ppo::steps(rollouts).collect();
        let chunks: Vec<_> = steps.chunks(CHUNK).collect();
        let of_chunk =
            |chunk: &&[&Transition]| chunk.iter().map(of_step).collect::<Result<Vec<_>>>();
        Ok(engine.run(|| engine.map(&chunks, of_chunk))?.into_iter().flatten().collect())
    }
}
