//! The table of floors beside a run log, which has the relics, the enchantments and the HP.

use anyhow::{Result, ensure};
use serde::Deserialize;

use crate::sts2::names;
use crate::sts2::record::{Fight, Hidden};
use crate::text;

/// Potions and relics that heal after a fight's first decision.
const HEALERS: &[&str] = &[
    "AMBERGRIS",
    "CHOSEN_CHEESE",
    "DRAGON_FRUIT",
    "FAIRY_IN_A_BOTTLE",
    "FRUIT_JUICE",
    "LIZARD_TAIL",
    "MEAT_ON_THE_BONE",
    "REGEN_POTION",
];
/// Relics that enchant the cards of rewards, which the table does not show.
const ENCHANT_REWARDS: &[&str] = &["FRESNEL_LENS", "GLITTER", "SILKEN_TRESS", "WING_CHARM"];

#[derive(Deserialize)]
struct Floor {
    rooms: Vec<Room>,
    current_hp: i32,
    damage_taken: i32,
    #[serde(default)]
    max_hp: i32,
    #[serde(default)]
    potion_used: Vec<String>,
    #[serde(default)]
    relics_gained: Vec<String>,
    #[serde(default)]
    relics_removed: Vec<String>,
    /// The card, the enchantment and its level.
    #[serde(default)]
    cards_enchanted: Vec<(String, String, u8)>,
}

#[derive(Deserialize)]
struct Room {
    turns_taken: usize,
}

pub fn add(fights: &mut [Fight], content: &str) -> Result<()> {
    let floors: Vec<(usize, Floor)> = text::json_lines(content)?;
    let (listed, logged) = (floors.iter().filter(|(_, it)| it.has_fight()).count(), fights.len());
    ensure!(listed == logged, "it lists {listed} fights, and the run log has {logged}");
    let (mut relics, mut hidden) = (vec!["RING_OF_THE_SNAKE".to_owned()], Vec::new());
    let (mut fights, mut previous) = (fights.iter_mut(), None);
    for (_, floor) in &floors {
        if let Some(fight) = floor.has_fight().then(|| fights.next()).flatten() {
            (fight.relics, fight.hidden) = (relics.clone(), hidden.clone());
            fight.run = ENCHANT_REWARDS.iter().any(|relic| fight.has_relic(relic)).then_some(0);
            add_hp(fight, floor, previous);
        }
        relics.extend(floor.relics_gained.iter().map(|relic| names::relic(relic)));
        relics.retain(|held| floor.relics_removed.iter().all(|it| names::relic(it) != *held));
        for (card, enchantment, level) in &floor.cards_enchanted {
            let card = card.trim_start_matches("CARD.").to_owned();
            let mark = format!("{}:{level}", enchantment.trim_start_matches("ENCHANTMENT."));
            let new = Hidden { card, mark, source: None };
            if !hidden.contains(&new) {
                hidden.push(new);
            }
        }
        previous = Some(floor);
    }
    Ok(())
}

impl Floor {
    fn has_fight(&self) -> bool {
        self.rooms.iter().any(|room| room.turns_taken > 0)
    }
}

/// A floor's figures also cover its event and its rewards. The last has none: its HP is 0.
fn add_hp(fight: &mut Fight, floor: &Floor, previous: Option<&Floor>) {
    if floor.current_hp <= 0 || floor.rooms.len() > 1 {
        return;
    }
    let used = floor.potion_used.iter().map(|potion| names::potion(potion));
    if !used.chain(fight.relics.iter().cloned()).any(|id| HEALERS.contains(&id.as_str())) {
        let Some(first) = fight.rounds.first_mut() else { return };
        first.start.player.hp = Some(floor.current_hp.saturating_add(floor.damage_taken));
    } else if let Some(previous) = previous.filter(|_| floor.relics_gained.is_empty()) {
        (fight.hp, fight.max_hp) = (Some(previous.current_hp), previous.max_hp);
    } else {
        return;
    }
    if let Some(last) = fight.rounds.last_mut() {
        last.end.player.hp = Some(floor.current_hp);
    }
}
