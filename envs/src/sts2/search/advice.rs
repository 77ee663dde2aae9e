//! A search's lines, in the words of the game.

use std::fmt;

use anyhow::Result;
use deckhand_core::episode::Verdict;
use deckhand_core::search::{Line, World};
use deckhand_games::sts2::lookup::name_of_id;
use deckhand_games::sts2::protocol::{Action, Answer, Purpose, Request};
use deckhand_games::sts2::state::{Card, Enemy, State};
use serde::Serialize;

use super::world::FightWorld;
use crate::sts2::RewardWeights;

/// The best ways to play the turn, best first. It displays as a numbered list.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Advice(pub Vec<AdvisedLine>);

/// One way to play the turn, as far as it can be planned.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AdvisedLine {
    /// Such as "Strike at Nibbit".
    pub moves: Vec<String>,
    /// It stops at a draw or a random effect, with the rest of the turn still to be chosen.
    pub is_open: bool,
    /// Expected, by the start of the next turn.
    pub hp_lost: f32,
    /// How much worse than the first line it is over the whole fight, in HP.
    pub hp_behind: f32,
    /// The monsters that it is sure to kill.
    pub kills: Vec<String>,
    /// It is sure to win the fight.
    pub wins: bool,
}

impl Advice {
    pub(super) fn new(world: &FightWorld, lines: &[Line], weights: RewardWeights) -> Result<Self> {
        let reward_of_hp = (weights.reward_hp_left - weights.reward_hp_lost) as f32
            / world.combat.vitals().max_hp as f32;
        let advise = |line: &Line| {
            let behind = (lines[0].score - line.score).max(0.0);
            let hp_behind = if reward_of_hp > 0.0 { behind / reward_of_hp } else { 0.0 };
            Ok(AdvisedLine { hp_behind, ..AdvisedLine::new(world.clone(), line)? })
        };
        lines.iter().map(advise).collect::<Result<_>>().map(Self)
    }
}

impl AdvisedLine {
    fn new(mut world: FightWorld, line: &Line) -> Result<Self> {
        let (mut moves, mut kills, mut is_open, mut wins) = (Vec::new(), Vec::new(), false, false);
        let first = world.combat.state().enemies;
        for picks in &line.answers {
            let before = world.combat.state();
            moves.push(describe(&world.combat.request(), &before, &world.answer(picks)?, &first));
            let step = world.play(picks)?;
            wins = step.verdict == Some(Verdict::Win) && !step.used_chance;
            is_open = !step.ends_turn && !wins;
            if !step.used_chance {
                let left = world.combat.state().enemies;
                let dead =
                    before.enemies.iter().filter(|enemy| !left.iter().any(|it| is_same(it, enemy)));
                kills.extend(dead.map(|enemy| enemy_name(enemy, &first)));
            }
        }
        Ok(Self { moves, is_open, hp_lost: line.cost, hp_behind: 0.0, kills, wins })
    }
}

fn describe(request: &Request, state: &State, answer: &Answer, first: &[Enemy]) -> String {
    match (answer, request) {
        (&Answer::Act(Action::Play { card_idx, target_idx }), _) => {
            let target = usize::try_from(target_idx).ok().and_then(|at| state.enemies.get(at));
            let aim = target.map(|enemy| format!(" at {}", enemy_name(enemy, first)));
            card_name(&state.hand[card_idx]) + &aim.unwrap_or_default()
        }
        (Answer::Choose(picks), Request::Choice(choice)) => {
            let places = picks.iter().filter_map(|&at| choice.options[at].hand_idx);
            let cards: Vec<_> =
                places.map(|place| card_name(&state.hand[place as usize])).collect();
            let verb = if choice.purpose == Purpose::Discard { "discard" } else { "choose" };
            format!(
                "{verb} {}",
                if cards.is_empty() { "nothing".into() } else { cards.join(" and ") }
            )
        }
        _ => "end turn".into(),
    }
}

fn card_name(card: &Card) -> String {
    name_of_id(&card.id) + if card.upgraded { "+" } else { "" }
}

/// Monsters of one kind roll different max HP where they can.
fn is_same(one: &Enemy, other: &Enemy) -> bool {
    (&one.id, one.max_hp) == (&other.id, other.max_hp)
}

/// One of several of a kind is told by the HP that the player sees on it now.
fn enemy_name(enemy: &Enemy, shown: &[Enemy]) -> String {
    let name = name_of_id(&enemy.id);
    match shown.iter().find(|other| is_same(other, enemy)) {
        Some(seen) if shown.iter().filter(|other| other.id == enemy.id).count() > 1 => {
            format!("{name} ({}/{} HP)", seen.hp, seen.max_hp)
        }
        _ => name,
    }
}

/// Three Shivs in a row read `Shiv x3`.
fn counted(moves: &[String]) -> String {
    let of_run = |run: &[String]| match run.len() {
        1 => run[0].clone(),
        count => format!("{} x{count}", run[0]),
    };
    moves.chunk_by(String::eq).map(of_run).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Advice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Best lines for this turn:")?;
        for (number, line) in (1..).zip(&self.0) {
            let rest = if line.is_open { ", then see what comes" } else { "" };
            write!(out, "\n  {number}. {}{rest}\n     ", counted(&line.moves))?;
            if line.wins {
                out.write_str("A kill: it wins the fight. ")?;
            } else if !line.kills.is_empty() {
                write!(out, "Kills {}. ", line.kills.join(" and "))?;
            }
            write!(out, "Expect to lose {:.1} HP this turn", line.hp_lost)?;
            if number > 1 {
                write!(out, "; over the fight, {:.1} HP worse than the first", line.hp_behind)?;
            }
            out.write_str(".")?;
        }
        Ok(())
    }
}
