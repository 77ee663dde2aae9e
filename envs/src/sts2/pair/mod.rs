//! The `pair` network. Cards and enemies are each encoded by one shared layer and summed into a
//! trunk; one shared scorer then rates every option from its card, its target and the trunk. So
//! the order of the hand and of the enemies means nothing to it.
//!
//! It is not an `Architecture`: written by hand, it multiplies each card, enemy and state once, and
//! not once for each option.
//!
//! `rows` says what each `Part` reads, once for `single` inference and for a `batch`.

mod batch;
mod rows;
mod single;

use std::f32::consts::SQRT_2;

use anyhow::Result;
use deckhand_core::dense::Dense;
use deckhand_core::nn::ops::{Backend, InputSink};
use deckhand_core::nn::{Batch, Network, Policy, TensorSpec, Weights};
use deckhand_core::query::Query;
use deckhand_core::rules::Rules;
use deckhand_core::vocabulary::Vocabulary;

use self::rows::Rows;
use super::{CARDS, ENEMIES, POWERS, RELICS, picker, question};

/// What `--net` and model files call it.
pub const NAME: &str = "pair";

const CARD_EMB: usize = 32;
const PILE_EMB: usize = 24;
const ENEMY_EMB: usize = 24;
const RELIC_EMB: usize = 32;
const POWER_EMB: usize = 24;
/// Each embedding table's tensor, vocabulary list and width. A card reward reads the first two.
const TABLES: [(&str, usize, usize); 5] = [
    ("card_emb.weight", CARDS, CARD_EMB),
    ("pile_emb.weight", CARDS, PILE_EMB),
    ("enemy_emb.weight", ENEMIES, ENEMY_EMB),
    ("relic_emb.weight", RELICS, RELIC_EMB),
    ("power_emb.weight", POWERS, POWER_EMB),
];
const EMBEDDING_STD: f32 = 0.25;

/// The width of an encoded card, an encoded enemy, and what the trunk tells the scorer.
const CODE: usize = 64;
const HIDDEN: usize = 256;
const SCORER: [usize; 2] = [128, 64];
const TRUNK: [(&str, &str); 2] = [("trunk.0", "trunk.1"), ("trunk.3", "trunk.4")];

/// A kind of input row. The output of each but the last is a table for those after it, numbered
/// on from the embedding tables.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Card,
    Enemy,
    State,
    Option,
}

/// The cards, enemies, state and options of a query, for a copy of the network in another framework.
/// Each row has its plain numbers. A token of the later tables counts from 1 within its part.
pub fn input_rows(query: &Query) -> Result<[Vec<Dense>; 4]> {
    let mut parts = Default::default();
    rows::write(query, &mut parts).map(|()| parts)
}

impl Rows for [Vec<Dense>; 4] {
    fn push(&mut self, part: Part, write: &dyn Fn(&mut dyn InputSink)) -> usize {
        let observation = vec![0.0; part.numbers()];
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
        let mut specs = Vec::from(TABLES.map(|(name, list, width)| {
            TensorSpec::embedding(name, vocabulary.rows(list), width, EMBEDDING_STD)
        }));
        let layers = [
            ("card", Part::Card.width(), CODE, SQRT_2),
            ("enemy", Part::Enemy.width(), CODE, SQRT_2),
            (TRUNK[0].0, Part::State.width(), HIDDEN, SQRT_2),
            (TRUNK[1].0, HIDDEN, HIDDEN, SQRT_2),
            ("context", HIDDEN, CODE, 0.5),
            ("value_head", HIDDEN, 1, 0.1),
            ("scorer.0", Part::Option.width(), SCORER[0], SQRT_2),
            ("scorer.2", SCORER[0], SCORER[1], SQRT_2),
            // Small, so that the first policy is nearly uniform.
            ("scorer.4", SCORER[1], 1, 0.1),
        ];
        for (name, inputs, outputs, gain) in layers {
            specs.extend(TensorSpec::linear(name, inputs, outputs, gain));
        }
        specs.extend(TRUNK.iter().flat_map(|(_, norm)| TensorSpec::layer_norm(norm, HIDDEN)));
        specs
    }

    fn adapt(&self, rules: &mut Rules) {
        rules.sts2.merge_copies = true;
    }

    fn wants_facts(&self) -> bool {
        true
    }

    fn picker(&self) -> Vec<TensorSpec> {
        picker::tensors(HIDDEN, CARD_EMB + PILE_EMB)
    }

    fn check(&self, query: &Query, vocabulary: &Vocabulary) -> Result<()> {
        question::check_query(query, vocabulary)?;
        rows::check(query)
    }

    fn policy(&self, weights: &Weights) -> Result<Box<dyn Policy>> {
        Ok(Box::new(single::PairPolicy::new(weights)?))
    }

    fn batch(&self, queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>> {
        Ok(Box::new(batch::PairBatch::new(queries, backend)?))
    }
}
