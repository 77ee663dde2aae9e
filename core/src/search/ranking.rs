//! Scoring candidates by rollouts of the policy. All are tried in the same fresh deals, so that
//! luck cancels between them.

use anyhow::Result;
use rand::Rng as _;

use super::World;
use super::candidates::Candidate;
use super::evaluator::Evaluator;
use crate::Rng;
use crate::episode::{Seat, Verdict};
use crate::query::Picks;

/// A turn with more answers than this counts as over, in case it never ends.
const MAX_TURN_STEPS: u32 = 30;
/// The return that one point of a candidate's gap is worth. It decides between near equals.
const PRIOR_WEIGHT: f32 = 0.002;

/// How a rollout mixes the returns that it bootstraps at the start of each coming turn. They sum
/// to 1. A return from the episode's end would be mostly noise.
pub(super) type Horizon = &'static [f32];

pub(super) struct Scored<W> {
    pub candidate: Candidate<W>,
    /// Sums over the rollouts: of their returns, and of their costs until the turn ended.
    returns: f32,
    costs: f32,
    /// Rollouts that lost the episode before the turn ended.
    losses: u32,
    rollouts: u32,
}

impl<W> Scored<W> {
    pub fn new(candidate: Candidate<W>) -> Self {
        Self { candidate, returns: 0.0, costs: 0.0, losses: 0, rollouts: 0 }
    }

    pub fn risk(&self) -> f32 {
        self.losses as f32 / self.rollouts.max(1) as f32
    }

    pub fn mean_cost(&self) -> f32 {
        self.costs / self.rollouts.max(1) as f32
    }
}

pub(super) struct Ranker<'a, 'b> {
    pub evaluator: Evaluator<'a>,
    pub rng: &'b mut Rng,
    /// The player who searches.
    pub seat: Seat,
    pub gamma: f32,
}

impl Ranker<'_, '_> {
    pub fn score<W>(&self, scored: &Scored<W>) -> f32 {
        scored.returns / scored.rollouts.max(1) as f32 + PRIOR_WEIGHT * scored.candidate.gap
    }

    /// Best first. The first of equals stays first.
    pub fn sort<W>(&self, field: &mut [Scored<W>]) {
        field.sort_by(|a, b| self.score(b).total_cmp(&self.score(a)));
    }

    /// Sequential halving: each round gets an equal share of `calls` to the network, and drops the
    /// worse half, down to `keep`. Leaves the field sorted.
    pub fn halve<W: World>(
        &mut self,
        field: &mut Vec<Scored<W>>,
        horizon: Horizon,
        calls: usize,
        keep: usize,
    ) -> Result<()> {
        let rounds = field.len().next_power_of_two().ilog2().max(1);
        for _ in 0..rounds {
            let mut spent = 0;
            while spent * (rounds as usize) < calls.max(1) {
                let before = self.evaluator.calls();
                self.try_in_one_deal(field, horizon)?;
                // Where every position is known already, the rollouts still take time.
                spent += (self.evaluator.calls() - before).max(field.len());
            }
            self.sort(field);
            field.truncate(field.len().div_ceil(2).max(keep));
        }
        Ok(())
    }

    pub fn try_in_one_deal<W: World>(
        &mut self,
        field: &mut [Scored<W>],
        horizon: Horizon,
    ) -> Result<()> {
        let seed = self.rng.next_u64();
        field.iter_mut().try_for_each(|scored| self.roll_out(scored, seed, horizon))
    }

    /// Plays the candidate, and then the policy's top answers.
    fn roll_out<W: World>(
        &mut self,
        scored: &mut Scored<W>,
        seed: u64,
        horizon: Horizon,
    ) -> Result<()> {
        let candidate = &scored.candidate;
        let sign = |seat| if seat == self.seat { 1.0 } else { -1.0 };
        let (mut world, mut picks) =
            (candidate.world.clone(), Picks::from(candidate.last_answer()));
        world.redeal(seed);
        let mut earned = sign(Seat::First) * candidate.reward;
        let mut discount = self.gamma.powi(candidate.answers.len() as i32 - 1);
        let (mut turns, mut steps) = (0, 0);
        scored.rollouts += 1;
        scored.costs += candidate.cost;
        loop {
            let step = world.play(&picks)?;
            earned += discount * sign(Seat::First) * step.reward;
            discount *= self.gamma;
            steps += 1;
            if turns == 0 {
                scored.costs += step.cost;
                let verdict = step.verdict.map(|verdict| verdict.for_seat(self.seat));
                scored.losses += u32::from(verdict == Some(Verdict::Loss));
            }
            if step.verdict.is_some() {
                scored.returns += horizon[turns..].iter().sum::<f32>() * earned;
                return Ok(());
            }
            if step.ends_turn || steps == MAX_TURN_STEPS {
                let value = sign(world.to_move()) * self.evaluator.opinion(&world)?.value;
                scored.returns += horizon[turns] * (earned + discount * value);
                (turns, steps) = (turns + 1, 0);
                if turns == horizon.len() {
                    return Ok(());
                }
            }
            picks = self.evaluator.best(&world)?;
        }
    }
}
