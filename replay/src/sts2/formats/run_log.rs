//! The RunReplays mod's log: a command a line. A play's comment has the hand and the enemies' HP
//! before it, as in `PlayCard 4 1 # CARD.SLICE (7) || Hand: [Slice] Enemies: [Nibbit 9/45]`.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use crate::sts2::names::{SEGMENTS, base};
use crate::sts2::record::{Action, Fight, Play, Round, Step, Target};
use crate::sts2::sight::{Body, Sight};
use crate::sts2::verdict::{Rule, Skip};
use crate::sts2::version::Version;
use crate::sts2::{names, record};
use crate::text;

/// For want of the table of floors: enough that the player never dies.
const AMPLE_HP: i32 = 999;

#[derive(Default)]
struct Log {
    ascension: u8,
    version: Version,
    fights: Vec<Fight>,
    in_fight: bool,
    /// A potion that shows no enemies may open a fight, or be drunk outside one.
    early_potions: Vec<Step>,
    /// The enemies that this fight began with. Targets count from 1, and go on to summons.
    openers: Vec<Body>,
    /// The latest enemies shown.
    enemies: Vec<Body>,
    /// What each card last was, by the serial number in its comment.
    cards: HashMap<String, String>,
}

pub fn parse(content: &str) -> Result<Vec<Fight>> {
    let mut log = Log::default();
    for (number, line) in text::lines(content) {
        log.read(number, line).with_context(|| format!("line {number}"))?;
    }
    ensure!(!log.fights.is_empty(), "no line has a `PlayCard` command");
    for Fight { rounds, .. } in &mut log.fights {
        rounds.pop_if(|round| round.steps.is_empty());
        if rounds.first().is_some_and(|first| first.start.enemies.is_none()) {
            let skip = Skip::new(Rule::Incomplete, "no hand or enemy HP");
            rounds.iter_mut().for_each(|round| round.skip = Some(skip.clone()));
        }
        record::link(rounds);
    }
    Ok(log.fights)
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
            "" => match comment.trim().split_once(':') {
                Some(("Ascension", level)) => {
                    self.ascension = level.trim().parse().context("field `Ascension`")?;
                }
                Some(("Game", version)) => {
                    self.version = Version::parse(version).unwrap_or_default()
                }
                _ => {}
            },
            "PlayCard" => self.play(number, numbers()?.get(1).copied(), comment)?,
            "UsePotion" => {
                self.drink(number, words.nth(1).and_then(|it| it.parse().ok()), comment)?
            }
            "SelectHandCards" => self.pick(numbers()?),
            // Declining is logged as a word or as -1.
            "SelectCardFromScreen" | "SelectGridCard" => self.pick(numbers().unwrap_or_default()),
            "EndTurn" => {
                self.begin_fight(number);
                self.round().steps.push(Step::new(Action::EndTurn));
                let next = Round { number: self.round().number + 1, ..Round::default() };
                self.fight().rounds.push(next);
            }
            "ChooseEventOption" | "ClaimReward" | "MoveToMapCoord" | "ProceedToNextAct" => {
                self.early_potions.clear();
                if self.in_fight {
                    self.fight().rounds.pop_if(|round| round.steps.is_empty());
                    self.round().end = Sight { result: Some("won"), ..Sight::player_hp(None) };
                    self.in_fight = false;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn begin_fight(&mut self, line: usize) {
        if std::mem::replace(&mut self.in_fight, true) {
            return;
        }
        let steps = std::mem::take(&mut self.early_potions);
        let rounds = vec![Round { number: 1, steps, ..Round::default() }];
        // A Sly card may be drawn and discarded without ever being shown in this fight.
        let seen = self.fights.last().into_iter().flat_map(|fight| &fight.deck);
        let deck =
            seen.filter(|card| names::look_up(card).is_some_and(|it| it.sly)).cloned().collect();
        let (ascension, version, max_hp) = (self.ascension, self.version, AMPLE_HP);
        self.fights.push(Fight {
            line,
            version,
            ascension,
            max_hp,
            deck,
            rounds,
            ..Fight::default()
        });
        self.openers.clear();
        self.enemies.clear();
    }

    fn play(&mut self, line: usize, target: Option<usize>, comment: &str) -> Result<()> {
        self.begin_fight(line);
        let hand = self.look(comment)?;
        let mut words = comment.split_whitespace();
        let id = words.next().and_then(|word| word.strip_prefix("CARD."));
        let id = id.context("the comment names no card, as `CARD.SLICE` would")?;
        let serial = words.next().unwrap_or(id).to_owned();
        // Only a hand shows whether the card is upgraded.
        let shown = hand.clone().unwrap_or_else(|| self.fight().deck.clone());
        let card = self.cards.entry(serial.clone()).or_insert(id.to_owned());
        let mut copies = shown.iter().filter(|held| base(held) == id);
        if let Some(copy) = copies.clone().find(|copy| *copy == card).or_else(|| copies.next()) {
            card.clone_from(copy);
        }
        let (card, targets) = (card.clone(), self.targets(target));
        let play = Play { card, serial: Some(serial), targets, ..Play::default() };
        self.add(hand, Action::Play(play));
        Ok(())
    }

    fn drink(&mut self, line: usize, target: Option<usize>, comment: &str) -> Result<()> {
        let potion = names::potion(comment.split_whitespace().next().unwrap_or_default());
        if !self.in_fight && list(comment, "Enemies: [").and_then(|mut it| it.next()).is_none() {
            self.early_potions.push(Step::new(Action::Potion(potion, Vec::new())));
            return Ok(());
        }
        self.begin_fight(line);
        let hand = self.look(comment)?;
        let action = Action::Potion(potion, self.targets(target));
        self.add(hand, action);
        Ok(())
    }

    /// A round's first comment may still show the cards that were picked as the turn began.
    fn add(&mut self, hand: Option<Vec<String>>, action: Action) {
        let leaving = match &self.fight().rounds[..] {
            [.., before, round] if round.steps.is_empty() => match before.steps.last() {
                Some(Step { action: Action::PickPlaces(places), .. }) => places.clone(),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        self.round().steps.push(Step { hand, leaving, ..Step::new(action) });
    }

    /// A choice before a round's first play belongs to the end of the round before.
    fn pick(&mut self, places: Vec<usize>) {
        let fight = self.fights.last_mut().filter(|_| self.in_fight);
        let mut rounds = fight.into_iter().flat_map(|fight| &mut fight.rounds);
        if let Some(round) = rounds.rfind(|round| !round.steps.is_empty()) {
            round.steps.push(Step::new(Action::PickPlaces(places)));
        }
    }

    /// Files what a comment shows, as the start of a round or the result of the step before.
    /// Returns the hand.
    fn look(&mut self, comment: &str) -> Result<Option<Vec<String>>> {
        let (Some(hand), Some(enemies)) = (list(comment, "Hand: ["), list(comment, "Enemies: ["))
        else {
            return Ok(None);
        };
        let hand: Vec<_> = hand.map(names::card).collect();
        self.see_enemies(enemies.map(enemy).collect::<Result<_>>()?);
        let deck = &mut self.fight().deck;
        for card in &hand {
            if !deck.contains(card) {
                deck.push(card.clone());
            }
        }
        let sight = Sight { enemies: Some(self.enemies.clone()), ..Sight::default() };
        let round = self.round();
        let Some(step) = round.steps.last_mut() else {
            round.start = sight;
            return Ok(Some(hand));
        };
        match (&mut step.action, &step.hand) {
            (Action::Play(play), Some(before)) => {
                play.draws = hand.iter().skip(before.len().saturating_sub(1)).cloned().collect();
            }
            // A play without a comment was queued, and may still be waiting.
            (Action::Play(play), None) if hand.iter().any(|it| base(it) == base(&play.card)) => {
                return Ok(None);
            }
            _ => {}
        }
        step.then = Sight { hand_size: Some(hand.len()), ..sight };
        Ok(Some(hand))
    }

    fn see_enemies(&mut self, mut enemies: Vec<Body>) {
        if self.openers.is_empty() {
            self.openers.clone_from(&enemies);
        }
        // No two segments have the same max HP.
        for enemy in enemies.iter_mut().filter(|it| it.id.as_deref() == Some(SEGMENTS[0])) {
            let place = self.openers.iter().position(|opener| opener.max_hp == enemy.max_hp);
            enemy.id = Some(names::monster_at(SEGMENTS[0], place.unwrap_or(0)));
        }
        enemies.retain(|enemy| enemy.hp != Some(0));
        self.enemies = enemies;
    }

    /// The log does not say in which order summons arrived, so a number past the openers may be anyone.
    fn targets(&self, arrival: Option<usize>) -> Vec<Target> {
        let Some(arrival) = arrival.and_then(|arrival| arrival.checked_sub(1)) else {
            return Vec::new();
        };
        let is = |opener: &Body, enemy: &Body| {
            let is_segment = opener.id.as_deref() == Some(SEGMENTS[0]);
            opener.max_hp == enemy.max_hp && (opener.id == enemy.id || is_segment)
        };
        let may_be = |enemy: &Body| self.openers.get(arrival).is_none_or(|it| is(it, enemy));
        let enemies = self.enemies.iter().enumerate().filter(|(_, enemy)| may_be(enemy));
        enemies
            .map(|(index, it)| Target { index, id: it.id.clone(), ..Target::default() })
            .collect()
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
