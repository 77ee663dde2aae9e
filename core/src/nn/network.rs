//! What a network supplies: its tensors, batch-1 inference, and a differentiable batched pass.

use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use candle_core::Tensor;
use smallvec::SmallVec;

use super::ops::{Backend, Pass};
use super::weights::{TensorSpec, Weights};
use crate::custom::Profile;
use crate::query::{Head, Query};
use crate::rules::Rules;
use crate::vocabulary::Vocabulary;

/// A network's layers. It holds no weights.
pub trait Network: Send + Sync {
    /// What `--net` and model files call it.
    fn name(&self) -> &'static str;

    /// `None` if it has only one.
    fn size(&self) -> Option<Size> {
        None
    }

    /// The same network at another size.
    fn resized(&self, _size: Size) -> Result<Arc<dyn Network>> {
        bail!("the {} network has a fixed width and depth", self.name())
    }

    /// What it knows of a custom game, once that has described itself.
    fn profile(&self) -> Option<&Profile> {
        None
    }

    /// The same network for this profile.
    fn with_profile(&self, _profile: Profile) -> Result<Arc<dyn Network>> {
        bail!("the {} network is not for a custom game", self.name())
    }

    /// The defaults that it changes, as the text of a `--config` file.
    fn settings(&self) -> &'static str {
        ""
    }

    /// The names of the vocabulary lists that it has after those of its game.
    fn extra_lists(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether its runs climb on through [`Game::all_stages`](crate::game::Game::all_stages).
    fn climbs_later_stages(&self) -> bool {
        false
    }

    /// The network whose lists and tensors it has too, so that it can start from a model of that.
    fn extends(&self) -> Option<&'static str> {
        None
    }

    /// Every tensor of its model file, the picker's aside.
    fn tensors(&self, vocabulary: &Vocabulary) -> Vec<TensorSpec>;

    /// Whether its observations carry the facts that a game can work out, at some cost in time.
    fn wants_facts(&self) -> bool {
        false
    }

    /// Whether `--dropout` acts on it.
    fn has_dropout(&self) -> bool {
        false
    }

    /// Sets the rules that its sampled moves depend on.
    fn adapt(&self, _rules: &mut Rules) {}

    /// The tensors that a draft adds and trains, to score the queries of `Head::DRAFT`.
    fn picker(&self) -> Vec<TensorSpec> {
        Vec::new()
    }

    /// Whether answers to `head` train this tensor. A draft trains the picker and nothing else, and
    /// any other answer trains all but the picker.
    fn trains(&self, tensor: &str, head: Head) -> bool {
        self.picker().iter().any(|spec| spec.name == tensor) == (head == Head::DRAFT)
    }

    /// Refuses a query with a bad layout, head, option or token. The methods below may assume
    /// that their queries pass.
    fn check(&self, query: &Query, vocabulary: &Vocabulary) -> Result<()>;

    /// Lays CPU weights out for batch-1 inference.
    fn policy(&self, weights: &Weights) -> Result<Box<dyn Policy>>;

    /// Lays queries out for `backend`, once for any number of passes.
    fn batch(&self, queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>>;
}

/// What `--width` and `--depth` set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Of its main layers.
    pub width: usize,
    /// How many times its main block repeats.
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

/// A network with its weights, laid out to answer one query at a time.
pub trait Policy: Send + Sync {
    /// Scores the query's options, and values its position.
    fn evaluate(&self, query: &Query) -> Result<Evaluation>;
}

/// What a network makes of one query.
#[derive(Clone, Debug, PartialEq)]
pub struct Evaluation {
    /// One for each option of the menu.
    pub scores: SmallVec<[f32; 64]>,
    /// The return that it expects from here.
    pub value: f32,
}

/// Queries laid out for training.
pub trait Batch: Send + Sync {
    /// `pass` is on the backend that the batch was made for.
    fn forward(&self, weights: &Weights, pass: &mut Pass) -> Result<Outputs>;
}

/// Scores and values, ready for Candle's own operations.
pub struct Outputs {
    /// `[B, W]`, for the longest menu `W`. Entries past the end of a menu mean nothing.
    pub scores: Tensor,
    /// `[B]`.
    pub values: Tensor,
}
