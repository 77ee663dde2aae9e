//! Cards in sts2-cli's hand do not say whether they are upgraded, but their copies in the deck do.

use deckhand_games::sts2::state::Player;
use serde_json::Value;

use crate::source::mods::fields::Fields;

/// Marks `card` as upgraded if every copy that it could be is.
pub(super) fn mark(card: &Value, deck: &[Value], player: &Player) -> Value {
    let mut copies: Vec<_> = deck.iter().filter(|copy| copy["id"] == card["id"]).collect();
    let keywords = |card: &Value| card.list("keywords").to_vec();
    // The best evidence first. Any of it can be thrown off by a power or a relic.
    let tests: [&dyn Fn(&Value) -> bool; 5] = [
        &|copy| has_stats(card, copy, |name, printed| Some(in_hand(name, printed, player))),
        // Older builds show the printed numbers.
        &|copy| copy["stats"] == card["stats"],
        &|copy| has_stats(card, copy, |name, n| (name != "damage" && name != "block").then_some(n)),
        &|copy| copy["cost"] == card["cost"],
        &|copy| keywords(copy) == keywords(card),
    ];
    for test in tests {
        if copies.iter().any(|copy| test(copy)) {
            copies.retain(|copy| test(copy));
        }
    }
    let mut card = card.clone();
    if let Some(fields) = card.as_object_mut().filter(|_| !copies.is_empty()) {
        fields.entry("upgraded").or_insert(copies.iter().all(|copy| copy.flag("upgraded")).into());
    }
    card
}

/// `shown` gives what `card` would have for each of the copy's numbers, where it can tell.
fn has_stats(card: &Value, copy: &Value, shown: impl Fn(&str, i64) -> Option<i64>) -> bool {
    copy["stats"].as_object().into_iter().flatten().all(|(name, printed)| {
        let expected = printed.as_f64().and_then(|printed| shown(name, (printed as i32).into()));
        expected.is_none_or(|expected| card["stats"][name].as_f64() == Some(expected as f64))
    })
}

fn in_hand(name: &str, printed: i64, player: &Player) -> i64 {
    let (bonus, debuff) = match name {
        "damage" => (player.strength, player.weak),
        "block" => (player.dexterity, player.frail),
        _ => return printed,
    };
    let raised = (printed + i64::from(bonus)).max(0);
    if debuff > 0 { raised * 3 / 4 } else { raised }
}
