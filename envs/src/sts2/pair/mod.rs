//! The `pair` network: the shared layers of `scorer`, over the observation of `mlp` and its facts.
//! It knows nothing of potions or enchantments.

mod rows;

use anyhow::Result;
use deckhand_core::dense::Dense;
use deckhand_core::nn::ops::{Backend, InputSink};
use deckhand_core::nn::{Batch, Network, Policy, TensorSpec, Weights};
use deckhand_core::query::Query;
use deckhand_core::rules::Rules;
use deckhand_core::vocabulary::Vocabulary;

use super::question;
use super::scorer::{self, Layout, Part, Rows, ScorerBatch, ScorerPolicy};

/// What `--net` and model files call it.
pub const NAME: &str = "pair";

/// The cards, enemies, state and options of a query, for a copy of the network in another framework.
/// Each row has its plain numbers. A token of the later tables counts from 1 within its part.
pub fn input_rows(query: &Query) -> Result<[Vec<Dense>; 4]> {
    let mut parts = Default::default();
    rows::write(query, &mut parts).map(|()| parts)
}

impl Rows for [Vec<Dense>; 4] {
    fn push(&mut self, part: Part, write: &dyn Fn(&mut dyn InputSink)) -> usize {
        let observation = vec![0.0; Pair::NUMBERS[part as usize]];
        let mut row = Dense { observation, actions: Vec::new(), lookups: Vec::new() };
        write(&mut row);
        self[part as usize].push(row);
        self[part as usize].len()
    }
}

/// The default network.
pub struct Pair;

impl Network for Pair {
    fn name(&self) -> &'static str {
        NAME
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
        question::check_query(query, vocabulary)?;
        rows::check(query)
    }

    fn policy(&self, weights: &Weights) -> Result<Box<dyn Policy>> {
        Ok(Box::new(ScorerPolicy::<Self>::new(weights)?))
    }

    fn batch(&self, queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>> {
        Ok(Box::new(ScorerBatch::new::<Self>(queries, backend)?))
    }
}
