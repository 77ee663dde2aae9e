//! Nim's network. It scores each move by the heaps that it would leave.

use anyhow::Result;
use deckhand_core::nn::architecture::Activation::{Relu, Tanh};
use deckhand_core::nn::architecture::{
    Architecture, Buffer, EmbeddingId, Linear, Ops, ParamBuilder, Residual, SparseMatrix,
};
use deckhand_core::nn::{Init, Size};
use deckhand_core::query::Query;
use deckhand_core::two_player::check_menu;

use super::{ACTIONS, Heaps, MAX_STONES, after, read};

pub(super) struct HeapScorer {
    width: usize,
    /// A row for each size of a heap. A position is the sum of its heaps' rows.
    heaps: EmbeddingId,
    trunk: Vec<Residual>,
    score: Linear,
    value: Linear,
}

pub(super) struct Layout {
    /// A row for each query.
    positions: SparseMatrix,
    /// A row for each option of each query.
    moves: SparseMatrix,
}

impl Architecture for HeapScorer {
    const NAME: &str = "heaps";
    const SIZE: Size = Size { width: 64, depth: 2 };
    const SETTINGS: &str = "batch_steps = 512";

    type Layout = Layout;

    fn new(Size { width, depth }: Size, params: &mut ParamBuilder) -> Self {
        let init = Init::Normal { std: 0.5, blank_rows: 0 };
        Self {
            width,
            heaps: params.table("heap_emb.weight", &[MAX_STONES + 1, width], init),
            trunk: (0..depth)
                .map(|at| Residual::new(params, &format!("trunk.{at}"), width))
                .collect(),
            // Small, so that the first policy is nearly uniform.
            score: params.scaled_linear("score", width, 1, 0.1),
            value: params.scaled_linear("value", width, 1, 0.1),
        }
    }

    fn check(query: &Query) -> Result<()> {
        check_menu(query, ACTIONS)?;
        let heaps = read(&query.observation)?;
        query.menu.options().iter().try_for_each(|&action| after(heaps, action).map(drop))
    }

    fn lay_out(&self, queries: &[&Query]) -> Result<(Layout, Vec<u32>)> {
        let (mut positions, mut moves) =
            (SparseMatrix::new(self.width), SparseMatrix::new(self.width));
        for query in queries {
            let heaps = read(&query.observation)?;
            push_position(&mut positions, heaps);
            for &action in query.menu.options() {
                push_position(&mut moves, after(heaps, action)?);
            }
        }
        let places = Buffer::from_iter(0..moves.rows() as u32).into_vec();
        Ok((Layout { positions, moves }, places))
    }

    fn run<O: Ops>(&self, layout: &Layout, ops: &mut O) -> Result<[O::Rows; 2]> {
        let moves = self.encode(&layout.moves, ops)?;
        let positions = self.encode(&layout.positions, ops)?;
        Ok([ops.linear(&moves, self.score)?, ops.dense(&positions, self.value, Tanh)?])
    }
}

impl HeapScorer {
    fn encode<O: Ops>(&self, positions: &SparseMatrix, ops: &mut O) -> Result<O::Rows> {
        let embedded = ops.lookup(self.heaps, positions)?;
        let rectified = ops.activate(embedded, Relu)?;
        self.trunk.iter().try_fold(rectified, |x, layer| layer.run(x, ops))
    }
}

fn push_position(rows: &mut SparseMatrix, heaps: Heaps) {
    rows.push_row();
    for stones in heaps {
        rows.add(stones, 1.0);
    }
}
