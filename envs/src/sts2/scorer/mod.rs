//! The layers of `pair`, of `spire` and of each tower of `spire-run`. Cards and enemies are each encoded by one layer and
//! summed into a trunk; one scorer then rates every option from its card, its target and the trunk.
//! So the order of the hand and of the enemies means nothing to them.
//!
//! It is not an `Architecture`: written by hand, it multiplies each card, enemy and state once, and
//! not once for each option.
//!
//! A network's [`Layout`] says what each [`Part`] reads, once for `single` inference and for a
//! `batch`.

mod batch;
mod numbers;
mod single;

use std::f32::consts::SQRT_2;

use anyhow::Result;
use deckhand_core::nn::TensorSpec;
use deckhand_core::nn::ops::InputSink;
use deckhand_core::query::Query;
use deckhand_core::vocabulary::Vocabulary;

pub(super) use self::batch::ScorerBatch;
pub(super) use self::numbers::{LARGEST, Numbers, embed, number, softened};
pub(super) use self::single::ScorerPolicy;
use super::picker;

/// The widths of the first two tables of every layout, which a card reward reads.
pub(super) const CARD_EMB: usize = 32;
pub(super) const PILE_EMB: usize = 24;
const EMBEDDING_STD: f32 = 0.25;
const MAX_TABLES: usize = 8;

/// The width of an encoded card, an encoded enemy, and what the trunk tells the scorer.
pub(super) const CODE: usize = 64;
const HIDDEN: usize = 256;
const SCORER: [usize; 2] = [128, 64];
const TRUNK: [(&str, &str); 2] = [("trunk.0", "trunk.1"), ("trunk.3", "trunk.4")];

/// A kind of input row. The output of each but the last is a table for those after it, numbered
/// on from the embedding tables.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Card,
    Enemy,
    State,
    Option,
}

/// The inputs of one network.
pub(super) trait Layout: Send + Sync + 'static {
    /// Starts the names of its layers, so that a model can hold two sets.
    const PREFIX: &str = "";
    /// Each embedding table's tensor, vocabulary list and width. At most [`MAX_TABLES`].
    const TABLES: &[(&str, usize, usize)];
    /// By part: how many columns a row has, and how many of the first are plain numbers. An
    /// option's numbers are followed by the codes of its card, its targets and the state.
    const WIDTHS: [usize; 4];
    const NUMBERS: [usize; 4];

    /// Writes the cards, the enemies, the state, and a row for each option unless it is a card
    /// reward.
    fn write(query: &Query, rows: &mut impl Rows) -> Result<()>;

    /// The table that a part's output is.
    fn table(part: Part) -> usize {
        Self::TABLES.len() + part as usize
    }
}

/// Whatever the rows are written to. They come part by part.
pub(super) trait Rows {
    /// Has `write` fill a new row of zeros. Returns its token in the part's table, which is not 0.
    fn push(&mut self, part: Part, write: &dyn Fn(&mut dyn InputSink)) -> usize;
}

fn named<L: Layout>(layer: &str) -> String {
    format!("{}{layer}", L::PREFIX)
}

pub(super) fn tensors<L: Layout>(vocabulary: &Vocabulary) -> Vec<TensorSpec> {
    let table = |&(name, list, width): &(&str, usize, usize)| {
        TensorSpec::embedding(name, vocabulary.rows(list), width, EMBEDDING_STD)
    };
    let mut specs: Vec<_> = L::TABLES.iter().map(table).collect();
    let [card, enemy, state, option] = L::WIDTHS;
    let layers = [
        ("card", card, CODE, SQRT_2),
        ("enemy", enemy, CODE, SQRT_2),
        (TRUNK[0].0, state, HIDDEN, SQRT_2),
        (TRUNK[1].0, HIDDEN, HIDDEN, SQRT_2),
        ("context", HIDDEN, CODE, 0.5),
        ("value_head", HIDDEN, 1, 0.1),
        ("scorer.0", option, SCORER[0], SQRT_2),
        ("scorer.2", SCORER[0], SCORER[1], SQRT_2),
        // Small, so that the first policy is nearly uniform.
        ("scorer.4", SCORER[1], 1, 0.1),
    ];
    for (name, inputs, outputs, gain) in layers {
        specs.extend(TensorSpec::linear(&named::<L>(name), inputs, outputs, gain));
    }
    specs.extend(
        TRUNK.iter().flat_map(|(_, norm)| TensorSpec::layer_norm(&named::<L>(norm), HIDDEN)),
    );
    specs
}

pub(super) fn picker_tensors() -> Vec<TensorSpec> {
    picker::tensors(HIDDEN, CARD_EMB + PILE_EMB)
}
