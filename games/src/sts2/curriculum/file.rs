//! The tables of a curriculum file, and the checks on a stage.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Promotion, Stage};
use crate::sts2::combat::{MAX_ASCENSION, MAX_DECK, MAX_RELICS, relic_id};
use crate::sts2::state::Id;
use crate::sts2::tables::{CardId, EncounterId};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    pub player: PlayerEntry,
    #[serde(default)]
    pub promotion: Promotion,
    #[serde(default)]
    pub stage: Vec<StageEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PlayerEntry {
    pub hp: i32,
    pub deck: Vec<Id>,
    pub relics: Vec<Id>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StageEntry {
    deck_size: (usize, usize),
    #[serde(default)]
    upgrade_chance: f64,
    #[serde(default)]
    ascension: (u8, u8),
    #[serde(default)]
    encounters: Vec<String>,
    #[serde(default)]
    cards: BTreeMap<String, u16>,
    relic_count: Option<(usize, usize)>,
    #[serde(default)]
    relics: Vec<Id>,
}

impl StageEntry {
    /// The stage that this entry makes of the one before it.
    pub fn extend(&self, earlier: Stage, player: &PlayerEntry) -> Result<Stage, String> {
        let Self { deck_size, upgrade_chance, ascension, .. } = *self;
        let relic_count = self.relic_count.unwrap_or((player.relics.len(), player.relics.len()));
        let mut stage = Stage { deck_size, upgrade_chance, ascension, relic_count, ..earlier };
        self.add_encounters(&mut stage)?;
        self.add_cards(&mut stage)?;
        self.add_relics(&mut stage, player)?;
        check_ranges(&stage, player)?;
        check_pools(&stage, player)?;
        Ok(stage)
    }

    fn add_encounters(&self, stage: &mut Stage) -> Result<(), String> {
        for name in &self.encounters {
            let id = EncounterId::parse(name).ok_or_else(|| {
                format!("encounters: unknown encounter `{name}`: use an id such as NIBBITS_WEAK")
            })?;
            if !stage.encounters.contains(&id) {
                stage.encounters.push(id);
            }
        }
        Ok(())
    }

    fn add_cards(&self, stage: &mut Stage) -> Result<(), String> {
        for (name, &weight) in &self.cards {
            let id = CardId::parse(name).ok_or_else(|| {
                format!("cards: unknown card `{name}`: use an id such as SLICE, without a `+`")
            })?;
            stage.cards.retain(|&(other, _)| other != id);
            stage.cards.extend((weight > 0).then_some((id, weight.into())));
        }
        let running_total = |total: &mut u32, &(_, weight): &(CardId, u32)| {
            *total += weight;
            Some(*total)
        };
        stage.cumulative = stage.cards.iter().scan(0, running_total).collect();
        Ok(())
    }

    fn add_relics(&self, stage: &mut Stage, player: &PlayerEntry) -> Result<(), String> {
        for name in &self.relics {
            let id = relic_id(name).map_err(|error| format!("relics: {error}"))?;
            let same = |other: &Id| relic_id(other) == Ok(id);
            stage.relics.retain(|other| !same(other));
            if !player.relics.iter().any(same) {
                stage.relics.push(name.clone());
            }
        }
        Ok(())
    }
}

fn check_ranges(stage: &Stage, player: &PlayerEntry) -> Result<(), String> {
    let ascension = (stage.ascension.0.into(), stage.ascension.1.into());
    for (key, (low, high), least, most) in [
        // One place is kept for Ascender's Bane.
        ("deck_size", stage.deck_size, player.deck.len(), MAX_DECK - 1),
        ("relic_count", stage.relic_count, player.relics.len(), MAX_RELICS),
        ("ascension", ascension, 0, MAX_ASCENSION.into()),
    ] {
        if ![least, low, high, most].is_sorted() {
            return Err(format!(
                "{key} is [{low}, {high}]; use a range within {least} to {most}, \
                 the lower end first"
            ));
        }
    }
    if !(0.0..=1.0).contains(&stage.upgrade_chance) {
        return Err(format!("upgrade_chance is {}; use 0 to 1", stage.upgrade_chance));
    }
    Ok(())
}

fn check_pools(stage: &Stage, player: &PlayerEntry) -> Result<(), String> {
    let (wanted, available) = (stage.relic_count.1, player.relics.len() + stage.relics.len());
    if stage.encounters.is_empty() {
        Err("there are no encounters: list some under `encounters`".into())
    } else if stage.cards.is_empty() && stage.deck_size.1 > player.deck.len() {
        Err("there are no cards to fill the deck with: list some under `cards`".into())
    } else if wanted > available {
        Err(format!(
            "relic_count goes up to {wanted}, and there are {available} relics: list more under \
             `relics`"
        ))
    } else {
        Ok(())
    }
}
