//! What is kept of a screen between fights while the model thinks about it.

use deckhand_games::sts2::run;
use serde_json::Value;

use crate::source::mods::run::{Deed, Errand};
use crate::source::mods::screen::{Place, Prompt};

/// A menu that the model has been given.
pub(super) struct Offer {
    pub screen: run::Screen,
    pub deeds: Vec<Deed>,
    pub origin: Origin,
}

pub(super) enum Origin {
    Place { place: Place, message: Value },
    Prompt(Picking),
}

/// A prompt whose picks are being collected. They are sent once all are made.
pub(super) struct Picking {
    pub prompt: Prompt,
    pub errand: Errand,
    /// Places among the prompt's options.
    pub picks: Vec<usize>,
    pub least: usize,
    pub most: usize,
}
