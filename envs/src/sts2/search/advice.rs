//! A search's lines, in the words of the game.

use std::fmt;

use anyhow::Result;
use deckhand_core::episode::Verdict;
use deckhand_core::search::{Line, World};
use deckhand_games::sts2::Combat;
use deckhand_games::sts2::lookup::name_of_id;
use deckhand_games::sts2::potion::{Move, PotionUse};
use deckhand_games::sts2::protocol::{Action, Answer, CardOption, Purpose, Request};
use deckhand_games::sts2::state::{Card, Enemy};
use serde::Serialize;

use super::world::FightWorld;
use crate::sts2::RewardWeights;

/// A move that uses chance kills for sure if it does in this many deals.
const DEALS: u64 = 64;

/// The best ways to play the turn. It displays as a numbered list.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// Best first.
    pub lines: Vec<AdvisedLine>,
    /// Ids in the fight whose rules the simulator lacks, or last got wrong.
    pub doubts: Vec<String>,
}

/// One way to play the turn, as far as it can be planned.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AdvisedLine {
    /// Such as "Strike at Nibbit".
    pub moves: Vec<String>,
    /// It stops at a draw or a random effect, with the rest of the turn still to be chosen.
    pub is_open: bool,
    /// Expected, by the start of the next turn.
    pub hp_lost: f32,
    /// Of being dead by then.
    pub death_chance: f32,
    /// How much worse than the first line it is over the whole fight, in HP.
    pub hp_behind: f32,
    /// The monsters that it is sure to kill.
    pub kills: Vec<String>,
    /// It is sure to win the fight.
    pub wins: bool,
}

impl AdvisedLine {
    pub(super) fn all(
        world: &FightWorld,
        lines: &[Line],
        weights: RewardWeights,
    ) -> Result<Vec<Self>> {
        let reward_of_hp = (weights.reward_hp_left - weights.reward_hp_lost) as f32
            / world.combat.vitals().max_hp as f32;
        let advise = |line: &Line| {
            let behind = (lines[0].score - line.score).max(0.0);
            let hp_behind = if reward_of_hp > 0.0 { behind / reward_of_hp } else { 0.0 };
            Ok(Self { hp_behind, ..Self::new(world.clone(), line)? })
        };
        lines.iter().map(advise).collect()
    }

    fn new(mut world: FightWorld, line: &Line) -> Result<Self> {
        let mut advised = Self { hp_lost: line.cost, death_chance: line.risk, ..Self::default() };
        let first = seated(&world.combat);
        for picks in &line.answers {
            let (before, mut dead) = (world.clone(), seated(&world.combat));
            advised.moves.push(describe(&before.combat, &before.chosen(picks)?, &first));
            advised.wins = true;
            for seed in 0..DEALS {
                world = before.clone();
                world.redeal(seed);
                let step = world.play(picks)?;
                let left = seated(&world.combat);
                // One that is gone after its own turn has fled or blown up, unless it was poisoned.
                let has_died = |enemy: &Seated| {
                    !left.iter().any(|other| other.is(enemy))
                        && (!step.ends_turn || enemy.view.poison > 0)
                };
                dead.retain(has_died);
                advised.wins &= step.verdict == Some(Verdict::Win);
                advised.is_open = !step.ends_turn && !advised.wins;
                if !step.used_chance {
                    break;
                }
            }
            advised.kills.extend(dead.iter().map(|enemy| enemy.name(&first)));
        }
        Ok(advised)
    }
}

struct Seated {
    slot: u8,
    view: Enemy,
}

fn seated(combat: &Combat) -> Vec<Seated> {
    combat
        .enemy_slots()
        .zip(combat.state().enemies)
        .map(|(slot, view)| Seated { slot, view })
        .collect()
}

impl Seated {
    fn is(&self, other: &Self) -> bool {
        (self.slot, &self.view.id) == (other.slot, &other.view.id)
    }

    /// One of several of a kind is told by its place among them, and by the HP that the player sees
    /// on it now.
    fn name(&self, shown: &[Self]) -> String {
        let name = name_of_id(&self.view.id);
        let kin: Vec<_> = shown.iter().filter(|other| other.view.id == self.view.id).collect();
        match kin.iter().position(|other| other.is(self)).filter(|_| kin.len() > 1) {
            Some(at) => format!("{name} #{} ({} HP)", at + 1, kin[at].view.hp),
            None => name,
        }
    }
}

fn describe(combat: &Combat, chosen: &Move, first: &[Seated]) -> String {
    let (hand, enemies) = (combat.state().hand, seated(combat));
    let aim = |target_idx: i32| {
        let target = usize::try_from(target_idx).ok().and_then(|at| enemies.get(at));
        target.map(|enemy| format!(" at {}", enemy.name(first))).unwrap_or_default()
    };
    match (chosen, combat.request()) {
        (&Move::Answer(Answer::Act(Action::Play { card_idx, target_idx })), _) => {
            card_name(&hand[card_idx]) + &aim(target_idx)
        }
        (&Move::Potion(PotionUse { potion_idx, target_idx }), _) => {
            format!("use {}{}", name_of_id(&combat.belt().potions[potion_idx]), aim(target_idx))
        }
        (Move::Answer(Answer::Choose(picks)), Request::Choice(choice)) => {
            let card = |&at: &usize| match &choice.options[at] {
                CardOption { hand_idx: Some(place), .. } => card_name(&hand[*place as usize]),
                CardOption { id, .. } => name_of_id(id),
            };
            let cards = Vec::from_iter(picks.iter().map(card)).join(" and ");
            let verb = if choice.purpose == Purpose::Discard { "discard" } else { "choose" };
            format!("{verb} {}", if cards.is_empty() { "nothing" } else { &cards })
        }
        _ => "end turn".into(),
    }
}

fn card_name(card: &Card) -> String {
    name_of_id(&(card.id.clone() + if card.upgraded { "+" } else { "" }))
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
        for (number, line) in (1..).zip(&self.lines) {
            let rest = if line.is_open { ", then see what comes" } else { "" };
            write!(out, "\n  {number}. {}{rest}\n     ", counted(&line.moves))?;
            match (line.wins, line.kills.is_empty(), self.doubts.is_empty()) {
                (true, true, _) => out.write_str("It ends the fight. ")?,
                (true, false, true) => out.write_str("A kill: it wins the fight. ")?,
                (true, false, false) => out.write_str("Should be a kill, and win the fight. ")?,
                (false, false, _) => write!(out, "Kills {}. ", line.kills.join(" and "))?,
                (false, true, _) => {}
            }
            if line.death_chance >= 1.0 {
                out.write_str("You die this turn. ")?;
            } else if line.death_chance > 0.0 {
                write!(out, "About {:.0}% to die this turn. ", 100.0 * line.death_chance)?;
            }
            write!(out, "Expect to lose {:.1} HP this turn", line.hp_lost)?;
            if number > 1 {
                write!(out, "; over the fight, {:.1} HP worse than the first", line.hp_behind)?;
            }
            out.write_str(".")?;
        }
        if !self.doubts.is_empty() {
            write!(out, "\nThe simulator may be wrong about {}.", self.doubts.join(", "))?;
        }
        Ok(())
    }
}
