//! What both transformers share: a transformer for each zone, pooled and fused into one state. Only
//! occupied slots become tokens.

use anyhow::Result;
use arrayvec::ArrayVec;
use deckhand_core::nn::architecture::Activation::Gelu;
use deckhand_core::nn::architecture::{
    Buffer, EmbeddingId, EncoderLayer, Linear, Norm, Ops, ParamBuilder, SparseMatrix,
};
use deckhand_core::nn::{Init, Size};
use deckhand_games::beasty_bar::{HAND, SPECIES, View};

use crate::beasty_bar::observation::{self, SLOTS, card_features, hidden_features};

const EMBEDDING: usize = 32;
/// The features of a card that are not its species.
const NUMERIC: [usize; 5] = [0, 1, 14, 15, 16];
const ZONES: [&str; 5] = ["queue", "bar", "bounced", "hand", "opponent_hand"];
const QUEUE: usize = 0;
const OWN_HAND: usize = 3;
const HIDDEN: usize = 4;

pub(super) struct Encoder {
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
}

struct Zone {
    layers: Vec<EncoderLayer>,
    /// Stands for the zone when it has no cards.
    empty: EmbeddingId,
}

/// The inputs of a batch of views.
pub(in crate::beasty_bar) struct Layout {
    zones: [Tokens; 5],
    scalars: Buffer<f32>,
    /// Hidden hands of one size are alike, so they share their tokens: here is the first of each.
    hidden_hands: [Option<usize>; HAND + 1],
}

impl Layout {
    /// The row of [`Encoded::queue`] at which the next view's cards will start.
    pub(super) fn queue_rows(&self) -> usize {
        self.zones[QUEUE].species.rows()
    }

    /// The same for [`Encoded::hand`].
    pub(super) fn hand_rows(&self) -> usize {
        self.zones[OWN_HAND].species.rows()
    }
}

pub(super) struct Encoded<Rows> {
    /// A row for each view.
    pub state: Rows,
    /// A row for each card, before pooling. `None` if no view has one there.
    pub queue: Option<Rows>,
    pub hand: Option<Rows>,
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

impl Encoder {
    pub fn new(Size { width, depth }: Size, params: &mut ParamBuilder) -> Self {
        let normed = |params: &mut ParamBuilder, name: &str, inputs| {
            (
                params.linear(&format!("{name}.linear"), inputs, width),
                params.norm(&format!("{name}.norm"), width),
            )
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
        }
    }

    /// Of no views yet.
    pub fn layout(&self) -> Layout {
        let zones = ZONES.map(|_| Tokens {
            species: SparseMatrix::new(EMBEDDING),
            features: Buffer::new(),
            positions: Buffer::new(),
            groups: Buffer::new(),
            pool: SparseMatrix::new(self.width),
            empty: SparseMatrix::new(self.width),
        });
        Layout { zones, scalars: Buffer::new(), hidden_hands: [None; HAND + 1] }
    }

    /// Appends one view.
    pub fn write(&self, view: &View, Layout { zones, scalars, hidden_hands }: &mut Layout) {
        for ((tokens, cards), slots) in zones.iter_mut().zip(observation::zones(view)).zip(SLOTS) {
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
            tokens.features.extend((0..size.into()).flat_map(|slot| hidden_features(slot, size)));
            first
        });
        tokens.pool(first, size.into());
        scalars.extend(observation::scalars(view));
    }

    pub fn run<O: Ops>(&self, layout: &Layout, ops: &mut O) -> Result<Encoded<O::Rows>> {
        let mut parts = ArrayVec::<_, { ZONES.len() + 1 }>::new();
        let (mut queue, mut hand) = (None, None);
        for (zone, tokens) in layout.zones.iter().enumerate() {
            let empty = ops.lookup(self.zones[zone].empty, &tokens.empty)?;
            if tokens.features.is_empty() {
                parts.push(empty);
                continue;
            }
            let cards = self.zone(zone, tokens, ops)?;
            let pooled = ops.mix(&cards, &tokens.pool)?;
            parts.push(ops.add(pooled, &empty)?);
            match zone {
                QUEUE => queue = Some(cards),
                OWN_HAND => hand = Some(cards),
                _ => {}
            }
        }
        let scalars = ops.constant(&layout.scalars, 7)?;
        parts.push(ops.dense(&scalars, self.scalars, Gelu)?);

        let parts = ops.join(&parts)?;
        let (change, skip) = (fuse(self.fusion[0], &parts, ops)?, ops.linear(&parts, self.skip)?);
        let mut state = ops.add(change, &skip)?;
        for &block in &self.fusion[1..] {
            let change = fuse(block, &state, ops)?;
            state = ops.add(change, &state)?;
        }
        Ok(Encoded { state, queue, hand })
    }

    /// A row for each card.
    fn zone<O: Ops>(&self, zone: usize, tokens: &Tokens, ops: &mut O) -> Result<O::Rows> {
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
        Ok(x)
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
