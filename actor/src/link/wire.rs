//! The actor's side of the wire format: rollouts out, snapshots in.

use anyhow::{Context, Result, ensure};
use deckhand_common::model::Model;
use deckhand_common::rollout::{Ending, Transition, Verdict};
use deckhand_common::rules::Rules;
use deckhand_common::snapshot::Snapshot;
use deckhand_common::text::parse_json;
use deckhand_proto::{self as proto, Outcome};
use prost::Message;
use tracing::warn;

use super::Pace;
use crate::recorder::Recording;

/// Room for the fields that are filled in when the message is sent.
const ENVELOPE_BYTES: usize = 64;

pub(super) fn snapshot(message: &proto::Snapshot) -> Result<Snapshot> {
    let model = Model::from_bytes(&message.model).context("its model")?;
    let rules: Rules = parse_json(message.rules.as_bytes()).context("its rules")?;
    ensure!(message.stage < model.game.stages(&rules), "there is no stage {}", message.stage);
    Ok(Snapshot { lineage: message.lineage, model, stage: message.stage, rules })
}

pub(super) fn rollout(recording: Recording, pace: Pace) -> proto::Rollout {
    let Recording { rollout, last_version, inference } = recording;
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
        wait_us: pace.waiting.as_micros() as u64,
        play_us: pace.playing.as_micros() as u64,
        inference_us: inference.as_micros() as u64,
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
