//! Deals the fights of each training stage. `curriculum.toml` documents the file format.

mod promotion;

use std::borrow::Cow::{Borrowed, Owned};
use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde::Deserialize;

pub use self::promotion::Promotion;
use super::combat::{Card, MAX_DECK, SetupError, check_loadout};
use super::protocol::Setup;
use super::rules::card::Kind;
use super::rules::encounter::Suite;
use super::state::Id;
use super::tables::{CardId, EncounterId};
use crate::Rng;

/// Keeps the deal unrelated to the rolls that the fight takes from the same seed.
const DEAL_SALT: u64 = 0x6375_7272_6963_756c;
const BANE_ASCENSION: u8 = 5;

/// A checked curriculum: every fight that it deals can be played.
#[derive(Clone, Debug)]
pub struct Curriculum {
    hp: i32,
    deck: Vec<Card>,
    relics: Vec<Id>,
    promotion: Promotion,
    stages: Vec<Stage>,
}

/// A stage, with the pools of the earlier ones merged in.
#[derive(Clone, Debug, Default)]
struct Stage {
    deck_size: (usize, usize),
    upgrade_chance: f64,
    ascension: (u8, u8),
    encounters: Vec<EncounterId>,
    /// No weight is 0.
    cards: Vec<(CardId, u32)>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum CurriculumError {
    #[error("malformed curriculum: {0}")]
    Malformed(String),
    #[error("curriculum, [player]: {0}")]
    Player(SetupError),
    #[error("curriculum, [promotion]: {0}")]
    Promotion(String),
    #[error("the curriculum has no stages: add a [[stage]] table")]
    NoStages,
    #[error("curriculum, stage {stage}: {problem}")]
    Stage { stage: usize, problem: String },
    #[error("there is no stage {stage}: the curriculum has stages 0 to {last}")]
    NoSuchStage { stage: u32, last: u32 },
    #[error("the simulator has no {0} encounters: choose another suite")]
    EmptySuite(Suite),
}

impl Curriculum {
    pub const BUILT_IN: &str = include_str!("curriculum.toml");

    pub fn parse(text: &str) -> Result<Self, CurriculumError> {
        let File { player, promotion, stage: entries } =
            toml::from_str(text).map_err(|error| CurriculumError::Malformed(error.to_string()))?;
        check_loadout(player.hp, 0, &player.deck, &player.relics)
            .map_err(CurriculumError::Player)?;
        promotion.check().map_err(CurriculumError::Promotion)?;
        let mut stages: Vec<Stage> = Vec::new();
        for (stage, entry) in entries.iter().enumerate() {
            let next = entry.extend(stages.last().cloned().unwrap_or_default(), &player);
            stages.push(next.map_err(|problem| CurriculumError::Stage { stage, problem })?);
        }
        if stages.is_empty() {
            return Err(CurriculumError::NoStages);
        }
        let deck = player.deck.iter().filter_map(|name| Card::parse(name)).collect();
        Ok(Self { hp: player.hp, deck, relics: player.relics, promotion, stages })
    }

    pub fn promotion(&self) -> Promotion {
        self.promotion
    }

    /// The number of stages, at least 1.
    pub fn stages(&self) -> u32 {
        self.stages.len() as u32
    }

    /// The fight that a seed deals. A suite replaces the stage's encounters and keeps the deck.
    pub fn setup(
        &self,
        stage: u32,
        seed: u64,
        suite: Option<Suite>,
    ) -> Result<Setup, CurriculumError> {
        let missing = CurriculumError::NoSuchStage { stage, last: self.stages() - 1 };
        let rules = self.stages.get(stage as usize).ok_or(missing)?;
        let encounters = match suite {
            Some(suite) => &encounters_of(suite)?,
            None => &rules.encounters,
        };
        let mut rng = Rng::seed_from_u64(seed ^ DEAL_SALT);
        let mut deck = self.deal_deck(rules, &mut rng);
        let ascension = rng.random_range(rules.ascension.0..=rules.ascension.1);
        if ascension >= BANE_ASCENSION {
            deck.push(Borrowed(CardId::ASCENDERS_BANE.name()));
        }
        Ok(Setup {
            seed,
            stage,
            encounter: Borrowed(encounters[rng.random_range(0..encounters.len())].name()),
            ascension,
            hp: self.hp,
            max_hp: self.hp,
            deck,
            relics: self.relics.clone(),
        })
    }

    fn deal_deck(&self, stage: &Stage, rng: &mut Rng) -> Vec<Id> {
        let size = rng.random_range(stage.deck_size.0..=stage.deck_size.1);
        let mut cards = self.deck.clone();
        while cards.len() < size
            && let Ok(&(id, _)) = stage.cards.choose_weighted(rng, |&(_, weight)| weight)
        {
            cards.push(Card::new(id, false));
        }
        let name = |card: &Card| {
            let lucky = rng.random_bool(stage.upgrade_chance) && card.def().kind != Kind::Junk;
            let name = card.id.name();
            if card.upgraded || lucky { Owned(format!("{name}+")) } else { Borrowed(name) }
        };
        cards.iter().map(name).collect()
    }
}

fn encounters_of(suite: Suite) -> Result<Vec<EncounterId>, CurriculumError> {
    let all = EncounterId::ALL.iter().copied();
    let encounters: Vec<_> = all.filter(|id| id.def().tier == suite).collect();
    if encounters.is_empty() { Err(CurriculumError::EmptySuite(suite)) } else { Ok(encounters) }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    player: PlayerEntry,
    #[serde(default)]
    promotion: Promotion,
    #[serde(default)]
    stage: Vec<StageEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlayerEntry {
    hp: i32,
    deck: Vec<Id>,
    relics: Vec<Id>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StageEntry {
    deck_size: (usize, usize),
    #[serde(default)]
    upgrade_chance: f64,
    #[serde(default)]
    ascension: (u8, u8),
    #[serde(default)]
    encounters: Vec<String>,
    #[serde(default)]
    cards: BTreeMap<String, u16>,
}

impl StageEntry {
    /// The stage that this entry makes of the one before it.
    fn extend(&self, earlier: Stage, player: &PlayerEntry) -> Result<Stage, String> {
        self.check_ranges(player)?;
        let Stage { mut encounters, mut cards, .. } = earlier;
        for name in &self.encounters {
            let id = EncounterId::parse(name).ok_or(format!("unknown encounter `{name}`"))?;
            if !encounters.contains(&id) {
                encounters.push(id);
            }
        }
        for (name, &weight) in &self.cards {
            let id = CardId::parse(name).ok_or(format!("unknown card `{name}`"))?;
            cards.retain(|&(other, _)| other != id);
            cards.extend((weight > 0).then_some((id, weight.into())));
        }
        if encounters.is_empty() {
            return Err("there are no encounters: list some under `encounters`".into());
        }
        if cards.is_empty() && self.deck_size.1 > player.deck.len() {
            return Err("there are no cards to fill the deck with: list some under `cards`".into());
        }
        let Self { deck_size, upgrade_chance, ascension, .. } = *self;
        Ok(Stage { deck_size, upgrade_chance, ascension, encounters, cards })
    }

    fn check_ranges(&self, player: &PlayerEntry) -> Result<(), String> {
        // One place is kept for Ascender's Bane.
        let (least, most) = (player.deck.len(), MAX_DECK - 1);
        let (low, high) = self.deck_size;
        if ![least, low, high, most].is_sorted() {
            return Err(format!(
                "deck_size is [{low}, {high}]; use a range within {least} to {most}"
            ));
        }
        if !(0.0..=1.0).contains(&self.upgrade_chance) {
            return Err(format!("upgrade_chance is {}; use 0 to 1", self.upgrade_chance));
        }
        let (low, high) = self.ascension;
        if low > high {
            return Err(format!("ascension is [{low}, {high}]; put the lower level first"));
        }
        check_loadout(player.hp, high, &player.deck, &player.relics).map_err(|e| e.to_string())
    }
}

#[cfg(test)]
mod tests;
