//! Tests of whole runs, and the ways in which they play them.

mod events;
mod fights;
mod maps;
mod properties;
mod recorded_agent;
mod recorded_floors;
mod recorded_goods;
mod relics;
mod sample;
mod screens;
mod statistics;

use rand::{RngExt, SeedableRng};
use serde_json::Value;

use super::hero::{DeckCard, HeldRelic};
use super::rules::effect::Effect;
use super::tables::{Region, RunRelicId};
use super::*;
use crate::sts2::combat::Card;

/// Ends the open fight as a win, as it stands, and goes no further.
fn declare_won(run: &mut Run) {
    let fight = run.fight.take().expect("a fight is open");
    run.carry_over(&fight);
    run.reward(&fight);
}

fn win_by_fiat(run: &mut Run) {
    declare_won(run);
    run.advance();
}

/// Chooses at random and wins every fight unplayed. `watch` sees the run before each step.
fn play_by_fiat(run: &mut Run, rng: &mut Rng, mut watch: impl FnMut(&mut Run)) {
    for _ in 0..5_000 {
        watch(run);
        match run.phase() {
            Phase::Screen => run.choose(rng.random_range(0..run.option_count())).unwrap(),
            Phase::Fight => win_by_fiat(run),
            Phase::Over => return,
        }
    }
    panic!("the run does not end: {:?}", run.screen());
}

/// A run at each ascension in turn, and the dice of its player.
fn runs(count: u64) -> impl Iterator<Item = (Run, Rng)> {
    (0..count).map(|seed| (Run::new(seed, (seed % 11) as u8).unwrap(), Rng::seed_from_u64(seed)))
}

/// A run with Neow's offer withdrawn, and these relics in place of it. Their pickups are skipped.
fn holding(seed: u64, relics: &[RunRelicId]) -> Run {
    let mut run = Run::new(seed, 0).unwrap();
    run.menu.entries.clear();
    for &id in relics {
        run.bags.strike_out(id);
        run.hero.relics.push(HeldRelic::new(id));
    }
    run
}

/// Works up to the next screen, even one with a single option, or to a fight or the room's end.
fn settle(run: &mut Run) {
    while run.menu.entries.is_empty() && run.fight.is_none() && run.hero.hp > 0 {
        let Some(task) = run.tasks.pop() else { return };
        run.work(task);
    }
}

/// Plays the room to its end, with every fight won by fiat.
fn play_room(run: &mut Run, mut choose: impl FnMut(&Screen) -> usize) {
    loop {
        settle(run);
        match run.screen() {
            Some(screen) => run.take(choose(&screen)),
            None if run.fight.is_some() => declare_won(run),
            None => return,
        }
    }
}

fn last(screen: &Screen) -> usize {
    screen.options.len() - 1
}

fn perform(run: &mut Run, effect: Effect) {
    run.perform(effect);
    settle(run);
}

/// Leaves whatever is open, and goes straight into a room.
fn visit(run: &mut Run, room: RoomKind) {
    run.menu.entries.clear();
    run.tasks.clear();
    run.enter(NodeKind::parse(room.name()).unwrap_or(NodeKind::Unknown), room);
    settle(run);
}

fn meet(run: &mut Run, event: EventId) {
    run.act.events = vec![event];
    visit(run, RoomKind::Event);
}

/// The open screen's options, in words.
fn offered(run: &Run) -> Vec<String> {
    let Some(screen) = run.screen() else { return Vec::new() };
    screen.options.iter().map(|option| describe(&screen, option)).collect()
}

/// Takes the first option whose words start so.
fn pick(run: &mut Run, words: &str) {
    let place = offered(run).iter().position(|text| text.starts_with(words));
    run.take(place.unwrap_or_else(|| panic!("no `{words}` among {:?}", offered(run))));
    settle(run);
}

fn set_deck(run: &mut Run, ids: &[&str]) {
    let owned = |id: &&str| DeckCard { card: Card::parse(id).unwrap(), age: 0 };
    run.hero.deck = ids.iter().map(owned).collect();
}

fn counter(run: &Run, relic: RunRelicId) -> u8 {
    run.hero.relic(relic).unwrap().counter
}

/// The lines of a file of recorded runs.
fn recorded(name: &str) -> Vec<Value> {
    let folder = std::env::var_os("DECKHAND_REFERENCE_DIR").expect("set DECKHAND_REFERENCE_DIR");
    let text = std::fs::read_to_string(std::path::Path::new(&folder).join("sts2/runs").join(name));
    text.unwrap().lines().map(|line| line.parse().unwrap()).collect()
}

/// Recordings leave out a list that is empty.
fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// Recordings leave out a number that is 0.
fn number(value: &Value) -> i32 {
    value.as_i64().unwrap_or(0) as i32
}

const REGIONS: [Region; 4] = [Region::Overgrowth, Region::Underdocks, Region::Hive, Region::Glory];

fn region_of(name: &Value) -> Region {
    REGIONS.into_iter().find(|it| format!("{it:?}").to_uppercase() == text(name)).unwrap()
}

fn node_of(name: &Value) -> NodeKind {
    NodeKind::parse(text(name).trim_end_matches("_site")).unwrap()
}

/// `Err` says which rule was broken.
type Verdict = Result<(), &'static str>;

fn ensure(holds: bool, fault: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(fault) }
}
