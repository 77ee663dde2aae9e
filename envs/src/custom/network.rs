//! The `towers` network: one stack of ReLU layers for the policy, and another for the value.
//!
//! The value's layers are normalised. Plain ReLUs grow with their input, so an unusual state would
//! seem worse in a game of penalties, and the policy would stop exploring.
//!
//! Most features of a card game are 0, but scaling would make them all count. So the first layer is
//! taken apart: what it makes of an observation of zeros, plus a row for each feature that is set.

use std::f32::consts::SQRT_2;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use candle_core::{Device, Tensor};
use deckhand_core::custom::{self, Feature, FeatureScale, ObservationStats, Profile};
use deckhand_core::nn::architecture::Activation::Relu;
use deckhand_core::nn::architecture::{
    Architecture, Buffer, BuiltNetwork, EmbeddingId, Linear, Norm, Ops, ParamBuilder, SparseMatrix,
};
use deckhand_core::nn::ops::Backend;
use deckhand_core::nn::storage::view;
use deckhand_core::nn::{Batch, Init, Network, Policy, Size, TensorSpec, Weights};
use deckhand_core::query::{Head, Query};
use deckhand_core::vocabulary::Vocabulary;

/// What `--net` and model files call it.
pub const NAME: &str = "towers";
/// The prefixes of its tensors' names.
pub const TOWERS: [&str; 2] = ["policy", "value"];
/// Its only kind of question.
pub const HEAD: Head = Head(0);

/// Until a game describes itself, it has the tensors of the smallest game, and answers nothing.
pub(super) fn undescribed() -> Arc<dyn Network> {
    Arc::new(Towers { size: Layers::SIZE, profile: None })
}

/// The name of a tower's first layer: `[features + 1, width]`, whose last row is the bias.
pub fn input_table(tower: &str) -> String {
    format!("{tower}.input")
}

/// The names of its linear layers. The last is its output, and has no ReLU.
pub fn linear_layers(tower: &str, depth: usize) -> impl Iterator<Item = String> {
    (1..depth).map(move |at| format!("{tower}.hidden.{at}")).chain([format!("{tower}.head")])
}

/// The names of the LayerNorms before its ReLUs. The policy has none.
pub fn norm_layers(tower: &str, depth: usize) -> impl Iterator<Item = String> {
    let count = if tower == TOWERS[1] { depth } else { 0 };
    (0..count).map(move |at| format!("{tower}.norm.{at}"))
}

struct Towers {
    size: Size,
    profile: Option<Profile>,
}

impl Towers {
    fn built(&self, is_folded: bool) -> Arc<dyn Network> {
        BuiltNetwork::declared(self.size, |params| match &self.profile {
            Some(Profile { game, observations, .. }) => {
                Layers { is_folded, ..Layers::of(self.size, observations, game.actions, params) }
            }
            None => Layers::new(self.size, params),
        })
    }

    /// Moves what the first layers make of an observation of zeros into their biases.
    fn folded(&self, weights: &Weights) -> Result<Weights> {
        let (mut folded, width) = (weights.clone(), self.size.width);
        for name in TOWERS.map(input_table) {
            let table = weights.get(&name)?;
            let mut values = view(table)?.to_vec();
            let (rows, bias) = values.split_at_mut(table.elem_count() - width);
            let scales = self.profile.iter().flat_map(|it| it.observations.scales());
            for (row, zero) in rows.chunks(width).zip(scales.map(|scale| scale.apply(0.0))) {
                bias.iter_mut().zip(row).for_each(|(sum, weight)| *sum += zero * weight);
            }
            folded.0.insert(name, Tensor::from_vec(values, table.shape(), &Device::Cpu)?);
        }
        Ok(folded)
    }
}

impl Network for Towers {
    fn name(&self) -> &'static str {
        NAME
    }

    fn size(&self) -> Option<Size> {
        Some(self.size)
    }

    fn resized(&self, size: Size) -> Result<Arc<dyn Network>> {
        size.check()?;
        Ok(Arc::new(Self { size, profile: self.profile.clone() }))
    }

    fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    fn with_profile(&self, profile: Profile) -> Result<Arc<dyn Network>> {
        profile.check()?;
        Ok(Arc::new(Self { size: self.size, profile: Some(profile) }))
    }

    fn tensors(&self, vocabulary: &Vocabulary) -> Vec<TensorSpec> {
        self.built(false).tensors(vocabulary)
    }

    fn check(&self, query: &Query, _: &Vocabulary) -> Result<()> {
        let game = &self.profile.as_ref().context("no game has described itself yet")?.game;
        Layers::check(query)?;
        let is_known = |&action: &u32| (action as usize) < game.actions;
        ensure!(query.menu.options().iter().all(is_known), "an option is no action of the game");
        custom::check_observation(&query.observation, game.features)
    }

    fn policy(&self, weights: &Weights) -> Result<Box<dyn Policy>> {
        self.built(true).policy(&self.folded(weights)?)
    }

    fn batch(&self, queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>> {
        self.built(false).batch(queries, backend)
    }
}

struct Layers {
    width: usize,
    actions: usize,
    scales: Vec<FeatureScale>,
    /// The weights are those of [`Towers::folded`].
    is_folded: bool,
    policy: Tower,
    value: Tower,
}

struct Tower {
    input: EmbeddingId,
    hidden: Vec<Linear>,
    norms: Vec<Norm>,
    head: Linear,
}

struct Layout {
    /// A row for each query. Unless the weights are folded, one more for an observation of zeros.
    inputs: SparseMatrix,
    /// Adds that last row to each of the others.
    with_zeros: Option<SparseMatrix>,
    /// Picks the legal actions out of all the queries' scores.
    legal: SparseMatrix,
}

impl Layers {
    fn of(size: Size, stats: &ObservationStats, actions: usize, params: &mut ParamBuilder) -> Self {
        let (scales, Size { width, depth }) = (stats.scales().collect::<Vec<_>>(), size);
        // The spread of an orthogonal matrix with a gain of √2.
        let std = SQRT_2 / (scales.len().max(width) as f32).sqrt();
        let mut tower = |name: &str, outputs, gain| {
            let (shape, init) = ([scales.len() + 1, width], Init::Normal { std, blank_rows: 1 });
            let names: Vec<_> = linear_layers(name, depth).collect();
            Tower {
                input: params.table(&input_table(name), &shape, init),
                hidden: (names[..depth - 1].iter())
                    .map(|name| params.scaled_linear(name, width, width, SQRT_2))
                    .collect(),
                norms: norm_layers(name, depth).map(|name| params.norm(&name, width)).collect(),
                head: params.scaled_linear(&names[depth - 1], width, outputs, gain),
            }
        };
        // The first policy is nearly uniform.
        let (policy, value) = (tower(TOWERS[0], actions, 0.01), tower(TOWERS[1], 1, 0.1));
        Self { width, actions, scales, is_folded: false, policy, value }
    }
}

impl Architecture for Layers {
    const NAME: &str = NAME;
    const SIZE: Size = Size { width: 64, depth: 2 };
    const SETTINGS: &str = "";

    type Layout = Layout;

    fn new(size: Size, params: &mut ParamBuilder) -> Self {
        Self::of(size, &ObservationStats::new(1), 1, params)
    }

    fn check(Query { head, menu, .. }: &Query) -> Result<()> {
        ensure!(*head == HEAD, "there is no head {}", head.0);
        ensure!((menu.min_picks(), menu.max_picks()) == (1, 1), "a move is exactly one pick");
        ensure!(menu.options().is_sorted_by(|a, b| a < b), "the options are out of order");
        Ok(())
    }

    fn lay_out(&self, queries: &[&Query]) -> Result<(Layout, Vec<u32>)> {
        let (mut inputs, mut legal) = (SparseMatrix::new(self.width), SparseMatrix::new(1));
        let bias = self.scales.len();
        for (query, first) in queries.iter().zip((0..).step_by(self.actions)) {
            inputs.push_row().add(bias, 1.0);
            for Feature { index, value } in custom::decode(&query.observation) {
                let scale = self.scales[index];
                inputs.add(index, scale.apply(value) - scale.apply(0.0));
            }
            for &action in query.menu.options() {
                legal.push_row().add(first + action as usize, 1.0);
            }
        }
        let with_zeros = (!self.is_folded).then(|| {
            inputs.push_row();
            for (index, scale) in self.scales.iter().enumerate() {
                inputs.add(index, scale.apply(0.0));
            }
            let mut sums = SparseMatrix::new(self.width);
            for row in 0..queries.len() {
                sums.push_row().add(row, 1.0).add(queries.len(), 1.0);
            }
            sums
        });
        let places = Buffer::from_iter(0..legal.rows() as u32).into_vec();
        Ok((Layout { inputs, with_zeros, legal }, places))
    }

    fn run<O: Ops>(&self, layout: &Layout, ops: &mut O) -> Result<[O::Rows; 2]> {
        let (policy, value) = (self.policy.trunk(layout, ops)?, self.value.trunk(layout, ops)?);
        let scores = ops.linear_at(&policy, self.policy.head, &layout.legal)?;
        Ok([scores, ops.linear(&value, self.value.head)?])
    }
}

impl Tower {
    fn trunk<O: Ops>(&self, layout: &Layout, ops: &mut O) -> Result<O::Rows> {
        let mut x = ops.lookup(self.input, &layout.inputs)?;
        if let Some(sums) = &layout.with_zeros {
            x = ops.mix(&x, sums)?;
        }
        x = self.activate(x, 0, ops)?;
        for (&layer, at) in self.hidden.iter().zip(1..) {
            x = ops.linear(&x, layer)?;
            x = self.activate(x, at, ops)?;
        }
        Ok(x)
    }

    fn activate<O: Ops>(&self, mut x: O::Rows, layer: usize, ops: &mut O) -> Result<O::Rows> {
        if let Some(&norm) = self.norms.get(layer) {
            x = ops.norm(&x, norm)?;
        }
        ops.activate(x, Relu)
    }
}
