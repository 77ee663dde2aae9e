//! Layers in Candle's stock operations, which any device runs. Each records its own backward step:
//! the ones that Candle derives take three times as many operations.

use anyhow::{Context, Result};
use candle_core::{Tensor, Var};

use super::{LAYER_NORM_EPSILON, Layer, Pass};

pub(crate) fn linear(pass: &mut Pass, input: &Tensor, layer: Layer) -> Result<Tensor> {
    let (x, weight) = (input.detach(), layer.0.detach());
    let y = x.matmul(&weight.t()?)?.broadcast_add(&layer.1.detach())?;
    Ok(pass.record(&[input, layer.0, layer.1], y, move |dy| {
        Ok(vec![dy.matmul(&weight)?, dy.t()?.matmul(&x)?, dy.sum(0)?])
    }))
}

/// Its slope at exactly 0, which a blank row meets, is 0. Candle's own is 1.
pub(crate) fn relu(pass: &mut Pass, x: &Tensor) -> Result<Tensor> {
    let y = x.detach().relu()?;
    Ok(pass.record(&[x], y.clone(), move |dy| Ok(vec![(dy * y.sign()?)?])))
}

pub(crate) fn layer_norm(pass: &mut Pass, input: &Tensor, layer: Layer) -> Result<Tensor> {
    let (x, weight) = (input.detach(), layer.0.detach());
    let centred = x.broadcast_sub(&x.mean_keepdim(1)?)?;
    let deviation = (centred.sqr()?.mean_keepdim(1)? + f64::from(LAYER_NORM_EPSILON))?.sqrt()?;
    let normal = centred.broadcast_div(&deviation)?;
    let y = normal.broadcast_mul(&weight)?.broadcast_add(&layer.1.detach())?;
    Ok(pass.record(&[input, layer.0, layer.1], y, move |dy| {
        let of_normal = dy.broadcast_mul(&weight)?;
        let shift = of_normal.mean_keepdim(1)?;
        let stretch = normal.broadcast_mul(&(&of_normal * &normal)?.mean_keepdim(1)?)?;
        let of_x = (of_normal.broadcast_sub(&shift)? - stretch)?.broadcast_div(&deviation)?;
        Ok(vec![of_x, (dy * &normal)?.sum(0)?, dy.sum(0)?])
    }))
}

/// Any function of one tensor, with the backward step that Candle derives.
pub(crate) fn derived(
    pass: &mut Pass,
    x: &Tensor,
    function: impl FnOnce(&Tensor) -> candle_core::Result<Tensor>,
) -> Result<Tensor> {
    let variable = Var::from_tensor(&x.detach())?;
    let y = function(&variable)?;
    Ok(pass.record(&[x], y.detach(), move |dy| {
        let of_x = (y * dy)?.backward()?.remove(&variable).context("the input is not used")?;
        Ok(vec![of_x.detach()])
    }))
}
