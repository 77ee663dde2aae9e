//! The `spire` network, for every fight of the game. It has the layers of `pair`, but its
//! observation describes each legal option by its kind, its card or potion and its target, so a
//! new kind of choice needs no new output. No number of a state is cut to a cap.
//!
//! `encode` writes a question as `words`, and `rows` scales those into the network's inputs.

mod encode;
mod plans;
mod rows;
mod words;

use anyhow::Result;
use deckhand_core::nn::ops::Backend;
use deckhand_core::nn::{Batch, Network, Policy, TensorSpec, Weights};
use deckhand_core::query::Query;
use deckhand_core::rules::Rules;
use deckhand_core::vocabulary::Vocabulary;

pub(super) use self::encode::{Described, Item, encode};
pub(super) use self::words::{OptionKind, is_described};
use super::scorer::{self, ScorerBatch, ScorerPolicy};

/// What `--net` and model files call it.
pub const NAME: &str = "spire";

/// The vocabulary list of potions, which only this network has.
pub const POTIONS: usize = 4;
/// Its list of enchantments.
pub const ENCHANTMENTS: usize = 5;

/// Whether the model with this vocabulary reads described options, and so has potion moves.
pub fn has_potion_moves(vocabulary: &Vocabulary) -> bool {
    vocabulary.names().count() > POTIONS
}

/// The network.
pub struct Spire;

impl Network for Spire {
    fn name(&self) -> &'static str {
        NAME
    }

    fn extra_lists(&self) -> &'static [&'static str] {
        &["potions", "enchantments"]
    }

    fn climbs_later_stages(&self) -> bool {
        true
    }

    fn tensors(&self, vocabulary: &Vocabulary) -> Vec<TensorSpec> {
        scorer::tensors::<Self>(vocabulary)
    }

    fn adapt(&self, rules: &mut Rules) {
        rules.sts2.merge_copies = true;
    }

    fn wants_facts(&self) -> bool {
        true
    }

    fn picker(&self) -> Vec<TensorSpec> {
        scorer::picker_tensors()
    }

    fn check(&self, query: &Query, vocabulary: &Vocabulary) -> Result<()> {
        words::Position::read(&query.observation)?.check(query, vocabulary)
    }

    fn policy(&self, weights: &Weights) -> Result<Box<dyn Policy>> {
        Ok(Box::new(ScorerPolicy::<Self>::new(weights)?))
    }

    fn batch(&self, queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>> {
        Ok(Box::new(ScorerBatch::new::<Self>(queries, backend)?))
    }
}
