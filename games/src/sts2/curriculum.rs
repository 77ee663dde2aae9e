//! Deals the fights of each training stage. `curriculum.toml` documents the file format.

mod act;
mod extras;
mod file;
mod promotion;

use std::borrow::Cow::Borrowed;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

pub use self::act::Act;
use self::extras::Extras;
use self::file::File;
pub use self::promotion::Promotion;
use super::combat::{Card, SetupError, check_loadout};
use super::protocol::Setup;
use super::rules::card::Kind;
use super::rules::encounter::Suite;
use super::state::Id;
use super::tables::{CardId, EncounterId};
use crate::Rng;

/// Keeps the deal unrelated to the rolls that the fight takes from the same seed.
const DEAL_SALT: u64 = 0x6375_7272_6963_756c;
const BANE_ASCENSION: u8 = 5;
/// Characters of a faulty line that an error shows.
const MAX_EXCERPT: usize = 120;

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
    /// The same, with repeats for the weights of their tiers.
    weighted_encounters: Vec<EncounterId>,
    /// No weight is 0.
    cards: Vec<(CardId, u32)>,
    /// The running total of the weights.
    cumulative: Vec<u32>,
    relic_count: (usize, usize),
    /// None twice, and none that the player starts with.
    relics: Vec<Id>,
    /// `None` for a stage that names no act, which is in the first.
    act: Option<u8>,
    /// If there are any, it deals the fights of these earlier stages and none of its own.
    mixes: Vec<u32>,
    extras: Extras,
}

/// Why a curriculum cannot be read, or cannot deal a fight.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[expect(missing_docs, reason = "the message of each says what it is")]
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
}

impl Curriculum {
    /// The text of the curriculum that runs use by default.
    pub const BUILT_IN: &str = include_str!("curriculum.toml");

    /// Reads and checks a curriculum's TOML.
    pub fn parse(text: &str) -> Result<Self, CurriculumError> {
        let File { player, promotion, stage: entries } =
            toml::from_str(text).map_err(|error| malformed(text, &error))?;
        check_loadout(player.hp, &player.deck, &player.relics).map_err(CurriculumError::Player)?;
        promotion.check().map_err(CurriculumError::Promotion)?;
        let mut stages: Vec<Stage> = Vec::new();
        for (stage, entry) in entries.iter().enumerate() {
            let next = entry.extend(&stages, &player);
            stages.push(next.map_err(|problem| CurriculumError::Stage { stage, problem })?);
        }
        if stages.is_empty() {
            return Err(CurriculumError::NoStages);
        }
        let deck = player.deck.iter().filter_map(|name| Card::parse(name)).collect();
        Ok(Self { hp: player.hp, deck, relics: player.relics, promotion, stages })
    }

    /// When a run moves on to the next stage.
    pub fn promotion(&self) -> Promotion {
        self.promotion
    }

    /// The number of stages, at least 1.
    pub fn stages(&self) -> u32 {
        self.stages.len() as u32
    }

    /// The stage that is played unless another is asked for: the last before any that names an act.
    pub fn usual_stage(&self) -> u32 {
        let plain = self.stages.iter().take_while(|it| it.act.is_none() && it.mixes.is_empty());
        plain.count().saturating_sub(1) as u32
    }

    /// The stage that has this act's decks: for Act 1 the usual one, else the last that names it.
    pub fn stage_of_act(&self, act: u8) -> Option<u32> {
        let usual = Some(self.usual_stage()).filter(|&at| self.act_of(at) == Some(act));
        usual.or_else(|| (0..self.stages()).rfind(|&stage| self.act_of(stage) == Some(act)))
    }

    /// `None` for a stage that mixes others, or that is not there.
    pub fn act_of(&self, stage: u32) -> Option<u8> {
        let stage = self.stages.get(stage as usize).filter(|stage| stage.mixes.is_empty())?;
        Some(stage.act.unwrap_or(1))
    }

    /// The fight that a seed deals. A suite replaces the stage's encounters with that tier of its
    /// act, and keeps the deck.
    pub fn setup(
        &self,
        stage: u32,
        seed: u64,
        suite: Option<Suite>,
    ) -> Result<Setup, CurriculumError> {
        let missing = CurriculumError::NoSuchStage { stage, last: self.stages() - 1 };
        let mut rules = self.stages.get(stage as usize).ok_or(missing)?;
        let rng = &mut Rng::seed_from_u64(seed ^ DEAL_SALT);
        while let Some(&earlier) = rules.mixes.choose(rng) {
            rules = &self.stages[earlier as usize];
        }
        let encounters = match suite {
            Some(suite) => &encounters_of(suite, rules.act.unwrap_or(1)),
            None => &rules.weighted_encounters,
        };
        let mut deck = self.deal_deck(rules, rng);
        let ascension = rng.random_range(rules.ascension.0..=rules.ascension.1);
        if ascension >= BANE_ASCENSION {
            deck.push(Borrowed(CardId::ASCENDERS_BANE.name()));
        }
        let setup = Setup {
            seed,
            stage,
            encounter: Borrowed(encounters[rng.random_range(0..encounters.len())].name()),
            ascension,
            hp: self.hp,
            max_hp: self.hp,
            deck,
            relics: self.deal_relics(rules, rng),
        };
        Ok(rules.extras.add_to(setup, rng))
    }

    fn deal_deck(&self, stage: &Stage, rng: &mut Rng) -> Vec<Id> {
        let size = rng.random_range(stage.deck_size.0..=stage.deck_size.1);
        let mut cards = self.deck.clone();
        stage.extras.alter_starting_deck(&mut cards, rng);
        while cards.len() < size
            && let Some(&total) = stage.cumulative.last()
        {
            let roll = rng.random_range(0..total);
            let (id, _) = stage.cards[stage.cumulative.partition_point(|&sum| sum <= roll)];
            cards.push(Card::plain(id));
        }
        let name = |&card: &Card| {
            let lucky = rng.random_bool(stage.upgrade_chance) && card.def().kind != Kind::Junk;
            stage.extras.enchant(Card { upgraded: card.upgraded || lucky, ..card }, rng).name()
        };
        cards.iter().map(name).collect()
    }

    fn deal_relics(&self, stage: &Stage, rng: &mut Rng) -> Vec<Id> {
        let count = rng.random_range(stage.relic_count.0..=stage.relic_count.1);
        let found = stage.relics.sample(rng, count - self.relics.len());
        self.relics.iter().chain(found).cloned().collect()
    }
}

/// On one line: the stage, the line of the file, and TOML's own message.
fn malformed(text: &str, error: &toml::de::Error) -> CurriculumError {
    let start = error.span().map_or(0, |span| span.start);
    let line_end = text.get(start..).and_then(|rest| rest.find('\n')).map(|end| start + end);
    let lines = text[..line_end.unwrap_or(text.len())].lines().map(str::trim_start);
    let in_stage = lines
        .clone()
        .rfind(|line| line.starts_with('['))
        .is_some_and(|header| header.trim_start_matches('[').starts_with("stage"));
    let (number, line) =
        (lines.clone().count().max(1), lines.clone().next_back().unwrap_or_default());
    let excerpt: String = line.chars().take(MAX_EXCERPT).collect();
    let problem = format!("TOML parse error at line {number}, `{excerpt}`: {}", error.message());
    match lines.filter(|line| line.starts_with("[[stage]]")).count().checked_sub(1) {
        Some(stage) if in_stage => CurriculumError::Stage { stage, problem },
        _ => CurriculumError::Malformed(problem),
    }
}

fn encounters_of(suite: Suite, act: u8) -> Vec<EncounterId> {
    encounters_in(act).filter(|id| id.def().tier == suite).collect()
}

fn encounters_in(act: u8) -> impl Iterator<Item = EncounterId> {
    EncounterId::ALL.iter().copied().filter(move |id| id.def().act == Some(act))
}

#[cfg(test)]
mod tests;
