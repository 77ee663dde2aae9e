//! The `mlp` network: five embedding tables, two Linear-LayerNorm-ReLU layers, four heads.

use std::f32::consts::SQRT_2;

use anyhow::Result;
use candle_core::Tensor;
use deckhand_core::nn::ops::{
    Backend, Embedder, Embedding, InputRows, Inputs, MatVec, Norm, Pass, Places, RowWriter,
    mat_vec, select,
};
use deckhand_core::nn::{Batch, Evaluation, Network, Outputs, Policy, TensorSpec, Weights};
use deckhand_core::query::{Head, Query};
use deckhand_core::vocabulary::Vocabulary;

use super::features::{self, CARD_TABLE, INPUTS, TABLES, WIDE};
use super::observation::Observation;
use super::picker::{self, Offered, REWARD_PROJ};
use super::question::{self, DISCARD, POLICY};
use super::{ACTIONS, MAX_HAND};

/// What `--net` and model files call it.
pub const NAME: &str = "mlp";
const HIDDEN: usize = 256;
/// At PyTorch's 1, choice scores start so far apart that the head can lock onto a wrong card.
const EMBEDDING_STD: f32 = 0.25;
/// Each trunk layer's Linear and LayerNorm, named by position as in a PyTorch `Sequential`.
pub const TRUNK: [(&str, &str); 2] = [("trunk.0", "trunk.1"), ("trunk.3", "trunk.4")];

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

/// The network of the design notes. It is frozen: new networks are architectures.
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

    fn picker(&self) -> Vec<TensorSpec> {
        picker::tensors(HIDDEN, WIDE)
    }

    fn check(&self, query: &Query, vocabulary: &Vocabulary) -> Result<()> {
        question::check_query(query, vocabulary)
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

/// Its weights, laid out for one query at a time.
pub struct MlpPolicy {
    tables: Vec<Embedding>,
    trunk: [(MatVec, Norm); 2],
    heads: MatVec,
    picker: Option<MatVec>,
}

/// Every head's output for one state.
struct HeadOutputs([f32; OUTPUTS]);

impl HeadOutputs {
    fn logits(&self) -> &[f32] {
        &self.0[..DISCARD_AT]
    }

    fn discard_scores(&self) -> &[f32] {
        &self.0[DISCARD_AT..VALUE_AT]
    }

    fn value(&self) -> f32 {
        self.0[VALUE_AT]
    }
}

impl MlpPolicy {
    /// Copies and packs the weights.
    pub fn new(weights: &Weights) -> Result<Self> {
        let layer = |(linear, norm)| {
            anyhow::Ok((mat_vec(weights.layer(linear)?)?, Norm::new(weights.layer(norm)?)?))
        };
        let (weight, bias) = joined_heads(weights, &mut Pass::new(&Backend::Fused))?;
        Ok(Self {
            tables: TABLES
                .iter()
                .map(|t| Embedding::new(weights.get(t.0)?))
                .collect::<Result<_>>()?,
            trunk: [layer(TRUNK[0])?, layer(TRUNK[1])?],
            heads: mat_vec((&weight, &bias))?,
            picker: picker::projection(weights)?,
        })
    }

    /// The floats that enter the trunk.
    pub fn input(&self, observation: &[i32]) -> Result<[f32; INPUTS]> {
        let mut row = [0.0; INPUTS];
        let mut writer = RowWriter { row: &mut row, tables: &self.tables };
        features::write(&Observation::read(observation)?, &mut writer);
        Ok(row)
    }

    fn trunk(&self, input: &[f32; INPUTS]) -> [f32; HIDDEN] {
        let layer = |(linear, norm): &(MatVec, Norm), x: &[f32]| {
            let mut y = [0.0; HIDDEN];
            linear.forward(x, &mut y);
            norm.apply(&mut y);
            y
        };
        layer(&self.trunk[1], &layer(&self.trunk[0], input))
    }

    fn heads(&self, hidden: &[f32; HIDDEN]) -> HeadOutputs {
        let mut outputs = [0.0; OUTPUTS];
        self.heads.forward(hidden, &mut outputs);
        HeadOutputs(outputs)
    }
}

impl Policy for MlpPolicy {
    fn evaluate(&self, query: &Query) -> Result<Evaluation> {
        let hidden = self.trunk(&self.input(&query.observation)?);
        let mut outputs = self.heads(&hidden);
        // With no picker, a card reward is a choice like any other.
        if let Some(picker) = self.picker.as_ref().filter(|_| query.head == Head::DRAFT) {
            picker.forward(&hidden, &mut outputs.0[CHOICE_AT..]);
        }
        let score = |&option: &u32| match query.head {
            POLICY => outputs.logits()[option as usize],
            DISCARD => outputs.discard_scores()[option as usize],
            _ => picker::score(&outputs.0[CHOICE_AT..], &self.tables[CARD_TABLE..][..1], option),
        };
        Ok(Evaluation {
            scores: query.menu.options().iter().map(score).collect(),
            value: outputs.value(),
        })
    }
}

struct MlpBatch {
    inputs: Embedder,
    choices: Option<Offered>,
    rewards: Option<Offered>,
    /// `[B x W]`: each option's place among the head outputs of the whole batch, which the scores
    /// of `choices` and `rewards` follow.
    places: Tensor,
}

impl MlpBatch {
    fn new(queries: &[&Query], backend: &Backend) -> Result<Self> {
        let mut inputs = InputRows::new(queries.len(), INPUTS, &TABLES.map(|(.., width)| width));
        let (mut places, mut offers) = (Places::new(queries), [Vec::new(), Vec::new()]);
        for (at, query) in queries.iter().enumerate() {
            inputs.push_row();
            features::write(&Observation::read(&query.observation)?, &mut inputs);
            for (place, &option) in query.menu.options().iter().enumerate() {
                match query.head {
                    POLICY => places.set(at, place, 0, at * OUTPUTS + option as usize),
                    DISCARD => {
                        places.set(at, place, 0, at * OUTPUTS + DISCARD_AT + option as usize)
                    }
                    head => {
                        let list = usize::from(head == Head::DRAFT);
                        places.set(at, place, 1 + list, offers[list].len());
                        offers[list].push((at, option));
                    }
                }
            }
        }
        Ok(Self {
            inputs: inputs.upload(backend)?,
            choices: Offered::new(&offers[0], &[WIDE], backend)?,
            rewards: Offered::new(&offers[1], &[WIDE], backend)?,
            places: places.indices(&[queries.len() * OUTPUTS, offers[0].len()])?,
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

        let (mut scores, cards) = (vec![outputs.flatten_all()?], [tables[CARD_TABLE]]);
        if let Some(choices) = &self.choices {
            scores.push(choices.scores(&outputs.narrow(1, CHOICE_AT, WIDE)?, &cards, pass)?);
        }
        if let Some(rewards) = &self.rewards {
            // With no picker, a card reward is a choice like any other.
            let layer = weights.layer(REWARD_PROJ).or_else(|_| weights.layer("choice_proj"))?;
            let projections = pass.linear(&x, layer, Inputs::Dense)?;
            scores.push(rewards.scores(&pass.release(projections)?, &cards, pass)?);
        }
        let scores = select(&Tensor::cat(&scores, 0)?, &self.places)?;
        Ok(Outputs {
            scores: scores.reshape((outputs.dim(0)?, ()))?,
            values: outputs.narrow(1, VALUE_AT, 1)?.squeeze(1)?,
        })
    }
}
