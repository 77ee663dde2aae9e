//! A query as the 583 inputs of `mlp`, with its embeddings listed instead of looked up.

use anyhow::Result;

use super::features::{self, CARD_TABLE, INPUTS};
use super::observation::Observation;
use super::offer::{DISCARD, POLICY};
use super::{ACTIONS, MAX_HAND};
use crate::dataset::{Dense, Spaces};
use crate::ops::InputSink;
use crate::query::{MAX_OPTIONS, Query};

/// The plays, the hand slots of a discard, and the places in any other prompt.
pub(super) const SPACES: Spaces =
    Spaces { observation: &[INPUTS], actions: ACTIONS + MAX_HAND + MAX_OPTIONS, layout: 1 };

pub(super) fn of(query: &Query) -> Result<Dense> {
    let mut dense =
        Dense { observation: vec![0.0; INPUTS], actions: Vec::new(), lookups: Vec::new() };
    features::write(&Observation::read(&query.observation)?, &mut dense);
    for (place, &option) in query.menu.options().iter().enumerate() {
        let action = match query.head {
            POLICY => option as usize,
            DISCARD => ACTIONS + option as usize,
            _ => {
                dense.embed(INPUTS + place, CARD_TABLE, option as usize, 1.0);
                ACTIONS + MAX_HAND + place
            }
        };
        dense.actions.push(action);
    }
    Ok(dense)
}

impl InputSink for Dense {
    fn put(&mut self, column: usize, values: &[f32]) {
        self.observation[column..][..values.len()].copy_from_slice(values);
    }

    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32) {
        self.lookups.push(([column, table, token], weight));
    }
}
