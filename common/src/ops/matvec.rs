//! A linear layer for batch-1 inference.

use anyhow::Result;
use candle_core::{CpuStorage, CustomOp1, Layout, Shape, Tensor};

/// Candle's matmul asks the system for its thread count on every call and fans out to a pool,
/// which costs more than a batch-1 product. This op does neither, and skips zero inputs: most
/// slots of a state are empty, and ReLU zeroes half of a hidden layer.
pub struct MatVec {
    /// `[in, out]`, so that an input's weights are contiguous.
    columns: Vec<f32>,
    bias: Vec<f32>,
}

impl MatVec {
    /// Takes PyTorch's `(weight [out, in], bias [out])`.
    pub fn new((weight, bias): (&Tensor, &Tensor)) -> Result<Self> {
        Ok(Self { columns: weight.t()?.flatten_all()?.to_vec1()?, bias: bias.to_vec1()? })
    }

    /// `[in]` to `[out]`.
    pub fn forward(&self, x: &Tensor) -> Result<Tensor> {
        Ok(x.apply_op1_no_bwd(self)?)
    }
}

impl CustomOp1 for MatVec {
    fn name(&self) -> &'static str {
        "matvec"
    }

    fn cpu_fwd(&self, x: &CpuStorage, layout: &Layout) -> candle_core::Result<(CpuStorage, Shape)> {
        let outputs = self.bias.len();
        let x = match layout.contiguous_offsets() {
            Some((from, to)) if (to - from) * outputs == self.columns.len() => {
                &x.as_slice::<f32>()?[from..to]
            }
            _ => candle_core::bail!("matvec got an input of shape {:?}", layout.shape()),
        };
        let mut y = self.bias.clone();
        pulp::Arch::new().dispatch(|| {
            for (&x, column) in x.iter().zip(self.columns.chunks_exact(outputs)) {
                if x != 0.0 {
                    y.iter_mut().zip(column).for_each(|(y, w)| *y += x * w);
                }
            }
        });
        Ok((CpuStorage::F32(y), outputs.into()))
    }
}
