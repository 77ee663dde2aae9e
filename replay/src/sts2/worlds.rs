//! Forcing the rolls. A replay keeps every fight, or *world*, that the recording still allows:
//! each step is tried under many seeds, and the outcomes that fit it best go on. So a move, a
//! random target or a summon's HP agrees only if the simulator's own dice can produce it.

use std::collections::HashSet;

use deckhand_games::sts2::Combat;

use super::names;
use super::sight::Sight;

pub const MAX_WORLDS: usize = 512;
/// Seeds in a row that must bring nothing new, for each outcome seen, before a search ends.
const PATIENCE: usize = 24;
/// How much longer it goes on where chance is at work and nothing fits yet.
const PERSISTENCE: usize = 10;

/// How a world compares with the recording.
#[derive(Default)]
pub struct Fit {
    pub differences: Vec<String>,
    /// Differences in the next round's intents. They guide the search, and count in that round.
    pub ahead: usize,
}

impl Fit {
    pub fn new(differences: Vec<String>) -> Self {
        Self { differences, ahead: 0 }
    }

    fn rank(&self) -> (usize, usize) {
        (self.differences.len(), self.ahead)
    }
}

/// The different outcomes of `step`, which is given the seed, in one world.
pub fn outcomes(
    world: &Combat,
    step: impl Fn(&mut Combat, u64),
    fit: impl Fn(&Combat) -> Fit,
) -> Vec<(Combat, Fit)> {
    let (mut found, mut seen) = (Vec::<(Combat, Fit)>::new(), HashSet::new());
    let (mut idle, mut fits) = (0, false);
    for seed in 0.. {
        let mut next = world.clone();
        next.reseed(seed);
        step(&mut next, seed);
        idle += 1;
        if seen.insert(identity(&next)) {
            let fit = fit(&next);
            idle = 0;
            fits = fits || fit.rank() == (0, 0);
            found.push((next, fit));
        }
        let effort = if fits || found.len() == 1 { PATIENCE } else { PATIENCE * PERSISTENCE };
        if idle >= effort * found.len().min(MAX_WORLDS) {
            break;
        }
    }
    found
}

/// The worlds with the fewest differences, and the differences of the first.
pub fn closest(candidates: impl IntoIterator<Item = (Combat, Fit)>) -> (Vec<Combat>, Vec<String>) {
    let mut candidates: Vec<_> = candidates.into_iter().collect();
    candidates.sort_by_key(|(_, fit)| fit.rank());
    let least = candidates.first().map(|(_, fit)| fit.differences.clone()).unwrap_or_default();
    let mut seen = HashSet::new();
    let best = candidates.into_iter().take_while(|(_, fit)| fit.differences.len() == least.len());
    let worlds = best.map(|(world, _)| world).filter(|world| seen.insert(identity(world)));
    (worlds.take(MAX_WORLDS).collect(), least)
}

/// What tells worlds apart. Two moves, for one, can show the same intent.
fn identity(world: &Combat) -> (Sight, Vec<String>, Vec<i32>) {
    let state = world.state();
    let hand = state.hand.iter().map(names::of).collect();
    (Sight::of_state(world, &state), hand, world.hidden_numbers().collect())
}
