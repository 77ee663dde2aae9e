//! The training pass on the CPU: our kernels, each recorded on the pass with its backward step.

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_kernels::{self as kernels, Attention, LayerNorm, Link};

use super::{Activation, EmbeddingId, HEADS, Linear, Norm, Ops, SparseMatrix};
use crate::nn::ops::fused::Weight;
use crate::nn::ops::{LAYER_NORM_EPSILON, Pass};
use crate::nn::storage::{add_to, edit, view};

/// Where fewer than one output in this many is wanted, a dot product for each beats the whole product.
const SPARSE_OUTPUTS: usize = 8;

pub(super) struct CpuTraining<'a> {
    pub tensors: Vec<&'a Tensor>,
    pub pass: &'a mut Pass,
}

pub(super) struct Rows {
    pub tensor: Tensor,
    is_constant: bool,
    /// A backward step reads it, so it must not be changed in place.
    is_kept: std::cell::Cell<bool>,
}

impl Rows {
    fn keep(&self) -> Tensor {
        self.is_kept.set(true);
        self.tensor.clone()
    }

    fn width(&self) -> usize {
        self.tensor.dims()[1]
    }

    /// A tensor of the same values and a new identity, which may be overwritten.
    fn scratch(&self) -> Result<Tensor> {
        Ok(match self.is_kept.get() {
            true => self.tensor.copy()?,
            false => self.tensor.reshape(self.tensor.shape())?,
        })
    }
}

fn matrix(values: Vec<f32>, width: usize) -> Result<Tensor> {
    let rows = values.len() / width;
    Ok(Tensor::from_vec(values, (rows, width), &Device::Cpu)?)
}

fn like(values: Vec<f32>, tensor: &Tensor) -> Result<Tensor> {
    Ok(Tensor::from_vec(values, tensor.shape(), &Device::Cpu)?)
}

fn change(tensor: &Tensor, how: impl FnOnce(&mut [f32])) -> Result<()> {
    Ok(edit(tensor, |values| {
        how(values);
        Ok(())
    })?)
}

impl CpuTraining<'_> {
    /// `backward` owns the gradient that it is shown, and may overwrite and return it.
    fn record(
        &mut self,
        inputs: &[&Tensor],
        output: Tensor,
        backward: impl FnOnce(&Tensor) -> Result<Vec<Tensor>> + 'static,
    ) -> Result<Rows> {
        let tensor = self.pass.record(inputs, output, backward);
        Ok(Rows { tensor, is_constant: false, is_kept: false.into() })
    }

    fn mixed(&mut self, source: &Tensor, mix: &SparseMatrix) -> Result<Rows> {
        let mut values = vec![0.0; mix.rows * mix.width];
        mix.apply(&view(source)?, &mut values);
        let mixed = matrix(values, mix.width)?;
        let (shape, mix) = (source.shape().clone(), mix.clone());
        self.record(&[source], mixed, move |gradient| {
            let mut sums = vec![0.0; shape.elem_count()];
            kernels::scatter(&mix.links, &view(gradient)?, mix.width, &mut sums);
            Ok(vec![Tensor::from_vec(sums, shape, &Device::Cpu)?])
        })
    }

    /// Records `y` as a function of `x` whose slope at each element is known.
    fn sloped(&mut self, x: &Rows, y: Tensor, slopes: Vec<f32>) -> Result<Rows> {
        self.record(&[&x.tensor], y, move |gradient| {
            change(gradient, |gradient| kernels::multiply(gradient, &slopes))?;
            Ok(vec![gradient.clone()])
        })
    }
}

impl Ops for CpuTraining<'_> {
    type Rows = Rows;

    fn constant(&mut self, values: &[f32], width: usize) -> Result<Rows> {
        Ok(Rows {
            tensor: matrix(values.to_vec(), width)?,
            is_constant: true,
            is_kept: false.into(),
        })
    }

    fn lookup(&mut self, EmbeddingId(at): EmbeddingId, mix: &SparseMatrix) -> Result<Rows> {
        self.mixed(self.tensors[at], mix)
    }

    fn mix(&mut self, x: &Rows, mix: &SparseMatrix) -> Result<Rows> {
        self.mixed(&x.tensor, mix)
    }

    fn linear(&mut self, x: &Rows, Linear(at): Linear) -> Result<Rows> {
        let (weight, bias) = (self.tensors[at], self.tensors[at + 1]);
        let ((outputs, inputs), is_constant) = (weight.dims2()?, x.is_constant);
        let y = Weight { values: &view(weight)?, inputs }.forward(&view(&x.tensor)?, &view(bias)?);
        let kept = [weight.clone(), bias.clone(), x.keep()];
        self.record(&[weight, bias, &x.tensor], matrix(y, outputs)?, move |gradient| {
            let ([weight, bias, x], dy) = (&kept, view(gradient)?);
            let layer = Weight { values: &view(weight)?, inputs };
            let of_weight = layer.gradient(&view(x)?, &dy);
            let mut gradients =
                vec![like(of_weight, weight)?, like(kernels::column_sums(&dy, outputs), bias)?];
            if !is_constant {
                gradients.push(like(layer.input_gradient(&dy), x)?);
            }
            Ok(gradients)
        })
    }

    fn linear_at(&mut self, x: &Rows, layer: Linear, cells: &SparseMatrix) -> Result<Rows> {
        let (weight, bias) = (self.tensors[layer.0], self.tensors[layer.0 + 1]);
        let (outputs, inputs) = weight.dims2()?;
        if cells.links.len() * SPARSE_OUTPUTS > x.tensor.dim(0)? * outputs {
            let all = self.linear(x, layer)?;
            return self.mix(&all, cells);
        }
        // Each pairs a row of `x` with one of the weight.
        let pair = |cell: &Link| Link {
            at: cell.row / outputs as u32 * inputs as u32,
            row: cell.row % outputs as u32,
            weight: cell.weight,
        };
        let mut pairs: Vec<_> = cells.links.iter().map(pair).collect();
        let mut y = kernels::linked_dots(&pairs, &view(weight)?, inputs, &view(&x.tensor)?);
        let biases = view(bias)?;
        y.iter_mut().zip(&pairs).for_each(|(y, it)| *y += it.weight * biases[it.row as usize]);
        let kept = [weight.clone(), bias.clone(), x.keep()];
        self.record(&[weight, bias, &x.tensor], matrix(y, 1)?, move |gradient| {
            pairs.iter_mut().zip(&*view(gradient)?).for_each(|(pair, slope)| pair.weight *= slope);
            let [mut of_weight, mut of_bias, mut of_x] =
                kept.each_ref().map(|tensor| vec![0.0; tensor.elem_count()]);
            kernels::scatter(&pairs, &view(&kept[2])?, inputs, &mut of_weight);
            pairs.iter().for_each(|pair| of_bias[pair.row as usize] += pair.weight);
            kernels::gather(&pairs, &view(&kept[0])?, inputs, &mut of_x);
            [of_weight, of_bias, of_x].into_iter().zip(&kept).map(|(it, of)| like(it, of)).collect()
        })
    }

    fn norm(&mut self, x: &Rows, Norm(at): Norm) -> Result<Rows> {
        fn norm<'a>(weight: &'a [f32], bias: &'a [f32]) -> LayerNorm<'a> {
            LayerNorm { weight, bias, epsilon: LAYER_NORM_EPSILON }
        }
        let (weight, bias) = (self.tensors[at], self.tensors[at + 1]);
        let mut y = view(&x.tensor)?.to_vec();
        norm(&view(weight)?, &view(bias)?).forward(&mut y);
        let kept = [x.keep(), weight.clone(), bias.clone()];
        self.record(&[&x.tensor, weight, bias], like(y, &x.tensor)?, move |gradient| {
            let [x, weight, bias] = kept.each_ref().map(view);
            let (x, weight, bias) = (x?, weight?, bias?);
            // Without a ReLU the output is not read, so any rows of its size will do.
            let gradients = norm(&weight, &bias).backward(&x, &x, &view(gradient)?);
            gradients.into_iter().zip(&kept).map(|(values, of)| like(values, of)).collect()
        })
    }

    fn activate(&mut self, x: Rows, function: Activation) -> Result<Rows> {
        let (y, mut slopes) = (x.scratch()?, Vec::new());
        match function {
            Activation::Gelu => change(&y, |y| slopes = kernels::gelu_with_slopes(y))?,
            Activation::Tanh => change(&y, |y| {
                y.iter_mut().for_each(|y| *y = y.tanh());
                slopes = y.iter().map(|y| 1.0 - y * y).collect();
            })?,
            Activation::Relu => {
                change(&y, kernels::relu)?;
                let rows = self.record(&[&x.tensor], y.clone(), move |gradient| {
                    Ok(vec![like(kernels::relu_backward(&view(&y)?, &view(gradient)?), &y)?])
                })?;
                rows.keep();
                return Ok(rows);
            }
        }
        self.sloped(&x, y, slopes)
    }

    fn add(&mut self, x: Rows, y: &Rows) -> Result<Rows> {
        let sum = x.scratch()?;
        add_to(&sum, &y.tensor)?;
        self.record(&[&x.tensor, &y.tensor], sum, |gradient| {
            Ok(vec![gradient.copy()?, gradient.clone()])
        })
    }

    fn join(&mut self, parts: &[Rows]) -> Result<Rows> {
        let tensors: Vec<_> = parts.iter().map(|part| &part.tensor).collect();
        let widths: Vec<_> = parts.iter().map(Rows::width).collect();
        let views = tensors.iter().map(|part| view(part)).collect::<Result<Vec<_>, _>>()?;
        let sized: Vec<_> =
            views.iter().map(|part| &part[..]).zip(widths.iter().copied()).collect();
        let whole = widths.iter().sum();
        self.record(&tensors, matrix(kernels::join(&sized), whole)?, move |gradient| {
            let (gradient, mut first) = (view(gradient)?, 0);
            let part = |&width: &usize| {
                first += width;
                let rows: Vec<_> =
                    gradient.chunks(whole).map(|row| &row[first - width..first]).collect();
                matrix(rows.concat(), width)
            };
            widths.iter().map(part).collect()
        })
    }

    fn attend(&mut self, x: &Rows, groups: &[u32]) -> Result<Rows> {
        let (width, heads) = (x.width() / 3, HEADS);
        let attention = Attention { groups, width, heads, kept: None };
        let kept = self.pass.dropout_factors(attention.weight_count());
        let [y, weights] =
            Attention { kept: kept.as_deref(), ..attention }.forward(&view(&x.tensor)?);
        let (input, groups) = (x.keep(), groups.to_vec());
        self.record(&[&x.tensor], matrix(y, width)?, move |gradient| {
            let attention = Attention { groups: &groups, width, heads, kept: kept.as_deref() };
            Ok(vec![like(attention.backward(&view(&input)?, &weights, &view(gradient)?), &input)?])
        })
    }

    fn dropout(&mut self, x: Rows) -> Result<Rows> {
        let Some(kept) = self.pass.dropout_factors(x.tensor.elem_count()) else { return Ok(x) };
        let y = x.scratch()?;
        change(&y, |y| kernels::multiply(y, &kept))?;
        self.sloped(&x, y, kept)
    }
}
