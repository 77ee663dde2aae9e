//! A page of an event, or an Ancient's offer.

use deckhand_games::sts2::lookup;
use deckhand_games::sts2::run::{
    self, OptionKind, Place, RunOption, Screen, ScreenKind, event_options,
};
use deckhand_games::sts2::state::Id;
use serde_json::Value;

use super::layout::Layout;
use super::visit::Pages;
use super::{Deed, Journal, Menu, Step, titles};
use crate::source::mods::Format;
use crate::source::mods::fields::Fields;
use crate::source::mods::ways::{is_open, open_choices};

/// The TCP bridge abandons an event when one option is taken more often than this in a row.
const MOST_REPEATS: usize = 3;
/// Options that are shown as the relic that they give.
const DOLLS: [&str; 3] = ["DAUGHTER_OF_THE_WIND", "MR_STRUGGLES", "BING_BONG"];
/// Options that are told apart by the card that they name.
const NAMING_A_CARD: [&str; 3] = ["OVERCOME", "GUILTY", "INNOCENT"];

pub(super) fn step(layout: &Layout, journal: &mut Journal) -> Step {
    let (entries, event) = (layout.list(), subject(layout));
    let open = open_choices(entries, Some(journal.state.hp));
    if layout.body.flag("in_dialogue is_finished")
        || entries.iter().filter(|it| is_open(it)).count() < 2
    {
        return Step::Rule;
    }
    let pages = &mut journal.visit.pages;
    if pages.last != entries {
        pages.turned += usize::from(!pages.last.is_empty());
        pages.last = entries.into();
    }
    let mut menu = Menu::new(ScreenKind::Event, Some(event.clone().into()));
    let mut screen = journal.screen(&menu);
    if is_ancient(&screen, &event) {
        (menu.kind, screen.kind) = (ScreenKind::Ancient, ScreenKind::Ancient);
        journal.chart.stand_at(Place::default(), journal.state.floor);
    }
    let Pages { turned, repeated, .. } = &journal.visit.pages;
    for (place, (index, entry)) in layout.entries().enumerate() {
        let command = layout.pick(index, entry);
        let is_worn = layout.format == Format::Tcp && repeated.1 >= MOST_REPEATS;
        if open.contains(&index) && !(is_worn && repeated.0 == command) {
            menu.add(option(&screen, entry, place, *turned), Deed::Send(command));
        }
    }
    // Our tables know of deaths that no mod's words tell of, such as giving up the run.
    let screen = journal.screen(&menu);
    let is_safe =
        |(option, _): &(RunOption, Deed)| run::outline(&screen, option).hp > -screen.run.hp.max(1);
    if menu.entries.iter().any(is_safe) {
        menu.entries.retain(is_safe);
    }
    Step::Ask(menu)
}

/// sts2-cli has the event's id only at the start of its options' keys.
fn subject(layout: &Layout) -> String {
    let first = layout.list().first().unwrap_or(&Value::Null);
    let keys = layout.list().iter().map(|entry| entry.text("text_key"));
    let of_key = keys.filter_map(|key| Some(key.split_once(".pages.")?.0)).next();
    let ids = [layout.body.text("event_id"), first.text("event_id"), of_key.unwrap_or_default()];
    match ids.into_iter().find(|id| !id.is_empty()) {
        Some(id) => id.trim_start_matches("EVENT.").to_uppercase(),
        None => lookup::id_of_name(layout.body.text("event_name")),
    }
}

/// An Ancient's options are relics, and none is an act of an event.
fn is_ancient(screen: &Screen, event: &str) -> bool {
    let any_is =
        |kind| event_options(event).any(|key| run::knows(screen, &RunOption::named(kind, key)));
    any_is(OptionKind::TakeRelic) && !any_is(OptionKind::Act)
}

/// `place` is the entry's on its page, and `page` counts from 0.
fn option(screen: &Screen, entry: &Value, place: usize, page: usize) -> RunOption {
    let (event, title) = (screen.subject.as_deref().unwrap_or_default(), entry.text("title label"));
    let given = entry.text("text_key").trim_end_matches(".title").rsplit('.').next();
    let given = event_options(event).find(|&key| Some(key) == given);
    let relic = |id: Id| RunOption::named(OptionKind::TakeRelic, id);
    if screen.kind == ScreenKind::Ancient {
        let by_name = || lookup::relic_of_name(entry.text("relic_name title label")).into();
        return relic(given.map_or_else(by_name, Id::from));
    }
    let Some(key) = given.or_else(|| titles::key(event, title, page)) else {
        return RunOption::named(OptionKind::Act, lookup::id_of_name(title));
    };
    let (words, mut act) = (titles::description(entry), RunOption::named(OptionKind::Act, key));
    match event {
        "DOLL_ROOM" if DOLLS.contains(&key) => return relic(key.into()),
        "THE_FUTURE_OF_POTIONS" if let Some(potion) = screen.run.potions.get(place) => {
            return RunOption::named(OptionKind::DiscardPotion, potion.clone());
        }
        "RELIC_TRADER" => {
            let is_relic = |id: &str| run::knows(screen, &relic(id.to_owned().into()));
            let named = titles::named(&words, lookup::relic_of_name, is_relic);
            let is_held = |id: &&String| screen.run.relics.iter().any(|held| held.id == **id);
            if let Some(new) = named.iter().find(|id| !is_held(id)) {
                let mut trade = relic(new.clone().into());
                trade.item = named.iter().find(is_held).map(|old| old.clone().into());
                return trade;
            }
        }
        _ if NAMING_A_CARD.contains(&key) => {
            let named = titles::named(&words, titles::card_id, |id| lookup::card(id).is_some());
            act.cards = named.into_iter().take(1).map(Id::from).collect();
        }
        _ => {}
    }
    // An outline is less the option's price, which for an option without one is the tables' mean.
    let gold = |price| run::outline(screen, &act.clone().priced(price)).gold;
    match gold(1) - gold(0) + 1 {
        usual @ 1.. => {
            act.priced(titles::price(&words).unwrap_or(usual).min(screen.run.gold.max(1)))
        }
        _ => act,
    }
}
