//! The actor's side of the wire format: rollouts out, snapshots in.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use deckhand_common::duel::Opponent;
use deckhand_common::model::Model;
use deckhand_common::rollout::{Ending, Rollout, Transition, Verdict};
use deckhand_common::rules::Rules;
use deckhand_common::snapshot::Snapshot;
use deckhand_common::text::parse_json;
use deckhand_proto::{self as proto, Outcome};
use prost::Message;
use tracing::warn;

use super::Pace;
use crate::episode::Agent;
use crate::recorder::Recording;

/// Room for the fields that are filled in when the message is sent.
const ENVELOPE_BYTES: usize = 128;

/// `known` is the pool of the subscription's previous snapshot.
pub(super) fn agent(message: &proto::Snapshot, known: &[Arc<Agent>]) -> Result<Agent> {
    let model = Model::from_bytes(&message.model).context("its model")?;
    let rules: Rules = parse_json(message.rules.as_bytes()).context("its rules")?;
    ensure!(message.stage < model.game.stages(&rules), "there is no stage {}", message.stage);
    rules.opponents.resolve(model.game)?;
    let mut agent =
        Agent::new(Snapshot { lineage: message.lineage, model, stage: message.stage, rules })?;
    for past in &message.pool {
        let member = pool_member(past, known, &agent.snapshot);
        agent.pool.push(member.with_context(|| format!("past model {}", past.version))?);
    }
    Ok(agent)
}

fn pool_member(
    past: &proto::PastModel,
    known: &[Arc<Agent>],
    newest: &Snapshot,
) -> Result<Arc<Agent>> {
    if past.model.is_empty() {
        let same = known.iter().find(|agent| agent.snapshot.model.version == past.version);
        return same.cloned().context("it was never sent");
    }
    let model = Model::from_bytes(&past.model)?;
    ensure!(model.game.name() == newest.model.game.name(), "it is of another game");
    Agent::new(Snapshot { model, ..newest.clone() }).map(Arc::new)
}

/// A message for each side that learns. The first carries the times, so that they count once.
pub(super) fn rollouts(recording: Recording, pace: Pace) -> Vec<proto::Rollout> {
    let Recording { rollout, last_version, inference, opponent, other_side } = recording;
    let sides = [rollout].into_iter().chain(other_side);
    let mut messages: Vec<_> = sides.map(|side| message(side, last_version, opponent)).collect();
    messages[0].wait_us = pace.waiting.as_micros() as u64;
    messages[0].play_us = pace.playing.as_micros() as u64;
    messages[0].inference_us = inference.as_micros() as u64;
    messages
}

fn message(rollout: Rollout, last_version: u64, opponent: Option<Opponent>) -> proto::Rollout {
    let (outcome, next_value) = match rollout.ending {
        Ending::Terminal(Verdict::Win) => (Outcome::Win, 0.0),
        Ending::Terminal(Verdict::Loss) => (Outcome::Loss, 0.0),
        Ending::Terminal(Verdict::Draw) => (Outcome::Draw, 0.0),
        Ending::Truncated { next_value } => (Outcome::Truncated, next_value),
        Ending::Aborted => (Outcome::Aborted, 0.0),
    };
    let new_id = |(list, id)| proto::NewId { list: list as u32, id };
    let mut message = proto::Rollout {
        lineage: rollout.version.lineage,
        version: rollout.version.number,
        stage: rollout.stage,
        steps: rollout.steps.into_iter().map(transition).collect(),
        outcome: outcome.into(),
        next_value,
        turns: rollout.tally.turns,
        hp_lost: rollout.tally.hp_lost,
        hp_left: rollout.tally.hp_left,
        new_ids: rollout.gaps.new_ids.into_iter().map(new_id).collect(),
        clipped: rollout.gaps.clipped,
        left_out: rollout.gaps.left_out,
        last_version,
        opponent: opponent.map_or("", Opponent::name).into(),
        ..Default::default()
    };
    // The learner would hang up on it at every retry, and block all that queues behind it.
    if message.encoded_len() + ENVELOPE_BYTES > proto::MAX_ROLLOUT_BYTES {
        warn!("an episode is over {} MiB, and counts as aborted", proto::MAX_ROLLOUT_BYTES >> 20);
        message.steps.clear();
        message.set_outcome(Outcome::Aborted);
    }
    message
}

fn transition(step: Transition) -> proto::Transition {
    let menu = &step.query.menu;
    proto::Transition {
        head: step.query.head.0.into(),
        options: menu.options().into(),
        min_picks: menu.min_picks() as u32,
        max_picks: menu.max_picks() as u32,
        observation: step.query.observation,
        picks: step.picks.into_iter().map(|pick| pick as u32).collect(),
        log_prob: step.log_prob,
        value: step.value,
        reward: step.reward,
    }
}
