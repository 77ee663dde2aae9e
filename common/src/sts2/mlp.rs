//! The `mlp` network: five embedding tables, two Linear-LayerNorm-ReLU layers, four heads.

use std::f32::consts::SQRT_2;

use anyhow::Result;
use candle_core::Tensor;

use super::features::{self, CARD_TABLE, INPUTS, TABLES, WIDE};
use super::observation::Observation;
use super::offer::{self, DISCARD, POLICY};
use super::{ACTIONS, MAX_HAND};
use crate::network::{Batch, Evaluation, Network, Outputs, Policy, TensorSpec, Weights};
use crate::ops::{
    Backend, Embedder, InputRows, InputSink, Inputs, MatVec, Norm, Pass, RowWriter, Table, mat_vec,
};
use crate::query::Query;
use crate::vocabulary::Vocabulary;

pub const NAME: &str = "mlp";
const HIDDEN: usize = 256;
/// At PyTorch's 1, choice scores start so far apart that the head can lock onto a wrong card.
const EMBEDDING_STD: f32 = 0.25;
/// Each trunk layer's Linear and LayerNorm, named by position as in a PyTorch `Sequential`.
const TRUNK: [(&str, &str); 2] = [("trunk.0", "trunk.1"), ("trunk.3", "trunk.4")];

/// Name, outputs and initial gain. The heads run as one layer, in this order. The policy's small
/// gain makes the first policy nearly uniform.
const HEADS: [(&str, usize, f32); 4] = [
    ("policy_head", ACTIONS, 0.01),
    ("discard_head", MAX_HAND, SQRT_2),
    ("value_head", 1, SQRT_2),
    ("choice_proj", WIDE, SQRT_2),
];
const DISCARD_AT: usize = ACTIONS;
const VALUE_AT: usize = DISCARD_AT + MAX_HAND;
const CHOICE_AT: usize = VALUE_AT + 1;
const OUTPUTS: usize = CHOICE_AT + WIDE;

pub struct Mlp;

impl Network for Mlp {
    fn name(&self) -> &'static str {
        NAME
    }

    fn tensors(&self, vocabulary: &Vocabulary) -> Vec<TensorSpec> {
        let mut specs = Vec::from(TABLES.map(|(name, list, width)| {
            TensorSpec::embedding(name, vocabulary.rows(list), width, EMBEDDING_STD)
        }));
        for ((linear, norm), inputs) in TRUNK.into_iter().zip([INPUTS, HIDDEN]) {
            specs.extend(TensorSpec::linear(linear, inputs, HIDDEN, SQRT_2));
            specs.extend(TensorSpec::layer_norm(norm, HIDDEN));
        }
        for (name, outputs, gain) in HEADS {
            specs.extend(TensorSpec::linear(name, HIDDEN, outputs, gain));
        }
        specs
    }

    fn check(&self, query: &Query, vocabulary: &Vocabulary) -> Result<()> {
        offer::check_query(query, vocabulary)
    }

    fn policy(&self, weights: &Weights) -> Result<Box<dyn Policy>> {
        Ok(Box::new(MlpPolicy::new(weights)?))
    }

    fn batch(&self, queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>> {
        Ok(Box::new(MlpBatch::new(queries, backend)?))
    }
}

fn joined_heads(weights: &Weights, pass: &mut Pass) -> Result<(Tensor, Tensor)> {
    let layers = HEADS.iter().map(|(name, ..)| weights.layer(name));
    let (weight, bias): (Vec<_>, Vec<_>) = layers.collect::<Result<_>>()?;
    Ok((pass.stack(&weight)?, pass.stack(&bias)?))
}

pub struct MlpPolicy {
    tables: Vec<Table>,
    trunk: [(MatVec, Norm); 2],
    heads: MatVec,
}

/// Every head's output for one state.
pub struct HeadOutputs([f32; OUTPUTS]);

impl HeadOutputs {
    pub fn logits(&self) -> &[f32] {
        &self.0[..DISCARD_AT]
    }

    pub fn discard_scores(&self) -> &[f32] {
        &self.0[DISCARD_AT..VALUE_AT]
    }

    pub fn value(&self) -> f32 {
        self.0[VALUE_AT]
    }
}

impl MlpPolicy {
    pub fn new(weights: &Weights) -> Result<Self> {
        let layer = |(linear, norm)| {
            anyhow::Ok((mat_vec(weights.layer(linear)?)?, Norm::new(weights.layer(norm)?)?))
        };
        let (weight, bias) = joined_heads(weights, &mut Pass::new(&Backend::Fused))?;
        Ok(Self {
            tables: TABLES.iter().map(|t| Table::new(weights.get(t.0)?)).collect::<Result<_>>()?,
            trunk: [layer(TRUNK[0])?, layer(TRUNK[1])?],
            heads: mat_vec((&weight, &bias))?,
        })
    }

    /// The floats that enter the trunk.
    pub fn input(&self, observation: &[i32]) -> Result<[f32; INPUTS]> {
        let mut row = [0.0; INPUTS];
        let mut writer = RowWriter { row: &mut row, tables: &self.tables };
        features::write(&Observation::read(observation)?, &mut writer);
        Ok(row)
    }

    pub fn heads(&self, input: &[f32; INPUTS]) -> HeadOutputs {
        let layer = |(linear, norm): &(MatVec, Norm), x: &[f32]| {
            let mut y = [0.0; HIDDEN];
            linear.forward(x, &mut y);
            norm.apply(&mut y);
            y
        };
        let mut outputs = [0.0; OUTPUTS];
        self.heads.forward(&layer(&self.trunk[1], &layer(&self.trunk[0], input)), &mut outputs);
        HeadOutputs(outputs)
    }

    /// The dot product of the choice projection with a card's embedding.
    fn choice_score(&self, outputs: &HeadOutputs, token: usize) -> f32 {
        let mut card = [0.0; WIDE];
        RowWriter { row: &mut card, tables: &self.tables }.embed(0, CARD_TABLE, token, 1.0);
        card.iter().zip(&outputs.0[CHOICE_AT..]).map(|(card, wish)| card * wish).sum()
    }
}

impl Policy for MlpPolicy {
    fn evaluate(&self, query: &Query) -> Result<Evaluation> {
        let outputs = self.heads(&self.input(&query.observation)?);
        let score = |&option: &u32| match query.head {
            POLICY => outputs.logits()[option as usize],
            DISCARD => outputs.discard_scores()[option as usize],
            _ => self.choice_score(&outputs, option as usize),
        };
        Ok(Evaluation {
            scores: query.menu.options().iter().map(score).collect(),
            value: outputs.value(),
        })
    }
}

struct MlpBatch {
    inputs: Embedder,
    /// `[B x W]`: each option's place among the head outputs of the whole batch, which the scores
    /// of `offered` follow.
    places: Tensor,
    offered: Option<Offered>,
}

/// The `N` cards that the batch's choices offer.
struct Offered {
    /// `[N]`: the query that offers each.
    queries: Tensor,
    cards: Embedder,
}

impl MlpBatch {
    fn new(queries: &[&Query], backend: &Backend) -> Result<Self> {
        let mut inputs = InputRows::new(queries.len(), INPUTS, &TABLES.map(|(.., width)| width));
        let (mut offering, mut cards) = (Vec::new(), InputRows::new(0, WIDE, &[WIDE]));
        let longest = queries.iter().map(|query| query.menu.options().len()).max().unwrap_or(1);
        let mut places = vec![0; queries.len() * longest];
        for (at, (query, row)) in queries.iter().zip(places.chunks_mut(longest)).enumerate() {
            inputs.push_row();
            features::write(&Observation::read(&query.observation)?, &mut inputs);
            for (&option, place) in query.menu.options().iter().zip(row) {
                *place = match query.head {
                    POLICY => (at * OUTPUTS) as u32 + option,
                    DISCARD => (at * OUTPUTS + DISCARD_AT) as u32 + option,
                    _ => {
                        cards.push_row();
                        cards.embed(0, 0, option as usize, 1.0);
                        offering.push(at as u32);
                        (queries.len() * OUTPUTS + offering.len() - 1) as u32
                    }
                };
            }
        }
        let device = backend.device();
        let offered = (!offering.is_empty()).then(|| {
            let queries = Tensor::from_iter(offering, device)?;
            anyhow::Ok(Offered { queries, cards: cards.upload(backend)? })
        });
        Ok(Self {
            inputs: inputs.upload(backend)?,
            places: Tensor::from_iter(places, device)?,
            offered: offered.transpose()?,
        })
    }
}

impl Batch for MlpBatch {
    fn forward(&self, weights: &Weights, pass: &mut Pass) -> Result<Outputs> {
        let tables: Vec<_> = TABLES.iter().map(|t| weights.get(t.0)).collect::<Result<_>>()?;
        let mut x = self.inputs.forward(pass, &tables)?;
        for ((linear, norm), inputs) in TRUNK.into_iter().zip([Inputs::Sparse, Inputs::Dense]) {
            x = pass.linear(&x, weights.layer(linear)?, inputs)?;
            x = pass.layer_norm_relu(&x, weights.layer(norm)?)?;
        }
        let (weight, bias) = joined_heads(weights, pass)?;
        let outputs = pass.linear(&x, (&weight, &bias), Inputs::Dense)?;
        let outputs = pass.release(outputs)?;

        let mut scores = outputs.flatten_all()?;
        if let Some(offered) = &self.offered {
            let wishes = outputs.index_select(&offered.queries, 0)?.narrow(1, CHOICE_AT, WIDE)?;
            let cards = offered.cards.forward(pass, &[tables[CARD_TABLE]])?;
            scores = Tensor::cat(&[scores, (wishes * pass.release(cards)?)?.sum(1)?], 0)?;
        }
        Ok(Outputs {
            scores: scores.index_select(&self.places, 0)?.reshape((outputs.dim(0)?, ()))?,
            values: outputs.narrow(1, VALUE_AT, 1)?.squeeze(1)?,
        })
    }
}
