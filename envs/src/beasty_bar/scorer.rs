//! The `scorer` network. A trunk sums embeddings of what is where; one shared scorer then rates
//! each legal move from the trunk and from embeddings of what the card will meet in the queue. It
//! reads the observation alone, and tries no move out.

use anyhow::{Context, Result};
use deckhand_core::episode::Seat;
use deckhand_core::nn::architecture::Activation::{Relu, Tanh};
use deckhand_core::nn::architecture::{
    Architecture, Buffer, EmbeddingId, Linear, Ops, ParamBuilder, Residual, SparseMatrix,
};
use deckhand_core::nn::{Init, Size};
use deckhand_core::query::Query;
use deckhand_games::beasty_bar::{CARDS, Move, QUEUE, SPECIES, Species, View};

use super::observation;

/// Places in the queue, told apart by its length: 1 + 2 + 3 + 4.
const PLACES: usize = QUEUE * (QUEUE - 1) / 2;
const MAX_LEAD: i32 = 12;

/// Where each kind of row starts in the state's table.
mod state {
    use super::*;
    pub const PLACED: usize = 0;
    pub const QUEUED: usize = PLACED + PLACES * CARDS;
    pub const HELD: usize = QUEUED + CARDS;
    pub const UNSEEN: usize = HELD + SPECIES;
    pub const TURN: usize = UNSEEN + CARDS;
    pub const LEAD: usize = TURN + CARDS + 1;
    pub const LEAD_SLOPE: usize = LEAD + 2 * MAX_LEAD as usize + 1;
    pub const ROWS: usize = LEAD_SLOPE + 1;
}

/// And in the moves' table. A role is the species whose action is performed.
mod play {
    use super::*;
    pub const PLAYED: usize = 0;
    pub const ROLE: usize = PLAYED + SPECIES;
    /// A role, with a card and how far ahead that is.
    pub const MEETS: usize = ROLE + SPECIES * QUEUE;
    /// A role, with a place and who owns it.
    pub const SIDES: usize = MEETS + SPECIES * (QUEUE - 1) * CARDS;
    /// The place that a kangaroo lands on, and the place and the card that a parrot bounces.
    pub const LANDS: usize = SIDES + SPECIES * PLACES * 2;
    pub const AIMS: usize = LANDS + PLACES;
    pub const BOUNCES: usize = AIMS + PLACES * 2;
    pub const ROWS: usize = BOUNCES + CARDS;
}

pub(super) struct Scorer {
    width: usize,
    states: EmbeddingId,
    trunk: Vec<Residual>,
    value: Linear,
    context: Linear,
    plays: EmbeddingId,
    scorer: [Linear; 2],
}

pub(super) struct Layout {
    states: SparseMatrix,
    plays: SparseMatrix,
    /// Repeats each query's row for each of its moves.
    spread: SparseMatrix,
}

impl Architecture for Scorer {
    const NAME: &str = "scorer";
    const SIZE: Size = Size { width: 256, depth: 2 };
    const SETTINGS: &str = "learning_rate = 1.5e-3\nminibatch_steps = 1024\nbatch_steps = 8192";

    type Layout = Layout;

    fn new(Size { width, depth }: Size, params: &mut ParamBuilder) -> Self {
        let (half, init) = (width / 2, Init::Normal { std: 0.1, blank_rows: 0 });
        let layer = |at| Residual::new(params, &format!("trunk.{at}"), width);
        Self {
            width,
            trunk: (0..depth).map(layer).collect(),
            states: params.table("state_emb.weight", &[state::ROWS, width], init),
            value: params.scaled_linear("value_head", width, 1, 0.05),
            context: params.scaled_linear("context", width, half, 0.2),
            plays: params.table("move_emb.weight", &[play::ROWS, half], init),
            scorer: [
                params.linear("scorer.0", half, half),
                params.scaled_linear("scorer.1", half, 1, 0.1),
            ],
        }
    }

    fn check(query: &Query) -> Result<()> {
        observation::check(query)
    }

    fn lay_out(&self, queries: &[&Query]) -> Result<(Layout, Vec<u32>)> {
        let [mut states, mut plays, mut spread] =
            [1, 2, 2].map(|part| SparseMatrix::new(self.width / part));
        for (at, query) in queries.iter().enumerate() {
            let view = observation::unpack(&query.observation)?;
            write_state(&view, states.push_row());
            for &action in query.menu.options() {
                write_move(
                    &view,
                    Move::from_action(action).context("there is no such action")?,
                    plays.push_row(),
                );
                spread.push_row().add(at, 1.0);
            }
        }
        let places = Buffer::from_iter(0..plays.rows() as u32).into_vec();
        Ok((Layout { states, plays, spread }, places))
    }

    fn run<O: Ops>(&self, layout: &Layout, ops: &mut O) -> Result<[O::Rows; 2]> {
        let x = ops.lookup(self.states, &layout.states)?;
        let mut x = ops.activate(x, Relu)?;
        for layer in &self.trunk {
            x = layer.run(x, ops)?;
        }
        let context = ops.linear(&x, self.context)?;
        let (moves, context) =
            (ops.lookup(self.plays, &layout.plays)?, ops.mix(&context, &layout.spread)?);
        let moves = ops.add(moves, &context)?;
        let moves = ops.activate(moves, Relu)?;
        let moves = ops.dense(&moves, self.scorer[0], Relu)?;
        Ok([ops.linear(&moves, self.scorer[1])?, ops.dense(&x, self.value, Tanh)?])
    }
}

/// Among [`PLACES`].
fn place(view: &View, index: usize) -> usize {
    let length = view.board.queue.len();
    length * (length - 1) / 2 + index
}

fn write_state(view: &View, row: &mut SparseMatrix) {
    let (board, mut unseen) = (&view.board, [true; CARDS]);
    for (index, card) in board.queue.iter().enumerate() {
        let card = card.number(Seat::First);
        row.add(state::PLACED + place(view, index) * CARDS + card, 1.0)
            .add(state::QUEUED + card, 1.0);
    }
    for &species in &view.hand {
        row.add(state::HELD + species as usize, 1.0);
    }
    for card in observation::zones(view).iter().flatten() {
        unseen[card.number(Seat::First)] = false;
    }
    for card in (0..CARDS).filter(|&card| unseen[card]) {
        row.add(state::UNSEEN + card, 0.5);
    }
    let lead = board.score(Seat::First) - board.score(Seat::Second);
    row.add(state::TURN + usize::from(view.turn), 1.0);
    row.add(state::LEAD + (lead.clamp(-MAX_LEAD, MAX_LEAD) + MAX_LEAD) as usize, 1.0);
    row.add(state::LEAD_SLOPE, lead as f32 / 3.0);
}

fn write_move(view: &View, chosen: Move, row: &mut SparseMatrix) {
    let (queue, played) = (&view.board.queue, view.hand[usize::from(chosen.slot)]);
    let (role, parameter) = view.board.role(played, chosen);
    row.add(play::PLAYED + played as usize, 1.0);
    row.add(play::ROLE + role as usize * QUEUE + queue.len(), 1.0);
    let side = |index| place(view, index) * 2 + queue[index].owner as usize;
    for (index, card) in queue.iter().enumerate() {
        let ahead = role as usize * (QUEUE - 1) + queue.len() - 1 - index;
        row.add(play::MEETS + ahead * CARDS + card.number(Seat::First), 1.0);
        row.add(play::SIDES + role as usize * PLACES * 2 + side(index), 1.0);
    }
    match parameter.map(usize::from) {
        Some(index) if role == Species::Parrot => {
            row.add(play::AIMS + side(index), 1.0);
            row.add(play::BOUNCES + queue[index].number(Seat::First), 1.0);
        }
        Some(jump) => _ = row.add(play::LANDS + place(view, queue.len() - jump), 1.0),
        None => {}
    }
}
