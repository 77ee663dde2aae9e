//! Turns a peer's rollout into one that training can trust.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use deckhand_common::rollout::{Earlier, Ending, Rollout, SourceKind, Transition};
use deckhand_common::snapshot::PolicyVersion;
use deckhand_core::episode::{EpisodeStats, Verdict};
use deckhand_core::game::Limits;
use deckhand_core::query::{Head, Menu, Query};
use deckhand_core::text::quote;
use deckhand_core::two_player::Opponent;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_core::whole_run::{ACTS, MAX_ASCENSION, MAX_FLOOR, RoomKind, RunResult};
use deckhand_proto::{self as proto, Outcome};

use crate::delivery::Delivery;
use crate::publisher::Published;
use crate::target_policy::TargetPolicy;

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
    let Limits { options, episode_steps, .. } = newest.game.limits();
    ensure!(earlier.steps <= episode_steps, "earlier_steps is above {episode_steps}");
    // A custom game can pay a seat before its first move.
    let (steps, unplayed) = (earlier.steps as f32, f32::from(newest.game.is_custom()));
    ensure!(
        earlier.reward.abs() <= (steps + unplayed) * published.reward_spread(),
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
    let result = match (ending, message.standing()) {
        (Ending::Truncated { .. }, Outcome::Win) => Ending::Terminal(Verdict::Win),
        (Ending::Truncated { .. }, Outcome::Loss) => Ending::Terminal(Verdict::Loss),
        _ => ending,
    };
    let opponent = (newest.players() > 1)
        .then(|| Opponent::named(&message.opponent, newest.game))
        .transpose()?;
    let ends_run = has_inner_episodes && !continues && ending != Ending::Aborted;
    ensure!(ends_run || message.run_end.is_none(), "run_end: this rollout ends no whole run");
    let run = message.run_end.map(|end| run_result(&end, ending)).transpose().context("run_end")?;
    let steps = message.steps.into_iter().enumerate();
    let rollout = Rollout {
        version: PolicyVersion { lineage: message.lineage, number: message.version },
        stage: message.stage,
        steps: steps
            .map(|(index, step)| transition(step, options).with_context(|| format!("step {index}")))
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
    let search_policies = match published.wire.search > 0 && ending != Ending::Aborted {
        true => search_policies(message.search_policies, &rollout.steps)?,
        false => Vec::new(),
    };
    let sender = sender.into();
    Ok(Delivery {
        rollout,
        search_policies,
        opponent,
        result,
        run,
        source,
        continues,
        earlier,
        playing,
        sender,
    })
}

fn search_policies(
    policies: Vec<proto::SearchPolicy>,
    steps: &[Transition],
) -> Result<Vec<TargetPolicy>> {
    ensure!(
        policies.len() == steps.len(),
        "this run searches, but there are {} search_policies for {} steps",
        policies.len(),
        steps.len()
    );
    let checked = |(index, (policy, step)): (usize, (proto::SearchPolicy, &Transition))| {
        TargetPolicy::new(policy.chances, &step.query.menu).with_context(|| format!("step {index}"))
    };
    policies.into_iter().zip(steps).enumerate().map(checked).collect()
}

/// Its names are our own copies, so they are fit for the labels of metrics.
fn run_result(end: &proto::RunEnd, ending: Ending) -> Result<RunResult> {
    let within = |name: &str, number: u32, least: u8, most: u8| {
        let small = u8::try_from(number).ok().filter(|it| (least..=most).contains(it));
        small.with_context(|| format!("{name} {number} is not from {least} to {most}"))
    };
    let unknown = |name: &str, text: &str| format!("there is no {name} `{}`", quote(text));
    Ok(RunResult {
        won: ending == Ending::Terminal(Verdict::Win),
        ascension: within("ascension", end.ascension, 0, MAX_ASCENSION)?,
        act: within("act", end.act, 1, ACTS as u8)?,
        floor: within("floor", end.floor, 1, MAX_FLOOR)?,
        room: RoomKind::parse(&end.room).with_context(|| unknown("room", &end.room))?,
        cause: (RunResult::causes().find(|cause| *cause == end.cause))
            .with_context(|| unknown("cause", &end.cause))?,
    })
}

fn transition(step: proto::Transition, max_options: usize) -> Result<Transition> {
    let (min_picks, max_picks) = (step.min_picks as usize, step.max_picks as usize);
    Ok(Transition {
        query: Query {
            observation: step.observation,
            head: Head(step.head.try_into().context("there is no such head")?),
            menu: Menu::within(max_options, step.options, min_picks, max_picks)?,
        },
        picks: step.picks.into_iter().map(|pick| pick as usize).collect(),
        log_prob: step.log_prob,
        value: step.value,
        reward: step.reward,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_end_of_a_run_is_refused_unless_our_tables_have_it() {
        let (room, cause) = ("boss".into(), "VANTOM_BOSS".into());
        let sound = proto::RunEnd { ascension: 10, act: 1, floor: 17, room, cause };
        let read = |end: &proto::RunEnd| run_result(end, Ending::Terminal(Verdict::Loss));
        assert_eq!(read(&sound).unwrap().room, RoomKind::Boss);
        for (spoiled, field) in [
            (proto::RunEnd { ascension: 266, ..sound.clone() }, "ascension 266"),
            (proto::RunEnd { act: 0, ..sound.clone() }, "act 0"),
            (proto::RunEnd { floor: 65, ..sound.clone() }, "floor 65"),
            (proto::RunEnd { room: "attic".into(), ..sound.clone() }, "room `attic`"),
            (proto::RunEnd { cause: "a\"b".into(), ..sound.clone() }, "cause"),
        ] {
            assert!(read(&spoiled).unwrap_err().to_string().contains(field), "{field}");
        }
    }
}
