//! Powers, counted as the simulator counts them.

use deckhand_games::sts2::spelling::Category;
use deckhand_games::sts2::state::Power;
use serde_json::Value;

use super::fields::{self, Fields};

/// These only keep count of rewards, and the simulator never shows them.
const UNSEEN: [&str; 2] = ["HEIST", "THE_HUNT"];
/// The percentage that one Tracking adds in the game version that we simulate.
const TRACKING_PERCENT: i32 = 50;

/// One entry for each power, those that have a field of their own included.
pub(super) fn read(entries: &[Value]) -> Vec<Power> {
    let mut powers: Vec<Power> = Vec::new();
    for entry in entries {
        let id = fields::id(Category::Power, entry, "power_id id");
        let amount = in_our_units(&id, entry.number("amount").unwrap_or(1));
        match powers.iter_mut().find(|power| power.id == id) {
            Some(power) => power.amount = power.amount.saturating_add(amount),
            None if UNSEEN.contains(&&*id) => {}
            None => powers.push(Power { id: id.into(), amount }),
        }
    }
    powers
}

/// Older games count Tracking as a multiplier: 2, and 1 more for each further copy.
fn in_our_units(id: &str, amount: i32) -> i32 {
    match (id, amount) {
        ("TRACKING", 2..TRACKING_PERCENT) => 100 * (amount - 1),
        _ => amount,
    }
}
