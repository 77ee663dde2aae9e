//! The `spire-run` network, for whole runs. It has two towers of the same shape: `spire` for fights,
//! and one for the choices between them. A question goes through one, so the second costs no time.
//!
//! `encode` writes a screen as `words`, and `rows` scales those into the run tower's inputs.

mod ahead;
mod encode;
mod rows;
mod towers;
mod words;

use anyhow::Result;
use deckhand_core::nn::ops::Backend;
use deckhand_core::nn::{Batch, Network, Policy, TensorSpec, Weights};
use deckhand_core::query::{Head, Query};
use deckhand_core::rules::Rules;
use deckhand_core::vocabulary::Vocabulary;

pub use self::encode::query;
use self::rows::RunTower;
use self::towers::{TowersBatch, TowersPolicy};
pub(super) use self::words::is_screen;
use super::heads::RUN;
use super::scorer::{self, Layout};
use super::spire::{self, Spire};

/// What `--net` and model files call it.
pub const NAME: &str = "spire-run";

/// The vocabulary list of relics between fights. A fight's list has only those that act in it.
pub const RUN_RELICS: usize = 6;
/// The list of bosses, events, their options and the actions of rest sites.
pub const CHOICES: usize = 7;

/// Whether the model with this vocabulary makes the choices between fights.
pub fn plays_runs(vocabulary: &Vocabulary) -> bool {
    vocabulary.names().count() > RUN_RELICS
}

/// The network.
pub struct SpireRun;

impl Network for SpireRun {
    fn name(&self) -> &'static str {
        NAME
    }

    /// In a fight HP is all that counts: a discount or a dear turn would trade it for speed. A
    /// minibatch holds the choices of several runs.
    fn settings(&self) -> &'static str {
        "gamma = 0.999\nreward_hp_lost = -3.0\nreward_hp_left = 0.0\nreward_turn = -0.004\n\
         batch_steps = 8192\nminibatch_steps = 2048\ngae_lambda = 0.7\nlearning_rate = 6e-4\n\
         hide_piles = 0.05\nhide_relics = 0.02"
    }

    fn extra_lists(&self) -> &'static [&'static str] {
        &["potions", "enchantments", "run_relics", "choices"]
    }

    fn climbs_later_stages(&self) -> bool {
        true
    }

    fn extends(&self) -> Option<&'static str> {
        Some(spire::NAME)
    }

    fn tensors(&self, vocabulary: &Vocabulary) -> Vec<TensorSpec> {
        [Spire.tensors(vocabulary), scorer::tensors::<RunTower>(vocabulary)].concat()
    }

    fn adapt(&self, rules: &mut Rules) {
        Spire.adapt(rules);
    }

    fn wants_facts(&self) -> bool {
        true
    }

    fn picker(&self) -> Vec<TensorSpec> {
        Spire.picker()
    }

    fn trains(&self, tensor: &str, head: Head) -> bool {
        match (tensor.starts_with(RunTower::PREFIX), head) {
            (is_run_tower, RUN) => is_run_tower,
            (is_run_tower, _) => !is_run_tower && Spire.trains(tensor, head),
        }
    }

    fn check(&self, query: &Query, vocabulary: &Vocabulary) -> Result<()> {
        match query.head {
            RUN => words::Position::read(&query.observation)?.check(query, vocabulary),
            _ => Spire.check(query, vocabulary),
        }
    }

    fn policy(&self, weights: &Weights) -> Result<Box<dyn Policy>> {
        Ok(Box::new(TowersPolicy::new(weights)?))
    }

    fn batch(&self, queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>> {
        TowersBatch::of(queries, backend)
    }
}
