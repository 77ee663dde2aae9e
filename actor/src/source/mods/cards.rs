//! Cards and piles, in every form that a mod gives them.

use anyhow::{Result, ensure};
use deckhand_core::query::MAX_OPTIONS;
use deckhand_core::vocabulary::MAX_ID_BYTES;
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::spelling::Category;
use deckhand_games::sts2::state::{Card, Id};
use serde_json::Value;

use super::fields::{self, Fields, numbered};
use super::marks;
use super::screen::Offered;

/// Where mods keep the run's deck.
pub(super) const DECK: &str = "deck run_deck";
/// A pile's further cards are left out.
const MAX_PILE: usize = 4096;

/// `copies` are lists of cards, such as the deck, that may say what these do not.
pub(super) fn hand(entries: &[Value], copies: &[&[Value]]) -> Result<Vec<Card>> {
    ensure!(entries.len() <= MAX_OPTIONS, "a hand has more than {MAX_OPTIONS} cards");
    entries.iter().map(|entry| card(entry, copies)).collect()
}

/// The cards that can still be picked.
pub(super) fn options(entries: &[Value], copies: &[&[Value]]) -> Result<Vec<Offered>> {
    ensure!(entries.len() <= MAX_OPTIONS, "a choice has more than {MAX_OPTIONS} cards");
    let open = numbered(entries).filter(|(_, entry)| !entry.flag("selected"));
    open.map(|(index, entry)| Ok(Offered { card: card(entry, copies)?, index })).collect()
}

/// Our tables give the printed card, and whatever the mod says is laid over it. A card without
/// a type has that of its like in `copies`.
fn card(entry: &Value, copies: &[&[Value]]) -> Result<Card> {
    let id = card_id(entry);
    ensure!(!id.is_empty(), "a card has no id");
    let upgraded = is_upgraded(entry);
    let id = id.trim_end_matches('+');
    let marked = marks::apply(id, entry);
    let upgrade = upgraded.then(|| lookup::card(&format!("{marked}+"))).flatten();
    let printed = upgrade.or_else(|| lookup::card(&marked));
    let mut card = Card {
        upgraded,
        ..printed.unwrap_or_else(|| Card { id: marked.into(), ..Card::default() })
    };
    let alike = copies.iter().copied().flatten().take(MAX_PILE).filter(|copy| base_id(copy) == id);
    let mut kinds = [entry].into_iter().chain(alike).map(|copy| copy.text("card_type type"));
    if let Some(kind @ ("Attack" | "Skill" | "Power")) = kinds.find(|kind| !kind.is_empty()) {
        card.is_attack = kind == "Attack";
        card.is_skill = kind == "Skill";
        card.is_power = kind == "Power";
    }

    // Only whole sentences count, and never the keyword objects of STS2MCP, which are tooltips.
    let sentences = entry.text("resolved_rules_text rules_text description").split(['.', '\n']);
    let words: Vec<_> =
        sentences.chain(entry.list("keywords").iter().filter_map(Value::as_str)).collect();
    let has = |keyword: &str| words.iter().any(|word| word.trim().eq_ignore_ascii_case(keyword));
    card.exhaust |= has("Exhaust");
    card.ethereal |= has("Ethereal");
    card.innate |= has("Innate");
    card.retain |= has("Retain");
    card.sly |= has("Sly");
    card.x_cost |= entry.flag("costs_x") || entry["cost"] == "X";
    card.cost = match entry.number("energy_cost cost") {
        _ if card.x_cost => 0,
        _ if card.cost < 0 || has("Unplayable") => -1,
        cost => cost.unwrap_or(card.cost),
    };
    Ok(card)
}

/// As a deck lists it, with a trailing `+` for its upgrade.
pub(super) fn full_id(card: &Card) -> Id {
    format!("{}{}", card.id, if card.upgraded { "+" } else { "" }).into()
}

fn is_upgraded(entry: &Value) -> bool {
    entry.flag("upgraded is_upgraded")
        || card_id(entry).ends_with('+')
        || entry.text("name").ends_with('+')
}

fn card_id(entry: &Value) -> String {
    fields::id(Category::Card, entry, "card_id id")
}

fn base_id(entry: &Value) -> String {
    card_id(entry).trim_end_matches('+').to_owned()
}

/// Entries are ids, cards or stacks. Where they have only names, `character` says whose "Strike"
/// and "Defend" they are. An upgraded card gets a trailing `+`.
pub(super) fn pile(entries: &[Value], character: &str) -> Vec<Id> {
    let character = match character.trim_start_matches("The ") {
        "" => "SILENT".into(),
        name => lookup::id_of_name(name),
    };
    entries.iter().flat_map(|entry| stack(entry, &character)).take(MAX_PILE).collect()
}

/// A stack's `line` reads `Strike*3 [1]: Deal 6 damage.`, and newer builds add `card_ids`.
fn stack(entry: &Value, character: &str) -> impl Iterator<Item = Id> + use<> {
    let title = entry.text("line").split(['[', ':', '：']).next().unwrap_or_default().trim();
    let (name, count) = title.rsplit_once('*').unwrap_or((title, "1"));
    let mut ids: Vec<_> = entry.list("card_ids").iter().map(base_id).collect();
    if ids.is_empty() {
        let id = Some(base_id(entry)).filter(|id| !id.is_empty());
        ids.push(id.unwrap_or_else(|| lookup::id_of_name(name.trim_end_matches('+'))));
    }
    let count = count.trim().parse().unwrap_or(1).max(ids.len());
    // An id too long to be one is not worth its copies.
    let is_fit = ids.iter().all(|id| id.len() <= MAX_ID_BYTES);
    let upgrade = if is_upgraded(entry) || name.trim_end().ends_with('+') { "+" } else { "" };
    let own = |id: String| match &id[..] {
        "STRIKE" | "DEFEND" => format!("{id}_{character}"),
        _ => id,
    };
    let marked = |id: String| Id::from(marks::apply(&id, entry) + upgrade);
    let ids: Vec<_> = ids.into_iter().take(MAX_PILE).map(own).map(marked).collect();
    ids.into_iter().cycle().take(if is_fit { count } else { 1 })
}
