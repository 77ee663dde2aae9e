//! What the tables know about an id, for filling in what a real game's bridge leaves out.

use super::combat;
use super::marks::MarkedId;
use super::protocol::{POTION_PREFIX, Purpose};
use super::rules::effect::{Aim, Effect};
use super::rules::encounter::Suite;
use super::rules::monster::Deed;
use super::spelling::{Category, canonical, find};
use super::state::{Card, Enemy};
use super::tables::{CardId, EnchantmentId, EncounterId, MonsterId, PotionId, PowerId};

/// Names whose punctuation their ids lack.
const PUNCTUATED: [&str; 9] = [
    "Ascender's Bane",
    "Bowlbug (Egg)",
    "Bowlbug (Nectar)",
    "Bowlbug (Rock)",
    "Bowlbug (Silk)",
    "Flick-Flack",
    "Neow's Fury",
    "Two-Tailed Rat",
    "Well-Laid Plans",
];
/// Monsters whose names are not their ids. The first match serves in each direction.
const RENAMED: [(&str, &str); 9] = [
    ("Battle Friend V1.0", "BATTLE_FRIEND_V1"),
    ("Battle Friend V2.0", "BATTLE_FRIEND_V2"),
    ("Battle Friend V3.0", "BATTLE_FRIEND_V3"),
    ("Decimillipede", "DECIMILLIPEDE_SEGMENT_FRONT"),
    ("Decimillipede", "DECIMILLIPEDE_SEGMENT_MIDDLE"),
    ("Decimillipede", "DECIMILLIPEDE_SEGMENT_BACK"),
    ("The Merchant???", "FAKE_MERCHANT_MONSTER"),
    ("Tough Egg", "TOUGH_EGG"),
    ("Hatchling", "TOUGH_EGG"),
];
const HARMLESS_RELICS: &str = "\
    ALCHEMICAL_COFFER AMETHYST_AUBERGINE ARCANE_SCROLL ARCHAIC_TOOTH ASTROLABE BEAUTIFUL_BRACELET \
    BIG_MUSHROOM BING_BONG BLACK_STAR BONE_TEA BOOK_OF_FIVE_RINGS BOWLER_HAT BYRDPIP CALLING_BELL \
    CAULDRON CIRCLET CLAWS CURSED_PEARL DARKSTONE_PERIAPT DINGY_RUG DISTINGUISHED_CAPE \
    DOLLYS_MIRROR DOWSING_ROD DRAGON_FRUIT DREAM_CATCHER DRIFTWOOD DUSTY_TOME ELECTRIC_SHRYMP \
    EMPTY_CAGE ETERNAL_FEATHER FAKE_LEES_WAFFLE FAKE_MANGO FAKE_MERCHANTS_RUG FISHING_ROD \
    FRAGRANT_MUSHROOM FRESNEL_LENS FROZEN_EGG GLASS_EYE GLITTER GNARLED_HAMMER GOLDEN_COMPASS \
    GOLDEN_PEARL HEFTY_TABLET JEWELRY_BOX JUZU_BRACELET KALEIDOSCOPE KIFUDA LARGE_CAPSULE \
    LASTING_CANDY LAVA_LAMP LAVA_ROCK LEAD_PAPERWEIGHT LEAFY_POULTICE LEES_WAFFLE LOOMING_FRUIT \
    LORDS_PARASOL LOST_COFFER LUCKY_FYSH MANGO MASSIVE_SCROLL MAW_BANK MEAL_TICKET MEAT_CLEAVER \
    MEMBERSHIP_CARD MINIATURE_TENT MOLTEN_EGG NEOWS_BONES NEOWS_SACRIFICE NEOWS_TALISMAN \
    NEOWS_TORMENT NEW_LEAF NUTRITIOUS_OYSTER NUTRITIOUS_SOUP OLD_COIN ORRERY PAELS_CLAW \
    PAELS_GROWTH PAELS_HORN PAELS_TOOTH PAELS_WING PANDORAS_BOX PEAR PETRIFIED_TOAD PHIAL_HOLSTER \
    PLANISPHERE POLLINOUS_CORE POMANDER POTION_BELT PRAYER_WHEEL PRECARIOUS_SHEARS \
    PRECISE_SCISSORS PRESERVED_FOG PUNCH_DAGGER REGAL_PILLOW ROYAL_STAMP SAND_CASTLE SCROLL_BOXES \
    SEA_GLASS SERE_TALON SHOVEL SIGNET_RING SILKEN_TRESS SILVER_CRUCIBLE SMALL_CAPSULE \
    STONE_HUMIDIFIER STORYBOOK STRAWBERRY SWORD_OF_STONE TANXS_WHISTLE TEA_OF_DISCOURTESY \
    THE_COURIER TINY_MAILBOX TOOLBOX TOUCH_OF_OROBAS TOXIC_EGG TOY_BOX TRI_BOOMERANG WAR_HAMMER \
    WAR_PAINT WHETSTONE WHITE_BEAST_STATUE WHITE_STAR WINGED_BOOTS WING_CHARM \
    WONGOS_MYSTERY_TICKET WONGO_CUSTOMER_APPRECIATION_BADGE YUMMY_COOKIE";

/// The id behind an English display name: `Neow's Fury+` gives `NEOWS_FURY+`, and
/// `Twig Slime (S)` gives `TWIG_SLIME_S`. An id stays as it is.
pub fn id_of_name(name: &str) -> String {
    let name = name.trim().replace([' ', '-'], "_").to_uppercase();
    name.replace(['\'', '’', '(', ')', '.', '!', ','], "")
}

/// What the game calls a card or a monster in English: `TWIG_SLIME_S` gives `Twig Slime (S)`.
pub fn name_of_id(id: &str) -> String {
    let marked = MarkedId::read(id);
    let upgrade = if marked.is_upgraded { "+" } else { "" };
    let enchantment = marked.enchantment.filter(|id| knows_enchantment(id));
    let enchantment = enchantment.map_or_else(String::new, |id| format!(" ({})", name_of_id(id)));
    let id = marked.id.trim_end_matches('+').trim_end_matches("_SILENT");
    let word = |(place, word): (usize, &str)| match word {
        "S" | "M" => format!("({word})"),
        "OF" | "THE" | "AND" | "WITH" if place > 0 => word.to_lowercase(),
        _ => word.chars().take(1).chain(word.to_lowercase().chars().skip(1)).collect(),
    };
    let words: Vec<_> =
        id.split('_').filter(|word| *word != "RUBY").enumerate().map(word).collect();
    let renamed = RENAMED.iter().find(|(_, other)| *other == id).map(|(name, _)| name);
    let special = renamed.or_else(|| PUNCTUATED.iter().find(|name| id_of_name(name) == id));
    special.map_or_else(|| words.join(" "), |name| name.to_string()) + upgrade + &enchantment
}

/// Whether the simulator has rules for this power.
pub fn knows_power(id: &str) -> bool {
    find(Category::Power, id, PowerId::parse).is_some()
}

/// Whether this relic acts only outside fights or on what a turn starts with. Whoever takes the
/// hand and the energy from a real game can ignore it, even where the simulator lacks it.
pub fn is_harmless_relic(id: &str) -> bool {
    HARMLESS_RELICS.split(' ').any(|other| other == id)
}

/// The card, relic or encounter that a person means by `name`, if the tables have it.
pub fn known_id(name: &str) -> Option<String> {
    let id = id_of_name(&canonical(Category::Card, name.trim()));
    let is_known = combat::Card::parse(&id).is_some()
        || combat::relic_id(&id).is_ok()
        || EncounterId::parse(&id).is_some();
    is_known.then_some(id)
}

/// The id of a monster, from its English name. The Decimillipede's segments share a name, which
/// gives the front one.
pub fn monster_of_name(name: &str) -> String {
    // The Test Subject's name ends in a serial number.
    let id = id_of_name(name.split('#').next().unwrap_or(name));
    match RENAMED.iter().find(|(name, _)| id_of_name(name) == id) {
        Some((_, id)) => (*id).to_owned(),
        // The raiders' names leave a word out.
        None => id.replace("_RUBY_RAIDER", "_RAIDER").replace("_RAIDER", "_RUBY_RAIDER"),
    }
}

/// The id of a relic, from its English name or from the game's spelling of its id.
pub fn relic_of_name(name: &str) -> String {
    let id = id_of_name(&canonical(Category::Relic, name.trim()));
    match id.trim_end_matches('?') {
        "THE_CHOSEN_CHEESE" => "CHOSEN_CHEESE".to_owned(),
        "THE_MERCHANTS_RUG" => "FAKE_MERCHANTS_RUG".to_owned(),
        // The Fake Merchant's wares are named after the real ones.
        real if real != id => format!("FAKE_{real}"),
        _ => id,
    }
}

/// A card as printed, with a trailing `+` for its upgrade.
pub fn card(id: &str) -> Option<Card> {
    combat::Card::parse(id).map(combat::Card::printed)
}

/// What playing this card asks the player for, if anything.
pub fn prompt_of(card: &str) -> Option<Purpose> {
    prompt_in(CardId::parse(MarkedId::read(card).id)?.def().effects)
}

/// What using this potion asks the player for, if anything.
pub fn prompt_of_potion(potion: &str) -> Option<Purpose> {
    prompt_in(PotionId::parse(potion)?.def().effects)
}

fn prompt_in(effects: &[Effect]) -> Option<Purpose> {
    effects.iter().find_map(|effect| match effect {
        Effect::Choose(pick, _) | Effect::Offer(_, _, pick) => Some(pick.purpose()),
        Effect::Duplicate(_) => Some(Purpose::Other),
        _ => None,
    })
}

/// The id of a potion, from its English name or from the game's spelling of its id.
pub fn potion_of_name(name: &str) -> String {
    let name = name.trim().to_uppercase();
    match id_of_name(name.strip_prefix(POTION_PREFIX).unwrap_or(&name)) {
        id if id == "CLARITY_EXTRACT" => PotionId::CLARITY.name().to_owned(),
        id => id,
    }
}

/// How a potion is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PotionAim {
    /// It is thrown at one enemy.
    Enemy,
    /// It takes no target.
    Untargeted,
    /// It acts by itself, and is no move.
    Automatic,
}

/// `None` if the tables lack the potion.
pub fn potion_aim(id: &str) -> Option<PotionAim> {
    Some(match PotionId::parse(id)?.def() {
        def if def.revives.is_some() => PotionAim::Automatic,
        def if def.aim == Aim::Chosen => PotionAim::Enemy,
        _ => PotionAim::Untargeted,
    })
}

/// The tier and the act of the hardest encounter that starts with this monster.
pub fn encounter_of(monster: &str) -> Option<(Suite, u8)> {
    let monster = find(Category::Enemy, monster, MonsterId::parse)?;
    let encounters = EncounterId::ALL.iter().map(|id| id.def());
    let own = encounters.filter(|def| def.line_up.may_have(monster));
    own.filter_map(|def| Some((def.tier, def.act?))).max_by_key(|&(tier, _)| tier as u8)
}

/// Whether the simulator has rules for this enchantment.
pub fn knows_enchantment(id: &str) -> bool {
    EnchantmentId::parse(id).is_some()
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
            Deed::Block(_) | Deed::Shield(..) => enemy.intends_block = true,
            Deed::Gain(_, amount) => enemy.intends_buff |= amount.at(0) > 0,
            Deed::GainPerRestock(..) | Deed::Rally(..) => enemy.intends_buff = true,
            Deed::Inflict(..) | Deed::Steal(_) | Deed::Dilemma(_) => enemy.intends_debuff = true,
            Deed::When(_, shown, _) => show_deeds(enemy, shown),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_monster_is_found_by_its_name() {
        for monster in MonsterId::ALL.iter().map(|id| id.name()) {
            let name = name_of_id(monster);
            assert!(monster_of_name(&name) == monster || name == "Decimillipede", "{name}");
            assert_eq!(monster_of_name(monster), monster);
        }
        assert_eq!(monster_of_name("Test Subject #C54"), "TEST_SUBJECT");
    }

    #[test]
    fn relics_are_found_by_their_names() {
        for (name, id) in [("Anchor???", "FAKE_ANCHOR"), ("RELIC.THE_BOOT", "THE_BOOT")] {
            assert_eq!(relic_of_name(name), id);
        }
    }
}
