//! One differentiable pass of a network over a batch.
//!
//! Operations are chained here, and not by `Tensor::backward`. That adds every gradient to
//! a fresh tensor of zeros: on a GPU in two more operations, and on the CPU on a pool of spinning
//! threads, which ignores container limits and takes the cores that actors need.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use anyhow::Result;
use candle_core::{Device, Tensor, TensorId, Var};
use rand::{RngExt, SeedableRng};

use super::Backend;
use crate::Rng;
use crate::nn::Weights;
use crate::nn::storage::add_to;

/// What a linear layer may expect of its input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inputs {
    /// Nothing in particular.
    Dense,
    /// Neighbouring rows and columns are often zero together, as empty slots are. An input that
    /// is zero is taken for a constant, and may get no gradient.
    Sparse,
}

/// Until a tensor has been through [`Pass::release`], only the pass's own operations may use it.
pub struct Pass {
    pub(super) fused: bool,
    releases_to_host: bool,
    steps: Vec<Step>,
    /// Each released tensor, with the variable that stands for it.
    released: Vec<(Tensor, Tensor)>,
    /// The share dropped, and the source of the choice.
    dropout: Option<(f32, Rng)>,
}

/// From the gradient of an output to those of its inputs.
type Backward = Box<dyn FnOnce(&Tensor) -> Result<Vec<Tensor>>>;

struct Step {
    inputs: Vec<TensorId>,
    output: TensorId,
    backward: Backward,
}

impl Pass {
    /// With nothing recorded, and no dropout.
    pub fn new(backend: &Backend) -> Self {
        Self {
            fused: matches!(backend, Backend::Fused),
            releases_to_host: false,
            steps: Vec::new(),
            released: Vec::new(),
            dropout: None,
        }
    }

    /// For the networks that have dropout layers. `share` is below 1.
    pub fn with_dropout(self, share: f32, seed: u64) -> Self {
        Self { dropout: (share > 0.0).then(|| (share, Rng::seed_from_u64(seed))), ..self }
    }

    /// Released tensors move to the CPU, where the many small steps of a loss cost far less.
    pub fn releasing_to_host(self) -> Self {
        Self { releases_to_host: true, ..self }
    }

    /// Random factors of mean 1, some of them 0. `None` without dropout.
    pub(crate) fn dropout_factors(&mut self, count: usize) -> Option<Vec<f32>> {
        let (share, rng) = self.dropout.as_mut()?;
        Some(
            (0..count).map(|_| f32::from(rng.random::<f32>() >= *share) / (1.0 - *share)).collect(),
        )
    }

    /// Joins tensors along their first dimension.
    pub fn stack(&mut self, parts: &[&Tensor]) -> Result<Tensor> {
        let whole = Tensor::cat(&parts.iter().map(|part| part.detach()).collect::<Vec<_>>(), 0)?;
        let lengths: Vec<_> = parts.iter().map(|part| part.dims()[0]).collect();
        Ok(self.record(parts, whole, move |gradient| {
            let starts =
                lengths.iter().scan(0, |end, length| Some(std::mem::replace(end, *end + length)));
            starts
                .zip(&lengths)
                .map(|(start, &length)| Ok(gradient.narrow(0, start, length)?))
                .collect()
        }))
    }

    /// Hands a result over to Candle's stock operations, which suit small tensors.
    pub fn release(&mut self, x: Tensor) -> Result<Tensor> {
        let device = if self.releases_to_host { &Device::Cpu } else { x.device() };
        let variable = Var::from_tensor(&x.to_device(device)?)?.into_inner();
        self.released.push((x, variable.clone()));
        Ok(variable)
    }

    /// The gradient of `loss` for each of `weights`. Any that is used after a release must be a
    /// variable.
    pub fn gradients(self, loss: &Tensor, weights: &Weights) -> Result<Weights> {
        let mut stock = loss.backward()?;
        let mut sums = Sums { in_place: self.fused, of: HashMap::new() };
        let leaves = self.released.iter().map(|(x, variable)| (x, variable));
        for (x, variable) in leaves.chain(weights.0.values().map(|weight| (weight, weight))) {
            if let Some(gradient) = stock.remove(variable) {
                sums.add(x.id(), gradient.detach().to_device(x.device())?)?;
            }
        }
        for step in self.steps.into_iter().rev() {
            let Some(gradient) = sums.of.remove(&step.output) else { continue };
            for (input, gradient) in step.inputs.into_iter().zip((step.backward)(&gradient)?) {
                sums.add(input, gradient)?;
            }
        }
        // A table that the batch never reads has no entry.
        weights.map(|_, weight| {
            Ok(sums.of.remove(&weight.id()).map_or_else(|| weight.zeros_like(), Ok)?)
        })
    }

    pub(crate) fn record(
        &mut self,
        inputs: &[&Tensor],
        output: Tensor,
        backward: impl FnOnce(&Tensor) -> Result<Vec<Tensor>> + 'static,
    ) -> Tensor {
        let inputs = inputs.iter().map(|input| input.id()).collect();
        self.steps.push(Step { inputs, output: output.id(), backward: Box::new(backward) });
        output
    }
}

/// The gradients gathered so far.
struct Sums {
    /// Fused steps never share a gradient; portable ones may.
    in_place: bool,
    of: HashMap<TensorId, Tensor>,
}

impl Sums {
    fn add(&mut self, id: TensorId, gradient: Tensor) -> Result<()> {
        match self.of.entry(id) {
            Entry::Occupied(sum) if self.in_place => add_to(sum.get(), &gradient)?,
            Entry::Occupied(mut sum) => drop(sum.insert((sum.get() + gradient)?)),
            Entry::Vacant(place) => drop(place.insert(gradient)),
        }
        Ok(())
    }
}
