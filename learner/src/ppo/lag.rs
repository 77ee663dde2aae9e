//! Which steps the newest policy scores again. That costs a forward pass, which pays only for steps
//! that are well behind.

use deckhand_common::rollout::Rollout;

use super::advantage::usable;
use super::minibatch::Placed;
use crate::settings::Settings;

pub(super) enum Outdated<'a> {
    All,
    Only(Vec<Placed<'a>>),
}

/// A rollout that began twice `v_trace_lag` ago is outdated whatever the others' lag. Those are
/// judged together, by their mean.
pub(super) fn outdated<'a>(
    rollouts: &'a [Rollout],
    version: u64,
    settings: &Settings,
) -> Outdated<'a> {
    if !settings.is_on_policy() {
        return Outdated::Only(Vec::new());
    }
    let lag = |rollout: &Rollout| version.saturating_sub(rollout.version.number) as f64;
    let is_old = |rollout: &Rollout| lag(rollout) >= 2.0 * settings.v_trace_lag;
    let others = usable(rollouts).filter(|rollout| !is_old(rollout));
    if others.map(|rollout| lag(rollout) - settings.v_trace_lag).sum::<f64>() >= 0.0 {
        return Outdated::All;
    }
    let steps =
        usable(rollouts).flat_map(|rollout| rollout.steps.iter().map(move |it| (rollout, it)));
    let old = steps.enumerate().filter(|(_, (rollout, _))| is_old(rollout));
    Outdated::Only(old.map(|(place, (_, step))| (place, step)).collect())
}
