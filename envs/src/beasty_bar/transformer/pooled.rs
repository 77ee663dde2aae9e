//! The `transformer` network: a logit for each of the 124 actions, from the pooled state alone.

use anyhow::Result;
use deckhand_core::nn::Size;
use deckhand_core::nn::architecture::Activation::{Gelu, Tanh};
use deckhand_core::nn::architecture::{Architecture, Buffer, Linear, Ops, ParamBuilder};
use deckhand_core::query::Query;
use deckhand_games::beasty_bar::ACTIONS;

use super::encoder::{Encoder, Layout};
use crate::beasty_bar::observation;

pub(in crate::beasty_bar) struct Transformer {
    encoder: Encoder,
    policy: [Linear; 2],
    value: [Linear; 2],
}

impl Architecture for Transformer {
    const NAME: &str = "transformer";
    const SIZE: Size = Size { width: 128, depth: 1 };
    /// No norm follows the zones, and from twice this rate the value's tanh saturates.
    const SETTINGS: &str = r#"
        learning_rate = 1e-4
        minibatch_steps = 512
        batch_steps = 4096
        value_coef = 0.25
        gae_lambda = 0.5
        opponents = "self=16,pool=2,heuristic=1,outcome=1"
    "#;

    type Layout = Layout;

    fn new(size: Size, params: &mut ParamBuilder) -> Self {
        let (encoder, width) = (Encoder::new(size, params), size.width);
        let mut head = |name: &str, outputs| {
            [
                params.linear(&format!("{name}.0"), width, width / 2),
                params.linear(&format!("{name}.1"), width / 2, outputs),
            ]
        };
        Self { encoder, policy: head("policy_head", ACTIONS), value: head("value_head", 1) }
    }

    fn check(query: &Query) -> Result<()> {
        observation::check(query)
    }

    fn lay_out(&self, queries: &[&Query]) -> Result<(Layout, Vec<u32>)> {
        let (mut layout, mut places) = (self.encoder.layout(), Buffer::new());
        for (at, query) in (0..).zip(queries) {
            self.encoder.write(&observation::unpack(&query.observation)?, &mut layout);
            places.extend(query.menu.options().iter().map(|action| at * ACTIONS as u32 + action));
        }
        Ok((layout, places.into_vec()))
    }

    fn run<O: Ops>(&self, layout: &Layout, ops: &mut O) -> Result<[O::Rows; 2]> {
        let state = self.encoder.run(layout, ops)?.state;
        let mut head = |[hidden, output]: [Linear; 2]| {
            let y = ops.dense(&state, hidden, Gelu)?;
            let y = ops.dropout(y)?;
            ops.linear(&y, output)
        };
        let (logits, value) = (head(self.policy)?, head(self.value)?);
        Ok([logits, ops.activate(value, Tanh)?])
    }
}
