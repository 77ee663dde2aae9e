//! The actor's side of the wire format: rollouts out, snapshots in.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use deckhand_common::inference::Inference;
use deckhand_common::model::{Model, Objective};
use deckhand_common::rollout::{Ending, SourceKind, Transition};
use deckhand_common::snapshot::Snapshot;
use deckhand_core::episode::Verdict;
use deckhand_core::rules::Rules;
use deckhand_core::search::MAX_EVALUATIONS;
use deckhand_core::text::parse_json;
use deckhand_core::two_player::Opponent;
use deckhand_core::whole_run::RunResult;
use deckhand_proto::{self as proto, Outcome};
use prost::Message;
use tracing::warn;

use crate::collector::{Piece, PieceLimits};
use crate::episode::Agent;
use crate::source::GameInfo;

/// Room for the fields that are filled in when the message is sent.
const ENVELOPE_BYTES: usize = 128;

/// `known` is the pool of the previous snapshot.
pub(super) fn agent(
    message: &proto::Snapshot,
    known: &[Arc<Agent>],
    inference: Inference,
) -> Result<Agent> {
    let model = Model::from_bytes(&message.model).context("its model")?;
    let rules: Rules = parse_json(message.rules.as_bytes()).context("its rules")?;
    ensure!(message.stage < model.game.all_stages(&rules), "there is no stage {}", message.stage);
    rules.opponents.resolve(model.game)?;
    ensure!(message.search <= MAX_EVALUATIONS, "a search of over {MAX_EVALUATIONS} evaluations");
    ensure!((0.0..=1.0).contains(&message.search_gamma), "search_gamma is not from 0 to 1");
    let search =
        Objective::new(message.search_gamma.into(), &rules).search_settings(message.search);
    let snapshot = Snapshot { lineage: message.lineage, model, stage: message.stage, rules };
    let mut agent = Agent::with_inference(snapshot, inference)?.with_search(search);
    for past in &message.pool {
        let member = pool_member(past, known, &agent.snapshot, inference);
        agent.pool.push(member.with_context(|| format!("past model {}", past.version))?);
    }
    Ok(agent)
}

pub(super) fn piece_limits(message: &proto::Snapshot) -> PieceLimits {
    let time = Duration::from_millis(message.piece_ms.into());
    match message.piece_steps {
        0 => PieceLimits::WHOLE_EPISODES,
        steps => PieceLimits { steps: steps as usize, time },
    }
}

fn pool_member(
    past: &proto::PastModel,
    known: &[Arc<Agent>],
    newest: &Snapshot,
    inference: Inference,
) -> Result<Arc<Agent>> {
    if past.model.is_empty() {
        let same = known.iter().find(|agent| agent.snapshot.model.version == past.version);
        return same.cloned().context("it was never sent");
    }
    let model = Model::from_bytes(&past.model)?;
    ensure!(model.game.name() == newest.model.game.name(), "it is of another game");
    Agent::with_inference(Snapshot { model, ..newest.clone() }, inference).map(Arc::new)
}

/// How a game's thread spent the time since its previous rollout.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub waiting: Duration,
    pub playing: Duration,
}

pub(super) fn rollout(piece: Piece, pace: Pace, game: &GameInfo) -> proto::Rollout {
    let Piece { rollout, continues, earlier, last_version, inference, opponent, run, .. } = piece;
    let searched = piece.search_policies.into_iter().filter(|chances| !chances.is_empty());
    let source = match game.source {
        SourceKind::Real => proto::Source::Real,
        SourceKind::Simulator => proto::Source::Simulator,
    };
    let (outcome, next_value) = match rollout.ending {
        Ending::Terminal(verdict) => (outcome_of(verdict), 0.0),
        Ending::Truncated { next_value } => (Outcome::Truncated, next_value),
        Ending::Aborted => (Outcome::Aborted, 0.0),
    };
    let new_id = |(list, id)| proto::NewId { list: list as u32, id };
    let mut message = proto::Rollout {
        lineage: rollout.version.lineage,
        version: rollout.version.number,
        stage: rollout.stage,
        steps: rollout.steps.into_iter().map(transition).collect(),
        search_policies: searched.map(|chances| proto::SearchPolicy { chances }).collect(),
        outcome: outcome.into(),
        standing: piece.standing.map_or(Outcome::Unspecified, outcome_of).into(),
        next_value,
        turns: rollout.tally.turns,
        hp_lost: rollout.tally.hp_lost,
        hp_left: rollout.tally.hp_left,
        new_ids: rollout.gaps.new_ids.into_iter().map(new_id).collect(),
        clipped: rollout.gaps.clipped,
        left_out: rollout.gaps.left_out,
        last_version,
        opponent: opponent.map_or("", Opponent::name).into(),
        continues,
        earlier_steps: earlier.steps,
        earlier_reward: earlier.reward,
        source: source.into(),
        game_name: game.name.clone(),
        run_end: run.map(run_end),
        wait_us: pace.waiting.as_micros() as u64,
        play_us: pace.playing.as_micros() as u64,
        inference_us: inference.as_micros() as u64,
        ..Default::default()
    };
    // The learner would hang up on it at every retry, and block all that queues behind it.
    if message.encoded_len() + ENVELOPE_BYTES > proto::MAX_ROLLOUT_BYTES {
        warn!("a rollout is over {} MiB, and counts as aborted", proto::MAX_ROLLOUT_BYTES >> 20);
        message.steps.clear();
        message.search_policies.clear();
        (message.continues, message.run_end) = (false, None);
        message.set_outcome(Outcome::Aborted);
    }
    message
}

fn outcome_of(verdict: Verdict) -> Outcome {
    match verdict {
        Verdict::Win => Outcome::Win,
        Verdict::Loss => Outcome::Loss,
        Verdict::Draw => Outcome::Draw,
    }
}

fn run_end(RunResult { ascension, act, floor, room, cause, .. }: RunResult) -> proto::RunEnd {
    proto::RunEnd {
        ascension: ascension.into(),
        act: act.into(),
        floor: floor.into(),
        room: room.name().into(),
        cause: cause.into(),
    }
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
