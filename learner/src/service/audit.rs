//! Checks an actor's numbers: rewards against the rules, and a few log-probs and values against the
//! weights that are said to have played them.

use anyhow::{Error, Result, anyhow, ensure};
use deckhand_common::rollout::{Ending, Rollout, Transition};
use deckhand_core::distribution;

use crate::publisher::{Published, RecentModel};

/// Far above what instruction sets and `--inference` differ by.
const TOLERANCE: f32 = 0.02;
/// Errors that are refused at first sight: in nats, and in units of reward.
const GROSS_LOG_PROB: f32 = 1.0;
const GROSS_VALUE: f32 = 5.0;
/// Past these a rollout is always audited.
const ODD_MEAN_LOG_PROB: f32 = -4.0;
const ODD_VALUE: f32 = 20.0;

pub(super) enum Finding {
    /// No audit was due, or the weights that played are no longer at hand.
    Unchecked,
    Sound,
    /// Counts against the actor.
    Slight(Error),
    /// Counts against the actor, and the rollout is refused.
    Gross(Error),
}

pub(super) fn check_rewards(rollout: &Rollout, newest: &Published) -> Result<()> {
    let range = |verdict| newest.model.game.reward_range(&newest.rules, verdict).into_inner();
    let usual = range(None);
    for (index, &Transition { reward, .. }) in rollout.steps.iter().enumerate() {
        let (least, most) = match rollout.ending {
            Ending::Terminal(verdict) if index + 1 == rollout.steps.len() => range(Some(verdict)),
            _ => usual,
        };
        ensure!(
            (least - TOLERANCE..=most + TOLERANCE).contains(&reward),
            "step {index}: reward {reward} is outside the {least} to {most} that the rules can give"
        );
    }
    if let (Ending::Truncated { next_value }, Some(last)) = (rollout.ending, rollout.steps.last()) {
        ensure!(
            (next_value - last.value).abs() <= value_leeway(newest),
            "next_value {next_value} is too far from the last step's value, {}",
            last.value
        );
    }
    Ok(())
}

/// Holds a very large value against the newest weights, which serve whichever version played.
pub(super) fn check_odd_value(rollout: &Rollout, newest: &Published) -> Result<()> {
    let largest = rollout.steps.iter().max_by(|a, b| a.value.abs().total_cmp(&b.value.abs()));
    if let Some(step) = largest.filter(|step| step.value.abs() > ODD_VALUE) {
        let (stated, now) = (step.value, newest.recent[0].policy()?.evaluate(&step.query)?.value);
        ensure!(
            (stated - now).abs() <= value_leeway(newest),
            "a value is {stated}, but the newest weights give {now}"
        );
    }
    Ok(())
}

/// How far a value may move in one step, or between versions.
fn value_leeway(newest: &Published) -> f32 {
    GROSS_VALUE + newest.reward_spread()
}

pub(super) fn looks_odd(Rollout { steps, .. }: &Rollout) -> bool {
    steps.iter().map(|step| step.log_prob).sum::<f32>() < ODD_MEAN_LOG_PROB * steps.len() as f32
        || steps.iter().any(|step| step.value.abs() > ODD_VALUE)
}

/// `played` is the model of the rollout's last version.
pub(super) fn score_again(rollout: &Rollout, played: &RecentModel) -> Result<Finding> {
    let last_version = played.model.version;
    let sample = sample(rollout, last_version, played.model.players());
    let mut finding = if sample.is_empty() { Finding::Unchecked } else { Finding::Sound };
    for index in sample {
        let step = &rollout.steps[index];
        // The query was checked against the newest vocabulary, which may be longer.
        played.model.network.check(&step.query, &played.model.vocabulary)?;
        let now = played.policy()?.evaluate(&step.query)?;
        let log_prob = distribution::log_prob(&now.scores, &step.query.menu, &step.picks);
        for (name, stated, truth, gross) in [
            ("log_prob", step.log_prob, log_prob, GROSS_LOG_PROB),
            ("value", step.value, now.value, GROSS_VALUE),
        ] {
            let cause = || {
                anyhow!(
                    "step {index}: {name} is {stated}, but version {last_version} gives {truth}"
                )
            };
            match (stated - truth).abs() {
                error if error > gross => return Ok(Finding::Gross(cause())),
                error if error > TOLERANCE => finding = Finding::Slight(cause()),
                _ => {}
            }
        }
    }
    Ok(finding)
}

/// Steps that `last_version` is known to have played.
fn sample(rollout: &Rollout, last_version: u64, players: usize) -> Vec<usize> {
    let Some(last) = rollout.steps.len().checked_sub(1) else { return Vec::new() };
    if rollout.version.number != last_version {
        // With two players, an actor may count the other seat's move as the last.
        return if players == 1 { vec![last] } else { Vec::new() };
    }
    let greatest = |of: fn(&Transition) -> f32| {
        (0..=last).max_by(|&a, &b| of(&rollout.steps[a]).total_cmp(&of(&rollout.steps[b])))
    };
    let extremes = [greatest(|step| -step.log_prob), greatest(|step| step.value.abs())];
    extremes.into_iter().flatten().chain([rand::random_range(0..=last)]).collect()
}
