//! Safetensors files of finite f32 tensors with text metadata.

use std::collections::HashMap;

use anyhow::{Context, Result, anyhow, bail, ensure};
use candle_core::{Device, Tensor};
use deckhand_core::nn::Weights;
use deckhand_core::text::quote;
use safetensors::{Dtype, SafeTensors};

/// The content of a safetensors file.
pub struct Archive {
    /// All of them f32, on the CPU.
    pub tensors: Weights,
    /// The text fields of its header.
    pub metadata: HashMap<String, String>,
}

impl Archive {
    /// One of the metadata. Fails if it is missing.
    pub fn field(&self, key: &str) -> Result<&str> {
        self.metadata
            .get(key)
            .map(|v| &v[..])
            .with_context(|| format!("metadata `{key}` is missing"))
    }

    /// Fails on a damaged file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let damaged = |error: safetensors::SafeTensorError| {
            anyhow!("it is damaged, or not a safetensors file ({})", quote(&error.to_string()))
        };
        let (_, header) = SafeTensors::read_metadata(bytes).map_err(damaged)?;
        let mut tensors = Weights::default();
        for (name, view) in SafeTensors::deserialize(bytes).map_err(damaged)?.iter() {
            let dtype = view.dtype();
            ensure!(dtype == Dtype::F32, "tensor `{}` is {dtype}, not F32", quote(name));
            let values: Vec<f32> =
                view.data().as_chunks().0.iter().map(|word| f32::from_le_bytes(*word)).collect();
            ensure!(!values.is_empty(), "tensor `{}` is empty", quote(name));
            tensors.0.insert(name.into(), Tensor::from_vec(values, view.shape(), &Device::Cpu)?);
        }
        check_finite(&tensors)?;
        Ok(Self { tensors, metadata: header.metadata().clone().unwrap_or_default() })
    }

    /// Refuses a non-finite value, so that none is ever published or saved.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        check_finite(&self.tensors)?;
        Ok(safetensors::serialize(&self.tensors.0, Some(self.metadata.clone()))?)
    }
}

fn check_finite(tensors: &Weights) -> Result<()> {
    match tensors.non_finite()? {
        Some(name) => bail!("tensor `{}` holds a non-finite value", quote(name)),
        None => Ok(()),
    }
}
