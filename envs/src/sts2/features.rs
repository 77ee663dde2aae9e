//! The 583 inputs of the `mlp` network.
//!
//! | Columns | Content |
//! |---|---|
//! | 0-17 | player scalars |
//! | 18-287 | 10 cards x (embedding 16, extras 11) |
//! | 288-539 | 6 enemies x (embedding 16, scalars 17, power pool 9) |
//! | 540-563 | draw, discard and exhaust pools, 8 each |
//! | 564-573 | relic pool (embedding 8, counter, active) |
//! | 574-582 | player power pool (embedding 8, amount) |

use std::array;

use deckhand_core::nn::ops::InputSink;

use super::observation::{
    Cap, ENEMY_CAPS, ENEMY_MAX_HP, EnemyWords, INTENT_DAMAGE, INTENT_HITS, Observation,
    PLAYER_CAPS, POWER_AMOUNT, RELIC_COUNTER, TURN,
};
use super::{CARDS, ENEMIES, MAX_ENEMIES, MAX_HAND, POWERS, RELICS};

/// Width of the card and enemy embeddings.
pub const WIDE: usize = 16;
/// Width of the pooled embeddings.
pub const NARROW: usize = 8;

/// Each embedding table's tensor, vocabulary list and width.
pub const TABLES: [(&str, usize, usize); 5] = [
    ("card_emb.weight", CARDS, WIDE),
    ("pile_emb.weight", CARDS, NARROW),
    ("enemy_emb.weight", ENEMIES, WIDE),
    ("relic_emb.weight", RELICS, NARROW),
    ("power_emb.weight", POWERS, NARROW),
];
/// The place of the hand's table in [`TABLES`].
pub const CARD_TABLE: usize = 0;
const PILE_TABLE: usize = 1;
const ENEMY_TABLE: usize = 2;
const RELIC_TABLE: usize = 3;
const POWER_TABLE: usize = 4;

const CARD_WIDTH: usize = WIDE + 11;
const ENEMY_WIDTH: usize = WIDE + 17 + NARROW + 1;
const HAND_AT: usize = 18;
const ENEMIES_AT: usize = HAND_AT + MAX_HAND * CARD_WIDTH;
const PILES_AT: usize = ENEMIES_AT + MAX_ENEMIES * ENEMY_WIDTH;
const RELICS_AT: usize = PILES_AT + 3 * NARROW;
const POWERS_AT: usize = RELICS_AT + NARROW + 2;
/// The width of an input row.
pub const INPUTS: usize = POWERS_AT + NARROW + 1;

/// Writes into a row of zeros; empty slots stay zero.
pub fn write(observation: &Observation, out: &mut impl InputSink) {
    let &[hp, max_hp, block, energy, max_energy, draw, discard, exhaust, turn, hand] =
        observation.player;
    out.put(0, &[ratio(hp, max_hp), ratio(block, max_hp), ratio(energy, max_energy)]);
    out.put(3, &[ratio(draw, 30), ratio(discard, 30), ratio(exhaust, 30)]);
    out.put(6, &[TURN.norm(turn), ratio(hand, 10)]);
    out.put(8, &norms(observation.counters, &PLAYER_CAPS));

    for (slot, &[token, cost, card_flags]) in observation.hand.iter().enumerate() {
        let at = HAND_AT + slot * CARD_WIDTH;
        out.embed(at, CARD_TABLE, token as usize, 1.0);
        out.put(at + WIDE, &[ratio(cost, 3)]);
        out.put(at + WIDE + 1, &flags::<10>(card_flags));
    }
    for (slot, enemy) in observation.enemies.iter().enumerate() {
        write_enemy(enemy, ENEMIES_AT + slot * ENEMY_WIDTH, out);
    }
    for (slot, pile) in observation.piles.iter().enumerate() {
        let cards: f32 = pile.iter().map(|&[_, copies]| copies as f32).sum();
        for &[token, copies] in *pile {
            out.embed(PILES_AT + slot * NARROW, PILE_TABLE, token as usize, copies as f32 / cards);
        }
    }
    write_relics(observation.relics, RELICS_AT, out);
    write_powers(observation.powers, POWERS_AT, out);
}

fn write_enemy(enemy: &EnemyWords, at: usize, out: &mut impl InputSink) {
    let &[token, hp, max_hp, block, damage, hits, intents] = enemy.body;
    out.embed(at, ENEMY_TABLE, token as usize, 1.0);
    out.put(at + WIDE, &[ratio(hp, max_hp), ENEMY_MAX_HP.norm(max_hp), ratio(block, max_hp)]);
    out.put(at + WIDE + 3, &[INTENT_DAMAGE.norm(damage), INTENT_HITS.norm(hits)]);
    out.put(at + WIDE + 5, &flags::<4>(intents));
    out.put(at + WIDE + 9, &norms(enemy.counters, &ENEMY_CAPS));
    write_powers(enemy.powers, at + WIDE + 17, out);
}

fn write_relics(relics: &[[i32; 3]], at: usize, out: &mut impl InputSink) {
    let share = 1.0 / relics.len().max(1) as f32;
    let (mut mean_counter, mut mean_active) = (0.0, 0.0);
    for &[token, counter, active] in relics {
        out.embed(at, RELIC_TABLE, token as usize, share);
        mean_counter += share * RELIC_COUNTER.norm(counter);
        mean_active += share * (active & 1) as f32;
    }
    out.put(at + NARROW, &[mean_counter, mean_active]);
}

fn write_powers(powers: &[[i32; 2]], at: usize, out: &mut impl InputSink) {
    let share = 1.0 / powers.len().max(1) as f32;
    let mut mean = 0.0;
    for &[token, amount] in powers {
        out.embed(at, POWER_TABLE, token as usize, share);
        mean += share * POWER_AMOUNT.norm(amount);
    }
    out.put(at + NARROW, &[mean]);
}

fn ratio(value: i32, divisor: i32) -> f32 {
    value as f32 / divisor.max(1) as f32
}

fn norms<const N: usize>(values: &[i32; N], caps: &[Cap; N]) -> [f32; N] {
    array::from_fn(|at| caps[at].norm(values[at]))
}

fn flags<const N: usize>(word: i32) -> [f32; N] {
    array::from_fn(|bit| (word >> bit & 1) as f32)
}
