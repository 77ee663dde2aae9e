//! The potions of a question, and which models are offered them.

use deckhand_core::query::MAX_OPTIONS;
use deckhand_core::vocabulary::Vocabulary;
use deckhand_games::sts2::potion::{Belt, MAX_POTIONS, POTION_WORTH, PotionUse};
use deckhand_games::sts2::{Suite, lookup};

use super::Question;
use crate::sts2::{ACTIONS, MAX_ENEMIES, spire, spire_run};

/// A fight does not show how many slots there are.
const FULL_BELT: usize = 3;

impl Question {
    /// The same question to a player who holds these potions. Uses that cannot be made here are
    /// dropped.
    pub fn with_belt(mut self, mut belt: Belt) -> Self {
        let (enemies, held) = (
            self.state.enemies.len().clamp(1, MAX_ENEMIES) as i32,
            belt.potions.len().min(MAX_POTIONS),
        );
        let is_decision = self.purpose().is_none();
        belt.uses.retain(|each| is_decision && each.potion_idx < held && each.target_idx < enemies);
        belt.uses.truncate(MAX_OPTIONS - ACTIONS);
        self.belt = belt;
        self
    }

    /// Takes the potions away, unless the model with this vocabulary has moves for them.
    pub fn fit_to(&mut self, vocabulary: &Vocabulary) {
        if !spire::has_potion_moves(vocabulary) {
            self.belt = Belt::default();
        }
        self.is_in_run = spire_run::plays_runs(vocabulary);
    }

    /// What using a potion is charged, in HP. A model of whole runs saves them for harder fights,
    /// unless its belt is about to overflow.
    pub(in crate::sts2) fn potion_worth(&self) -> u32 {
        if !self.is_in_run {
            return POTION_WORTH as u32;
        }
        let encounters = self.state.enemies.iter().filter_map(|it| lookup::encounter_of(&it.id));
        let worth = match encounters.max_by_key(|&(tier, _)| tier as u8) {
            Some((Suite::Boss, 3)) => 0,
            Some((Suite::Boss, _)) => 4,
            Some((Suite::Elite, _)) => 7,
            _ => 10,
        };
        if self.belt.potions.len() >= FULL_BELT { worth / 2 } else { worth }
    }
}

/// The uses of potions are numbered on from the actions, in the same way as plays.
pub(in crate::sts2) fn potion_index(potion: PotionUse) -> u32 {
    (ACTIONS + MAX_ENEMIES * potion.potion_idx + potion.target_idx.max(0) as usize) as u32
}
