//! The `transformer` network: a transformer for each zone, pooled and fused, with a logit for each
//! of the 124 actions. Only occupied slots become tokens.

use anyhow::Result;
use arrayvec::ArrayVec;
use deckhand_core::nn::architecture::Activation::{Gelu, Tanh};
use deckhand_core::nn::architecture::{
    Architecture, Buffer, EmbeddingId, EncoderLayer, Linear, Norm, Ops, ParamBuilder, SparseMatrix,
};
use deckhand_core::nn::{Init, Size};
use deckhand_core::query::Query;
use deckhand_games::beasty_bar::{ACTIONS, HAND, SPECIES};

use super::observation::{self, SLOTS, card_features, hidden_features};

const EMBEDDING: usize = 32;
/// The features of a card that are not its species.
const NUMERIC: [usize; 5] = [0, 1, 14, 15, 16];
const ZONES: [&str; 5] = ["queue", "bar", "bounced", "hand", "opponent_hand"];
const QUEUE: usize = 0;
const HIDDEN: usize = 4;

pub(super) struct Transformer {
    width: usize,
    /// The sinusoidal encoding of each place in the queue.
    positions: Vec<f32>,
    species: EmbeddingId,
    numeric: Linear,
    card: (Linear, Norm),
    hidden_card: (Linear, Norm),
    zones: [Zone; 5],
    scalars: Linear,
    skip: Linear,
    fusion: [[(Linear, Norm); 2]; 3],
    policy: [Linear; 2],
    value: [Linear; 2],
}

struct Zone {
    layers: Vec<EncoderLayer>,
    /// Stands for the zone when it has no cards.
    empty: EmbeddingId,
}

pub(super) struct Layout {
    zones: [Tokens; 5],
    scalars: Buffer<f32>,
}

/// The cards of one zone, from every query.
struct Tokens {
    species: SparseMatrix,
    features: Buffer<f32>,
    positions: Buffer<f32>,
    groups: Buffer<u32>,
    /// For each query, the mean of its tokens; and the empty vector, if it has none.
    pool: SparseMatrix,
    empty: SparseMatrix,
}

impl Tokens {
    fn pool(&mut self, first: usize, count: usize) {
        let (pool, empty) = (self.pool.push_row(), self.empty.push_row());
        for token in first..first + count {
            pool.add(token, 1.0 / count as f32);
        }
        if count == 0 {
            empty.add(0, 1.0);
        }
    }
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

    fn new(Size { width, depth }: Size, params: &mut ParamBuilder) -> Self {
        let normed = |params: &mut ParamBuilder, name: &str, inputs| {
            (
                params.linear(&format!("{name}.linear"), inputs, width),
                params.norm(&format!("{name}.norm"), width),
            )
        };
        let head = |params: &mut ParamBuilder, name: &str, outputs| {
            [
                params.linear(&format!("{name}.0"), width, width / 2),
                params.linear(&format!("{name}.1"), width / 2, outputs),
            ]
        };
        let fused = (ZONES.len() + 1) * width;
        // The last row is that of an empty slot, which is never looked up.
        let embedding = Init::Normal { std: 0.02, blank_rows: 1 };
        Self {
            width,
            positions: (0..SLOTS[QUEUE]).flat_map(|place| sinusoid(place, width)).collect(),
            species: params.table("species.weight", &[SPECIES + 1, EMBEDDING], embedding),
            numeric: params.linear("numeric", NUMERIC.len(), EMBEDDING),
            card: normed(params, "card", 2 * EMBEDDING),
            hidden_card: normed(params, "hidden_card", 3),
            zones: ZONES.map(|zone| Zone {
                layers: (0..depth)
                    .map(|at| {
                        EncoderLayer::new(
                            params,
                            &format!("{zone}.layers.{at}"),
                            [width, 4 * width],
                            Gelu,
                        )
                    })
                    .collect(),
                empty: params.table(&format!("{zone}.empty"), &[width], Init::Constant(0.0)),
            }),
            scalars: params.linear("scalars", 7, width),
            skip: params.linear("skip", fused, width),
            fusion: [(0, fused), (1, width), (2, width)].map(|(block, inputs)| {
                [(0, inputs), (1, width)]
                    .map(|(at, inputs)| normed(params, &format!("fusion.{block}.{at}"), inputs))
            }),
            policy: head(params, "policy_head", ACTIONS),
            value: head(params, "value_head", 1),
        }
    }

    fn check(query: &Query) -> Result<()> {
        observation::check(query)
    }

    fn lay_out(&self, queries: &[&Query]) -> Result<(Layout, Vec<u32>)> {
        let mut zones = ZONES.map(|_| Tokens {
            species: SparseMatrix::new(EMBEDDING),
            features: Buffer::new(),
            positions: Buffer::new(),
            groups: Buffer::new(),
            pool: SparseMatrix::new(self.width),
            empty: SparseMatrix::new(self.width),
        });
        let (mut scalars, mut places) = (Buffer::new(), Buffer::new());
        // Hidden hands of one size are alike, so they share their tokens: here is the first of each.
        let mut hidden_hands = [None; HAND + 1];
        for (at, query) in (0..).zip(queries) {
            let view = observation::unpack(&query.observation)?;
            for ((tokens, cards), slots) in
                zones.iter_mut().zip(observation::zones(&view)).zip(SLOTS)
            {
                tokens.pool(tokens.species.rows(), cards.len());
                tokens.groups.push(cards.len() as u32);
                for (slot, &card) in cards.iter().enumerate() {
                    let features = card_features(Some(card), view.observer, slot, slots);
                    tokens.species.push_row().add(card.species as usize, 1.0);
                    tokens.features.extend(NUMERIC.map(|feature| features[feature]));
                }
            }
            zones[QUEUE].positions.extend(&self.positions[..view.board.queue.len() * self.width]);
            let (tokens, size) = (&mut zones[HIDDEN], view.opponent_hand_size);
            let first = *hidden_hands[usize::from(size)].get_or_insert_with(|| {
                let first = tokens.groups.iter().sum::<u32>() as usize;
                tokens.groups.push(size.into());
                tokens
                    .features
                    .extend((0..size.into()).flat_map(|slot| hidden_features(slot, size)));
                first
            });
            tokens.pool(first, size.into());
            scalars.extend(observation::scalars(&view));
            places.extend(query.menu.options().iter().map(|action| at * ACTIONS as u32 + action));
        }
        Ok((Layout { zones, scalars }, places.into_vec()))
    }

    fn run<O: Ops>(&self, layout: &Layout, ops: &mut O) -> Result<[O::Rows; 2]> {
        let zones = (0..ZONES.len()).map(|zone| self.zone(zone, &layout.zones[zone], ops));
        let mut parts = zones.collect::<Result<ArrayVec<_, { ZONES.len() + 1 }>>>()?;
        let scalars = ops.constant(&layout.scalars, 7)?;
        parts.push(ops.dense(&scalars, self.scalars, Gelu)?);

        let parts = ops.join(&parts)?;
        let (change, skip) = (fuse(self.fusion[0], &parts, ops)?, ops.linear(&parts, self.skip)?);
        let mut x = ops.add(change, &skip)?;
        for &block in &self.fusion[1..] {
            let change = fuse(block, &x, ops)?;
            x = ops.add(change, &x)?;
        }

        let mut head = |[hidden, output]: [Linear; 2]| {
            let y = ops.dense(&x, hidden, Gelu)?;
            let y = ops.dropout(y)?;
            ops.linear(&y, output)
        };
        let (logits, value) = (head(self.policy)?, head(self.value)?);
        Ok([logits, ops.activate(value, Tanh)?])
    }
}

impl Transformer {
    /// A row for each query.
    fn zone<O: Ops>(&self, zone: usize, tokens: &Tokens, ops: &mut O) -> Result<O::Rows> {
        let empty = ops.lookup(self.zones[zone].empty, &tokens.empty)?;
        if tokens.features.is_empty() {
            return Ok(empty);
        }
        let mut x =
            if zone == HIDDEN { self.hidden_cards(tokens, ops)? } else { self.cards(tokens, ops)? };
        if zone == QUEUE {
            let positions = ops.constant(&tokens.positions, self.width)?;
            x = ops.add(x, &positions)?;
            x = ops.dropout(x)?;
        }
        for layer in &self.zones[zone].layers {
            x = layer.run(x, &tokens.groups, ops)?;
        }
        let pooled = ops.mix(&x, &tokens.pool)?;
        ops.add(pooled, &empty)
    }

    fn cards<O: Ops>(&self, tokens: &Tokens, ops: &mut O) -> Result<O::Rows> {
        let numeric = ops.constant(&tokens.features, NUMERIC.len())?;
        let halves =
            [ops.lookup(self.species, &tokens.species)?, ops.linear(&numeric, self.numeric)?];
        let x = ops.join(&halves)?;
        let x = ops.dense(&x, self.card.0, Gelu)?;
        let x = ops.norm(&x, self.card.1)?;
        ops.dropout(x)
    }

    fn hidden_cards<O: Ops>(&self, tokens: &Tokens, ops: &mut O) -> Result<O::Rows> {
        let x = ops.constant(&tokens.features, 3)?;
        let x = ops.dense(&x, self.hidden_card.0, Gelu)?;
        ops.norm(&x, self.hidden_card.1)
    }
}

/// A fusion block, before its skip path is added.
fn fuse<O: Ops>([first, second]: [(Linear, Norm); 2], x: &O::Rows, ops: &mut O) -> Result<O::Rows> {
    let mut half = |x: &O::Rows, (linear, norm)| {
        let x = ops.linear(x, linear)?;
        let x = ops.norm(&x, norm)?;
        let x = ops.activate(x, Gelu)?;
        ops.dropout(x)
    };
    let x = half(x, first)?;
    half(&x, second)
}

fn sinusoid(place: usize, width: usize) -> impl Iterator<Item = f32> {
    (0..width).step_by(2).flat_map(move |column| {
        let angle = place as f64 / 10_000f64.powf(column as f64 / width as f64);
        [angle.sin() as f32, angle.cos() as f32]
    })
}
