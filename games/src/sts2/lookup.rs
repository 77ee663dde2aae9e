//! What the tables know about an id, for filling in what a real game's bridge leaves out.

use super::combat;
use super::protocol::Purpose;
use super::rules::effect::Effect;
use super::rules::monster::Deed;
use super::spelling::{Category, canonical};
use super::state::{Card, Enemy};
use super::tables::{CardId, EncounterId, MonsterId};

/// The id behind an English display name: `Neow's Fury+` gives `NEOWS_FURY+`, and
/// `Twig Slime (S)` gives `TWIG_SLIME_S`. An id stays as it is.
pub fn id_of_name(name: &str) -> String {
    let name = name.trim().replace([' ', '-'], "_").to_uppercase();
    name.replace(['\'', '’', '(', ')', '.', '!', ','], "")
}

/// The card, relic or encounter that a person means by `name`, if the tables have it.
pub fn known_id(name: &str) -> Option<String> {
    let id = id_of_name(&canonical(Category::Card, name.trim()));
    let is_known = combat::Card::parse(&id).is_some()
        || combat::relic_id(&id).is_ok()
        || EncounterId::parse(&id).is_some();
    is_known.then_some(id)
}

/// The raiders' names leave a word out.
pub fn monster_of_name(name: &str) -> String {
    id_of_name(name).replace("_RUBY_RAIDER", "_RAIDER").replace("_RAIDER", "_RUBY_RAIDER")
}

/// A card as printed, with a trailing `+` for its upgrade.
pub fn card(id: &str) -> Option<Card> {
    combat::Card::parse(id).map(combat::Card::printed)
}

/// What playing this card asks the player for, if anything.
pub fn prompt_of(card: &str) -> Option<Purpose> {
    CardId::parse(card)?.def().effects.iter().find_map(|effect| match effect {
        Effect::Choose(pick, _) => Some(pick.purpose()),
        _ => None,
    })
}

/// Sets the buff, debuff and block intents that the enemy's move has, if it is in the tables.
pub fn show_intents(enemy: &mut Enemy, move_name: &str) {
    let Some(monster) = MonsterId::parse(&enemy.id).map(MonsterId::def) else { return };
    if let Some(index) = monster.find_move(move_name) {
        show_deeds(enemy, monster.moves[usize::from(index)].deeds);
    }
}

pub(super) fn show_deeds(enemy: &mut Enemy, deeds: &[Deed]) {
    for deed in deeds {
        match *deed {
            Deed::Block(_) => enemy.intends_block = true,
            Deed::Gain(_, amount) => enemy.intends_buff |= amount.at(0) > 0,
            Deed::Inflict(..) => enemy.intends_debuff = true,
            _ => {}
        }
    }
}
