//! Telling the user where the game and the simulator have parted, as they will after a patch.

use std::collections::{BTreeMap, BTreeSet};

use deckhand_core::search::Finding;
use tracing::{info, warn};

/// Different obstacles that are reported. A peer chooses the ids in them.
const MAX_OBSTACLES: usize = 512;

#[derive(Default)]
pub(crate) struct Mismatches {
    /// By the id of a card or a monster.
    predictions: BTreeMap<&'static str, Predictions>,
    obstacles: BTreeSet<String>,
}

#[derive(Default)]
struct Predictions {
    made: u64,
    failed: u64,
}

impl Mismatches {
    /// Counts its predictions, and reports whatever is new.
    pub fn note(&mut self, finding: &Finding) {
        for &(id, has_held) in &finding.checks {
            let count = self.predictions.entry(id).or_default();
            count.made += 1;
            count.failed += u64::from(!has_held);
            if !has_held && count.failed == 1 {
                warn!(
                    "{id} does not match the simulator; the game may have been patched. Playing on"
                );
            }
        }
        if let Some(obstacle) = &finding.obstacle
            && self.obstacles.len() < MAX_OBSTACLES
            && self.obstacles.insert(obstacle.clone())
        {
            info!("{obstacle}; while that is so, the network plays without search");
        }
    }

    /// A line for each id with a failed prediction, the most failures first.
    pub fn sum_up(&self) {
        let mut failing: Vec<_> =
            self.predictions.iter().filter(|(_, count)| count.failed > 0).collect();
        failing.sort_by_key(|(_, count)| std::cmp::Reverse(count.failed));
        for (id, Predictions { made, failed }) in failing {
            warn!("{id} did not match the simulator in {failed} of {made} predictions");
        }
    }
}
