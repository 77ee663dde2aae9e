//! Adam with global-norm clipping, for the length of one update. The weights, the gradient and
//! each moment are one flat tensor.

use anyhow::Result;
use candle_core::{DType, Device, Tensor};
use deckhand_core::nn::Weights;
use deckhand_core::nn::ops::Backend;
use deckhand_core::nn::storage::{edit, view};
use deckhand_kernels::{self as kernels, AdamStep};

use super::flat::Layout;
use super::{Adam, Engine};
use crate::settings::Settings;

const BETA_1: f64 = 0.9;
const BETA_2: f64 = 0.999;
const EPSILON: f32 = 1e-5;
/// Floats that one thread takes at a time.
const PIECE: usize = 1 << 14;

pub(super) struct Optimiser<'a> {
    engine: &'a Engine,
    /// Of the weights that are trained.
    layout: Layout,
    /// All of them, on the device. The trained ones are views of `flat`.
    pub weights: Weights,
    flat: Tensor,
    gradient: Tensor,
    mean: Tensor,
    square: Tensor,
    steps: u64,
}

impl<'a> Optimiser<'a> {
    /// Works on copies of `weights` and `adam`.
    pub fn new(
        weights: &Weights,
        adam: &Adam,
        is_trained: impl Fn(&str) -> bool,
        engine: &'a Engine,
    ) -> Result<Self> {
        let (layout, device) = (Layout::of(weights, &is_trained), engine.backend.device());
        let frozen = Layout::of(weights, |name| !is_trained(name));
        let rest = match frozen.names().next() {
            Some(_) => frozen.split(&frozen.join(weights, device)?, &Weights::default())?,
            None => Weights::default(),
        };
        let flat = layout.join(weights, device)?;
        Ok(Self {
            engine,
            weights: layout.split(&flat, &rest)?,
            gradient: Tensor::zeros(flat.shape(), DType::F32, device)?,
            flat,
            mean: layout.join(&adam.mean, device)?,
            square: layout.join(&adam.square, device)?,
            steps: adam.steps,
            layout,
        })
    }

    /// Follows the sum of the gradients of some shards. Returns its norm before clipping.
    pub fn step(&mut self, shards: &[Weights], settings: &Settings) -> Result<f32> {
        let is_fused = matches!(self.engine.backend, Backend::Fused);
        let squares = if is_fused { self.sum_fused(shards) } else { self.sum_portable(shards) };
        let norm = squares?.sqrt();
        self.steps += 1;
        let unbias = |beta: f64| 1.0 - beta.powf(self.steps as f64);
        let step = AdamStep {
            shrink: (settings.max_grad_norm as f32 / (norm + 1e-6)).min(1.0),
            beta_1: BETA_1 as f32,
            beta_2: BETA_2 as f32,
            rate: (settings.learning_rate / unbias(BETA_1)) as f32,
            root_scale: unbias(BETA_2).sqrt().recip() as f32,
            epsilon: EPSILON,
        };
        if is_fused { self.move_fused(step) } else { self.move_portable(step) }?;
        Ok(norm)
    }

    /// The results, on the CPU. What was not trained is taken from the originals.
    pub fn finish(self, weights: &Weights, adam: &Adam) -> Result<(Weights, Adam)> {
        let split = |flat: &Tensor, rest| self.layout.split(&flat.to_device(&Device::Cpu)?, rest);
        let (mean, square) = (split(&self.mean, &adam.mean)?, split(&self.square, &adam.square)?);
        Ok((split(&self.flat, weights)?, Adam { steps: self.steps, mean, square }))
    }

    /// Sets `gradient`, and returns the sum of its squares.
    fn sum_portable(&mut self, shards: &[Weights]) -> Result<f32> {
        for (number, shard) in shards.iter().enumerate() {
            let flat = self.layout.join(shard, self.flat.device())?;
            self.gradient = if number == 0 { flat } else { (&self.gradient + flat)? };
        }
        Ok(self.gradient.sqr()?.sum_all()?.to_scalar()?)
    }

    fn sum_fused(&self, shards: &[Weights]) -> Result<f32> {
        let of_name = |name| shards.iter().map(|shard| Ok(view(shard.get(name)?)?)).collect();
        let tensors: Vec<Vec<_>> = self.layout.names().map(of_name).collect::<Result<_>>()?;
        let mut squares = 0.0;
        edit(&self.gradient, |mut rest| {
            let mut pieces = Vec::new();
            for terms in &tensors {
                let sums = rest.split_off_mut(..terms[0].len()).unwrap_or_default();
                for (sum, first) in sums.chunks_mut(PIECE).zip((0..).step_by(PIECE)) {
                    let terms: Vec<_> =
                        terms.iter().map(|all| &all[first..][..sum.len()]).collect();
                    pieces.push((sum, terms));
                }
            }
            let of_pieces = self.engine.spread(pieces, |(sum, terms)| {
                sum.copy_from_slice(terms[0]);
                terms[1..].iter().for_each(|term| kernels::add(sum, term));
                kernels::sum_of_squares(sum)
            });
            squares = of_pieces.iter().sum();
            Ok(())
        })?;
        Ok(squares)
    }

    fn move_portable(&mut self, step: AdamStep) -> Result<()> {
        let gradient = (&self.gradient * f64::from(step.shrink))?;
        self.mean = ((&self.mean * BETA_1)? + (&gradient * (1.0 - BETA_1))?)?;
        self.square = ((&self.square * BETA_2)? + (gradient.sqr()? * (1.0 - BETA_2))?)?;
        let root = self.square.sqrt()?.affine(step.root_scale.into(), step.epsilon.into())?;
        self.flat = (&self.flat - ((&self.mean / root)? * f64::from(step.rate))?)?;
        self.weights = self.layout.split(&self.flat, &self.weights)?;
        Ok(())
    }

    fn move_fused(&self, step: AdamStep) -> Result<()> {
        let gradient = view(&self.gradient)?;
        let apply = |weights: &mut [f32], means: &mut [f32], squares: &mut [f32]| {
            let moments = means.chunks_mut(PIECE).zip(squares.chunks_mut(PIECE));
            let pieces = weights.chunks_mut(PIECE).zip(gradient.chunks(PIECE)).zip(moments);
            self.engine.spread(pieces.collect(), |((weights, gradient), (means, squares))| {
                step.apply(weights, means, squares, gradient)
            });
            Ok(())
        };
        Ok(edit(&self.flat, |weights| {
            edit(&self.mean, |means| edit(&self.square, |squares| apply(weights, means, squares)))
        })?)
    }
}
