//! The training pass in Candle's stock operations, which CUDA runs and the tests compare with.

use anyhow::Result;
use candle_core::{D, Device, Tensor};
use deckhand_kernels::Link;

use super::{Activation, EmbeddingId, HEADS, Linear, Norm, Ops, SparseMatrix};
use crate::nn::ops::gather::{Term, gather};
use crate::nn::ops::portable::{derived, layer_norm, linear, relu};
use crate::nn::ops::{MASKED, Pass};

pub(super) struct Portable<'a> {
    pub tensors: Vec<&'a Tensor>,
    pub pass: &'a mut Pass,
    pub device: &'a Device,
}

impl Ops for Portable<'_> {
    type Rows = Tensor;

    fn constant(&mut self, values: &[f32], width: usize) -> Result<Tensor> {
        Ok(Tensor::from_slice(values, (values.len() / width, width), self.device)?)
    }

    fn lookup(&mut self, EmbeddingId(at): EmbeddingId, mix: &SparseMatrix) -> Result<Tensor> {
        self.mix(self.tensors[at], mix)
    }

    fn mix(&mut self, x: &Tensor, mix: &SparseMatrix) -> Result<Tensor> {
        let term =
            |&Link { at, row, weight }| Term { to: at / mix.width as u32, from: row, weight };
        gather(self.pass, x, mix.links.iter().map(term).collect(), (mix.rows, mix.width))
    }

    fn linear(&mut self, x: &Tensor, Linear(at): Linear) -> Result<Tensor> {
        linear(self.pass, x, (self.tensors[at], self.tensors[at + 1]))
    }

    fn norm(&mut self, x: &Tensor, Norm(at): Norm) -> Result<Tensor> {
        layer_norm(self.pass, x, (self.tensors[at], self.tensors[at + 1]))
    }

    fn activate(&mut self, x: Tensor, function: Activation) -> Result<Tensor> {
        match function {
            Activation::Relu => relu(self.pass, &x),
            Activation::Gelu => derived(self.pass, &x, Tensor::gelu_erf),
            Activation::Tanh => derived(self.pass, &x, Tensor::tanh),
        }
    }

    fn add(&mut self, x: Tensor, y: &Tensor) -> Result<Tensor> {
        Ok(self.pass.record(&[&x, y], (&x + y)?, |gradient| Ok(vec![gradient.clone(); 2])))
    }

    fn join(&mut self, parts: &[Tensor]) -> Result<Tensor> {
        let widths: Vec<_> = parts.iter().map(|part| part.dims()[1]).collect();
        let whole = Tensor::cat(parts, 1)?.contiguous()?;
        Ok(self.pass.record(&parts.iter().collect::<Vec<_>>(), whole, move |gradient| {
            let mut end = 0;
            let part = |&width: &usize| {
                end += width;
                Ok(gradient.narrow(1, end - width, width)?.contiguous()?)
            };
            widths.iter().map(part).collect()
        }))
    }

    /// A GPU wants rectangles, so here alone the groups are padded to one length.
    fn attend(&mut self, x: &Tensor, groups: &[u32]) -> Result<Tensor> {
        let (count, width) = (groups.len(), x.dim(1)? / 3);
        let (longest, size) = (groups.iter().copied().max().unwrap_or(0), width / HEADS);
        let starts = (0..).step_by(longest.max(1) as usize).zip(groups);
        let slots: Vec<u32> = starts.flat_map(|(start, length)| start..start + length).collect();
        let (mut masks, longest) = (vec![MASKED; count * longest as usize], longest as usize);
        slots.iter().for_each(|&slot| masks[slot as usize] = 0.0);
        let masks = Tensor::from_vec(masks, (count, 1, 1, longest), self.device)?;
        let kept = self.dropout_factors(&[count, HEADS, longest, longest])?;

        let pad = slots.iter().zip(0..).map(|(&to, from)| Term { to, from, weight: 1.0 });
        let padded = gather(self.pass, x, pad.collect(), (count * longest, 3 * width))?;
        let mixed = derived(self.pass, &padded, |padded| {
            let padded = padded.reshape((count, longest, 3 * HEADS, size))?.transpose(1, 2)?;
            let part = |which| padded.narrow(1, which * HEADS, HEADS)?.contiguous();
            let scores = (part(0)?.matmul(&part(1)?.t()?)? / (size as f64).sqrt())?;
            let weights = candle_nn::ops::softmax(&scores.broadcast_add(&masks)?, D::Minus1)?;
            let weights = kept.map_or(Ok(weights.clone()), |kept| weights * kept)?;
            weights.matmul(&part(2)?)?.transpose(1, 2)?.reshape(((), width))
        })?;
        let unpad = slots.iter().zip(0..).map(|(&from, to)| Term { to, from, weight: 1.0 });
        gather(self.pass, &mixed, unpad.collect(), (slots.len(), width))
    }

    fn dropout(&mut self, x: Tensor) -> Result<Tensor> {
        let Some(kept) = self.dropout_factors(x.dims())? else { return Ok(x) };
        Ok(self.pass.record(&[&x], (&x * &kept)?, move |gradient| Ok(vec![(gradient * kept)?])))
    }
}

impl Portable<'_> {
    fn dropout_factors(&mut self, shape: &[usize]) -> Result<Option<Tensor>> {
        let factors = self.pass.dropout_factors(shape.iter().product());
        Ok(factors.map(|factors| Tensor::from_vec(factors, shape, self.device)).transpose()?)
    }
}
