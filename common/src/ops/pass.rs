//! One differentiable pass of a network over a batch.
//!
//! Fused operations are chained here, and not by `Tensor::backward`. That adds every gradient to
//! a fresh tensor of zeros, and does so on a pool of spinning threads, which ignores container
//! limits and takes the cores that actors need.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use anyhow::Result;
use candle_core::{CustomOp3, Tensor, TensorId, Var};
use rand::{RngExt, SeedableRng};

use super::storage::add_to;
use super::{Backend, LAYER_NORM_EPSILON, Layer, fused};
use crate::Rng;
use crate::network::Weights;

/// What a linear layer may expect of its input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inputs {
    Dense,
    /// Neighbouring rows and columns are often zero together, as empty slots are. An input that
    /// is zero is taken for a constant, and may get no gradient.
    Sparse,
}

/// Until a tensor has been through [`Pass::release`], only the pass's own operations may use it.
pub struct Pass {
    fused: bool,
    steps: Vec<Step>,
    /// Each released tensor, with the variable that stands for it.
    released: Vec<(TensorId, Tensor)>,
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
    pub fn new(backend: &Backend) -> Self {
        Self {
            fused: matches!(backend, Backend::Fused),
            steps: Vec::new(),
            released: Vec::new(),
            dropout: None,
        }
    }

    /// For the networks that have dropout layers. `share` is below 1.
    pub fn with_dropout(self, share: f32, seed: u64) -> Self {
        Self { dropout: (share > 0.0).then(|| (share, Rng::seed_from_u64(seed))), ..self }
    }

    /// Random factors of mean 1, some of them 0. `None` without dropout.
    pub(crate) fn dropout_factors(&mut self, count: usize) -> Option<Vec<f32>> {
        let (share, rng) = self.dropout.as_mut()?;
        Some(
            (0..count).map(|_| f32::from(rng.random::<f32>() >= *share) / (1.0 - *share)).collect(),
        )
    }

    /// `x` is `[B, in]`, and the weight `[out, in]`.
    pub fn linear(&mut self, x: &Tensor, layer: Layer, inputs: Inputs) -> Result<Tensor> {
        if self.fused {
            return self.apply(fused::Linear { inputs, rectified: false }, x, layer);
        }
        Ok(x.matmul(&layer.0.t()?)?.broadcast_add(layer.1)?)
    }

    pub fn linear_relu(&mut self, x: &Tensor, layer: Layer) -> Result<Tensor> {
        if self.fused {
            return self.apply(fused::Linear { inputs: Inputs::Dense, rectified: true }, x, layer);
        }
        // Candle's ReLU has slope 1 at exactly 0, which a blank row meets; ours has 0.
        let y = self.linear(x, layer, Inputs::Dense)?;
        Ok((y.detach().gt(0f32)?.to_dtype(y.dtype())? * y)?)
    }

    pub fn layer_norm_relu(&mut self, x: &Tensor, layer: Layer) -> Result<Tensor> {
        if self.fused {
            return self.apply(fused::LayerNormRelu, x, layer);
        }
        // Candle's own fused LayerNorm has no backward pass, and silently freezes all before it.
        Ok(candle_nn::ops::layer_norm_slow(x, layer.0, layer.1, LAYER_NORM_EPSILON)?.relu()?)
    }

    /// Joins tensors along their first dimension.
    pub fn stack(&mut self, parts: &[&Tensor]) -> Result<Tensor> {
        if !self.fused {
            return Ok(Tensor::cat(parts, 0)?);
        }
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
        if !self.fused {
            return Ok(x);
        }
        let variable = Var::from_tensor(&x)?.into_inner();
        self.released.push((x.id(), variable.clone()));
        Ok(variable)
    }

    /// The gradient of `loss` for each of `weights`, which must be variables.
    pub fn gradients(self, loss: &Tensor, weights: &Weights) -> Result<Weights> {
        let mut stock = loss.backward()?;
        let mut sums = Sums::default();
        let leaves = self.released.iter().map(|(id, variable)| (*id, variable));
        for (id, variable) in leaves.chain(weights.0.values().map(|weight| (weight.id(), weight))) {
            if let Some(gradient) = stock.remove(variable) {
                sums.add(id, gradient.detach())?;
            }
        }
        for step in self.steps.into_iter().rev() {
            let Some(gradient) = sums.0.remove(&step.output) else { continue };
            for (input, gradient) in step.inputs.into_iter().zip((step.backward)(&gradient)?) {
                sums.add(input, gradient)?;
            }
        }
        // A table that the batch never reads has no entry.
        weights.map(|_, weight| {
            Ok(sums.0.remove(&weight.id()).map_or_else(|| weight.zeros_like(), Ok)?)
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

    fn apply(
        &mut self,
        op: impl CustomOp3 + 'static,
        x: &Tensor,
        (weight, bias): Layer,
    ) -> Result<Tensor> {
        let y = x.apply_op3_no_bwd(weight, bias, &op)?;
        let kept = [x, weight, bias, &y].map(Tensor::clone);
        Ok(self.record(&[x, weight, bias], y, move |gradient| {
            let [x, weight, bias, y] = &kept;
            let gradients: [_; 3] = op.bwd(x, weight, bias, y, gradient)?.into();
            Ok(gradients.into_iter().flatten().collect())
        }))
    }
}

/// The gradients gathered so far.
#[derive(Default)]
struct Sums(HashMap<TensorId, Tensor>);

impl Sums {
    fn add(&mut self, id: TensorId, gradient: Tensor) -> Result<()> {
        match self.0.entry(id) {
            Entry::Occupied(sum) => add_to(sum.get(), &gradient)?,
            Entry::Vacant(place) => drop(place.insert(gradient)),
        }
        Ok(())
    }
}
