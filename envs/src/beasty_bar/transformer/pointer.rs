//! The `pointer-transformer` network. It scores each move from the state and from the tokens that
//! the move points at, before they are pooled: the card played, and any card copied or aimed at.

use anyhow::{Context, Result};
use deckhand_core::nn::architecture::Activation::{Gelu, Tanh};
use deckhand_core::nn::architecture::{
    Architecture, Buffer, EmbeddingId, Linear, Norm, Ops, ParamBuilder, SparseMatrix,
};
use deckhand_core::nn::{Init, Size};
use deckhand_core::query::Query;
use deckhand_games::beasty_bar::{Move, QUEUE, SPECIES, Species, View};

use super::encoder::{self, Encoded, Encoder};
use crate::beasty_bar::observation;

/// In multiples of the tokens' width.
const SCORER_WIDTH: usize = 3;
/// No parameter, or a place in the queue or the length of a jump.
const PARAMETERS: usize = 1 + QUEUE;

pub(in crate::beasty_bar) struct PointerTransformer {
    width: usize,
    encoder: Encoder,
    norm: Norm,
    /// By the species whose action is performed, and that action's parameter.
    roles: EmbeddingId,
    from_state: Linear,
    from_hand: Linear,
    from_queue: Linear,
    scorer: [Linear; 2],
    value: [Linear; 2],
}

pub(in crate::beasty_bar) struct Layout {
    views: encoder::Layout,
    /// A row for each move: its role, its view, its card, and its card of the queue if it has one.
    roles: SparseMatrix,
    spread: SparseMatrix,
    played: SparseMatrix,
    aimed: SparseMatrix,
}

impl Architecture for PointerTransformer {
    const NAME: &str = "pointer-transformer";
    const SIZE: Size = Size { width: 32, depth: 1 };
    const SETTINGS: &str = "learning_rate = 1.5e-3\nminibatch_steps = 512\nbatch_steps = 4096";

    type Layout = Layout;

    fn new(size: Size, params: &mut ParamBuilder) -> Self {
        let (width, scorer) = (size.width, SCORER_WIDTH * size.width);
        let init = Init::Normal { std: 0.3, blank_rows: 0 };
        Self {
            width,
            encoder: Encoder::new(size, params),
            norm: params.norm("norm", width),
            roles: params.table("role_emb.weight", &[SPECIES * PARAMETERS, scorer], init),
            from_state: params.scaled_linear("scorer.state", width, scorer, 0.5),
            from_hand: params.scaled_linear("scorer.hand", width, scorer, 0.5),
            from_queue: params.scaled_linear("scorer.queue", width, scorer, 0.5),
            scorer: [
                params.linear("scorer.0", scorer, width),
                params.scaled_linear("scorer.1", width, 1, 0.1),
            ],
            value: [
                params.linear("value_head.0", width, width),
                params.scaled_linear("value_head.1", width, 1, 0.05),
            ],
        }
    }

    fn check(query: &Query) -> Result<()> {
        observation::check(query)
    }

    fn lay_out(&self, queries: &[&Query]) -> Result<(Layout, Vec<u32>)> {
        let [roles, spread, played, aimed] =
            [(); 4].map(|()| SparseMatrix::new(SCORER_WIDTH * self.width));
        let mut layout = Layout { views: self.encoder.layout(), roles, spread, played, aimed };
        for (at, query) in queries.iter().enumerate() {
            let view = observation::unpack(&query.observation)?;
            for &action in query.menu.options() {
                let chosen = Move::from_action(action).context("there is no such action")?;
                layout.write_move(at, &view, chosen);
            }
            self.encoder.write(&view, &mut layout.views);
        }
        let places = Buffer::from_iter(0..layout.roles.rows() as u32).into_vec();
        Ok((layout, places))
    }

    fn run<O: Ops>(&self, layout: &Layout, ops: &mut O) -> Result<[O::Rows; 2]> {
        let Encoded { state, queue, hand } = self.encoder.run(&layout.views, ops)?;
        let state = ops.norm(&state, self.norm)?;
        let mut moves = ops.lookup(self.roles, &layout.roles)?;
        for (rows, layer, pointers) in [
            (Some(&state), self.from_state, &layout.spread),
            (hand.as_ref(), self.from_hand, &layout.played),
            (queue.as_ref(), self.from_queue, &layout.aimed),
        ] {
            let Some(rows) = rows else { continue };
            let rows = ops.linear(rows, layer)?;
            let rows = ops.mix(&rows, pointers)?;
            moves = ops.add(moves, &rows)?;
        }
        let moves = ops.activate(moves, Gelu)?;
        let moves = ops.dense(&moves, self.scorer[0], Gelu)?;
        let value = ops.dense(&state, self.value[0], Gelu)?;
        Ok([ops.linear(&moves, self.scorer[1])?, ops.dense(&value, self.value[1], Tanh)?])
    }
}

impl Layout {
    /// Of view number `at`, whose own tokens are written next.
    fn write_move(&mut self, at: usize, view: &View, chosen: Move) {
        let slot = usize::from(chosen.slot);
        let (role, parameter) = view.board.role(view.hand[slot], chosen);
        let form = parameter.map_or(0, |parameter| 1 + usize::from(parameter));
        self.roles.push_row().add(role as usize * PARAMETERS + form, 1.0);
        self.spread.push_row().add(at, 1.0);
        self.played.push_row().add(self.views.hand_rows() + slot, 1.0);
        // What a parrot bounces; or else what a chameleon copies.
        let place = match role {
            Species::Parrot => parameter,
            _ => chosen.first.filter(|_| view.hand[slot] == Species::Chameleon),
        };
        self.aimed.push_row();
        if let Some(place) = place {
            self.aimed.add(self.views.queue_rows() + usize::from(place), 1.0);
        }
    }
}
