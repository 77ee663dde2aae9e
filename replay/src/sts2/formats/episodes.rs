//! AgenticSTS combat episodes, of v0.103: a fight a line, with a snapshot and events each round.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Deserialize;

use crate::sts2::change::Change;
use crate::sts2::record::{Action, Fight, Play, Round, Step, Target};
use crate::sts2::sight::{Body, Intent, Sight};
use crate::sts2::verdict::{Rule, Skip};
use crate::sts2::version::Version;
use crate::sts2::{names, patches, record, sight};
use crate::text;

#[derive(Deserialize)]
struct Episode {
    #[serde(default)]
    run: u64,
    ascension: u8,
    won: bool,
    hp_before: i32,
    hp_after: i32,
    max_hp: i32,
    deck: Vec<String>,
    relics: Vec<String>,
    rounds: Vec<Turn>,
}

#[derive(Deserialize)]
struct Turn {
    round: i32,
    hp_start: i32,
    hp_end: i32,
    block_before: i32,
    hand: Vec<String>,
    powers: BTreeMap<String, i32>,
    enemies: Vec<Enemy>,
    events: Vec<Event>,
}

#[derive(Deserialize)]
struct Enemy {
    id: String,
    hp: i32,
    max_hp: i32,
    block: i32,
    powers: Vec<PowerText>,
    intents: Vec<Icon>,
}

#[derive(Deserialize)]
struct Icon {
    intent_type: String,
    damage: Option<i32>,
    hits: Option<i32>,
    status_card_count: Option<i32>,
}

#[derive(Deserialize)]
struct Event {
    event_type: String,
    source: String,
    target: Option<TargetText>,
    hp: Option<i32>,
    block: Option<i32>,
    energy: Option<i32>,
    #[serde(default)]
    powers_changed: Vec<PowerText>,
    #[serde(default)]
    enemy_deltas: Vec<EnemyDelta>,
}

#[derive(Deserialize)]
struct EnemyDelta {
    enemy_id: String,
    hp: Option<i32>,
    block: Option<i32>,
    #[serde(default)]
    powers_changed: Vec<PowerText>,
    #[serde(default)]
    died: bool,
}

/// `Weak(2)`, or as a change `+Weak(2)`, `Weak(2→4)` or `-Weak`.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct PowerText {
    name: String,
    old: i32,
    new: i32,
}

/// `Toadpole[1]`.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct TargetText(Target);

pub fn parse(content: &str) -> Result<Vec<Fight>> {
    Ok(text::json_lines(content)?.into_iter().map(fight).collect())
}

fn fight((line, episode): (usize, Episode)) -> Fight {
    let mut rounds: Vec<Round> = episode.rounds.iter().map(round).collect();
    patches::restore_plating(&mut rounds);
    record::link(&mut rounds);
    if let Some(last) = rounds.last_mut() {
        last.end = Sight::ending(episode.won, Some(episode.hp_after));
        // `hp_end` of a fatal round is the HP before the blow.
        if let Some(step) = last.steps.last_mut().filter(|_| !episode.won) {
            step.then = Sight::default();
        }
    }
    let mut fight = Fight {
        line,
        run: Some(episode.run),
        version: Version(103),
        ascension: episode.ascension,
        hp: Some(episode.hp_before),
        max_hp: episode.max_hp,
        deck: names::cards(&episode.deck),
        relics: episode.relics.iter().map(|relic| names::relic(relic)).collect(),
        hidden: Vec::new(),
        rounds,
    };
    skip_early_choices(&mut fight);
    fight
}

/// A choice that opens a round may have come before its snapshot or after it. So it leaves the
/// round before without a sure end, and its own round in doubt if the pick sets anything off.
fn skip_early_choices(fight: &mut Fight) {
    for at in 0..fight.rounds.len() {
        let Some(first) = fight.rounds[at].steps.first().filter(|it| it.action.is_pick()) else {
            continue;
        };
        let acts = at > 0
            || first.action.cards().iter().any(|card| patches::acts_when_discarded(fight, card))
            || ["TINGSHA", "TOUGH_BANDAGES"].iter().any(|relic| fight.has_relic(relic));
        for round in fight.rounds[at.saturating_sub(1)..=at].iter_mut().filter(|_| acts) {
            round.skip.get_or_insert(Skip::new(Rule::Choice, "between turns"));
        }
    }
}

fn round(turn: &Turn) -> Round {
    let mut start = Sight::player_hp(Some(turn.hp_start));
    start.result = Some("going on");
    start.player.powers = Some(sight::powers(turn.powers.iter().map(|(id, &n)| (id.as_str(), n))));
    start.enemies = Some(turn.enemies.iter().filter(|enemy| enemy.hp != 0).map(body).collect());
    let downed = turn.enemies.iter().enumerate().filter(|(_, enemy)| enemy.hp == 0);
    start.downed = Some(downed.map(|(place, enemy)| (place, enemy.id.clone())).collect());
    let mut round = Round {
        number: turn.round,
        start,
        hand: Some(names::cards(&turn.hand)),
        block_seen: Some(turn.block_before),
        ..Round::default()
    };
    turn.events.iter().for_each(|event| add_event(&mut round, event));
    patches::forget_plans(&mut round);
    match round.steps.last_mut() {
        Some(last) => last.then = Sight::player_hp(Some(turn.hp_end)),
        None => _ = round.skip.get_or_insert(Skip::incomplete()),
    }
    round
}

fn body(enemy: &Enemy) -> Body {
    let icons = enemy.intents.iter().map(|icon| {
        let number = icon.damage.or(icon.status_card_count).unwrap_or(0);
        (icon.intent_type.as_str(), number, icon.hits.unwrap_or(1))
    });
    // The two claws' powers have one name.
    let side = if enemy.id == "CRUSHER" { "BACK_ATTACK_LEFT" } else { "BACK_ATTACK_RIGHT" };
    let powers = enemy.powers.iter().map(|PowerText { name, new, .. }| {
        (if name == "Back Attack" { side } else { name.as_str() }, *new)
    });
    Body {
        id: Some(enemy.id.clone()),
        hp: Some(enemy.hp),
        max_hp: Some(enemy.max_hp),
        block: Some(enemy.block),
        powers: Some(sight::powers(powers)),
        intent: Intent::from_icons(icons),
    }
}

fn add_event(round: &mut Round, event: &Event) {
    if round.ends_turn() && event.event_type != "card_select" {
        if event.event_type != "end_turn" {
            round.skip.get_or_insert(Skip::new(Rule::Incomplete, "action after the turn"));
        }
        return;
    }
    let targets = Vec::from_iter(event.target.as_ref().map(|target| target.0.clone()));
    match event.event_type.as_str() {
        "card_play" => {
            let play = Play {
                card: names::card(&event.source),
                targets,
                spent: Some(event.energy.unwrap_or(0).saturating_neg()),
                ..Play::default()
            };
            round.steps.push(Step { change: Some(change(event)), ..Step::new(Action::Play(play)) });
        }
        "card_select" => {
            let cards = event.source.split(',').map(names::card);
            match round.steps.last_mut() {
                Some(Step { action: Action::Pick(picked), .. }) => picked.extend(cards),
                _ => round.steps.push(Step::new(Action::Pick(cards.collect()))),
            }
        }
        "end_turn" => round.steps.push(Step::new(Action::EndTurn)),
        "potion_use" => {
            let action = Action::Potion(names::potion(&event.source), targets);
            round.steps.push(Step { change: Some(change(event)), ..Step::new(action) });
        }
        other => _ = round.skip.get_or_insert(Skip::new(Rule::Incomplete, other)),
    }
}

fn change(event: &Event) -> Change {
    let mut change = Change::default();
    let mut add = |who: &str, hp: Option<i32>, block: Option<i32>, powers: &[PowerText]| {
        change.add(who, "hp", hp.unwrap_or(0));
        change.add(who, "block", block.unwrap_or(0));
        for PowerText { name, old, new } in powers {
            names::power(name).inspect(|power| change.add_power(who, power, *old, *new));
        }
    };
    add("player", event.hp, event.block, &event.powers_changed);
    for delta in event.enemy_deltas.iter().filter(|delta| !delta.died) {
        add(&delta.enemy_id, delta.hp, delta.block, &delta.powers_changed);
    }
    for delta in event.enemy_deltas.iter().filter(|delta| delta.died) {
        change.add_death(&delta.enemy_id);
    }
    change
}

impl TryFrom<String> for PowerText {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let Some((name, amounts)) = text.trim_start_matches('+').split_once('(') else {
            let name = text.trim_start_matches(['+', '-']).to_owned();
            return Ok(Self { name, old: 0, new: i32::from(!text.starts_with('-')) });
        };
        let amounts = amounts.trim_end_matches(')');
        let (old, new) = amounts.split_once('→').unwrap_or(("0", amounts));
        match (old.parse(), new.parse()) {
            (Ok(old), Ok(new)) => Ok(Self { name: name.to_owned(), old, new }),
            _ => Err(format!("`{text}` is not a power such as `Weak(2)` or `Weak(2→4)`")),
        }
    }
}

impl TryFrom<String> for TargetText {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let (name, index) = text.trim_end_matches(']').split_once('[').unwrap_or((&text, "0"));
        match index.parse() {
            Ok(index) => {
                let id = Some(names::monster_at(name, index));
                Ok(Self(Target { index, counts_downed: true, id }))
            }
            Err(_) => Err(format!("`{text}` is not a target such as `Toadpole[1]`")),
        }
    }
}
