//! From the names that the game displays to its ids, and which of those the simulator knows.

use std::sync::LazyLock;

use deckhand_games::sts2::Combat;
pub use deckhand_games::sts2::lookup::{
    card as look_up, id_of_name as id, monster_of_name as monster,
};
use deckhand_games::sts2::protocol::Setup;
use deckhand_games::sts2::state::Card;

/// Stands in the hand for a card that was drawn and that the recording has not named yet.
pub const UNSEEN: &str = "WOUND";
/// Stands in the hand for a card that does nothing there.
const INERT: &str = "CLUMSY";

static PROBE: LazyLock<Combat> =
    LazyLock::new(|| Combat::new(&bare_setup("NIBBITS_WEAK", 0)).expect("the setup is valid"));

/// The Ironclad's Strike and Defend are the Silent's in all but name.
pub fn card(name: &str) -> String {
    let id = id(name).replace("_IRONCLAD", "");
    match id.trim_end_matches('+') {
        basic @ ("STRIKE" | "DEFEND") => id.replace(basic, &format!("{basic}_SILENT")),
        _ => id,
    }
}

pub fn cards(names: &[String]) -> Vec<String> {
    names.iter().map(|name| card(name)).collect()
}

/// `None` for the powers that only keep count of gold and rewards.
pub fn power(name: &str) -> Option<String> {
    let id = id(name).trim_end_matches("_POWER").to_owned();
    (!["HEIST", "THIEVERY", "THE_HUNT"].contains(&id.as_str())).then_some(id)
}

/// The card that plays this one's part in the simulator's hand.
pub fn stand_in(card: &str) -> &str {
    if card == UNSEEN || look_up(card).is_none() { INERT } else { card }
}

/// The name that the forcing calls take.
pub fn of(card: &Card) -> String {
    format!("{}{}", card.id, if card.upgraded { "+" } else { "" })
}

pub fn knows_monster(id: &str) -> bool {
    PROBE.clone().force_line_up(&[id]).is_ok()
}

pub fn knows_power(id: &str) -> bool {
    PROBE.clone().force_power(None, id, 1).is_ok()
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
