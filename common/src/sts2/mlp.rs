//! The `mlp` network: five embedding tables, two Linear-LayerNorm-ReLU layers, four heads.

use std::collections::BTreeSet;
use std::f32::consts::SQRT_2;

use anyhow::Result;
use candle_core::{Device, Tensor};

use super::features::{self, CARD_TABLE, INPUTS, TABLES, WIDE};
use super::observation::Observation;
use super::offer::{self, CHOICE, DISCARD, POLICY};
use super::{ACTIONS, MAX_HAND};
use crate::network::{Batch, Evaluation, Network, Outputs, Policy, TensorSpec, Weights};
use crate::ops::{self, Embedder, InputRows, InputSink, LAYER_NORM_EPSILON, MatVec, RowWriter};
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

    fn batch(&self, queries: &[&Query], device: &Device) -> Result<Box<dyn Batch>> {
        Ok(Box::new(MlpBatch::new(queries, device)?))
    }
}

fn joined_heads(weights: &Weights) -> Result<(Tensor, Tensor)> {
    let layers = HEADS.iter().map(|(name, ..)| weights.layer(name));
    let (weight, bias): (Vec<_>, Vec<_>) = layers.collect::<Result<_>>()?;
    Ok((Tensor::cat(&weight, 0)?, Tensor::cat(&bias, 0)?))
}

pub struct MlpPolicy {
    tables: Vec<(Vec<f32>, usize)>,
    /// Each layer's Linear, and its LayerNorm's weight and bias.
    trunk: Vec<(MatVec, Tensor, Tensor)>,
    heads: MatVec,
}

/// Every head's output for one state.
pub struct HeadOutputs(Vec<f32>);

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
        let table = |&(name, _, width)| Ok((weights.get(name)?.flatten_all()?.to_vec1()?, width));
        let layer = |&(linear, norm)| {
            let (weight, bias) = weights.layer(norm)?;
            Ok((MatVec::new(weights.layer(linear)?)?, weight.clone(), bias.clone()))
        };
        let (weight, bias) = joined_heads(weights)?;
        Ok(Self {
            tables: TABLES.iter().map(table).collect::<Result<_>>()?,
            trunk: TRUNK.iter().map(layer).collect::<Result<_>>()?,
            heads: MatVec::new((&weight, &bias))?,
        })
    }

    /// The 583 floats that enter the trunk.
    pub fn input(&self, observation: &[i32]) -> Result<Vec<f32>> {
        let mut row = vec![0.0; INPUTS];
        let mut writer = RowWriter { row: &mut row, tables: &self.tables };
        features::write(&Observation::read(observation)?, &mut writer);
        Ok(row)
    }

    pub fn heads(&self, input: Vec<f32>) -> Result<HeadOutputs> {
        let mut x = Tensor::from_vec(input, INPUTS, &Device::Cpu)?;
        for (linear, weight, bias) in &self.trunk {
            x = candle_nn::ops::layer_norm(&linear.forward(&x)?, weight, bias, LAYER_NORM_EPSILON)?;
            x = x.relu()?;
        }
        Ok(HeadOutputs(self.heads.forward(&x)?.to_vec1()?))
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
        let outputs = self.heads(self.input(&query.observation)?)?;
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
    /// The embedding of each card that a choice in this batch offers, if any does.
    offered: Option<Embedder>,
    /// `[B, W]`: each option's column among the head outputs followed by the offered cards.
    columns: Tensor,
}

impl MlpBatch {
    fn new(queries: &[&Query], device: &Device) -> Result<Self> {
        let widths = TABLES.map(|(.., width)| width);
        let mut inputs = InputRows::new(INPUTS);
        for query in queries {
            inputs.push_row();
            features::write(&Observation::read(&query.observation)?, &mut inputs);
        }

        let choices = queries.iter().filter(|query| query.head == CHOICE);
        let cards: BTreeSet<u32> =
            choices.flat_map(|query| query.menu.options()).copied().collect();
        let mut offered = InputRows::new(WIDE);
        for &token in &cards {
            offered.push_row();
            offered.embed(0, CARD_TABLE, token as usize, 1.0);
        }

        let longest = queries.iter().map(|query| query.menu.options().len()).max().unwrap_or(1);
        let mut columns = vec![0; queries.len() * longest];
        for (query, row) in queries.iter().zip(columns.chunks_mut(longest)) {
            for (&option, column) in query.menu.options().iter().zip(row) {
                *column = match query.head {
                    POLICY => option,
                    DISCARD => DISCARD_AT as u32 + option,
                    _ => (CHOICE_AT + WIDE + cards.range(..option).count()) as u32,
                };
            }
        }
        Ok(Self {
            inputs: inputs.upload(&widths, device)?,
            offered: (!cards.is_empty()).then(|| offered.upload(&widths, device)).transpose()?,
            columns: Tensor::from_vec(columns, (queries.len(), longest), device)?,
        })
    }
}

impl Batch for MlpBatch {
    fn forward(&self, weights: &Weights) -> Result<Outputs> {
        let tables: Vec<_> = TABLES.iter().map(|t| weights.get(t.0)).collect::<Result<_>>()?;
        let mut x = self.inputs.forward(&tables)?;
        for (linear, norm) in TRUNK {
            x = ops::layer_norm_relu(
                &ops::linear(&x, weights.layer(linear)?)?,
                weights.layer(norm)?,
            )?;
        }
        let (weight, bias) = joined_heads(weights)?;
        let mut outputs = ops::linear(&x, (&weight, &bias))?;
        let values = outputs.narrow(1, VALUE_AT, 1)?.squeeze(1)?;
        if let Some(offered) = &self.offered {
            let wish = outputs.narrow(1, CHOICE_AT, WIDE)?.contiguous()?;
            let card_scores = wish.matmul(&offered.forward(&tables)?.t()?)?;
            outputs = Tensor::cat(&[outputs, card_scores], 1)?.contiguous()?;
        }
        Ok(Outputs { scores: outputs.gather(&self.columns, 1)?, values })
    }
}
