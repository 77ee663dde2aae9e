//! The rollouts gathered for the next update.

use deckhand_common::rollout::{Ending, Rollout, Verdict};

use crate::record::BatchStats;

#[derive(Default)]
pub(crate) struct Batch {
    rollouts: Vec<Rollout>,
    steps: usize,
}

impl Batch {
    /// Keeps the rollout if it has anything to train on, and returns how many steps that is.
    pub fn push(&mut self, rollout: Rollout) -> usize {
        let steps = if rollout.ending == Ending::Aborted { 0 } else { rollout.steps.len() };
        if steps > 0 {
            self.steps += steps;
            self.rollouts.push(rollout);
        }
        steps
    }

    pub fn rollouts(&self) -> &[Rollout] {
        &self.rollouts
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    /// `version` is that of the policy about to be trained.
    pub fn stats(&self, version: u64) -> BatchStats {
        let mean = |of: &dyn Fn(&Rollout) -> f64| {
            self.rollouts.iter().map(of).sum::<f64>() / self.rollouts.len().max(1) as f64
        };
        BatchStats {
            batch_episodes: self.rollouts.len() as u32,
            win_rate: mean(&|r| f64::from(r.ending == Ending::Terminal(Verdict::Win))),
            mean_hp_lost: mean(&|r| r.tally.hp_lost.into()),
            mean_turns: mean(&|r| r.tally.turns.into()),
            mean_steps: mean(&|r| r.steps.len() as f64),
            mean_return: mean(&|r| r.steps.iter().map(|step| f64::from(step.reward)).sum()),
            mean_lag: mean(&|r| (version - r.version.number) as f64),
        }
    }
}
