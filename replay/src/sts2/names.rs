//! From the names that the game displays to its ids, and which of those the simulator knows.

use std::sync::LazyLock;

use deckhand_games::sts2::Combat;
pub use deckhand_games::sts2::lookup::{
    card as look_up, id_of_name as id, knows_power, monster_of_name as monster,
    potion_of_name as potion, relic_of_name as relic,
};
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::protocol::Setup;
use deckhand_games::sts2::state::Card;

/// Cards that change the player's numbers if the turn ends with them in hand.
pub const HURT_WHEN_HELD: &[&str] = &[
    "BAD_LUCK",
    "BECKON",
    "BURN",
    "DECAY",
    "DOUBT",
    "INFECTION",
    "REGRET",
    "SHAME",
    "TOXIC",
    "WITHER",
];
/// Stands in the hand for a card that was drawn and that the recording has not named yet.
pub const UNSEEN: &str = "WOUND";
/// Stands in the hand for a card that does nothing there.
const INERT: &str = "CLUMSY";
/// From front to back. They share one name.
pub const SEGMENTS: [&str; 3] =
    ["DECIMILLIPEDE_SEGMENT_FRONT", "DECIMILLIPEDE_SEGMENT_MIDDLE", "DECIMILLIPEDE_SEGMENT_BACK"];
/// Powers that are not compared: counts of gold and rewards, and one whose owner is in doubt.
const IGNORED_POWERS: &[&str] = &["HEIST", "THIEVERY", "THE_HUNT", "WITHERING_PRESENCE"];

static PROBE: LazyLock<Combat> =
    LazyLock::new(|| Combat::new(&bare_setup("NIBBITS_WEAK", 0)).expect("the setup is valid"));

/// The Ironclad's Strike and Defend are the Silent's in all but name.
pub fn card(name: &str) -> String {
    let id = id(name).replace("_IRONCLAD", "");
    match id.trim_end_matches('+') {
        basic @ ("STRIKE" | "DEFEND") => id.replace(basic, &format!("{basic}_SILENT")),
        // Its name shows how far it has grown.
        wither if wither.starts_with("WITHER+") || wither == "WITHER" => "WITHER".to_owned(),
        _ => id,
    }
}

pub fn cards(names: &[String]) -> Vec<String> {
    names.iter().map(|name| card(name)).collect()
}

/// `None` for a power that is not compared.
pub fn power(name: &str) -> Option<String> {
    match id(name).trim_end_matches("_POWER") {
        "TIME_LIMIT" => Some("BATTLEWORN_DUMMY_TIME_LIMIT".to_owned()),
        id => (!IGNORED_POWERS.contains(&id)).then(|| id.to_owned()),
    }
}

/// For a list that keeps its dead, where a segment's place says which it is.
pub fn monster_at(name: &str, place: usize) -> String {
    let id = monster(name);
    SEGMENTS.get(place).filter(|_| id == SEGMENTS[0]).map_or(id, |&segment| segment.to_owned())
}

/// Without its upgrade and marks.
pub fn base(card: &str) -> &str {
    MarkedId::read(card).id
}

/// The card that plays this one's part in the simulator's hand.
pub fn stand_in(card: &str) -> &str {
    match card {
        UNSEEN => "INJURY",
        _ if look_up(card).is_none() => INERT,
        _ => card,
    }
}

pub fn is_unseen(card: &Card) -> bool {
    base(&card.id) == UNSEEN
}

/// The name that the forcing calls take.
pub fn of(card: &Card) -> String {
    format!("{}{}", card.id, if card.upgraded { "+" } else { "" })
}

pub fn knows_monster(id: &str) -> bool {
    PROBE.clone().force_line_up(&[id]).is_ok()
}

pub fn knows_relic(id: &str) -> bool {
    let relics = vec![id.to_owned().into()];
    Combat::new(&Setup { relics, ..bare_setup("NIBBITS_WEAK", 0) }).is_ok()
}

pub fn bare_setup(encounter: &'static str, seed: u64) -> Setup {
    Setup {
        seed,
        stage: 0,
        encounter: encounter.into(),
        ascension: 0,
        hp: 1,
        max_hp: 1,
        deck: vec![UNSEEN.into()],
        relics: Vec::new(),
    }
}
