//! The `attention` network. Each of a game's 17 piles is a token: its card's embedding and its
//! column of the tensor. A trunk reads the other cells, and is the 18th token. After attention
//! among them, a move is scored from the token of its card, or else from the trunk's.

use anyhow::{Context, Result, ensure};
use deckhand_core::nn::architecture::Activation::{Relu, Tanh};
use deckhand_core::nn::architecture::{
    Architecture, Buffer, EmbeddingId, EncoderLayer, Linear, Norm, Ops, ParamBuilder, Residual,
    SparseMatrix,
};
use deckhand_core::nn::{Init, Size};
use deckhand_core::query::Query;
use deckhand_core::two_player::check_menu;
use deckhand_games::dominion::{ACTIONS, CARDS, Card, Move, PILES, View};

use super::gauges::Gauges;
use super::inputs::{Input, Inputs};
use super::{compact, properties, tensor};

const TOKENS: usize = PILES + 1;
/// In multiples of the tokens' width.
const TRUNK_WIDTH: usize = 4;
const SCORER_WIDTH: usize = 2;

pub(super) struct Attention {
    width: usize,
    token_inputs: Inputs,
    trunk_inputs: Inputs,
    /// Of each card: its rows of `tokens` that never change, with their weights.
    properties: [Vec<(usize, f32)>; CARDS],
    states: EmbeddingId,
    trunk: Residual,
    summary: Linear,
    tokens: EmbeddingId,
    layers: Vec<EncoderLayer>,
    norm: Norm,
    moves: EmbeddingId,
    from_token: Linear,
    from_trunk: Linear,
    score: Linear,
    value: [Linear; 2],
}

pub(super) struct Layout {
    states: SparseMatrix,
    tokens: SparseMatrix,
    /// Makes each query's summary its last token; and takes that token back out.
    place: SparseMatrix,
    last: SparseMatrix,
    groups: Buffer<u32>,
    /// A row for each option: its embeddings, its token, and its query.
    moves: SparseMatrix,
    subjects: SparseMatrix,
    spread: SparseMatrix,
}

impl Architecture for Attention {
    const NAME: &str = "attention";
    const SIZE: Size = Size { width: 32, depth: 1 };
    const SETTINGS: &str = "learning_rate = 1.5e-3\nminibatch_steps = 1024\nbatch_steps = 8192";

    type Layout = Layout;

    fn new(Size { width, depth }: Size, params: &mut ParamBuilder) -> Self {
        let (token_inputs, trunk_inputs) = (Inputs::of_tokens(), Inputs::of_trunk());
        let (trunk, scorer) = (TRUNK_WIDTH * width, SCORER_WIDTH * width);
        let init = Init::Normal { std: 0.1, blank_rows: 0 };
        let constant = |card: Card| {
            let input = |(channel, value): (usize, f32)| {
                let Input { row, gain } = token_inputs.get(channel, card as usize)?;
                Some((row.into(), gain * value))
            };
            properties::of(card).filter_map(input).collect()
        };
        let layer =
            |at| EncoderLayer::new(params, &format!("layers.{at}"), [width, 2 * width], Relu);
        Self {
            width,
            properties: Card::ALL.map(constant),
            layers: (0..depth).map(layer).collect(),
            states: params.table(
                "state_emb.weight",
                &[trunk_inputs.rows + Gauges::TRUNK_ROWS, trunk],
                init,
            ),
            trunk: Residual::new(params, "trunk", trunk),
            summary: params.scaled_linear("summary", trunk, width, 0.3),
            tokens: params.table(
                "token_emb.weight",
                &[token_inputs.rows + Gauges::TOKEN_ROWS, width],
                init,
            ),
            norm: params.norm("norm", width),
            moves: params.table("move_emb.weight", &[Gauges::MOVE_ROWS, scorer], init),
            from_token: params.scaled_linear("scorer.token", width, scorer, 0.5),
            from_trunk: params.scaled_linear("scorer.trunk", trunk + width, scorer, 0.3),
            score: params.scaled_linear("scorer.out", scorer, 1, 0.1),
            value: [
                params.linear("value_head.0", trunk + width, scorer),
                params.scaled_linear("value_head.1", scorer, 1, 0.05),
            ],
            token_inputs,
            trunk_inputs,
        }
    }

    fn check(query: &Query) -> Result<()> {
        check_menu(query, ACTIONS)?;
        let piles = compact::unpack(&query.observation)?.piles.all();
        let mut cards = query.menu.options().iter().filter_map(|&a| Move::from_action(a)?.card());
        ensure!(cards.all(|card| piles.contains(&card)), "an option's card is not in this game");
        Ok(())
    }

    fn lay_out(&self, queries: &[&Query]) -> Result<(Layout, Vec<u32>)> {
        let mix = |multiple| SparseMatrix::new(multiple * self.width);
        let mut layout = Layout {
            states: mix(TRUNK_WIDTH),
            tokens: mix(1),
            place: mix(1),
            last: mix(1),
            groups: queries.iter().map(|_| TOKENS as u32).collect(),
            moves: mix(SCORER_WIDTH),
            subjects: mix(1),
            spread: mix(SCORER_WIDTH),
        };
        for (at, query) in queries.iter().enumerate() {
            let view = compact::unpack(&query.observation)?;
            self.write(at, &view, query.menu.options(), &mut layout)?;
        }
        let places = Buffer::from_iter(0..layout.moves.rows() as u32).into_vec();
        Ok((layout, places))
    }

    fn run<O: Ops>(&self, layout: &Layout, ops: &mut O) -> Result<[O::Rows; 2]> {
        let trunk = ops.lookup(self.states, &layout.states)?;
        let trunk = ops.activate(trunk, Relu)?;
        let trunk = self.trunk.run(trunk, ops)?;

        let summary = ops.linear(&trunk, self.summary)?;
        let summary = ops.mix(&summary, &layout.place)?;
        let tokens = ops.lookup(self.tokens, &layout.tokens)?;
        let mut tokens = ops.add(tokens, &summary)?;
        for layer in &self.layers {
            tokens = layer.run(tokens, &layout.groups, ops)?;
        }
        let tokens = ops.norm(&tokens, self.norm)?;
        let last = ops.mix(&tokens, &layout.last)?;
        let state = ops.join(&[trunk, last])?;

        let subjects = ops.mix(&tokens, &layout.subjects)?;
        let moves = ops.linear(&subjects, self.from_token)?;
        let embedded = ops.lookup(self.moves, &layout.moves)?;
        let moves = ops.add(moves, &embedded)?;
        let context = ops.linear(&state, self.from_trunk)?;
        let context = ops.mix(&context, &layout.spread)?;
        let moves = ops.add(moves, &context)?;
        let moves = ops.activate(moves, Relu)?;

        let value = ops.dense(&state, self.value[0], Relu)?;
        Ok([ops.linear(&moves, self.score)?, ops.dense(&value, self.value[1], Tanh)?])
    }
}

impl Attention {
    /// Appends query number `at`.
    fn write(&self, at: usize, view: &View, options: &[u32], layout: &mut Layout) -> Result<()> {
        let Layout { states, tokens, place, last, moves, subjects, spread, .. } = layout;
        let (gauges, trunk_token) = (Gauges::new(view), at * TOKENS + PILES);
        let mut token_of = [trunk_token; CARDS];
        for card in view.piles.all() {
            token_of[card as usize] = tokens.rows();
            tokens.push_row();
            place.push_row();
            for row in gauges.of_token(card) {
                tokens.add(self.token_inputs.rows + row, 1.0);
            }
            for &(row, weight) in &self.properties[card as usize] {
                tokens.add(row, weight);
            }
        }
        tokens.push_row();
        place.push_row().add(at, 1.0);
        last.push_row().add(trunk_token, 1.0);

        states.push_row();
        for row in gauges.of_trunk() {
            states.add(self.trunk_inputs.rows + row, 1.0);
        }
        tensor::each_cell(view, |channel, column, value| {
            if let Some(Input { row, gain }) = self.token_inputs.get(channel, column) {
                tokens.add_to(token_of[column], row.into(), gain * value);
            }
            if let Some(Input { row, gain }) = self.trunk_inputs.get(channel, column) {
                states.add(row.into(), gain * value);
            }
        });

        for &action in options {
            let chosen = Move::from_action(action).context("there is no such action")?;
            moves.push_row();
            gauges.of_move(chosen).for_each(|row| _ = moves.add(row, 1.0));
            let token = chosen.card().map_or(trunk_token, |card| token_of[card as usize]);
            subjects.push_row().add(token, 1.0);
            spread.push_row().add(at, 1.0);
        }
        Ok(())
    }
}
