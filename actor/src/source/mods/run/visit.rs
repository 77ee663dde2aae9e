//! What has been done on the floor that the player is on.

use serde_json::Value;

use super::errands::Errand;

/// What is remembered of one floor.
#[derive(Default)]
pub(super) struct Visit {
    pub rewards: Passed,
    pub pages: Pages,
    /// What a choice of cards may be for, after the last screen.
    pub errands: Vec<Errand>,
    pub has_rested: bool,
    pub has_removed: bool,
    pub has_left_shop: bool,
    pub has_fought: bool,
    pub is_boss: bool,
}

/// What has been turned down, and so stays on the list.
#[derive(Default)]
pub(super) struct Passed {
    pub potions: usize,
    pub cards: usize,
    pub has_skipped_cards: bool,
    /// How many card rewards there were when the last was opened.
    pub listed_cards: usize,
}

/// The pages of this floor's event so far.
#[derive(Default)]
pub(super) struct Pages {
    pub last: Vec<Value>,
    /// How many came before the last.
    pub turned: usize,
    /// The last command that we sent, and how many times in a row.
    pub repeated: (Value, usize),
}

impl Pages {
    pub fn note(&mut self, command: &Value) {
        let times = if self.repeated.0 == *command { self.repeated.1 + 1 } else { 1 };
        self.repeated = (command.clone(), times);
    }
}
