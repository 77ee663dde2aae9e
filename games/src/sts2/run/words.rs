//! Screens and options in the words that a player knows.

use super::screen::{OptionKind, RunOption, Screen, ScreenKind};
use super::shop::FOUL_GOLD;
use crate::sts2::lookup::name_of_id;
use crate::sts2::protocol::POTION_PREFIX;
use crate::sts2::spelling::{Category, canonical};

/// Ids drop the apostrophe of these words, where another follows.
const POSSESSIVES: [&str; 15] = [
    "Captain",
    "Dolly",
    "Gambler",
    "Lee",
    "Lord",
    "Mazaleth",
    "Merchant",
    "Neow",
    "Pael",
    "Pandora",
    "Philosopher",
    "Soul",
    "Tanx",
    "Tezcatara",
    "Wongo",
];

/// Buttons of events whose words are not those of their keys: the event, the key, the words.
const BUTTONS: [(&str, &str, &str); 14] = [
    ("COLOSSAL_FLOWER", "EXTRACT_CURRENT_PRIZE_1", "Extract Nectar"),
    ("COLOSSAL_FLOWER", "EXTRACT_CURRENT_PRIZE_2", "Extract Nectar"),
    ("COLOSSAL_FLOWER", "EXTRACT_INSTEAD", "Extract Nectar"),
    ("COLOSSAL_FLOWER", "POLLINOUS_CORE", "Enter the Center"),
    ("LOST_WISP", "CLAIM", "Capture the Wisp"),
    ("RANWID_THE_ELDER", "GOLD", "Give gold"),
    ("RANWID_THE_ELDER", "POTION", "Give a potion"),
    ("RANWID_THE_ELDER", "RELIC", "Give a relic"),
    ("SAPPHIRE_SEED", "EAT", "Consume"),
    ("THIS_OR_THAT", "ORNATE", "That"),
    ("THIS_OR_THAT", "PLAIN", "This"),
    ("TINKER_TIME", "ATTACK", "Weapon"),
    ("TINKER_TIME", "POWER", "Gadget"),
    ("TINKER_TIME", "SKILL", "Protector"),
];

/// A heading for the screen, such as `Card reward` or `Sunken Statue`.
pub fn title(screen: &Screen) -> String {
    let subject = screen.subject.as_deref().map(name);
    match (screen.kind, subject) {
        (ScreenKind::Map, _) => "Map".into(),
        (ScreenKind::CardReward, _) => "Card reward".into(),
        (ScreenKind::Rest, _) => "Rest site".into(),
        (ScreenKind::Shop, _) => "Shop".into(),
        (ScreenKind::Potion, Some(potion)) => format!("No room for {potion}"),
        (ScreenKind::Potion, None) => "No room for a potion".into(),
        (ScreenKind::Event, event) => event.unwrap_or_else(|| "Event".into()),
        (ScreenKind::Ancient, ancient) => ancient.unwrap_or_else(|| "Ancient".into()),
        (ScreenKind::Deck, subject) => {
            let verb = screen.options.iter().find_map(|option| deck_verb(option.kind));
            let with = subject.map_or_else(String::new, |subject| format!(" with {subject}"));
            format!("{} a card{with}", verb.unwrap_or("Pick"))
        }
    }
}

/// One line for an option, such as `Buy Footwork (75 gold)` or `Elite (left)`.
pub fn describe(screen: &Screen, option: &RunOption) -> String {
    let id = option.id.as_deref().map_or_else(|| "something".into(), name);
    let cards: Vec<_> = option.cards.iter().map(|card| name(card)).collect();
    let mut notes: Vec<_> = option.item.as_deref().map(name).into_iter().collect();
    let take = if option.price > 0 { "Buy" } else { "Take" };
    let text = match (option.kind, screen.kind) {
        (OptionKind::Skip, ScreenKind::Shop | ScreenKind::Rest | ScreenKind::Event) => {
            "Leave".into()
        }
        (OptionKind::Skip, ScreenKind::Deck) => "Stop".into(),
        (OptionKind::Skip, _) => "Skip".into(),
        (OptionKind::Travel, _) => {
            notes.extend(side(screen, option));
            id
        }
        (OptionKind::TakeBundle, _) => format!("{take} {}", cards.join(", ")),
        (OptionKind::TakeCard | OptionKind::TakeRelic | OptionKind::TakePotion, _) => notes
            .pop()
            .map_or_else(|| format!("{take} {id}"), |old| format!("Trade {old} for {id}")),
        (OptionKind::DiscardPotion, ScreenKind::Shop) => format!("Throw {id} for {FOUL_GOLD} gold"),
        (OptionKind::DiscardPotion, ScreenKind::Event) => format!("Give {id}"),
        (OptionKind::DiscardPotion, _) => format!("Discard {id}"),
        (OptionKind::BuyRemoval, _) => "Remove a card".into(),
        (OptionKind::Rest, _) if id == "Heal" => "Rest".into(),
        (OptionKind::Rest | OptionKind::Act, _) => {
            notes.extend(cards);
            button(screen, option).unwrap_or_else(|| without_step(&id)).to_owned()
        }
        (kind, _) => format!("{} {id}", deck_verb(kind).unwrap_or("Pick")),
    };
    notes.extend((option.price > 0).then(|| format!("{} gold", option.price)));
    if notes.is_empty() { text } else { format!("{text} ({})", notes.join(", ")) }
}

fn button(screen: &Screen, option: &RunOption) -> Option<&'static str> {
    let wanted = (screen.subject.as_deref()?, option.id.as_deref()?);
    BUTTONS.iter().find(|&&(event, key, _)| (event, key) == wanted).map(|&(.., words)| words)
}

fn deck_verb(kind: OptionKind) -> Option<&'static str> {
    match kind {
        OptionKind::RemoveCard => Some("Remove"),
        OptionKind::UpgradeCard => Some("Upgrade"),
        OptionKind::TransformCard => Some("Transform"),
        OptionKind::EnchantCard => Some("Enchant"),
        OptionKind::CopyCard => Some("Copy"),
        _ => None,
    }
}

/// Where a node lies among those on offer, if there are others.
fn side(screen: &Screen, option: &RunOption) -> Option<String> {
    let col = option.node?.col;
    let cols = screen.options.iter().filter_map(|other| Some(other.node?.col));
    let left = cols.clone().filter(|&other| other < col).count();
    Some(match (left, cols.filter(|&other| other > col).count()) {
        (0, 0) => return None,
        (0, _) => "left".into(),
        (_, 0) => "right".into(),
        (1, 1) => "middle".into(),
        (1, _) => "2nd from left".into(),
        (2, _) => "3rd from left".into(),
        _ => format!("{}th from left", left + 1),
    })
}

/// Keys number the steps of an event, which its buttons do not. The dummy's settings are no steps.
fn without_step(text: &str) -> &str {
    match text.rsplit_once(' ') {
        Some((words, last))
            if words != "Setting" && (last == "Loop" || last.parse::<u8>().is_ok()) =>
        {
            words
        }
        _ => text,
    }
}

fn name(id: &str) -> String {
    let id = canonical(Category::Card, id);
    let name = name_of_id(id.strip_prefix(POTION_PREFIX).unwrap_or(&id));
    POSSESSIVES
        .iter()
        .fold(name, |name, owner| name.replace(&format!("{owner}s "), &format!("{owner}'s ")))
}
