//! A run in words, for `play`: its screens, its floors and its end.

use std::collections::BTreeMap;

use deckhand_core::commentary::Ranking;
use deckhand_core::text::quote;
use deckhand_games::sts2::lookup::name_of_id;
use deckhand_games::sts2::run::{
    self, FloorRecord, OptionKind, RoomKind, Run, RunOption, RunState, Screen, ScreenKind,
};
use deckhand_games::sts2::state::Id;

use super::between::OpenScreen;

/// The words that end an encounter's id, and say only how hard it is.
const TIERS: [&str; 5] = ["_EVENT_ENCOUNTER", "_WEAK", "_NORMAL", "_ELITE", "_BOSS"];

pub(super) fn ranking(screen: &Screen, scores: &[f32]) -> Ranking {
    ranking_of(screen, &screen.options, scores)
}

/// A node's side is told among all of the game's options, whichever the model knows.
pub(super) fn ranking_of_known(open: &OpenScreen, scores: &[f32]) -> Ranking {
    let mut ranking = ranking_of(&open.shown, &open.screen.options, scores);
    if open.is_plain_reward {
        // Its floor and gold are made up.
        ranking.situation.clear();
    }
    let unknown: Vec<_> = open.unknown().map(|it| quote(&run::describe(&open.shown, it))).collect();
    if !unknown.is_empty() {
        ranking.situation.push(format!("Unknown to the model: {}", unknown.join("; ")));
    }
    ranking
}

fn ranking_of(screen: &Screen, options: &[RunOption], scores: &[f32]) -> Ranking {
    let texts = options.iter().map(|option| quote(&run::describe(screen, option)));
    let scored = texts.zip(scores.iter().copied()).collect();
    Ranking::new(quote(&run::title(screen)), vec![standing(&screen.run)], scored)
}

pub(super) fn advice(ranking: &Ranking) -> String {
    let situation: String = ranking.situation.iter().map(|line| format!(". {line}")).collect();
    format!("{}{situation}{}", ranking.title, ranking.table())
}

pub(super) fn step(screen: &Screen, option: &RunOption, with_standing: bool) -> String {
    let (title, chosen) = (quote(&run::title(screen)), quote(&run::describe(screen, option)));
    let standing =
        if with_standing { format!(". {}", standing(&screen.run)) } else { String::new() };
    format!("{title}{standing}\n  > {chosen}")
}

fn standing(RunState { act, floor, hp, max_hp, gold, .. }: &RunState) -> String {
    format!("Act {act}, floor {floor}: {hp}/{max_hp} HP, {gold} gold")
}

/// Of a real game's run.
pub(super) fn ending(won: Option<bool>, floor: u8) -> String {
    let place = if floor > 0 { format!(" on floor {floor}") } else { String::new() };
    match won {
        Some(true) => "The run is won.".into(),
        Some(false) => format!("The run is lost{place}."),
        None => format!("The run has ended{place}, and the game does not say how."),
    }
}

/// `hp_before` is what the floor before was left with.
pub(super) fn floor(record: &FloorRecord, hp_before: Option<i32>) -> String {
    let FloorRecord { floor, hp, max_hp, gold, .. } = record;
    let room = match (record.event, record.room) {
        (Some(event), _) => name_of_id(event),
        (None, RoomKind::Rest) => "Rest site".into(),
        (None, room) => name_of_id(&room.name().to_uppercase()),
    };
    let verb = if *hp > 0 { "beat" } else { "died to" };
    let fight = record.encounter.map(|id| format!(", {verb} {}", encounter(id)));
    let change = hp_before.map(|before| hp - before).filter(|&change| change != 0);
    let change = change.map(|change| format!(" ({change:+})")).unwrap_or_default();
    let fight = fight.unwrap_or_default();
    let line = format!("Floor {floor:2}: {room}{fight}. {hp}/{max_hp} HP{change}, {gold} gold");
    let kind = match record.room {
        RoomKind::Shop => ScreenKind::Shop,
        _ => ScreenKind::CardReward,
    };
    let mut screen = Screen::new(kind, RunState::default(), Vec::new());
    screen.subject = record.event.map(Id::from);
    // The next line tells where a step on the map has led.
    let chosen = record.chosen.iter().filter(|option| option.kind != OptionKind::Travel);
    let is_chosen = |id: &str| record.chosen.iter().any(|option| option.id.as_deref() == Some(id));
    let found = record.relics_gained.iter().filter(|id| !is_chosen(id));
    let found = found.map(|id| format!("Gain {}", name_of_id(id)));
    let told = chosen.map(|option| run::describe(&screen, option)).chain(found);
    match Vec::from_iter(told).join("; ") {
        chosen if chosen.is_empty() => line,
        chosen => format!("{line}\n          {chosen}"),
    }
}

/// Of a simulated run, with what the player had by then.
pub(super) fn summary(run: &Run) -> String {
    let (state, result) = (run.state(), run.result());
    format!(
        "{}\nDeck of {}: {}\nRelics: {}",
        ending(result.map(|result| result.won), run.floor()),
        state.deck.len(),
        counted(state.deck.iter()),
        counted(state.relics.iter().map(|relic| &relic.id)),
    )
}

fn encounter(id: &str) -> String {
    name_of_id(TIERS.iter().find_map(|tier| id.strip_suffix(tier)).unwrap_or(id))
}

/// Sorted, with copies as `Strike x4`.
fn counted<'a>(ids: impl Iterator<Item = &'a Id>) -> String {
    let mut copies = BTreeMap::<_, u32>::new();
    ids.for_each(|id| *copies.entry(name_of_id(id)).or_default() += 1);
    let entry = |(name, count)| if count > 1 { format!("{name} x{count}") } else { name };
    Vec::from_iter(copies.into_iter().map(entry)).join(", ")
}
