//! The potions of a question, and which models are offered them.

use deckhand_core::query::MAX_OPTIONS;
use deckhand_core::vocabulary::Vocabulary;
use deckhand_games::sts2::potion::{Belt, MAX_POTIONS, PotionUse};

use super::Question;
use crate::sts2::{ACTIONS, MAX_ENEMIES, spire};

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
    }
}

/// The uses of potions are numbered on from the actions, in the same way as plays.
pub(in crate::sts2) fn potion_index(potion: PotionUse) -> u32 {
    (ACTIONS + MAX_ENEMIES * potion.potion_idx + potion.target_idx.max(0) as usize) as u32
}
