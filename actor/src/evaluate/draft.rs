//! Compares a model's card picks with two rules, on the same acts and with the same fighter.

use std::fmt;

use anyhow::Result;
use deckhand_core::Rng;
use deckhand_core::environment::Simulator;
use deckhand_core::query::{Menu, Picks};
use rand::seq::index;
use serde::Serialize;

use super::report::{Headings, USUAL_COST, table};
use super::{Contestant, EvalPlan, Summary, Workers};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Picker {
    Learned,
    /// As many cards as allowed.
    Random,
    /// As few.
    Skip,
}

impl Picker {
    /// `None` leaves the pick to the contestant.
    pub fn pick(self, menu: &Menu, rng: &mut Rng) -> Option<Picks> {
        let count = match self {
            Self::Learned => return None,
            Self::Random => menu.max_picks(),
            Self::Skip => menu.min_picks(),
        };
        Some(index::sample(rng, menu.options().len(), count).into_iter().collect())
    }
}

/// A win is a cleared act. The top level repeats `learned`, in the keys of any evaluation.
#[derive(Serialize)]
pub struct DraftReport {
    #[serde(flatten)]
    overall: Summary,
    /// With the model's own picks.
    pub learned: Summary,
    /// With a random card.
    pub random: Summary,
    /// With no card.
    pub skip: Summary,
}

impl EvalPlan<'_> {
    /// Plays the same acts under each of the three rules.
    pub fn compare_picks(&self, contestant: &Contestant, threads: usize) -> Result<DraftReport> {
        self.compare_picks_on(contestant, &Workers::new(threads))
    }

    /// The same, on these workers.
    pub fn compare_picks_on(
        &self,
        contestant: &Contestant,
        workers: &Workers,
    ) -> Result<DraftReport> {
        let with = |picker| {
            let play =
                |game: &mut dyn Simulator, index| self.episode(game, contestant, picker, index);
            self.each_episode(workers, play).map(|episodes| episodes.report().overall)
        };
        let learned = with(Picker::Learned)?;
        let (random, skip) = (with(Picker::Random)?, with(Picker::Skip)?);
        Ok(DraftReport { overall: learned.clone(), learned, random, skip })
    }
}

impl fmt::Display for DraftReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let rows = [("learned", &self.learned), ("random", &self.random), ("skip", &self.skip)];
        table(out, Headings { names: "card picks", wins: "acts cleared", cost: USUAL_COST }, rows)
    }
}
