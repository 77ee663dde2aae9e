//! Layers on our kernels, for the CPU. Each takes `x [B, in]`, a weight and a bias, and records its
//! backward step, which may overwrite the gradient that it is shown.

use anyhow::{Result, ensure};
use candle_core::{Device, Tensor};
use deckhand_kernels::{
    self as kernels, Matrix, Order, matmul, matmul_biased, matmul_onto, matmul_where,
};

use super::{Inputs, LAYER_NORM_EPSILON, Layer, Pass, Then};
use crate::nn::storage::{edit, view};

/// A weight's gradient is summed over this many rows at a time, or up to twice as many, which then
/// stay in the cache.
const BLOCK_ROWS: usize = 144;

/// A weight `[outputs, inputs]`, with the three products of a linear layer.
#[derive(Clone, Copy)]
pub(crate) struct Weight<'a> {
    pub values: &'a [f32],
    pub inputs: usize,
}

impl Weight<'_> {
    fn outputs(self) -> usize {
        self.values.len() / self.inputs
    }

    pub fn forward(self, x: &[f32], bias: &[f32]) -> Vec<f32> {
        let weight = Matrix::new(self.values, self.inputs).transposed();
        matmul_biased(Matrix::new(x, self.inputs), weight, bias, false)
    }

    /// Adds the outputs for the rows of `x` to `y`.
    pub fn forward_onto(self, x: &[f32], y: &mut Vec<f32>) {
        let weight = Matrix::new(self.values, self.inputs).transposed();
        matmul_onto(Matrix::new(x, self.inputs), weight, y);
    }

    pub fn input_gradient(self, dy: &[f32]) -> Vec<f32> {
        matmul(Matrix::new(dy, self.outputs()), Matrix::new(self.values, self.inputs), Order::ByRow)
    }

    pub fn gradient(self, x: &[f32], dy: &[f32]) -> Vec<f32> {
        let (inputs, outputs) = (self.inputs, self.outputs());
        let rows = x.len() / inputs;
        let block = rows.div_ceil((rows / BLOCK_ROWS).max(1)).max(1);
        let lefts = dy.chunks(block * outputs).map(|dy| Matrix::new(dy, outputs).transposed());
        let mut blocks = lefts.zip(x.chunks(block * inputs).map(|x| Matrix::new(x, inputs)));
        let Some((dy, x)) = blocks.next() else { return vec![0.0; self.values.len()] };
        let mut sums = matmul(dy, x, Order::ByRow);
        blocks.for_each(|(dy, x)| matmul_onto(dy, x, &mut sums));
        sums
    }
}

pub(super) fn linear(
    pass: &mut Pass,
    x: &Tensor,
    (weight, bias): Layer,
    kind: Inputs,
    then: Then,
) -> Result<Tensor> {
    let rectify = then == Then::Relu;
    let ((rows, inputs), outputs) = (x.dims2()?, bias.dims1()?);
    ensure!(
        weight.dims() == [outputs, inputs],
        "a weight of {:?} for {inputs} to {outputs}",
        weight.dims()
    );
    let y = matmul_biased(
        Matrix::new(&view(x)?, inputs).sparse(kind == Inputs::Sparse),
        Matrix::new(&view(weight)?, inputs).transposed(),
        &view(bias)?,
        rectify,
    );
    let y = Tensor::from_vec(y, (rows, outputs), &Device::Cpu)?;
    let (kept, rectified) = ([x, weight, bias].map(Tensor::clone), rectify.then(|| y.clone()));
    Ok(pass.record(&[x, weight, bias], y, move |dy| {
        let dy = before_relu(dy, rectified.as_ref())?;
        let (x, values, dy) = (view(&kept[0])?, view(&kept[1])?, view(&dy)?);
        let (weight, slopes) = (Weight { values: &values, inputs }, Matrix::new(&dy, outputs));
        let (of_x, of_weight) = match kind {
            Inputs::Dense => (weight.input_gradient(&dy), weight.gradient(&x, &dy)),
            Inputs::Sparse => (
                matmul_where(slopes, Matrix::new(&values, inputs), &x),
                // Transposed, to have on the left the operand whose zeros can be skipped.
                matmul(Matrix::new(&x, inputs).sparse(true).transposed(), slopes, Order::ByColumn),
            ),
        };
        shaped([of_x, of_weight, kernels::column_sums(&dy, outputs)], &kept)
    }))
}

pub(super) fn layer_norm_relu(
    pass: &mut Pass,
    x: &Tensor,
    (weight, bias): Layer,
) -> Result<Tensor> {
    let (_, width) = x.dims2()?;
    let fits = weight.dims() == [width] && bias.dims() == [width];
    ensure!(fits, "a LayerNorm of {:?} for rows of {width}", weight.dims());
    let mut y = view(x)?.to_vec();
    norm(&view(weight)?, &view(bias)?).forward(&mut y);
    let y = Tensor::from_vec(y, x.shape(), &Device::Cpu)?;
    let kept = [x, weight, bias].map(Tensor::clone);
    Ok(pass.record(&[x, weight, bias], y.clone(), move |dy| {
        let ([x, weight, bias], dy) = (&kept, dy.contiguous()?);
        let gradients =
            norm(&view(weight)?, &view(bias)?).backward(&view(x)?, &view(&y)?, &view(&dy)?);
        shaped(gradients, &kept)
    }))
}

pub(super) fn norm<'a>(weight: &'a [f32], bias: &'a [f32]) -> kernels::LayerNormRelu<'a> {
    kernels::LayerNormRelu { weight, bias, epsilon: LAYER_NORM_EPSILON }
}

/// Takes a gradient back through the ReLU that gave `output`, if there was one.
pub(super) fn before_relu(gradient: &Tensor, output: Option<&Tensor>) -> Result<Tensor> {
    let gradient = gradient.contiguous()?;
    if let Some(y) = output {
        edit(&gradient, |dy| view(y).map(|y| kernels::relu_backward_in_place(&y, dy)))?;
    }
    Ok(gradient)
}

pub(super) fn shaped(
    gradients: impl IntoIterator<Item = Vec<f32>>,
    like: &[Tensor],
) -> Result<Vec<Tensor>> {
    let tensor =
        |(values, like): (_, &Tensor)| Ok(Tensor::from_vec(values, like.shape(), &Device::Cpu)?);
    gradients.into_iter().zip(like).map(tensor).collect()
}
