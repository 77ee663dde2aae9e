//! Reading the English text of an event's option, for the mods that send no key.

use deckhand_games::sts2::lookup;
use deckhand_games::sts2::run::event_options;
use serde_json::Value;

use crate::source::mods::fields::Fields;

/// Words of a text that are read, and the most that a name has.
const MAX_WORDS: usize = 60;
const LONGEST_NAME: usize = 5;

/// Titles that do not spell their keys: the event, a word of the title, and its key on each page.
/// The last key serves for any later page.
const UNLIKE: [(&str, &str, &[&str]); 14] = [
    ("COLOSSAL_FLOWER", "CENTER", &["POLLINOUS_CORE"]),
    ("COLOSSAL_FLOWER", "DEEPER", &["REACH_DEEPER_1", "REACH_DEEPER_2"]),
    (
        "COLOSSAL_FLOWER",
        "EXTRACT",
        &["EXTRACT_CURRENT_PRIZE_1", "EXTRACT_CURRENT_PRIZE_2", "EXTRACT_INSTEAD"],
    ),
    ("LOST_WISP", "CAPTURE", &["CLAIM"]),
    ("SAPPHIRE_SEED", "CONSUME", &["EAT"]),
    (
        "SLIPPERY_BRIDGE",
        "HOLD",
        &[
            "HOLD_ON_0",
            "HOLD_ON_1",
            "HOLD_ON_2",
            "HOLD_ON_3",
            "HOLD_ON_4",
            "HOLD_ON_5",
            "HOLD_ON_6",
            "HOLD_ON_LOOP",
        ],
    ),
    ("TABLET_OF_TRUTH", "DECIPHER", &["DECIPHER_1"]),
    ("TABLET_OF_TRUTH", "DECIPHERING", &["DECIPHER"]),
    ("TABLET_OF_TRUTH", "EVERYTHING", &["DECIPHER"]),
    ("THIS_OR_THAT", "THAT", &["ORNATE"]),
    ("THIS_OR_THAT", "THIS", &["PLAIN"]),
    ("TINKER_TIME", "GADGET", &["POWER"]),
    ("TINKER_TIME", "PROTECTOR", &["SKILL"]),
    ("TINKER_TIME", "WEAPON", &["ATTACK"]),
];

/// Most titles have every word of their key, as `Grab the Sword` has those of `GRAB_SWORD`.
pub(super) fn key(event: &str, title: &str, page: usize) -> Option<&'static str> {
    let title = unmarked(title);
    let id = lookup::id_of_name(&title.replace(':', ""));
    let has = |word: &str| id.split('_').take(MAX_WORDS).any(|own| own == word);
    if let Some((.., keys)) = UNLIKE.iter().find(|(own, word, _)| *own == event && has(word)) {
        return keys.get(page).or(keys.last()).copied();
    }
    if let ("RANWID_THE_ELDER", Some(gift)) = (event, title.strip_prefix("Give ")) {
        return Some(match lookup::potion_aim(&lookup::potion_of_name(gift)) {
            Some(_) => "POTION",
            None if gift.starts_with(|first: char| first.is_ascii_digit()) => "GOLD",
            None => "RELIC",
        });
    }
    event_options(event).filter(|key| key.split('_').all(has)).max_by_key(|key| key.len())
}

/// Without markup. sts2-cli sends a template, whose `{Name}` is in `vars`.
pub(super) fn description(option: &Value) -> String {
    let part = |part: &str| match part.split_once('}') {
        Some((name, rest)) => match &option["vars"][name] {
            Value::Number(number) => format!("{number}{rest}"),
            _ => format!("{}{rest}", option["vars"].text(name)),
        },
        None => part.to_owned(),
    };
    unmarked(option.text("description")).split('{').take(MAX_WORDS).map(part).collect()
}

fn unmarked(text: &str) -> String {
    text.split('[').map(|part| part.split_once(']').map_or(part, |(_, rest)| rest)).collect()
}

/// From `Pay 55 Gold` or `Lose 35 Gold`.
pub(super) fn price(text: &str) -> Option<i32> {
    let words: Vec<_> = text.split_whitespace().take(MAX_WORDS).collect();
    words.windows(3).find_map(|phrase| match *phrase {
        ["Pay" | "Lose", amount, unit] if unit.starts_with("Gold") => {
            amount.parse().ok().filter(|&amount| amount > 0)
        }
        _ => None,
    })
}

/// The ids of the things that a text names, in order.
pub(super) fn named(
    text: &str,
    id_of: impl Fn(&str) -> String,
    is_known: impl Fn(&str) -> bool,
) -> Vec<String> {
    let words: Vec<_> = text.split_whitespace().take(MAX_WORDS).collect();
    let (mut rest, mut ids) = (&words[..], Vec::new());
    while let [first, ..] = rest {
        let longest = if first.starts_with(char::is_uppercase) { LONGEST_NAME } else { 0 };
        let names = (1..=longest.min(rest.len())).rev().map(|n| (n, id_of(&rest[..n].join(" "))));
        let found = names.into_iter().find(|(_, id)| is_known(id));
        rest = &rest[found.as_ref().map_or(1, |(length, _)| *length)..];
        ids.extend(found.map(|(_, id)| id));
    }
    ids
}

/// That of the Silent's card with this name.
pub(super) fn card_id(name: &str) -> String {
    let id = lookup::id_of_name(name);
    match id.trim_end_matches('+') {
        basic @ ("STRIKE" | "DEFEND") => id.replace(basic, &format!("{basic}_SILENT")),
        _ => id,
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn every_key_of_the_table_is_one_of_its_event() {
        for (event, _, keys) in UNLIKE {
            assert!(keys.iter().all(|key| event_options(event).any(|own| own == *key)), "{event}");
        }
    }

    #[test]
    fn titles_give_their_keys() {
        for (event, title, page, expected) in [
            ("SELF_HELP_BOOK", "Read a Random Passage", 0, Some("READ_PASSAGE")),
            ("TRIAL", "DECIDE: Guilty", 1, Some("GUILTY")),
            ("SLIPPERY_BRIDGE", "Hold On", 2, Some("HOLD_ON_2")),
            ("SLIPPERY_BRIDGE", "Hold On", 30, Some("HOLD_ON_LOOP")),
            ("RANWID_THE_ELDER", "Give [gold]Gold Plated Cables[/gold]", 0, Some("RELIC")),
            ("RANWID_THE_ELDER", "Give Fysh Oil", 0, Some("POTION")),
            ("BATTLEWORN_DUMMY", "Setting 3", 0, Some("SETTING_3")),
            ("WELLSPRING", "Baden", 0, None),
        ] {
            assert_eq!(key(event, title, page), expected, "{title}");
        }
    }

    #[test]
    fn a_template_gives_its_price_and_the_cards_that_it_names() {
        let text = description(&json!({
            "description": "Pay [red]{Cost}[/red] [gold]Gold[/gold]. Lose {Card} and Strike+.",
            "vars": { "Cost": 55, "Card": "Cloak and Dagger" },
        }));
        assert_eq!(price(&text), Some(55));
        let cards = named(&text, card_id, |id| lookup::card(id).is_some());
        assert_eq!(cards, ["CLOAK_AND_DAGGER", "STRIKE_SILENT+"]);
    }
}
