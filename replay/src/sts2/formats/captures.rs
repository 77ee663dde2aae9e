//! Two kinds of Ironclad capture, which share the game's full state. They test the monsters.

use anyhow::Result;
use serde::Deserialize;

use crate::sts2::record::{Action, Fight, Round, Step};
use crate::sts2::sight::{Body, Intent, Powers, Sight};
use crate::sts2::verdict::{Rule, Skip};
use crate::sts2::version::Version;
use crate::sts2::{names, record, sight};
use crate::text;

/// Of a capture that states none.
const VERSION: Version = Version(107);

#[derive(Deserialize)]
struct Capture {
    state_type: String,
    run: Run,
    player: Player,
    /// Absent once the fight is over.
    battle: Option<Battle>,
    /// The start of each later turn, in brief.
    #[serde(default)]
    turn_trace: Vec<Trace>,
}

#[derive(Deserialize)]
struct Run {
    floor: u32,
    ascension: u8,
}

#[derive(Deserialize)]
struct Player {
    hp: i32,
    max_hp: i32,
    block: Option<i32>,
    #[serde(default)]
    hand: Vec<Named>,
    #[serde(default)]
    status: Vec<Status>,
    relics: Vec<Named>,
}

#[derive(Deserialize)]
struct Named {
    id: String,
}

#[derive(Deserialize)]
struct Status {
    id: String,
    amount: i32,
}

#[derive(Deserialize)]
struct Battle {
    round: i32,
    enemies: Vec<Enemy>,
}

#[derive(Deserialize)]
struct Enemy {
    name: String,
    hp: i32,
    max_hp: i32,
    block: i32,
    status: Vec<Status>,
    #[serde(default)]
    intents: Vec<Icon>,
}

#[derive(Deserialize)]
struct Icon {
    #[serde(rename = "type")]
    kind: String,
    label: Label,
}

/// `8`, `3x2` or nothing.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Label(i32, i32);

#[derive(Deserialize)]
struct Trace {
    turn: i32,
    /// What led here. The last action ends the turn.
    #[serde(default)]
    actions: Vec<u32>,
    player_hp: i32,
    enemies: Vec<TracedEnemy>,
    live_hand: Option<Vec<String>>,
}

#[derive(Deserialize)]
struct TracedEnemy {
    name: String,
    hp: i32,
    /// A code for its type, and the total damage or the number of status cards.
    intent: (u8, Option<i32>),
}

#[derive(Deserialize)]
struct RunStep {
    file: String,
    game: Option<String>,
    step: u64,
    action: Command,
    state_after: Capture,
}

#[derive(Deserialize)]
struct Command {
    action: String,
}

/// A fight a line: its first state, then its trace.
pub fn parse_encounters(content: &str) -> Result<Vec<Fight>> {
    let fight = |(line, capture): (usize, Capture)| {
        let mut fight = capture.fight(line);
        for trace in &capture.turn_trace {
            if let Some(round) = fight.rounds.last_mut() {
                round.steps.push(Step::new(Action::EndTurn));
                round.skip = (trace.actions.len() > 1).then(|| Skip::new(Rule::Card, "Ironclad"));
            }
            fight.rounds.push(trace.round());
        }
        record::link(&mut fight.rounds);
        fight
    };
    Ok(text::json_lines(content)?.into_iter().map(fight).collect())
}

/// An action a line, with the state after it.
pub fn parse_steps(content: &str) -> Result<Vec<Fight>> {
    let steps: Vec<(usize, RunStep)> = text::json_lines(content)?;
    let same_fight = |(_, a): &(usize, RunStep), (_, b): &(usize, RunStep)| {
        let same_floor = a.state_after.run.floor == b.state_after.run.floor;
        a.file == b.file && same_floor && a.state_after.battle.is_some()
    };
    Ok(steps.chunk_by(same_fight).map(stepped_fight).collect())
}

fn stepped_fight(steps: &[(usize, RunStep)]) -> Fight {
    let mut fight = steps[0].1.state_after.fight(steps[0].0);
    fight.version = steps[0].1.game.as_deref().and_then(Version::parse).unwrap_or(VERSION);
    for ((_, before), (_, step)) in steps.iter().zip(&steps[1..]) {
        let (state, sight) = (&step.state_after, step.state_after.sight());
        let Some(round) = fight.rounds.last_mut() else { break };
        if before.step.checked_add(1) != Some(step.step) {
            round.skip = Some(Skip::incomplete());
        }
        if step.action.action == "end_turn" {
            let hand = Some(before.state_after.hand());
            round.steps.push(Step { hand, ..Step::new(Action::EndTurn) });
            round.end = sight;
            fight.rounds.extend(state.round());
        } else if state.battle.is_some() {
            round.steps.push(Step { then: sight.clone(), ..Step::new(Action::Adopt(sight)) });
        } else {
            round.skip = Some(Skip::new(Rule::Card, "Ironclad"));
        }
    }
    record::link(&mut fight.rounds);
    fight
}

impl Capture {
    fn fight(&self, line: usize) -> Fight {
        Fight {
            line,
            version: VERSION,
            ascension: self.run.ascension,
            max_hp: self.player.max_hp,
            relics: self.player.relics.iter().map(|relic| relic.id.clone()).collect(),
            rounds: self.round().into_iter().collect(),
            ..Fight::default()
        }
    }

    fn round(&self) -> Option<Round> {
        let number = self.battle.as_ref()?.round;
        Some(Round { number, start: self.sight(), hand: Some(self.hand()), ..Round::default() })
    }

    fn hand(&self) -> Vec<String> {
        self.player.hand.iter().map(|card| names::card(&card.id)).collect()
    }

    fn sight(&self) -> Sight {
        let Some(battle) = &self.battle else {
            return Sight::ending(self.state_type != "game_over", Some(self.player.hp));
        };
        let mut sight = Sight::player_hp(Some(self.player.hp));
        sight.player.block = self.player.block;
        sight.player.powers = powers(&self.player.status);
        let living = battle.enemies.iter().enumerate().filter(|(_, enemy)| enemy.hp != 0);
        sight.enemies = Some(living.map(|(place, enemy)| enemy.body(place)).collect());
        sight
    }
}

impl Enemy {
    fn body(&self, place: usize) -> Body {
        let icons = self.intents.iter().map(|icon| (&*icon.kind, icon.label.0, icon.label.1));
        Body {
            id: Some(names::monster_at(&self.name, place)),
            hp: Some(self.hp),
            max_hp: Some(self.max_hp),
            block: Some(self.block),
            powers: powers(&self.status),
            intent: Intent::from_icons(icons),
        }
    }
}

impl Trace {
    fn round(&self) -> Round {
        let mut start = Sight::player_hp(Some(self.player_hp));
        start.enemies =
            Some(self.enemies.iter().enumerate().map(|(place, enemy)| enemy.body(place)).collect());
        let hand = self.live_hand.as_deref().map(names::cards);
        Round { number: self.turn, start, hand, ..Round::default() }
    }
}

impl TracedEnemy {
    fn body(&self, place: usize) -> Body {
        let peaceful = Intent { hits: Some(0), ..Intent::default() };
        let intent = match self.intent {
            // An attack that also debuffs may have either type.
            (0 | 3, total @ Some(_)) => Intent { total, ..Intent::default() },
            (1, _) => Intent { block: Some(true), ..peaceful },
            (2, _) => Intent { buff: Some(true), ..peaceful },
            (3, None) => Intent { debuff: Some(true), ..peaceful },
            _ => peaceful,
        };
        Body {
            id: Some(names::monster_at(&self.name, place)),
            hp: Some(self.hp),
            intent,
            ..Body::default()
        }
    }
}

fn powers(status: &[Status]) -> Option<Powers> {
    // Slow is captured with the bonus that it displays, and not with its one stack.
    let stacks = |power: &Status| if power.id == "SLOW_POWER" { 1 } else { power.amount };
    Some(sight::powers(status.iter().map(|power| (power.id.as_str(), stacks(power)))))
}

impl TryFrom<String> for Label {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let (number, hits) = text.split_once('x').unwrap_or((&text, "1"));
        match (number.parse(), hits.parse()) {
            (Ok(number), Ok(hits)) => Ok(Self(number, hits)),
            _ if text.is_empty() => Ok(Self(0, 0)),
            _ => Err(format!("`{text}` is not a label such as `8` or `3x2`")),
        }
    }
}
