//! Scoring offered cards by the dot product of a projection of the trunk with their embeddings.

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_core::nn::ops::{
    Backend, Embedder, Embedding, InputRows, InputSink, MatVec, Pass, RowWriter, mat_vec, select,
};
use deckhand_core::nn::{Init, TensorSpec, Weights};

/// The projection for card rewards, which only a drafted model has.
pub(super) const REWARD_PROJ: &str = "reward_proj";
/// The most that the tables of one card may be wide, together.
const MAX_WIDTH: usize = 64;

/// Starts at zero, so that the first picks are uniform.
pub(super) fn tensors(hidden: usize, width: usize) -> Vec<TensorSpec> {
    let zeroed = |spec| TensorSpec { init: Init::Constant(0.0), ..spec };
    TensorSpec::linear(REWARD_PROJ, hidden, width, 0.0).map(zeroed).into()
}

pub(super) fn projection(weights: &Weights) -> Result<Option<MatVec>> {
    weights.layer(REWARD_PROJ).ok().map(mat_vec).transpose()
}

/// A card's embedding is its rows of `tables`, side by side.
pub(super) fn score(projection: &[f32], tables: &[Embedding], token: u32) -> f32 {
    let mut card = [0.0; MAX_WIDTH];
    write_card(
        tables.iter().map(Embedding::width),
        token,
        &mut RowWriter { row: &mut card, tables },
    );
    card.iter().zip(projection).map(|(card, projection)| card * projection).sum()
}

fn write_card(widths: impl Iterator<Item = usize>, token: u32, out: &mut impl InputSink) {
    widths.enumerate().fold(0, |column, (table, width)| {
        out.embed(column, table, token as usize, 1.0);
        column + width
    });
}

/// `N` cards that the queries of a batch offer.
pub(super) struct Offered {
    /// `[N]`: the query that offers each.
    queries: Tensor,
    cards: Embedder,
}

impl Offered {
    /// Takes each card's query and token, and the widths of the tables. `None` if there are none.
    pub fn new(
        offers: &[(usize, u32)],
        widths: &[usize],
        backend: &Backend,
    ) -> Result<Option<Self>> {
        if offers.is_empty() {
            return Ok(None);
        }
        let mut cards = InputRows::new(offers.len(), widths.iter().sum(), widths);
        for &(_, token) in offers {
            cards.push_row();
            write_card(widths.iter().copied(), token, &mut cards);
        }
        let queries = Tensor::from_iter(offers.iter().map(|offer| offer.0 as u32), &Device::Cpu)?;
        Ok(Some(Self { queries, cards: cards.upload(backend)? }))
    }

    /// `[N]`. `projections` has a row for each query, and is released.
    pub fn scores(
        &self,
        projections: &Tensor,
        tables: &[&Tensor],
        pass: &mut Pass,
    ) -> Result<Tensor> {
        let cards = self.cards.forward(pass, tables)?;
        Ok((select(projections, &self.queries)? * pass.release(cards)?)?.sum(1)?)
    }
}
