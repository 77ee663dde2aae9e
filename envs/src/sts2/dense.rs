//! A query as the 583 inputs of `mlp`, with its embeddings listed instead of looked up.

use anyhow::{Result, ensure};
use deckhand_core::dense::{Dense, Spaces};
use deckhand_core::nn::ops::InputSink;
use deckhand_core::query::{MAX_OPTIONS, Query};

use super::features::{self, CARD_TABLE, INPUTS};
use super::observation::Observation;
use super::question::{DISCARD, POLICY};
use super::{ACTIONS, MAX_HAND, spire, spire_run};

/// The plays, the hand slots of a discard, and the places in any other prompt.
pub(super) const SPACES: Spaces =
    Spaces { observation: &[INPUTS], actions: ACTIONS + MAX_HAND + MAX_OPTIONS, layout: 1 };

pub(super) fn of(query: &Query) -> Result<Dense> {
    ensure!(
        !spire::is_described(&query.observation) && !spire_run::is_screen(&query.observation),
        "a query of the spire network has no dense form"
    );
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
