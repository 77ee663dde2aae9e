//! Gives real games their share of a batch by training on their latest steps again. A simulator
//! plays a thousand steps to a real game's one, so without this they would count for nothing.

use std::collections::VecDeque;

use deckhand_common::rollout::Rollout;

use crate::settings::Settings;

/// Steps kept. The oldest make way.
const CAPACITY: usize = 16_384;

#[derive(Default)]
pub(crate) struct RealSteps {
    /// In order of arrival.
    kept: VecDeque<Kept>,
    /// Steps that batches so far have had beyond their share, since rollouts are taken whole.
    surplus: f64,
    /// Whose turn is next.
    turn: usize,
}

struct Kept {
    rollout: Rollout,
    uses_left: u32,
}

impl RealSteps {
    /// Returns earlier real rollouts to add to a batch, none of them twice, and keeps the batch's
    /// own `fresh` ones for later batches.
    pub fn top_up<'a>(
        &mut self,
        fresh: impl Iterator<Item = &'a Rollout> + Clone,
        simulated_steps: usize,
        settings: &Settings,
    ) -> Vec<Rollout> {
        // What a search made of a step is not kept.
        if simulated_steps == 0 || settings.search > 0 {
            return Vec::new();
        }
        let share = settings.real_share;
        let due = simulated_steps as f64 * share / (1.0 - share) - self.surplus;
        let mut short = due - fresh.clone().map(|it| it.steps.len()).sum::<usize>() as f64;
        let mut again = Vec::new();
        while short > 0.0 && again.len() < self.kept.len() {
            self.turn %= self.kept.len();
            let kept = &mut self.kept[self.turn];
            kept.uses_left -= 1;
            short -= kept.rollout.steps.len() as f64;
            again.push(kept.rollout.clone());
            self.turn += 1;
        }
        self.surplus = if again.is_empty() { 0.0 } else { (-short).max(0.0) };
        self.keep(fresh, settings.real_reuse - 1);
        again
    }

    fn keep<'a>(&mut self, fresh: impl Iterator<Item = &'a Rollout>, uses_left: u32) {
        self.kept.extend(fresh.map(|rollout| Kept { rollout: rollout.clone(), uses_left }));
        self.kept.retain(|kept| kept.uses_left > 0);
        let mut steps: usize = self.kept.iter().map(|kept| kept.rollout.steps.len()).sum();
        while let Some(oldest) = self.kept.pop_front_if(|_| steps > CAPACITY) {
            steps -= oldest.rollout.steps.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ppo::tests::{rollouts, state};

    /// The steps reused beside each batch of 900 simulated ones, when a real rollout of 8 steps
    /// comes with each of the first `arrivals` batches.
    fn reused(arrivals: usize, real_share: f64, real_reuse: u32) -> Vec<usize> {
        let mut rollout = rollouts(&state(0), 0, 1).remove(0);
        rollout.steps.truncate(8);
        let settings = Settings { real_share, real_reuse, ..Settings::default() };
        let mut real = RealSteps::default();
        let batch = |at| {
            let again =
                real.top_up((at < arrivals).then_some(&rollout).into_iter(), 900, &settings);
            again.iter().map(|rollout| rollout.steps.len()).sum()
        };
        (0..200).map(batch).collect()
    }

    #[test]
    fn real_steps_reach_their_share_on_average() {
        let real = reused(200, 0.1, 1000)[100..].iter().sum::<usize>() + 100 * 8;
        assert!(real.abs_diff(100 * 100) < 8, "{real}");
    }

    #[test]
    fn no_step_is_used_more_often_than_allowed_or_twice_in_a_batch() {
        let reused = reused(3, 0.5, 10);
        assert_eq!(reused.iter().sum::<usize>(), 3 * 8 * 9);
        assert_eq!(reused.iter().max(), Some(&24));
    }

    #[test]
    fn a_share_of_0_or_a_single_use_reuses_nothing() {
        assert_eq!((reused(200, 0.0, 10), reused(200, 0.5, 1)), (vec![0; 200], vec![0; 200]));
    }
}
