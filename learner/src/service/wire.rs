//! Turns a peer's rollout into one that training can trust.

use anyhow::{Context, Result, bail, ensure};
use deckhand_common::duel::Opponent;
use deckhand_common::model::Model;
use deckhand_common::query::{Head, Menu, Query};
use deckhand_common::rollout::{Ending, Rollout, Tally, Transition, Verdict};
use deckhand_common::snapshot::PolicyVersion;
use deckhand_common::vocabulary::Gaps;
use deckhand_proto::{self as proto, Outcome};

use crate::inbox::Delivery;

pub(super) fn checked_rollout(
    message: proto::Rollout,
    newest: &Model,
    draft: bool,
) -> Result<Delivery> {
    ensure!(message.version <= newest.version, "version {} was never published", message.version);
    let ending = match message.outcome() {
        Outcome::Win => Ending::Terminal(Verdict::Win),
        Outcome::Loss => Ending::Terminal(Verdict::Loss),
        Outcome::Draw => Ending::Terminal(Verdict::Draw),
        Outcome::Truncated => Ending::Truncated { next_value: message.next_value },
        Outcome::Aborted => Ending::Aborted,
        Outcome::Unspecified => bail!("the outcome is missing"),
    };
    let opponent = (newest.game.players() > 1)
        .then(|| Opponent::named(&message.opponent, newest.game))
        .transpose()?;
    let steps = message.steps.into_iter().enumerate();
    let rollout = Rollout {
        version: PolicyVersion { lineage: message.lineage, number: message.version },
        stage: message.stage,
        steps: steps
            .map(|(index, step)| transition(step).with_context(|| format!("step {index}")))
            .collect::<Result<_>>()?,
        ending,
        tally: Tally { turns: message.turns, hp_lost: message.hp_lost, hp_left: message.hp_left },
        gaps: Gaps {
            new_ids: message.new_ids.into_iter().map(|new| (new.list as usize, new.id)).collect(),
            clipped: message.clipped,
            left_out: message.left_out,
        },
    };
    rollout.check(newest, draft)?;
    Ok(Delivery { rollout, opponent })
}

fn transition(step: proto::Transition) -> Result<Transition> {
    Ok(Transition {
        query: Query {
            observation: step.observation,
            head: Head(step.head.try_into().context("there is no such head")?),
            menu: Menu::new(step.options, step.min_picks as usize, step.max_picks as usize)?,
        },
        picks: step.picks.into_iter().map(|pick| pick as usize).collect(),
        log_prob: step.log_prob,
        value: step.value,
        reward: step.reward,
    })
}
