//! Enchantments that card names do not show: where they come from, and how they wear.

use super::names::{self, base};
use super::record::{Action, Fight, Hidden, Step};

/// Goopy grows for the whole run. This is as far as it is followed.
const MAX_GOOPY: usize = 30;
const NO_LIMIT: usize = usize::MAX;

/// Relics that enchant cards in ways that change numbers, and how many cards at most.
const FROM_RELICS: &[(&str, &str, usize)] = &[
    ("BEAUTIFUL_BRACELET", "SWIFT", 4),
    ("FRESNEL_LENS", "NIMBLE", NO_LIMIT),
    ("GLITTER", "GLAM", NO_LIMIT),
    ("GNARLED_HAMMER", "SHARP:3", 3),
    ("KIFUDA", "ADROIT", 3),
    ("NUTRITIOUS_SOUP", "TEZCATARAS_EMBER", 1),
    ("PAELS_CLAW", "GOOPY", 2),
    ("PUNCH_DAGGER", "MOMENTUM:5", 1),
    ("SILKEN_TRESS", "GLAM", 1),
    ("TRI_BOOMERANG", "INSTINCT", 3),
    ("WING_CHARM", "SWIFT:1", NO_LIMIT),
    // It rewards any enchantment, and this one does nothing else to a play.
    ("MYSTIC_LIGHTER", "STEADY", NO_LIMIT),
];
/// These leave no trace in a recording.
const FROM_EVENTS: &[&str] =
    &["SPIRAL", "GLAM", "SHARP:2", "NIMBLE", "SWIFT:2", "VIGOROUS", "CORRUPTED"];

/// What a card of this fight's deck may have, those from relics first.
pub fn possible(fight: &Fight, card: &str) -> Vec<Hidden> {
    let relics = FROM_RELICS.iter().filter(|(relic, ..)| fight.has_relic(relic));
    let relics = relics.map(|&(relic, mark, most)| {
        let is_stronger = relic == "BEAUTIFUL_BRACELET" && fight.version.is_before(110);
        (if is_stronger { "SWIFT:3" } else { mark }, Some((relic, most)))
    });
    let marks = relics.chain(FROM_EVENTS.iter().map(|&mark| (mark, None)));
    let is_of_deck = fight.deck.iter().any(|other| base(other) == card);
    let marks = marks.filter(|(mark, _)| is_of_deck && goes_on(mark, card));
    marks.map(|(mark, source)| Hidden { card: card.into(), mark: mark.into(), source }).collect()
}

fn goes_on(mark: &str, id: &str) -> bool {
    let Some(card) = names::look_up(id) else { return false };
    match mark.split(':').next().unwrap_or(mark) {
        "CORRUPTED" | "INSTINCT" | "MOMENTUM" | "SHARP" | "STEADY" | "VIGOROUS" => card.is_attack,
        "GOOPY" => id.contains("DEFEND"),
        "SPIRAL" => matches!(id, "STRIKE_SILENT" | "DEFEND_SILENT"),
        "TEZCATARAS_EMBER" => id == "STRIKE_SILENT",
        _ => true,
    }
}

impl Hidden {
    /// The names that the enchanted copy may have at this step, given the plays before it.
    pub fn names_at(&self, fight: &Fight, step: &Step) -> Vec<String> {
        if self.source.is_some_and(|(relic, _)| !fight.has_relic(relic)) {
            return Vec::new();
        }
        let serial = match &step.action {
            Action::Play(play) => play.serial.as_ref(),
            _ => None,
        };
        let is_it = |other: &&Step| match &other.action {
            Action::Play(play) => base(&play.card) == self.card && play.serial.as_ref() == serial,
            _ => false,
        };
        let steps = fight.rounds.iter().flat_map(|round| &round.steps);
        let plays = steps.take_while(|other| !std::ptr::eq(*other, step)).filter(is_it).count();
        let copies = fight.deck.iter().filter(|card| base(card) == self.card).count();
        let is_worn = plays > 0 && (serial.is_some() || copies == 1);
        let (kind, level) = self.mark.split_once(':').unwrap_or((&self.mark, ""));
        let name = |mark: &str| format!("{}@{mark}", self.card);
        match kind {
            "GLAM" | "SOWN" | "SWIFT" | "VIGOROUS" if is_worn => vec![name(&format!("{kind}:0"))],
            "GOOPY" => (1..=MAX_GOOPY).map(|level| name(&format!("GOOPY:{level}"))).collect(),
            // What it has built up acts as Sharp does.
            "MOMENTUM" => {
                let each = level.parse::<u8>().unwrap_or(0);
                let built = (0..=plays + 1).map_while(|n| u8::try_from(n).ok()?.checked_mul(each));
                built.map(|bonus| name(&format!("SHARP:{bonus}"))).collect()
            }
            _ => vec![name(&self.mark)],
        }
    }
}
