//! Decides which reported ids get an embedding row. Rows are never taken back, so a game that makes
//! up an id for each copy of a card must not be able to fill a list.

use std::collections::{BTreeSet, HashMap};

use deckhand_core::vocabulary::MAX_TOKENS;
use tracing::warn;

/// A list's position, and an id.
type Id = (usize, String);

const EPISODES_FOR_A_ROW: u32 = 3;
/// Ids that are waiting for more episodes. At this many, the count starts again.
const MAX_CANDIDATES: usize = 16_384;
/// More than the whole game has. A sender past this many unknown ids is making them up.
const FLOOD: u32 = 2048;
/// Rows that one sender may add, in all lists together.
const MAX_ROWS_FROM_A_SENDER: u32 = 2048;
const MAX_SENDERS: usize = 4096;

#[derive(Default)]
pub(crate) struct NewIds {
    /// The episodes that have shown each.
    candidates: HashMap<Id, u32>,
    /// The same for flooding senders, who would otherwise push everyone else's out.
    doubtful: HashMap<Id, u32>,
    senders: HashMap<String, SenderStats>,
    confirmed: BTreeSet<Id>,
    full_lists: BTreeSet<&'static str>,
}

#[derive(Default)]
struct SenderStats {
    introduced: u32,
    rows: u32,
}

impl NewIds {
    /// Counts one episode's unknown ids. `sender` is fit for the log.
    pub fn note(&mut self, sender: &str, ids: impl IntoIterator<Item = Id>) {
        if self.senders.len() == MAX_SENDERS {
            self.senders.clear();
        }
        let stats = self.senders.entry(sender.into()).or_default();
        for id in ids {
            let is_full =
                stats.rows == MAX_ROWS_FROM_A_SENDER || self.confirmed.len() == MAX_TOKENS;
            if is_full || self.confirmed.contains(&id) {
                continue;
            }
            let is_flooding = stats.introduced >= FLOOD;
            let counts = if is_flooding { &mut self.doubtful } else { &mut self.candidates };
            if counts.len() == MAX_CANDIDATES {
                counts.clear();
            }
            let episodes = counts.entry(id.clone()).or_default();
            *episodes += 1;
            if *episodes == 1 && !is_flooding {
                stats.introduced += 1;
                if stats.introduced == FLOOD {
                    warn!(
                        "{sender} has shown {FLOOD} unknown ids; an id must name a kind of card or \
                         enemy, not one copy of it"
                    );
                }
            } else if *episodes == EPISODES_FOR_A_ROW {
                counts.remove(&id);
                self.confirmed.insert(id);
                stats.rows += 1;
                if stats.rows == MAX_ROWS_FROM_A_SENDER {
                    warn!(
                        "{sender} has added {MAX_ROWS_FROM_A_SENDER} ids; further ones get no row"
                    );
                }
            }
        }
    }

    /// Once for each list.
    pub fn warn_of_full_list(&mut self, name: &'static str) {
        if self.full_lists.insert(name) {
            warn!(
                "the list of {name} is full, at {MAX_TOKENS} ids; new ones stay unknown to the model"
            );
        }
    }

    /// The ids that have earned a row since the last call.
    pub fn take_confirmed(&mut self) -> BTreeSet<Id> {
        std::mem::take(&mut self.confirmed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cards(numbers: std::ops::Range<u32>) -> impl Iterator<Item = Id> {
        numbers.map(|number| (0, format!("CARD_{number}")))
    }

    #[test]
    fn an_id_needs_three_episodes_from_anyone() {
        let mut ids = NewIds::default();
        let rows = ["a", "b", "c"].map(|sender| {
            ids.note(sender, cards(0..1));
            ids.take_confirmed().len()
        });
        assert_eq!(rows, [0, 0, 1]);
    }

    #[test]
    fn a_flood_gets_no_rows_and_keeps_no_real_id_out() {
        let (mut ids, mut made_up) = (NewIds::default(), (1..).map(|n| 50_000 * n));
        for first in made_up.by_ref().take(3) {
            ids.note("sound", cards(0..1));
            ids.note("flooding", cards(first..first + 50_000));
        }
        (0..3).for_each(|_| ids.note("flooding", cards(1..2)));
        assert_eq!(ids.take_confirmed(), cards(0..2).collect());
    }

    #[test]
    fn made_up_ids_that_last_several_fights_cannot_fill_a_list() {
        let mut ids = NewIds::default();
        for run in 0..1000 {
            (0..5).for_each(|_| ids.note("faulty", cards(20 * run..20 * run + 20)));
        }
        assert_eq!(ids.take_confirmed().len(), MAX_ROWS_FROM_A_SENDER as usize);
    }
}
