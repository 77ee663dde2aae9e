//! Builds recorded input rows from the embedding tables, with their gradients.

use std::sync::Arc;

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_kernels::{self as kernels};

use super::bags::Bags;
use super::{Backend, InputRows, Pass};
use crate::nn::storage::view;

impl InputRows {
    /// Lays the rows out for `backend`.
    pub fn upload(self, backend: &Backend) -> Result<Embedder> {
        Ok(Embedder(match backend {
            Backend::Fused => Form::Fused(Arc::new(self)),
            Backend::Portable(device) => Form::Portable(Bags::new(self, device)?),
        }))
    }
}

/// [`InputRows`], ready for a backend.
pub struct Embedder(Form);

enum Form {
    Fused(Arc<InputRows>),
    Portable(Bags),
}

impl Embedder {
    /// `[B, width]`, differentiable in `tables`.
    pub fn forward(&self, pass: &mut Pass, tables: &[&Tensor]) -> Result<Tensor> {
        match &self.0 {
            Form::Fused(inputs) => gather_and_pool(inputs.clone(), pass, tables),
            Form::Portable(bags) => bags.forward(pass, tables),
        }
    }
}

fn gather_and_pool(inputs: Arc<InputRows>, pass: &mut Pass, tables: &[&Tensor]) -> Result<Tensor> {
    let mut rows = inputs.plain.clone();
    for (table, width, links) in inputs.lookups() {
        kernels::gather(links, &view(tables[table])?, width, &mut rows);
    }
    let rows = Tensor::from_vec(rows, (inputs.rows(), inputs.width), &Device::Cpu)?;
    let read: Vec<_> = inputs.lookups().map(|(table, ..)| tables[table]).collect();
    let shapes: Vec<_> = read.iter().map(|table| table.shape().clone()).collect();
    Ok(pass.record(&read, rows, move |gradient| {
        let gradient = view(gradient)?;
        let of_tables =
            shapes.into_iter().zip(inputs.lookups()).map(|(shape, (_, width, links))| {
                let mut sums = vec![0.0; shape.elem_count()];
                kernels::scatter(links, &gradient, width, &mut sums);
                Ok(Tensor::from_vec(sums, shape, &Device::Cpu)?)
            });
        of_tables.collect()
    }))
}
