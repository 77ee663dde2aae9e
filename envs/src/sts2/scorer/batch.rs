//! The batched pass: the rows of each part, from every query, go through their layers together.

use anyhow::Result;
use candle_core::{DType, Tensor};
use deckhand_core::nn::ops::{
    Backend, InputLayer, InputSink, Inputs, Pass, Places, SplitRows, Then, select,
};
use deckhand_core::nn::{Batch, Outputs, Weights};
use deckhand_core::query::{Head, Query};

use super::{CARD_EMB, CODE, Layout, PILE_EMB, Part, Rows, TRUNK};
use crate::sts2::picker::{Offered, REWARD_PROJ};

/// Each part has a blank row 0, since token 0 means none.
pub(in crate::sts2) struct ScorerBatch {
    prefix: &'static str,
    tables: &'static [(&'static str, usize, usize)],
    parts: [InputLayer; 4],
    rewards: Option<Offered>,
    /// `[B x W]`: each option's place among the scorer's outputs, which those of `rewards` follow.
    places: Tensor,
}

impl Rows for [SplitRows; 4] {
    fn push(&mut self, part: Part, write: &dyn Fn(&mut dyn InputSink)) -> usize {
        let rows = &mut self[part as usize];
        rows.push_row();
        write(rows);
        rows.rows() - 1
    }
}

impl ScorerBatch {
    pub fn new<L: Layout>(queries: &[&Query], backend: &Backend) -> Result<Self> {
        let widths: Vec<_> = L::TABLES.iter().map(|&(.., width)| width).chain([CODE; 3]).collect();
        let usual = [(Part::Card, 5), (Part::Enemy, 2), (Part::State, 1), (Part::Option, 7)];
        let mut parts = usual.map(|(part, each)| {
            let (width, numbers) = (L::WIDTHS[part as usize], L::NUMBERS[part as usize]);
            let mut rows = SplitRows::new(1 + each * queries.len(), width, numbers, &widths);
            rows.push_row();
            rows
        });
        let (mut places, mut rewards) = (Places::new(queries), Vec::new());
        for (at, query) in queries.iter().enumerate() {
            let first = parts[Part::Option as usize].rows();
            L::write(query, &mut parts)?;
            for (option, &token) in query.menu.options().iter().enumerate() {
                if query.head == Head::DRAFT {
                    places.set(at, option, 1, rewards.len());
                    rewards.push((at, token));
                } else {
                    places.set(at, option, 0, first + option);
                }
            }
        }
        let places = places.indices(&[parts[Part::Option as usize].rows()])?;
        let [cards, enemies, states, options] = parts.map(|rows| rows.upload(backend));
        Ok(Self {
            prefix: L::PREFIX,
            tables: L::TABLES,
            parts: [cards?, enemies?, states?, options?],
            rewards: Offered::new(&rewards, &[CARD_EMB, PILE_EMB], backend)?,
            places,
        })
    }
}

impl Batch for ScorerBatch {
    fn forward(&self, weights: &Weights, pass: &mut Pass) -> Result<Outputs> {
        let [cards, enemies, states, options] = &self.parts;
        let layer = |name: &str| weights.layer(&format!("{}{name}", self.prefix));
        let mut tables: Vec<_> =
            self.tables.iter().map(|t| weights.get(t.0)).collect::<Result<_>>()?;
        let cards = cards.forward(pass, &tables, layer("card")?, Then::Relu)?;
        let enemies = enemies.forward(pass, &tables, layer("enemy")?, Then::Relu)?;
        tables.extend([&cards, &enemies]);

        let [(first, first_norm), (second, second_norm)] = TRUNK;
        let x = states.forward(pass, &tables, layer(first)?, Then::Nothing)?;
        let x = pass.layer_norm_relu(&x, layer(first_norm)?)?;
        let x = pass.linear(&x, layer(second)?, Inputs::Dense)?;
        let hidden = pass.layer_norm_relu(&x, layer(second_norm)?)?;
        let context = pass.linear(&hidden, layer("context")?, Inputs::Dense)?;
        tables.push(&context);

        let x = options.forward(pass, &tables, layer("scorer.0")?, Then::Relu)?;
        let x = pass.linear_relu(&x, layer("scorer.2")?)?;
        let scores = pass.linear(&x, layer("scorer.4")?, Inputs::Dense)?;
        let mut scores = pass.release(scores)?.flatten_all()?;

        let count = hidden.dim(0)? - 1;
        let head = |name, pass: &mut Pass| {
            let outputs = pass.linear(&hidden, layer(name)?, Inputs::Dense)?;
            anyhow::Ok(pass.release(outputs)?.narrow(0, 1, count)?)
        };
        if let Some(rewards) = &self.rewards {
            let projections = match layer(REWARD_PROJ) {
                Ok(_) => head(REWARD_PROJ, pass)?,
                // With no picker, every card scores the same.
                Err(_) => Tensor::zeros((count, CARD_EMB + PILE_EMB), DType::F32, scores.device())?,
            };
            scores = Tensor::cat(&[scores, rewards.scores(&projections, &tables[..2], pass)?], 0)?;
        }
        Ok(Outputs {
            scores: select(&scores, &self.places)?.reshape((count, ()))?,
            values: head("value_head", pass)?.squeeze(1)?,
        })
    }
}
