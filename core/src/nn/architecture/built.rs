//! An architecture as a [`Network`].

use std::sync::Arc;

use anyhow::{Result, bail};
use candle_core::{Device, Tensor};

use super::cpu_inference::CpuInference;
use super::cpu_training::CpuTraining;
use super::portable::Portable;
use super::{Architecture, Buffer, ParamBuilder};
use crate::nn::ops::{Backend, Pass};
use crate::nn::{Batch, Evaluation, Network, Outputs, Policy, Size, TensorSpec, Weights};
use crate::query::Query;
use crate::vocabulary::Vocabulary;

/// An architecture of one size.
pub struct BuiltNetwork<C>(Arc<Parts<C>>);

struct Parts<C> {
    architecture: C,
    params: ParamBuilder,
    size: Size,
}

impl<C: Architecture> BuiltNetwork<C> {
    /// At its default size.
    pub fn network() -> Arc<dyn Network> {
        Self::of(C::SIZE)
    }

    fn of(size: Size) -> Arc<dyn Network> {
        Self::declared(size, |params| C::new(size, params))
    }

    /// For an architecture whose layers depend on more than its size.
    pub fn declared(size: Size, declare: impl FnOnce(&mut ParamBuilder) -> C) -> Arc<dyn Network> {
        let mut params = ParamBuilder::default();
        let architecture = declare(&mut params);
        Arc::new(Self(Arc::new(Parts { architecture, params, size })))
    }
}

impl<C: Architecture> Network for BuiltNetwork<C> {
    fn name(&self) -> &'static str {
        C::NAME
    }

    fn size(&self) -> Option<Size> {
        Some(self.0.size)
    }

    fn resized(&self, size: Size) -> Result<Arc<dyn Network>> {
        size.check().map(|()| Self::of(size))
    }

    fn settings(&self) -> &'static str {
        C::SETTINGS
    }

    fn has_dropout(&self) -> bool {
        true
    }

    fn tensors(&self, vocabulary: &Vocabulary) -> Vec<TensorSpec> {
        self.0.params.specs_for(vocabulary)
    }

    fn check(&self, query: &Query, vocabulary: &Vocabulary) -> Result<()> {
        C::check(query)?;
        C::check_tokens(query, vocabulary)
    }

    fn policy(&self, weights: &Weights) -> Result<Box<dyn Policy>> {
        let prepared = CpuInference::new(&self.0.params, weights)?;
        Ok(Box::new(Inference { parts: self.0.clone(), prepared }))
    }

    fn batch(&self, queries: &[&Query], backend: &Backend) -> Result<Box<dyn Batch>> {
        let (layout, places) = self.0.architecture.lay_out(queries)?;
        let lengths = || queries.iter().map(|query| query.menu.options().len());
        let Some(longest) = lengths().max() else { bail!("a batch is empty") };
        let (mut padded, mut places) = (vec![0; queries.len() * longest], places.into_iter());
        for (row, length) in padded.chunks_mut(longest).zip(lengths()) {
            row[..length].iter_mut().zip(&mut places).for_each(|(to, place)| *to = place);
        }
        let places = Tensor::new(padded, &Device::Cpu)?;
        Ok(Box::new(LaidOutBatch {
            parts: self.0.clone(),
            layout,
            places,
            backend: backend.clone(),
        }))
    }
}

struct Inference<C> {
    parts: Arc<Parts<C>>,
    prepared: CpuInference,
}

impl<C: Architecture> Policy for Inference<C> {
    fn evaluate(&self, query: &Query) -> Result<Evaluation> {
        let (layout, places) = self.parts.architecture.lay_out(&[query])?;
        let places = Buffer::from(places);
        let [scores, values] = self.parts.architecture.run(&layout, &mut &self.prepared)?;
        let scores = places.iter().map(|&place| scores.values[place as usize]).collect();
        Ok(Evaluation { scores, value: values.values[0] })
    }
}

struct LaidOutBatch<C: Architecture> {
    parts: Arc<Parts<C>>,
    layout: C::Layout,
    /// `[B x W]`, for the longest menu `W`.
    places: Tensor,
    backend: Backend,
}

impl<C: Architecture> Batch for LaidOutBatch<C> {
    fn forward(&self, weights: &Weights, pass: &mut Pass) -> Result<Outputs> {
        let Parts { architecture, params, .. } = &*self.parts;
        let tensors = params.resolve(weights)?;
        let [scores, values] = match &self.backend {
            Backend::Fused => architecture
                .run(&self.layout, &mut CpuTraining { tensors, pass })?
                .map(|rows| rows.tensor),
            Backend::Portable(device) => {
                architecture.run(&self.layout, &mut Portable { tensors, pass, device })?
            }
        };
        let values = pass.release(values)?.flatten_all()?;
        let places = self.places.to_device(values.device())?;
        let scores = pass.release(scores)?.flatten_all()?.index_select(&places, 0)?;
        Ok(Outputs { scores: scores.reshape((values.dim(0)?, ()))?, values })
    }
}
