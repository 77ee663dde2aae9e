//! The tables of a curriculum file, and the checks on a stage.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::extras::Extras;
use super::{Promotion, Stage, encounters_in};
use crate::sts2::combat::{MAX_ASCENSION, MAX_DECK, MAX_HP, MAX_RELICS, relic_id};
use crate::sts2::potion::MAX_POTIONS;
use crate::sts2::rules::encounter::Suite;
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

#[derive(Default, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub(super) struct StageEntry {
    deck_size: Option<(usize, usize)>,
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
    act: Option<u8>,
    #[serde(default)]
    mixes: Vec<u32>,
    tier_weights: Option<TierWeights>,
    hp_range: Option<(i32, i32)>,
    #[serde(default)]
    removal_count: (usize, usize),
    #[serde(default)]
    extra_card_count: (usize, usize),
    #[serde(default)]
    extra_cards: Vec<String>,
    #[serde(default)]
    enchant_chance: f64,
    #[serde(default)]
    extra_relic_count: (usize, usize),
    #[serde(default)]
    extra_relics: Vec<Id>,
    #[serde(default)]
    potion_count: (usize, usize),
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(default, deny_unknown_fields)]
pub(super) struct TierWeights {
    weak: u8,
    normal: u8,
    elite: u8,
    boss: u8,
}

impl Default for TierWeights {
    fn default() -> Self {
        Self { weak: 1, normal: 1, elite: 1, boss: 1 }
    }
}

impl TierWeights {
    /// Each encounter as many times as its tier weighs.
    fn repeat(self, encounters: &[EncounterId]) -> Vec<EncounterId> {
        let weight = |id: &EncounterId| match id.def().tier {
            Suite::Weak => self.weak,
            Suite::Normal => self.normal,
            Suite::Elite => self.elite,
            Suite::Boss => self.boss,
        };
        encounters.iter().flat_map(|id| std::iter::repeat_n(*id, weight(id).into())).collect()
    }
}

impl StageEntry {
    /// The stage that this entry makes of those before it.
    pub fn extend(&self, stages: &[Stage], player: &PlayerEntry) -> Result<Stage, String> {
        let earlier = stages.last().cloned().unwrap_or_default();
        if !self.mixes.is_empty() {
            return self
                .check_mix(stages.len())
                .map(|()| Stage { mixes: self.mixes.clone(), ..earlier });
        }
        let Self { upgrade_chance, ascension, .. } = *self;
        let deck_size = self.deck_size.ok_or("missing field `deck_size`")?;
        let relic_count = self.relic_count.unwrap_or((player.relics.len(), player.relics.len()));
        let mut stage = Stage {
            deck_size,
            upgrade_chance,
            ascension,
            relic_count,
            mixes: Vec::new(),
            extras: self.extras(&earlier.extras)?,
            ..earlier
        };
        self.enter_act(&mut stage)?;
        self.add_encounters(&mut stage)?;
        stage.weighted_encounters = self.tier_weights.unwrap_or_default().repeat(&stage.encounters);
        self.add_cards(&mut stage)?;
        self.add_relics(&mut stage, player)?;
        check_ranges(&stage, player)?;
        check_pools(&stage, player)?;
        Ok(stage)
    }

    fn check_mix(&self, earlier_stages: usize) -> Result<(), String> {
        if *self != (Self { mixes: self.mixes.clone(), ..Self::default() }) {
            return Err("a stage that `mixes` others takes no other key".into());
        }
        match self.mixes.iter().find(|&&stage| stage as usize >= earlier_stages) {
            Some(stage) => Err(format!("mixes: {stage} is not an earlier stage")),
            None => Ok(()),
        }
    }

    fn enter_act(&self, stage: &mut Stage) -> Result<(), String> {
        let Some(act) = self.act else { return Ok(()) };
        (stage.act, stage.encounters) = (Some(act), encounters_in(act).collect());
        if stage.encounters.is_empty() {
            Err(format!("act is {act}; use 1, 2 or 3"))
        } else {
            Ok(())
        }
    }

    fn extras(&self, earlier: &Extras) -> Result<Extras, String> {
        let (mut cards, mut relics) = (earlier.cards.clone(), earlier.relics.clone());
        for name in &self.extra_cards {
            let id = CardId::parse(name).ok_or_else(|| unknown_card("extra_cards", name))?;
            cards.extend((!cards.contains(&id)).then_some(id));
        }
        for name in &self.extra_relics {
            let id = relic_id(name).map_err(|error| format!("extra_relics: {error}"))?;
            relics.retain(|other| relic_id(other) != Ok(id));
            relics.push(name.clone());
        }
        Ok(Extras {
            hp: self.hp_range,
            removal_count: self.removal_count,
            card_count: self.extra_card_count,
            cards,
            enchant_chance: self.enchant_chance,
            relic_count: self.extra_relic_count,
            relics,
            potion_count: self.potion_count,
        })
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
            let id = CardId::parse(name).ok_or_else(|| unknown_card("cards", name))?;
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

fn unknown_card(key: &str, name: &str) -> String {
    format!("{key}: unknown card `{name}`: use an id such as SLICE, without a `+`")
}

fn check_ranges(stage: &Stage, player: &PlayerEntry) -> Result<(), String> {
    let ascension = (stage.ascension.0.into(), stage.ascension.1.into());
    let (extras, deck) = (&stage.extras, player.deck.len());
    let hp = extras.hp.map_or((1, 1), |(low, high)| (low.max(0) as usize, high.max(0) as usize));
    let relic_room = MAX_RELICS.saturating_sub(stage.relic_count.1).min(extras.relics.len());
    let card_room =
        if extras.cards.is_empty() { 0 } else { stage.deck_size.0.saturating_sub(deck) };
    for (key, (low, high), least, most) in [
        // One place is kept for Ascender's Bane.
        ("deck_size", stage.deck_size, player.deck.len(), MAX_DECK - 1),
        ("relic_count", stage.relic_count, player.relics.len(), MAX_RELICS),
        ("ascension", ascension, 0, MAX_ASCENSION.into()),
        ("hp_range", hp, 1, MAX_HP as usize),
        ("removal_count", extras.removal_count, 0, deck - 1),
        ("extra_card_count", extras.card_count, 0, card_room),
        ("extra_relic_count", extras.relic_count, 0, relic_room),
        ("potion_count", extras.potion_count, 0, MAX_POTIONS),
    ] {
        if ![least, low, high, most].is_sorted() {
            return Err(format!(
                "{key} is [{low}, {high}]; use a range within {least} to {most}, \
                 the lower end first"
            ));
        }
    }
    let chances =
        [("upgrade_chance", stage.upgrade_chance), ("enchant_chance", extras.enchant_chance)];
    if let Some((key, chance)) = chances.iter().find(|(_, chance)| !(0.0..=1.0).contains(chance)) {
        return Err(format!("{key} is {chance}; use 0 to 1"));
    }
    Ok(())
}

fn check_pools(stage: &Stage, player: &PlayerEntry) -> Result<(), String> {
    let (wanted, available) = (stage.relic_count.1, player.relics.len() + stage.relics.len());
    if stage.encounters.is_empty() {
        Err("there are no encounters: list some under `encounters`".into())
    } else if stage.weighted_encounters.is_empty() {
        Err("tier_weights gives every encounter a weight of 0".into())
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
