//! Tests of whole runs, and the ways in which they play them.

mod properties;

use rand::{RngExt, SeedableRng};

use super::*;

/// Ends the open fight as a win, as it stands.
fn win_by_fiat(run: &mut Run) {
    let fight = run.fight.take().expect("a fight is open");
    run.carry_over(&fight);
    run.reward(&fight);
    run.advance();
}

/// Chooses at random and wins every fight unplayed. `watch` sees the run before each step.
fn play_by_fiat(run: &mut Run, rng: &mut Rng, mut watch: impl FnMut(&mut Run)) {
    for _ in 0..5_000 {
        watch(run);
        match run.phase() {
            Phase::Screen => run.choose(rng.random_range(0..run.option_count())).unwrap(),
            Phase::Fight => win_by_fiat(run),
            Phase::Over => return,
        }
    }
    panic!("the run does not end: {:?}", run.screen());
}

/// A run at each ascension in turn, and the dice of its player.
fn runs(count: u64) -> impl Iterator<Item = (Run, Rng)> {
    (0..count).map(|seed| (Run::new(seed, (seed % 11) as u8).unwrap(), Rng::seed_from_u64(seed)))
}
