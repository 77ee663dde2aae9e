//! Layers that several architectures use.

use anyhow::Result;

use super::{Activation, Linear, Norm, Ops, ParamBuilder};

/// Of every attention layer.
pub const HEADS: usize = 4;

/// Adds to its input a normalised, dense layer of it.
pub struct Residual(Norm, Linear);

impl Residual {
    /// Declares its tensors, under `name`.
    pub fn new(params: &mut ParamBuilder, name: &str, width: usize) -> Self {
        let norm = params.norm(&format!("{name}.norm"), width);
        Self(norm, params.linear(&format!("{name}.linear"), width, width))
    }

    /// The layer on each row of `x`.
    pub fn run<O: Ops>(&self, x: O::Rows, ops: &mut O) -> Result<O::Rows> {
        let change = ops.norm(&x, self.0)?;
        let change = ops.dense(&change, self.1, Activation::Relu)?;
        let change = ops.dropout(change)?;
        ops.add(change, &x)
    }
}

/// A pre-norm transformer layer.
pub struct EncoderLayer {
    norms: [Norm; 2],
    /// Queries, keys and values, as one matrix.
    project: Linear,
    merge: Linear,
    expand: Linear,
    contract: Linear,
    activation: Activation,
}

impl EncoderLayer {
    /// Declares its tensors, under `name`. `hidden` is the width of its feed-forward part.
    pub fn new(
        params: &mut ParamBuilder,
        name: &str,
        [width, hidden]: [usize; 2],
        activation: Activation,
    ) -> Self {
        Self {
            norms: [1, 2].map(|number| params.norm(&format!("{name}.norm{number}"), width)),
            project: params.linear(&format!("{name}.in_proj"), width, 3 * width),
            merge: params.linear(&format!("{name}.out_proj"), width, width),
            expand: params.linear(&format!("{name}.linear1"), width, hidden),
            contract: params.linear(&format!("{name}.linear2"), hidden, width),
            activation,
        }
    }

    /// Each token attends to the others of its group.
    pub fn run<O: Ops>(&self, tokens: O::Rows, groups: &[u32], ops: &mut O) -> Result<O::Rows> {
        let x = ops.norm(&tokens, self.norms[0])?;
        let x = ops.linear(&x, self.project)?;
        let x = ops.attend(&x, groups)?;
        let x = ops.linear(&x, self.merge)?;
        let x = ops.dropout(x)?;
        let tokens = ops.add(x, &tokens)?;

        let x = ops.norm(&tokens, self.norms[1])?;
        let x = ops.dense(&x, self.expand, self.activation)?;
        let x = ops.dropout(x)?;
        let x = ops.linear(&x, self.contract)?;
        let x = ops.dropout(x)?;
        ops.add(x, &tokens)
    }
}
