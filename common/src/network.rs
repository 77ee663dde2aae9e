//! What a network supplies: its tensors, batch-1 inference, and a differentiable batched pass.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use candle_core::Tensor;
use smallvec::SmallVec;

use crate::ops::storage::view;
use crate::ops::{Backend, Layer, Pass};
use crate::query::Query;
use crate::rules::Rules;
use crate::vocabulary::Vocabulary;

/// An architecture. It holds no weights.
pub trait Network: Send + Sync {
    fn name(&self) -> &'static str;

    /// `None` if it has only one.
    fn size(&self) -> Option<Size> {
        None
    }

    fn resized(&self, _size: Size) -> Result<Arc<dyn Network>> {
        bail!("the {} network has a fixed width and depth", self.name())
    }

    /// The defaults that it changes, as the text of a `--config` file.
    fn settings(&self) -> &'static str {
        ""
    }

    fn tensors(&self, vocabulary: &Vocabulary) -> Vec<TensorSpec>;

    /// Whether its observations carry the facts that a game can work out, at some cost in time.
    fn wants_facts(&self) -> bool {
        false
    }

    fn has_dropout(&self) -> bool {
        false
    }

    /// Sets the rules that its sampled moves depend on.
    fn adapt(&self, _rules: &mut Rules) {}

    /// The tensors that a draft adds and trains, to score the queries of `Head::DRAFT`.
    fn picker(&self) -> Vec<TensorSpec> {
        Vec::new()
    }

    /// Refuses a query with a bad layout, head, option or token. The methods below may assume
    /// that their queries pass.
    fn check(&self, query: &Query, vocabulary: &Vocabulary) -> Result<()>;

    /// Lays CPU weights out for batch-1 inference.
    fn policy(&self, weights: &Weights) -> Result<Box<dyn Policy>>;

    /// Lays queries out for `backend`, once for any number of passes.
    fn batch(&self, queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: usize,
    pub depth: usize,
}

impl Size {
    /// An attention head's share of the width must be whole vectors.
    pub fn check(self) -> Result<()> {
        let Self { width, depth } = self;
        ensure!(
            (32..=512).contains(&width) && width.is_multiple_of(32),
            "the width must be a multiple of 32 from 32 to 512, not {width}"
        );
        ensure!((1..=8).contains(&depth), "the depth must be from 1 to 8, not {depth}");
        Ok(())
    }
}

pub trait Policy: Send + Sync {
    fn evaluate(&self, query: &Query) -> Result<Evaluation>;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Evaluation {
    /// One for each option of the menu.
    pub scores: SmallVec<[f32; 64]>,
    pub value: f32,
}

pub trait Batch: Send + Sync {
    /// `pass` is on the backend that the batch was made for.
    fn forward(&self, weights: &Weights, pass: &mut Pass) -> Result<Outputs>;
}

/// Released from the pass.
pub struct Outputs {
    /// `[B, W]`, for the longest menu `W`. Entries past the end of a menu mean nothing.
    pub scores: Tensor,
    /// `[B]`.
    pub values: Tensor,
}

/// Tensors by name. Ordered, so that sums over them are reproducible.
#[derive(Clone, Debug, Default)]
pub struct Weights(pub BTreeMap<String, Tensor>);

impl Weights {
    pub fn get(&self, name: &str) -> Result<&Tensor> {
        self.0.get(name).with_context(|| format!("tensor `{name}` is missing"))
    }

    /// The `.weight` and `.bias` of a layer.
    pub fn layer(&self, name: &str) -> Result<Layer<'_>> {
        Ok((self.get(&format!("{name}.weight"))?, self.get(&format!("{name}.bias"))?))
    }

    /// On the CPU: the first tensor that holds a NaN or an infinity.
    pub fn non_finite(&self) -> Result<Option<&str>> {
        for (name, tensor) in &self.0 {
            if !deckhand_kernels::all_finite(&view(&tensor.contiguous()?)?) {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    /// A new set with the same names.
    pub fn map(&self, mut each: impl FnMut(&str, &Tensor) -> Result<Tensor>) -> Result<Self> {
        let mapped = self.0.iter().map(|(name, tensor)| Ok((name.clone(), each(name, tensor)?)));
        mapped.collect::<Result<_>>().map(Self)
    }
}

#[derive(Clone, Debug)]
pub struct TensorSpec {
    pub name: String,
    pub shape: Vec<usize>,
    pub init: Init,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Init {
    Constant(f32),
    Orthogonal {
        gain: f32,
    },
    /// Normal rows below a zero row 0. Grows with the vocabulary.
    Embedding {
        std: f32,
    },
    /// Uniform, within `gain * sqrt(6 / (inputs + outputs))` of 0.
    Xavier {
        gain: f32,
    },
    /// The last `blank_rows` are zero.
    Normal {
        std: f32,
        blank_rows: usize,
    },
}

impl TensorSpec {
    pub fn embedding(name: &str, rows: usize, width: usize, std: f32) -> Self {
        Self { name: name.into(), shape: vec![rows, width], init: Init::Embedding { std } }
    }

    pub fn linear(name: &str, inputs: usize, outputs: usize, gain: f32) -> [Self; 2] {
        Self::layer(name, vec![outputs, inputs], Init::Orthogonal { gain })
    }

    pub fn layer_norm(name: &str, width: usize) -> [Self; 2] {
        Self::layer(name, vec![width], Init::Constant(1.0))
    }

    pub(crate) fn layer(name: &str, shape: Vec<usize>, init: Init) -> [Self; 2] {
        let bias =
            Self { name: format!("{name}.bias"), shape: vec![shape[0]], init: Init::Constant(0.0) };
        [Self { name: format!("{name}.weight"), shape, init }, bias]
    }
}
