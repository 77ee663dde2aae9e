//! Fights transcribed from a video: a fight a line, with whichever numbers could be read.

use anyhow::Result;
use serde::Deserialize;

use crate::sts2::record::{Action, Fight, Play, Round, Step, Target};
use crate::sts2::sight::{Body, Intent, Sight};
use crate::sts2::verdict::{Rule, Skip};
use crate::sts2::{names, record};
use crate::text;

/// This mark is dropped: it only forbids plays, and those that are recorded were allowed.
const BOUND: &str = "@BOUND";

#[derive(Deserialize)]
struct Transcript {
    ascension: u8,
    max_hp: i32,
    enemy_ids: Vec<String>,
    deck: Vec<String>,
    combat_relics: Vec<String>,
    turns: Vec<Turn>,
    end: Frame,
}

#[derive(Deserialize)]
struct Turn {
    start: Frame,
    actions: Vec<Deed>,
}

#[derive(Default, Deserialize)]
struct Frame {
    won: Option<bool>,
    hp: Option<i32>,
    block: Option<i32>,
    pen_nib: Option<i32>,
    hand: Option<Vec<String>>,
    enemies: Option<Vec<Enemy>>,
}

#[derive(Deserialize)]
struct Enemy {
    hp: i32,
    block: Option<i32>,
    /// Damage and hits.
    attack: Option<(i32, i32)>,
    intent: Option<String>,
}

#[derive(Deserialize)]
struct Deed {
    play: Option<String>,
    target: Option<usize>,
    discard: Option<Vec<String>>,
    potion: Option<String>,
    #[serde(default)]
    end_turn: bool,
    #[serde(default)]
    then: Frame,
}

pub fn parse(content: &str) -> Result<Vec<Fight>> {
    Ok(text::json_lines(content)?.into_iter().map(fight).collect())
}

fn fight((line, transcript): (usize, Transcript)) -> Fight {
    let turns = (1..).zip(&transcript.turns);
    let mut rounds: Vec<_> = turns.map(|(number, turn)| round(number, turn)).collect();
    if let Some(enemies) = rounds.first_mut().and_then(|first| first.start.enemies.as_mut()) {
        enemies.iter_mut().zip(transcript.enemy_ids).for_each(|(enemy, id)| enemy.id = Some(id));
    }
    record::link(&mut rounds);
    if let Some(last) = rounds.last_mut() {
        last.end = sight(&transcript.end);
    }
    Fight {
        line,
        ascension: transcript.ascension,
        max_hp: transcript.max_hp,
        deck: transcript.deck,
        relics: transcript.combat_relics,
        rounds,
        ..Fight::default()
    }
}

fn round(number: i32, turn: &Turn) -> Round {
    let hand = turn.start.hand.as_deref().map(unbound);
    let mut round = Round { number, start: sight(&turn.start), hand, ..Round::default() };
    for deed in &turn.actions {
        match action(deed) {
            Ok(action) => round.steps.push(Step { then: sight(&deed.then), ..Step::new(action) }),
            Err(skip) => _ = round.skip.get_or_insert(skip),
        }
    }
    round
}

fn action(deed: &Deed) -> Result<Action, Skip> {
    let targets = Vec::from_iter(deed.target.map(|index| Target { index, ..Target::default() }));
    match deed {
        Deed { play: Some(card), .. } => {
            Ok(Action::Play(Play { card: card.replace(BOUND, ""), targets, ..Play::default() }))
        }
        Deed { discard: Some(cards), .. } => Ok(Action::Pick(unbound(cards))),
        Deed { potion: Some(potion), .. } => Ok(Action::Potion(names::potion(potion), targets)),
        Deed { end_turn: true, .. } => Ok(Action::EndTurn),
        _ => Err(Skip::new(Rule::Incomplete, "unknown action")),
    }
}

fn unbound(cards: &[String]) -> Vec<String> {
    cards.iter().map(|card| card.replace(BOUND, "")).collect()
}

fn sight(frame: &Frame) -> Sight {
    let mut sight = match frame.won {
        Some(won) => Sight::ending(won, frame.hp),
        None => Sight::player_hp(frame.hp),
    };
    sight.player.block = frame.block;
    sight.counters.extend(frame.pen_nib.map(|count| ("PEN_NIB".to_owned(), count)));
    sight.enemies = frame.enemies.as_ref().map(|enemies| enemies.iter().map(body).collect());
    sight
}

fn body(enemy: &Enemy) -> Body {
    let intent = match (enemy.attack, &enemy.intent) {
        (Some((damage, hits)), _) => {
            Intent { damage: Some(damage), hits: Some(hits), ..Intent::default() }
        }
        (None, Some(kind)) => Intent::from_icons([(kind.as_str(), 0, 0)]),
        (None, None) => Intent::default(),
    };
    Body { hp: Some(enemy.hp), block: enemy.block, intent, ..Body::default() }
}
