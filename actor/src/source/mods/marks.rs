//! Enchantments and Bound, which go into a card's id where a mod shows them.

use std::borrow::Cow;

use deckhand_games::sts2::lookup;
use deckhand_games::sts2::marks::MarkedId;
use serde_json::Value;

use super::fields::Fields;

const ENCHANTMENT: &str = "enchantment_id enchantment";
const TEXT: &str = "resolved_rules_text rules_text description line";
/// A deck's further cards are not searched for a card's original.
const MAX_DECK: usize = 1024;

/// `id`, which has no `+`, with the marks that `entry` shows. An enchantment that our tables lack
/// is left out, since it would make a known card an unknown one.
pub(super) fn apply(id: &str, entry: &Value) -> String {
    let enchantment = id_in(entry.text(ENCHANTMENT));
    let is_bound = id_in(entry.text("affliction_id affliction")) == "BOUND"
        || entry.text(TEXT).split(['.', '\n']).any(|sentence| sentence.trim() == "Bound");
    if enchantment.is_empty() && !is_bound {
        return id.into();
    }
    let mut marked = MarkedId::read(id);
    marked.is_bound |= is_bound;
    if lookup::knows_enchantment(&enchantment) {
        marked.enchantment = Some(&enchantment);
        let level = entry.number("enchantment_amount").filter(|&level| level > 0);
        marked.level = level.and_then(|level| level.try_into().ok());
    }
    // The simulator's own spelling leaves out a level that is the usual one.
    let marked = marked.to_string();
    lookup::card(&marked).map_or(marked, |card| card.id.into_owned())
}

/// Without marks or an upgrade.
pub(super) fn strip(id: &str) -> &str {
    MarkedId::read(id).id
}

/// For a mod that shows enchantments only in the deck. A card gets the one that all of the deck's
/// copies with its wording have.
pub(super) fn inherit<'a>(cards: &'a [Value], deck: &[Value]) -> Cow<'a, [Value]> {
    let deck = &deck[..deck.len().min(MAX_DECK)];
    if cards.len() > MAX_DECK || deck.iter().all(|copy| copy.text(ENCHANTMENT).is_empty()) {
        return cards.into();
    }
    let inherited = |card: &Value| {
        let words = wording(card);
        let mut copies = deck.iter().filter(|copy| {
            ["card_id", "upgraded"].iter().all(|key| copy[key] == card[key])
                && wording(copy) == words
        });
        let original = copies
            .next()
            .filter(|first| copies.all(|copy| copy.any(ENCHANTMENT) == first.any(ENCHANTMENT)));
        let mut card = card.clone();
        if let Some(original) = original
            && card.any(ENCHANTMENT).is_null()
            && card.is_object()
        {
            card["enchantment_id"] = original.any(ENCHANTMENT).clone();
            card["enchantment_amount"] = original["enchantment_amount"].clone();
        }
        card
    };
    cards.iter().map(inherited).collect()
}

/// A card's text, less the numbers and the Bound that a fight changes.
fn wording(card: &Value) -> String {
    let text = card.text("rules_text").trim_end().trim_end_matches("Bound");
    text.chars().filter(|letter| letter.is_alphabetic()).collect()
}

/// From an id, an English name or a text key.
fn id_in(text: &str) -> String {
    let text = text.trim_end_matches(".title");
    lookup::id_of_name(text.rsplit('.').next().unwrap_or(text))
}
