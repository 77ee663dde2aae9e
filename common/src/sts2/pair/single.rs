//! Batch-1 inference: each row goes through its layers as soon as it is written.

use std::array;

use anyhow::Result;
use deckhand_kernels::relu;
use smallvec::SmallVec;

use super::rows::{self, Rows};
use super::{CARD_EMB, CODE, HIDDEN, PILE_EMB, Part, SCORER, TABLES, TRUNK};
use crate::network::{Evaluation, Policy, Weights};
use crate::ops::{InputSink, MatVec, Norm, RowWriter, Table, mat_vec};
use crate::query::{Head, Query};
use crate::sts2::picker;

pub(super) struct PairPolicy {
    tables: Vec<Table>,
    card: MatVec,
    enemy: MatVec,
    trunk: [(MatVec, Norm); 2],
    context: MatVec,
    value: MatVec,
    scorer: [MatVec; 3],
    picker: Option<MatVec>,
}

impl PairPolicy {
    pub fn new(weights: &Weights) -> Result<Self> {
        let linear = |name| mat_vec(weights.layer(name)?);
        let block = |(first, norm)| anyhow::Ok((linear(first)?, Norm::new(weights.layer(norm)?)?));
        Ok(Self {
            tables: TABLES.iter().map(|t| Table::new(weights.get(t.0)?)).collect::<Result<_>>()?,
            card: linear("card")?,
            enemy: linear("enemy")?,
            trunk: [block(TRUNK[0])?, block(TRUNK[1])?],
            context: linear("context")?,
            value: linear("value_head")?,
            scorer: [linear("scorer.0")?, linear("scorer.2")?, linear("scorer.4")?],
            picker: picker::projection(weights)?,
        })
    }
}

impl Policy for PairPolicy {
    fn evaluate(&self, query: &Query) -> Result<Evaluation> {
        // Borrowed, since moving these kilobytes about can take a third of the whole pass.
        let codes = [&mut Codes::new(), &mut Codes::new(), &mut Codes::new()];
        let mut run = Run { policy: self, codes, hidden: [0.0; HIDDEN], scores: SmallVec::new() };
        run.codes.iter_mut().for_each(|table| table.extend_from_slice(&[0.0; CODE]));
        rows::write(query, &mut run)?;
        let Run { hidden, mut scores, .. } = run;
        if query.head == Head::DRAFT {
            // With no picker, every card scores the same.
            let wish: [f32; CARD_EMB + PILE_EMB] =
                self.picker.as_ref().map_or([0.0; _], |picker| apply(picker, &hidden));
            let score = |&token: &u32| picker::score(&wish, &self.tables[..2], token);
            scores.extend(query.menu.options().iter().map(score));
        }
        Ok(Evaluation { scores, value: apply::<1>(&self.value, &hidden)[0] })
    }
}

type Codes = SmallVec<[f32; 32 * CODE]>;

struct Run<'a> {
    policy: &'a PairPolicy,
    /// The tables of cards, enemies and the state. Row 0 is unused.
    codes: [&'a mut Codes; 3],
    hidden: [f32; HIDDEN],
    scores: SmallVec<[f32; 64]>,
}

impl Run<'_> {
    fn row<const N: usize>(&self, write: &dyn Fn(&mut dyn InputSink)) -> [f32; N] {
        let tables: [_; Part::Option.table()] =
            array::from_fn(|at| match self.policy.tables.get(at) {
                Some(table) => table.borrowed(),
                None => Table::of(&self.codes[at - TABLES.len()][..], CODE),
            });
        let mut row = [0.0; N];
        write(&mut RowWriter { row: &mut row, tables: &tables });
        row
    }
}

impl Rows for Run<'_> {
    fn push(&mut self, part: Part, write: &dyn Fn(&mut dyn InputSink)) -> usize {
        let policy = self.policy;
        let code: [f32; CODE] = match part {
            Part::Card => rectified(&policy.card, &self.row::<{ Part::Card.width() }>(write)),
            Part::Enemy => rectified(&policy.enemy, &self.row::<{ Part::Enemy.width() }>(write)),
            Part::State => {
                let [(first, first_norm), (second, second_norm)] = &policy.trunk;
                let mut x: [f32; HIDDEN] =
                    apply(first, &self.row::<{ Part::State.width() }>(write));
                first_norm.apply(&mut x);
                self.hidden = apply(second, &x);
                second_norm.apply(&mut self.hidden);
                apply(&policy.context, &self.hidden)
            }
            Part::Option => {
                let x = self.row::<{ Part::Option.width() }>(write);
                let x: [f32; SCORER[0]] = rectified(&policy.scorer[0], &x);
                let x: [f32; SCORER[1]] = rectified(&policy.scorer[1], &x);
                self.scores.extend(apply::<1>(&policy.scorer[2], &x));
                return self.scores.len();
            }
        };
        let table = &mut self.codes[part as usize];
        table.extend_from_slice(&code);
        table.len() / CODE - 1
    }
}

fn apply<const N: usize>(layer: &MatVec, x: &[f32]) -> [f32; N] {
    let mut y = [0.0; N];
    layer.forward(x, &mut y);
    y
}

fn rectified<const N: usize>(layer: &MatVec, x: &[f32]) -> [f32; N] {
    let mut y = apply(layer, x);
    relu(&mut y);
    y
}
