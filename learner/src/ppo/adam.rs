//! Adam (Kingma and Ba, 2015) with global-norm clipping. Candle's own keeps its moments private,
//! so it can neither be saved nor grown with a vocabulary.

use anyhow::Result;
use candle_core::{Device, Tensor, Var};
use deckhand_common::network::Weights;
use deckhand_common::ops::Backend;
use deckhand_common::ops::storage::{edit, view};
use deckhand_kernels::{AdamStep, sum_of_squares};

use crate::settings::Settings;

const BETA_1: f64 = 0.9;
const BETA_2: f64 = 0.999;
const EPSILON: f64 = 1e-5;

#[derive(Clone)]
pub struct Adam {
    pub steps: u64,
    /// Running mean of the gradient.
    pub mean: Weights,
    /// Running mean of its square.
    pub square: Weights,
}

impl Adam {
    pub fn new(weights: &Weights) -> Result<Self> {
        let zeros = weights.map(|_, tensor| Ok(tensor.zeros_like()?))?;
        Ok(Self { steps: 0, mean: zeros.clone(), square: zeros })
    }

    /// Adds zero moments for the rows and tensors that `weights` has gained.
    pub fn grow(&mut self, weights: &Weights) -> Result<()> {
        let padded = |moments: &Weights| {
            weights.map(|name, weight| match moments.0.get(name) {
                Some(moment) => Ok(moment.pad_with_zeros(0, 0, weight.dim(0)? - moment.dim(0)?)?),
                None => Ok(weight.zeros_like()?),
            })
        };
        (self.mean, self.square) = (padded(&self.mean)?, padded(&self.square)?);
        Ok(())
    }

    pub(super) fn map(
        &self,
        each: impl Fn(&Tensor) -> candle_core::Result<Tensor>,
    ) -> Result<Self> {
        let mapped = |moments: &Weights| moments.map(|_, moment| Ok(each(moment)?));
        Ok(Self { steps: self.steps, mean: mapped(&self.mean)?, square: mapped(&self.square)? })
    }

    /// Moves those `weights` that have a gradient, and their moments, in place; they must be
    /// variables. Returns the gradient's
    /// norm before clipping, as a tensor so that a GPU need not wait for the host.
    pub(super) fn step(
        &mut self,
        weights: &Weights,
        gradients: &Weights,
        settings: &Settings,
        backend: &Backend,
    ) -> Result<Tensor> {
        let squares = gradients.0.values().map(|gradient| match backend {
            Backend::Fused => Tensor::new(sum_of_squares(&view(gradient)?), &Device::Cpu),
            Backend::Portable(_) => gradient.sqr()?.sum_all(),
        });
        let norm = Tensor::stack(&squares.collect::<Result<Vec<_>, _>>()?, 0)?.sum_all()?.sqrt()?;
        let shrink = (settings.max_grad_norm / (&norm + 1e-6)?)?.minimum(1f32)?;

        self.steps += 1;
        let unbias = |beta: f64| 1.0 - beta.powf(self.steps as f64);
        let (rate, root_scale) =
            (settings.learning_rate / unbias(BETA_1), unbias(BETA_2).sqrt().recip());
        let moments = self.mean.0.values_mut().zip(self.square.0.values_mut());
        for ((name, weight), (mean, square)) in weights.0.iter().zip(moments) {
            let Some(gradient) = gradients.0.get(name) else { continue };
            if let Backend::Fused = backend {
                let step = AdamStep {
                    shrink: shrink.to_scalar()?,
                    beta_1: BETA_1 as f32,
                    beta_2: BETA_2 as f32,
                    rate: rate as f32,
                    root_scale: root_scale as f32,
                    epsilon: EPSILON as f32,
                };
                fused(step, [weight, mean, square], gradient)?;
            } else {
                let gradient = gradient.broadcast_mul(&shrink)?;
                *mean = ((&*mean * BETA_1)? + (&gradient * (1.0 - BETA_1))?)?;
                *square = ((&*square * BETA_2)? + (gradient.sqr()? * (1.0 - BETA_2))?)?;
                let change = ((&*mean / square.sqrt()?.affine(root_scale, EPSILON)?)? * rate)?;
                Var::from_tensor(weight)?.set(&(weight.detach() - change)?)?;
            }
        }
        Ok(norm)
    }
}

fn fused(
    step: AdamStep,
    [weight, mean, square]: [&Tensor; 3],
    gradient: &Tensor,
) -> candle_core::Result<()> {
    edit(weight, |weight| {
        edit(mean, |mean| {
            edit(square, |square| view(gradient).map(|g| step.apply(weight, mean, square, &g)))
        })
    })
}
