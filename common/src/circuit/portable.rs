//! The training pass in Candle's stock operations, which CUDA runs and the tests compare with.

use anyhow::Result;
use candle_core::{D, Device, Tensor};
use deckhand_kernels::Link;

use super::{Activation, HEADS, Linear, Mix, Norm, Ops, Table};
use crate::distribution::MASKED;
use crate::ops::{Inputs, LAYER_NORM_EPSILON, Pass};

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

    fn lookup(&mut self, Table(at): Table, mix: &Mix) -> Result<Tensor> {
        self.mix(&self.tensors[at].reshape(((), mix.width))?, mix)
    }

    fn mix(&mut self, x: &Tensor, mix: &Mix) -> Result<Tensor> {
        let zeros = Tensor::zeros((mix.rows, mix.width), x.dtype(), self.device)?;
        if mix.links.is_empty() {
            return Ok(zeros);
        }
        let links = || mix.links.iter();
        let from = Tensor::from_iter(links().map(|link| link.row), self.device)?;
        let to =
            Tensor::from_iter(links().map(|Link { at, .. }| at / mix.width as u32), self.device)?;
        let weights = Tensor::from_iter(links().map(|link| link.weight), self.device)?;
        let terms = x.index_select(&from, 0)?.broadcast_mul(&weights.unsqueeze(1)?)?;
        Ok(zeros.index_add(&to, &terms, 0)?)
    }

    fn linear(&mut self, x: &Tensor, Linear(at): Linear) -> Result<Tensor> {
        self.pass.linear(x, (self.tensors[at], self.tensors[at + 1]), Inputs::Dense)
    }

    fn norm(&mut self, x: &Tensor, Norm(at): Norm) -> Result<Tensor> {
        // Candle's own fused LayerNorm has no backward pass.
        let (weight, bias) = (self.tensors[at], self.tensors[at + 1]);
        Ok(candle_nn::ops::layer_norm_slow(x, weight, bias, LAYER_NORM_EPSILON)?)
    }

    fn activate(&mut self, x: Tensor, function: Activation) -> Result<Tensor> {
        Ok(match function {
            // Candle's ReLU has slope 1 at exactly 0; ours has 0.
            Activation::Relu => (x.detach().gt(0f32)?.to_dtype(x.dtype())? * x)?,
            Activation::Gelu => x.gelu_erf()?,
            Activation::Tanh => x.tanh()?,
        })
    }

    fn add(&mut self, x: Tensor, y: &Tensor) -> Result<Tensor> {
        Ok((x + y)?)
    }

    fn join(&mut self, parts: &[Tensor]) -> Result<Tensor> {
        Ok(Tensor::cat(parts, 1)?.contiguous()?)
    }

    /// A GPU wants rectangles, so here alone the groups are padded to one length.
    fn attend(&mut self, x: &Tensor, groups: &[u32]) -> Result<Tensor> {
        let (count, size) = (groups.len(), x.dim(1)? / 3 / HEADS);
        let longest = groups.iter().copied().max().unwrap_or(0);
        let (mut rows, mut places, mut masks) = (Vec::new(), Vec::new(), Vec::new());
        for (&length, slot) in
            groups.iter().flat_map(|length| std::iter::repeat(length).zip(0..longest))
        {
            let is_used = slot < length;
            rows.push(if is_used { places.len() as u32 } else { 0 });
            places.extend(is_used.then_some(masks.len() as u32));
            masks.push(if is_used { 0.0 } else { MASKED });
        }
        let longest = longest as usize;
        let padded = x.index_select(&Tensor::new(rows, self.device)?, 0)?;
        let padded = padded.reshape((count, longest, 3 * HEADS, size))?.transpose(1, 2)?;
        let part = |which| padded.narrow(1, which * HEADS, HEADS)?.contiguous();
        let scores = (part(0)?.matmul(&part(1)?.t()?)? / (size as f64).sqrt())?;
        let masks = Tensor::from_vec(masks, (count, 1, 1, longest), self.device)?;
        let weights =
            self.dropout(candle_nn::ops::softmax(&scores.broadcast_add(&masks)?, D::Minus1)?)?;
        let mixed = weights.matmul(&part(2)?)?.transpose(1, 2)?.reshape(((), HEADS * size))?;
        Ok(mixed.index_select(&Tensor::new(places, self.device)?, 0)?)
    }

    fn dropout(&mut self, x: Tensor) -> Result<Tensor> {
        let Some(kept) = self.pass.dropout_factors(x.elem_count()) else { return Ok(x) };
        Ok((Tensor::from_vec(kept, x.shape(), self.device)? * x)?)
    }
}
