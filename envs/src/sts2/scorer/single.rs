//! Batch-1 inference. Reading weights is most of its cost, so the rows of a part go through their
//! layers together, and the scorer's first layer takes each card, enemy and state only once.

use std::marker::PhantomData;

use anyhow::Result;
use arrayvec::ArrayVec;
use deckhand_core::nn::ops::{Embedding, InputSink, MatVec, Norm, RowWriter, columns, mat_vec};
use deckhand_core::nn::storage::view;
use deckhand_core::nn::{Evaluation, Layer, Policy, Weights};
use deckhand_core::query::{Head, Query};
use deckhand_kernels::{Dense, Link, add_dots, gather, relu};
use smallvec::SmallVec;

use super::{
    CARD_EMB, CODE, HIDDEN, Layout, MAX_TABLES, PILE_EMB, Part, Rows, SCORER, TRUNK, named,
};
use crate::sts2::{MAX_ENEMIES, picker};

/// The most rows that wait to go through their layers together.
const GROUP: usize = 12;

pub(in crate::sts2) struct ScorerPolicy<L> {
    layout: PhantomData<L>,
    tables: Vec<Embedding>,
    card: Dense,
    enemy: Dense,
    trunk: [(MatVec, Norm); 2],
    context: MatVec,
    value: Scalar,
    /// The columns of the scorer's first layer that read a card, an enemy and the state.
    shares: [Dense; 3],
    /// The first has only the columns that read an option's own numbers.
    scorer: [Dense; 2],
    score: Scalar,
    picker: Option<MatVec>,
}

impl<L: Layout> ScorerPolicy<L> {
    pub fn new(weights: &Weights) -> Result<Self> {
        let layer = |name: &str| weights.layer(&named::<L>(name));
        let linear = |name| mat_vec(layer(name)?);
        let dense = |name| {
            let (weight, bias) = layer(name)?;
            anyhow::Ok(Dense::new(&view(weight)?, &view(bias)?))
        };
        let block = |(first, norm)| anyhow::Ok((linear(first)?, Norm::new(layer(norm)?)?));
        let ((weight, bias), numbers) = (layer("scorer.0")?, L::NUMBERS[Part::Option as usize]);
        let of_first = |range| columns(weight, &[range]);
        let share = |part: Part| {
            let first = numbers + part as usize * CODE;
            anyhow::Ok(Dense::new(&of_first(first..first + CODE)?, &[0.0; SCORER[0]]))
        };
        let of_numbers = Dense::new(&of_first(0..numbers)?, &view(bias)?);
        Ok(Self {
            layout: PhantomData,
            tables: L::TABLES
                .iter()
                .map(|t| Embedding::new(weights.get(t.0)?))
                .collect::<Result<_>>()?,
            card: dense("card")?,
            enemy: dense("enemy")?,
            trunk: [block(TRUNK[0])?, block(TRUNK[1])?],
            context: linear("context")?,
            value: Scalar::new(layer("value_head")?)?,
            shares: [share(Part::Card)?, share(Part::Enemy)?, share(Part::State)?],
            scorer: [of_numbers, dense("scorer.2")?],
            score: Scalar::new(layer("scorer.4")?)?,
            picker: picker::projection(weights)?,
        })
    }
}

impl<L: Layout> Policy for ScorerPolicy<L> {
    fn evaluate(&self, query: &Query) -> Result<Evaluation> {
        let mut run = Run {
            policy: self,
            part: Part::Card,
            count: 0,
            waiting: 0,
            inputs: &mut Floats::new(),
            links: &mut ArrayVec::new(),
            codes: &mut Floats::new(),
            shares: &mut Floats::new(),
            hidden: [0.0; HIDDEN],
            scores: SmallVec::new(),
        };
        // Row 0, which is never read.
        grow(run.codes, CODE);
        grow(run.shares, SCORER[0]);
        L::write(query, &mut run)?;
        run.flush();
        let Run { hidden, mut scores, .. } = run;
        if query.head == Head::DRAFT {
            // With no picker, every card scores the same.
            let projection: [f32; CARD_EMB + PILE_EMB] =
                self.picker.as_ref().map_or([0.0; _], |picker| apply(picker, &hidden));
            let score = |&token: &u32| picker::score(&projection, &self.tables[..2], token);
            scores.extend(query.menu.options().iter().map(score));
        }
        Ok(Evaluation { scores, value: self.value.of::<1>(&hidden)[0] })
    }
}

/// On the stack, unless a prompt offers dozens of cards.
type Floats = SmallVec<[f32; 4096]>;
type Links = ArrayVec<Link, { GROUP * (MAX_ENEMIES + 2) }>;

/// Its buffers are borrowed, since moving those kilobytes about can take a third of the whole pass.
struct Run<'a, L> {
    policy: &'a ScorerPolicy<L>,
    /// That of the rows that are waiting.
    part: Part,
    /// The rows so far, of all parts.
    count: usize,
    waiting: usize,
    /// Those rows; of options, only the plain numbers.
    inputs: &'a mut Floats,
    /// From those options to `shares`.
    links: &'a mut Links,
    /// A row for each card, then each enemy, then the state. A token is a row's number.
    codes: &'a mut Floats,
    /// For the same rows: what each adds to the first layer of an option that it is part of.
    shares: &'a mut Floats,
    hidden: [f32; HIDDEN],
    scores: SmallVec<[f32; 64]>,
}

impl<L: Layout> Rows for Run<'_, L> {
    fn push(&mut self, part: Part, write: &dyn Fn(&mut dyn InputSink)) -> usize {
        if part != self.part || self.waiting == GROUP {
            self.flush();
            self.part = part;
        }
        if part == Part::Option {
            let (numbers, at) =
                (grow(self.inputs, L::NUMBERS[part as usize]), self.waiting * SCORER[0]);
            write(&mut OptionWriter { numbers, links: self.links, at: at as u32 });
        } else {
            let tables: [_; MAX_TABLES + 3] = std::array::from_fn(|at| {
                self.policy
                    .tables
                    .get(at)
                    .map_or(Embedding::of(self.codes, CODE), Embedding::borrowed)
            });
            write(&mut RowWriter {
                row: grow(self.inputs, L::WIDTHS[part as usize]),
                tables: &tables,
            });
        }
        self.waiting += 1;
        self.count += 1;
        self.count
    }
}

impl<L> Run<'_, L> {
    fn flush(&mut self) {
        match self.part {
            _ if self.waiting == 0 => return,
            Part::Option => self.score(),
            part => self.encode(part),
        }
        self.waiting = 0;
        self.inputs.clear();
    }

    fn encode(&mut self, part: Part) {
        let (policy, codes) = (self.policy, grow(self.codes, self.waiting * CODE));
        if part == Part::State {
            let [(first, first_norm), (second, second_norm)] = &policy.trunk;
            let mut x: [f32; HIDDEN] = apply(first, self.inputs);
            first_norm.apply(&mut x);
            second.forward(&x, &mut self.hidden);
            second_norm.apply(&mut self.hidden);
            policy.context.forward(&self.hidden, codes);
        } else {
            let layer = if part == Part::Card { &policy.card } else { &policy.enemy };
            layer.forward_into(self.inputs, codes);
            relu(codes);
        }
        let shares = grow(self.shares, self.waiting * SCORER[0]);
        policy.shares[part as usize].forward_into(codes, shares);
    }

    fn score(&mut self) {
        let [first, second] = &self.policy.scorer;
        let x = &mut [0.0; GROUP * SCORER[0]][..self.waiting * SCORER[0]];
        first.forward_into(self.inputs, x);
        gather(self.links, self.shares, SCORER[0], x);
        self.links.clear();
        relu(x);
        let y = &mut [0.0; GROUP * SCORER[1]][..self.waiting * SCORER[1]];
        second.forward_into(x, y);
        relu(y);
        self.scores.extend_from_slice(&self.policy.score.of::<GROUP>(y)[..self.waiting]);
    }
}

/// A layer with one output.
struct Scalar {
    weights: Vec<f32>,
    bias: f32,
}

impl Scalar {
    fn new((weight, bias): Layer) -> Result<Self> {
        Ok(Self { weights: view(weight)?.to_vec(), bias: bias.get(0)?.to_scalar()? })
    }

    /// Of up to `N` rows.
    fn of<const N: usize>(&self, rows: &[f32]) -> [f32; N] {
        let mut outputs = [self.bias; N];
        add_dots(rows, &self.weights, &mut outputs[..rows.len() / self.weights.len()]);
        outputs
    }
}

struct OptionWriter<'a> {
    numbers: &'a mut [f32],
    links: &'a mut Links,
    /// Where its row starts in the first layer's output.
    at: u32,
}

impl InputSink for OptionWriter<'_> {
    fn put(&mut self, column: usize, values: &[f32]) {
        self.numbers[column..][..values.len()].copy_from_slice(values);
    }

    fn embed(&mut self, _column: usize, _table: usize, token: usize, weight: f32) {
        if token != 0 {
            self.links.push(Link { at: self.at, row: token as u32, weight });
        }
    }
}

/// Appends `count` zeros, and returns them.
fn grow(floats: &mut Floats, count: usize) -> &mut [f32] {
    static ZEROS: [f32; GROUP * SCORER[0]] = [0.0; _];
    let start = floats.len();
    floats.extend_from_slice(&ZEROS[..count]);
    &mut floats[start..]
}

fn apply<const N: usize>(layer: &MatVec, x: &[f32]) -> [f32; N] {
    let mut y = [0.0; N];
    layer.forward(x, &mut y);
    y
}
