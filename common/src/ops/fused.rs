//! Layers as Candle custom operations. Each takes `x [B, in]`, a weight and a bias.

use candle_core::{CpuStorage, CustomOp3, Layout, Result, Shape, Tensor, bail};
use deckhand_kernels::{self as kernels, Matrix, Order, matmul, matmul_where};

use super::storage::{floats, view};
use super::{Inputs, LAYER_NORM_EPSILON};

type Gradients = (Option<Tensor>, Option<Tensor>, Option<Tensor>);

pub(super) struct Linear {
    pub inputs: Inputs,
    /// A ReLU follows.
    pub rectified: bool,
}

impl Linear {
    fn left<'a>(&self, x: &'a [f32], inputs: usize) -> Matrix<'a> {
        Matrix::new(x, inputs).sparse(self.inputs == Inputs::Sparse)
    }
}

impl CustomOp3 for Linear {
    fn name(&self) -> &'static str {
        "linear"
    }

    fn cpu_fwd(
        &self,
        x: &CpuStorage,
        x_layout: &Layout,
        weight: &CpuStorage,
        weight_layout: &Layout,
        bias: &CpuStorage,
        bias_layout: &Layout,
    ) -> Result<(CpuStorage, Shape)> {
        let ((rows, inputs), outputs) = (x_layout.shape().dims2()?, bias_layout.shape().dims1()?);
        if weight_layout.dims() != [outputs, inputs] {
            bail!("a weight of {:?} for {inputs} to {outputs}", weight_layout.dims());
        }
        let weight = Matrix::new(floats(weight, weight_layout)?, inputs).transposed();
        let mut y = matmul(self.left(floats(x, x_layout)?, inputs), weight, Order::ByRow);
        kernels::add_bias(&mut y, floats(bias, bias_layout)?);
        if self.rectified {
            kernels::relu(&mut y);
        }
        Ok((CpuStorage::F32(y), (rows, outputs).into()))
    }

    fn bwd(
        &self,
        x: &Tensor,
        weight: &Tensor,
        bias: &Tensor,
        y: &Tensor,
        dy: &Tensor,
    ) -> Result<Gradients> {
        let (outputs, inputs) = weight.dims2()?;
        let dy = dy.contiguous()?;
        let dy = view(&dy)?;
        let masked =
            self.rectified.then(|| view(y).map(|y| kernels::relu_backward(&y, &dy))).transpose()?;
        let dy = masked.as_deref().unwrap_or(&dy);
        let slopes = Matrix::new(dy, outputs);
        let of_x = match self.inputs {
            Inputs::Dense => matmul(slopes, Matrix::new(&view(weight)?, inputs), Order::ByRow),
            Inputs::Sparse => matmul_where(slopes, Matrix::new(&view(weight)?, inputs), &view(x)?),
        };
        // Transposed, to have on the left the operand whose zeros can be skipped.
        let of_weight = matmul(self.left(&view(x)?, inputs).transposed(), slopes, Order::ByColumn);
        shaped([of_x, of_weight, kernels::column_sums(dy, outputs)], [x, weight, bias])
    }
}

pub(super) struct LayerNormRelu;

pub(super) fn norm<'a>(weight: &'a [f32], bias: &'a [f32]) -> kernels::LayerNormRelu<'a> {
    kernels::LayerNormRelu { weight, bias, epsilon: LAYER_NORM_EPSILON }
}

impl CustomOp3 for LayerNormRelu {
    fn name(&self) -> &'static str {
        "layer-norm-relu"
    }

    fn cpu_fwd(
        &self,
        x: &CpuStorage,
        x_layout: &Layout,
        weight: &CpuStorage,
        weight_layout: &Layout,
        bias: &CpuStorage,
        bias_layout: &Layout,
    ) -> Result<(CpuStorage, Shape)> {
        let (_, width) = x_layout.shape().dims2()?;
        if weight_layout.dims() != [width] || bias_layout.dims() != [width] {
            bail!("a LayerNorm of {:?} for rows of {width}", weight_layout.dims());
        }
        let mut y = floats(x, x_layout)?.to_vec();
        norm(floats(weight, weight_layout)?, floats(bias, bias_layout)?).forward(&mut y);
        Ok((CpuStorage::F32(y), x_layout.shape().clone()))
    }

    fn bwd(
        &self,
        x: &Tensor,
        weight: &Tensor,
        bias: &Tensor,
        y: &Tensor,
        dy: &Tensor,
    ) -> Result<Gradients> {
        let dy = dy.contiguous()?;
        let gradients =
            norm(&view(weight)?, &view(bias)?).backward(&view(x)?, &view(y)?, &view(&dy)?);
        shaped(gradients, [x, weight, bias])
    }
}

fn shaped([first, second, third]: [Vec<f32>; 3], like: [&Tensor; 3]) -> Result<Gradients> {
    let tensor =
        |values, like: &Tensor| Tensor::from_vec(values, like.shape(), like.device()).map(Some);
    Ok((tensor(first, like[0])?, tensor(second, like[1])?, tensor(third, like[2])?))
}
