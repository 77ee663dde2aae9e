//! The RunReplays mod's log: a command a line. A play's comment has the hand and the enemies' HP
//! before it, as in `PlayCard 4 1 # CARD.SLICE (7) || Hand: [Slice] Enemies: [Nibbit 9/45]`.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::sts2::record::{Action, Fight, Play, Round, Step, Target};
use crate::sts2::sight::{Body, Sight};
use crate::sts2::verdict::{Rule, Skip};
use crate::sts2::{names, record};
use crate::text;

/// For want of the table of floors: enough that the player never dies.
const AMPLE_HP: i32 = 999;

#[derive(Default)]
struct Log {
    ascension: u8,
    fights: Vec<Fight>,
    in_fight: bool,
    /// The id and max HP of this fight's enemies, in order of arrival. Targets count from 1 in it.
    arrivals: Vec<(Option<String>, Option<i32>)>,
    /// The latest enemies shown.
    enemies: Vec<Body>,
    /// What each card last was, by the serial number in its comment.
    cards: HashMap<String, String>,
}

#[derive(Deserialize)]
struct Floor {
    rooms: Vec<Room>,
    current_hp: i32,
    damage_taken: i32,
}

#[derive(Deserialize)]
struct Room {
    turns_taken: usize,
}

pub fn parse(content: &str) -> Result<Vec<Fight>> {
    let mut log = Log::default();
    for (number, line) in text::lines(content) {
        log.read(number, line).with_context(|| format!("line {number}"))?;
    }
    ensure!(!log.fights.is_empty(), "no line has a `PlayCard` command");
    log.fights.iter_mut().for_each(|fight| record::link(&mut fight.rounds));
    Ok(log.fights)
}

/// Adds the one thing known of the player's HP: how much each fight cost.
pub fn add_floors(fights: &mut [Fight], content: &str) -> Result<()> {
    let mut floors: Vec<(usize, Floor)> = text::json_lines(content)?;
    floors.retain(|(_, floor)| floor.rooms.iter().any(|room| room.turns_taken > 0));
    let (listed, logged) = (floors.len(), fights.len());
    ensure!(listed == logged, "it lists {listed} fights, and the run log has {logged}");
    for (fight, (_, floor)) in fights.iter_mut().zip(floors) {
        fight.rounds[0].start.player.hp = Some(floor.current_hp.saturating_add(floor.damage_taken));
        if let Some(last) = fight.rounds.last_mut() {
            last.end.player.hp = Some(floor.current_hp);
        }
    }
    Ok(())
}

impl Log {
    fn read(&mut self, number: usize, line: &str) -> Result<()> {
        let (command, comment) = line.split_once('#').unwrap_or((line, ""));
        let mut words = command.split_whitespace();
        let verb = words.next().unwrap_or_default();
        let numbers = || -> Result<Vec<usize>> {
            let read =
                |word: &str| word.parse().with_context(|| format!("{verb} argument `{word}`"));
            words.clone().map(read).collect()
        };
        match verb {
            "" => {
                if let Some(level) = comment.trim().strip_prefix("Ascension:") {
                    self.ascension = level.trim().parse().context("field `Ascension`")?;
                }
            }
            "PlayCard" => self.play(number, numbers()?.get(1).copied(), comment)?,
            _ if !self.in_fight => {}
            "SelectHandCards" => self.round().steps.push(Step::new(Action::PickPlaces(numbers()?))),
            "UsePotion" => {
                let potion = comment.split_whitespace().next().unwrap_or_default();
                self.round().skip = Some(Skip::new(Rule::Potion, potion));
            }
            "EndTurn" => {
                self.round().steps.push(Step::new(Action::EndTurn));
                let next = Round { number: self.round().number + 1, ..Round::default() };
                self.fight().rounds.push(next);
            }
            "ClaimReward" | "MoveToMapCoord" | "ProceedToNextAct" => {
                self.fight().rounds.pop_if(|round| round.steps.is_empty());
                self.round().end = Sight { result: Some("won"), ..Sight::player_hp(None) };
                self.in_fight = false;
            }
            _ => {}
        }
        Ok(())
    }

    fn play(&mut self, line: usize, target: Option<usize>, comment: &str) -> Result<()> {
        if !std::mem::replace(&mut self.in_fight, true) {
            let rounds = vec![Round { number: 1, ..Round::default() }];
            let (ascension, max_hp) = (self.ascension, AMPLE_HP);
            self.fights.push(Fight { line, ascension, max_hp, rounds, ..Fight::default() });
            self.arrivals.clear();
        }
        let hand = list(comment, "Hand: [").map(|hand| hand.map(names::card).collect::<Vec<_>>());
        if let (Some(hand), Some(enemies)) = (&hand, list(comment, "Enemies: [")) {
            self.see(hand, enemies.map(enemy).collect::<Result<_>>()?);
        }
        let mut words = comment.split_whitespace();
        let id = words.next().and_then(|word| word.strip_prefix("CARD."));
        let id = id.context("the comment names no card, as `CARD.SLICE` would")?;
        // Only the hand shows whether the card is upgraded.
        let card = self.cards.entry(words.next().unwrap_or(id).to_owned()).or_insert(id.to_owned());
        let mut copies = hand.iter().flatten().filter(|held| held.trim_end_matches('+') == id);
        if let Some(copy) = copies.clone().find(|copy| *copy == card).or_else(|| copies.next()) {
            card.clone_from(copy);
        }
        let card = card.clone();
        let play = Play { card, target: target.and_then(|t| self.target(t)), ..Play::default() };
        self.round().steps.push(Step { hand, ..Step::new(Action::Play(play)) });
        Ok(())
    }

    /// Files what a play's comment shows: the start of a round, or the result of the step before.
    fn see(&mut self, hand: &[String], mut enemies: Vec<Body>) {
        enemies.retain(|enemy| enemy.hp != Some(0));
        for enemy in &enemies {
            if !self.arrivals.contains(&(enemy.id.clone(), enemy.max_hp)) {
                self.arrivals.push((enemy.id.clone(), enemy.max_hp));
            }
        }
        self.enemies.clone_from(&enemies);
        let deck = &mut self.fight().deck;
        deck.extend(hand.iter().filter(|card| !deck.contains(card)).cloned().collect::<Vec<_>>());
        let sight = Sight { enemies: Some(enemies), ..Sight::default() };
        let round = self.round();
        let Some(step) = round.steps.last_mut() else { return round.start = sight };
        step.then = Sight { hand_size: Some(hand.len()), ..sight };
        if let (Action::Play(play), Some(before)) = (&mut step.action, &step.hand) {
            play.draws = hand.iter().skip(before.len().saturating_sub(1)).cloned().collect();
        }
    }

    fn target(&self, arrival: usize) -> Option<Target> {
        let (id, max_hp) = self.arrivals.get(arrival.checked_sub(1)?)?;
        let index = self.enemies.iter().position(|e| (&e.id, &e.max_hp) == (id, max_hp))?;
        Some(Target { index, id: id.clone() })
    }

    fn fight(&mut self) -> &mut Fight {
        self.fights.last_mut().expect("a play has begun a fight")
    }

    fn round(&mut self) -> &mut Round {
        self.fight().rounds.last_mut().expect("a fight begins with a round")
    }
}

fn list<'a>(comment: &'a str, opening: &str) -> Option<impl Iterator<Item = &'a str>> {
    let (items, _) = comment.split_once(opening)?.1.split_once(']')?;
    Some(items.split(", ").filter(|item| !item.is_empty()))
}

fn enemy(text: &str) -> Result<Body> {
    let read = || {
        let (name, health) = text.rsplit_once(' ')?;
        let (hp, max_hp) = health.split_once('/')?;
        let (hp, max_hp) = (Some(hp.parse().ok()?), Some(max_hp.parse().ok()?));
        Some(Body { id: Some(names::monster(name)), hp, max_hp, ..Body::default() })
    };
    read().with_context(|| format!("field `Enemies`: `{text}` is not like `Nibbit 9/45`"))
}
