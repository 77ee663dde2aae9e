//! Turns a peer's rollout into one that training can trust.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use deckhand_common::rollout::{Earlier, Ending, MAX_STEPS, Rollout, SourceKind, Transition};
use deckhand_common::snapshot::PolicyVersion;
use deckhand_core::episode::{EpisodeStats, Verdict};
use deckhand_core::query::{Head, Menu, Query};
use deckhand_core::text::quote;
use deckhand_core::two_player::Opponent;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_proto::{self as proto, Outcome};

use crate::delivery::Delivery;
use crate::publisher::Published;

const MAX_GAME_NAME_CHARS: usize = 128;

/// Who played the rollout, fit for the log. `actor` is already so.
pub(super) fn sender(message: &proto::Rollout, actor: &str) -> String {
    match quote(&message.game_name).chars().take(MAX_GAME_NAME_CHARS).collect::<String>() {
        game if game.is_empty() => actor.into(),
        game => format!("{actor} (game {game})"),
    }
}

pub(super) fn checked_rollout(
    message: proto::Rollout,
    source: SourceKind,
    sender: &str,
    published: &Published,
) -> Result<Delivery> {
    let (newest, version) = (&published.model, message.version.max(message.last_version));
    ensure!(message.sequence > 0, "sequence is 0, and counts up from 1");
    ensure!(version <= newest.version, "version {version} was never published");
    // An earlier start of the run may have pinned a later stage.
    let last_stage = match message.lineage == published.wire.lineage {
        true => newest.last_stage(&published.rules).max(published.wire.stage),
        false => newest.game.all_stages(&published.rules) - 1,
    };
    ensure!(message.stage <= last_stage, "there is no stage {}", message.stage);
    let (continues, playing) = (message.continues, Duration::from_micros(message.play_us));
    let has_inner_episodes = published.rules.sts2.runs().is_some();
    ensure!(
        match message.outcome() {
            Outcome::Win | Outcome::Loss if has_inner_episodes => true,
            outcome => !continues || outcome == Outcome::Truncated,
        },
        "a rollout that continues must have the outcome truncated"
    );
    let earlier = Earlier { steps: message.earlier_steps, reward: message.earlier_reward };
    ensure!(earlier.steps <= MAX_STEPS, "earlier_steps is above {MAX_STEPS}");
    let steps = earlier.steps as f32;
    ensure!(
        earlier.reward.abs() <= steps * published.reward_spread(),
        "earlier_reward {} is more than {steps} steps can earn",
        earlier.reward
    );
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
        tally: EpisodeStats {
            turns: message.turns,
            hp_lost: message.hp_lost,
            hp_left: message.hp_left,
        },
        gaps: EncodingMisses {
            new_ids: message.new_ids.into_iter().map(|new| (new.list as usize, new.id)).collect(),
            clipped: message.clipped,
            left_out: message.left_out,
        },
    };
    rollout.check(newest, published.rules.draft)?;
    let mut credits = rollout.steps.iter().map(|step| newest.game.credit(step.query.head));
    let first = credits.next();
    ensure!(
        credits.all(|credit| Some(credit) == first),
        "it mixes a run's choices with the moves of a fight"
    );
    Ok(Delivery { rollout, opponent, source, continues, earlier, playing, sender: sender.into() })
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
