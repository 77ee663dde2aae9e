//! A linear layer straight from input rows whose plain numbers all come before their lookups.
//!
//! It equals an [`Embedder`] and then [`Pass::linear`], and on a device it is just that. On the CPU
//! the whole rows are never built: see [`Factors`].

use std::sync::Arc;

use anyhow::Result;
use candle_core::Tensor;

use super::factors::Factors;
use super::{Backend, Embedder, Inputs, Layer, Pass, SplitRows, Then};

impl SplitRows {
    /// Lays the rows out for `backend`.
    pub fn upload(self, backend: &Backend) -> Result<InputLayer> {
        Ok(InputLayer(match backend {
            Backend::Fused => Form::Fused(Arc::new(Factors::new(self))),
            Backend::Portable(_) => Form::Portable(self.joined().upload(backend)?),
        }))
    }
}

/// The first layer of a network, with the rows of one batch.
pub struct InputLayer(Form);

enum Form {
    Fused(Arc<Factors>),
    Portable(Embedder),
}

impl InputLayer {
    /// `[rows, outputs]`, from whatever `tables` hold now.
    pub fn forward(
        &self,
        pass: &mut Pass,
        tables: &[&Tensor],
        layer: Layer,
        then: Then,
    ) -> Result<Tensor> {
        match &self.0 {
            Form::Fused(factors) => {
                factors.clone().forward(pass, tables, layer, then == Then::Relu)
            }
            Form::Portable(embedder) => {
                let x = embedder.forward(pass, tables)?;
                match then {
                    Then::Relu => pass.linear_relu(&x, layer),
                    Then::Nothing => pass.linear(&x, layer, Inputs::Dense),
                }
            }
        }
    }
}
