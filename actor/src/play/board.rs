//! The latest advice, for whoever shows it beside the game.

use std::sync::{Arc, Mutex};

use deckhand_core::commentary::Ranking;
use serde::Serialize;

/// Holds one [`Bulletin`]. Its clones share it.
#[derive(Clone, Default)]
pub struct Board(Arc<Mutex<Bulletin>>);

/// What there is to say of the game's screen. All is empty until the game has shown one.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bulletin {
    /// `None` while there is nothing to choose.
    pub ranking: Option<Ranking>,
    /// What search makes of a fight's question.
    pub lines: String,
    /// Why there is no ranking.
    pub note: String,
}

impl Board {
    /// What was posted last.
    pub fn read(&self) -> Bulletin {
        self.0.lock().expect("no holder panics").clone()
    }

    pub(super) fn post(&self, bulletin: Bulletin) {
        *self.0.lock().expect("no holder panics") = bulletin;
    }

    pub(super) fn post_note(&self, note: &str) {
        self.post(Bulletin { note: note.trim().into(), ..Bulletin::default() });
    }
}
