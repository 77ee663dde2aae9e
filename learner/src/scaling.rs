//! Keeps a custom game's running statistics, and puts its rewards in the units of its values.

use std::borrow::Cow;

use anyhow::Result;
use deckhand_common::model::Model;
use deckhand_common::rollout::{Ending, Rollout};

use crate::ppo;

/// What PPO is given.
pub(crate) struct Scaled<'a> {
    pub model: Cow<'a, Model>,
    pub rollouts: Cow<'a, [Rollout]>,
}

/// Counts the batch in first, so that weights are only ever published with the scales that they were
/// trained with. A built-in game has scales of its own, and is left as it is.
pub(crate) fn scaled<'a>(
    model: &'a Model,
    rollouts: &'a [Rollout],
    gamma: f64,
) -> Result<Scaled<'a>> {
    let Some(mut profile) = model.network.profile().cloned() else {
        return Ok(Scaled { model: Cow::Borrowed(model), rollouts: rollouts.into() });
    };
    profile.observations.add(ppo::steps(rollouts).map(|step| &step.query.observation[..]));
    let unit = profile.returns.scale();
    let usable = rollouts.iter().filter(|rollout| rollout.ending != Ending::Aborted);
    let returns: Vec<_> = usable.flat_map(|rollout| returns(rollout, gamma, unit)).collect();
    let largest = ppo::steps(rollouts).map(|step| step.reward.abs()).fold(0.0, f32::max);
    profile.returns.add(&returns, largest);

    let (mut rollouts, unit) = (rollouts.to_vec(), profile.returns.scale());
    for step in rollouts.iter_mut().flat_map(|rollout| &mut rollout.steps) {
        step.reward /= unit;
    }
    let model = Model { network: model.network.with_profile(profile)?, ..model.clone() };
    Ok(Scaled { model: Cow::Owned(model), rollouts: rollouts.into() })
}

/// From the last step back, in the game's own units. `unit` is what a value of 1 stands for.
fn returns(rollout: &Rollout, gamma: f64, unit: f32) -> impl Iterator<Item = f64> {
    let last = match rollout.ending {
        Ending::Truncated { next_value } => f64::from(next_value) * f64::from(unit),
        _ => 0.0,
    };
    rollout.steps.iter().rev().scan(last, move |ahead, step| {
        *ahead = f64::from(step.reward) + gamma * *ahead;
        Some(*ahead)
    })
}
