//! An architecture whose table grows with the vocabulary.

use anyhow::{Result, ensure};
use deckhand_core::Rng;
use deckhand_core::nn::Size;
use deckhand_core::nn::architecture::*;
use deckhand_core::nn::ops::{Backend, Pass};
use deckhand_core::query::{Head, Menu, Query};
use deckhand_core::vocabulary::Vocabulary;
use deckhand_envs::sts2::{CARDS, Sts2};
use rand::SeedableRng;

use crate::model::Model;

/// Each option is a card's token.
struct CardScorer(EmbeddingId, Linear);

impl Architecture for CardScorer {
    const NAME: &str = "cards";
    const SIZE: Size = Size { width: 32, depth: 1 };
    const SETTINGS: &str = "";

    type Layout = SparseMatrix;

    fn new(Size { width, .. }: Size, params: &mut ParamBuilder) -> Self {
        Self(params.growing_table("cards", CARDS, width, 1.0), params.linear("score", width, 1))
    }

    fn check(_: &Query) -> Result<()> {
        Ok(())
    }

    fn check_tokens(query: &Query, vocabulary: &Vocabulary) -> Result<()> {
        ensure!(
            query.menu.options().iter().all(|&token| (token as usize) < vocabulary.rows(CARDS))
        );
        Ok(())
    }

    fn lay_out(&self, queries: &[&Query]) -> Result<(SparseMatrix, Vec<u32>)> {
        let mut cards = SparseMatrix::new(Self::SIZE.width);
        for &token in queries.iter().flat_map(|query| query.menu.options()) {
            cards.push_row().add_token(token as usize, 1.0);
        }
        let places = (0..cards.rows() as u32).collect();
        Ok((cards, places))
    }

    fn run<O: Ops>(&self, cards: &SparseMatrix, ops: &mut O) -> Result<[O::Rows; 2]> {
        let cards = ops.lookup(self.0, cards)?;
        Ok([ops.linear(&cards, self.1)?, ops.constant(&[0.0], 1)?])
    }
}

#[test]
fn a_new_id_gets_a_row_that_trains_and_the_unknown_row_never_does() {
    let rng = &mut Rng::seed_from_u64(0);
    let mut model = Model::new(&Sts2, BuiltNetwork::<CardScorer>::network(), rng).unwrap();
    let asking = |tokens: &[u32]| Query {
        observation: Vec::new(),
        head: Head(0),
        menu: Menu::one_of(tokens.into()).unwrap(),
    };
    let scores = |model: &Model, tokens: &[u32]| {
        model.network.check(&asking(tokens), &model.vocabulary)?;
        anyhow::Ok(model.network.policy(&model.weights)?.evaluate(&asking(tokens))?.scores)
    };
    model.learn_ids(&[(CARDS, "SLICE".into())], rng).unwrap();
    let before = scores(&model, &[0, 1]).unwrap();
    assert!(scores(&model, &[0, 1, 2]).is_err());
    model.learn_ids(&[(CARDS, "DASH".into())], rng).unwrap();
    assert_eq!(scores(&model, &[0, 1, 2]).unwrap()[..2], before[..]);

    let mut pass = Pass::new(&Backend::Fused);
    let batch = model.network.batch(&[&asking(&[0, 2])], &Backend::Fused).unwrap();
    let loss = batch.forward(&model.weights, &mut pass).unwrap().scores.sum_all().unwrap();
    let rows = pass.gradients(&loss, &model.weights).unwrap().0["cards"].to_vec2::<f32>().unwrap();
    let is_trained: Vec<_> = rows.iter().map(|row| row.iter().any(|&slope| slope != 0.0)).collect();
    assert_eq!(is_trained, [false, false, true]);
}
