//! Bare simulator steps a second on one core: random play of fights and of whole runs, with
//! dealing and set-up included.
//!
//! Run it with `cargo bench -p deckhand-games`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use deckhand_games::Rng;
use deckhand_games::sts2::run::Run;
use deckhand_games::sts2::{Combat, Curriculum};
use rand::SeedableRng;

const STAGES: [u32; 2] = [0, 12];
const FIGHTS: u64 = 20_000;
const RUNS: u64 = 5_000;
/// Every round plays the same fights, so rounds differ only by what else the machine is doing.
const ROUNDS: usize = 5;

fn main() {
    let curriculum = Curriculum::parse(Curriculum::BUILT_IN).expect("the built-in file is valid");
    for stage in STAGES {
        report(&format!("stage {stage:2}"), || round(&curriculum, stage));
    }
    report("runs    ", round_of_runs);
    time_clones(&curriculum);
}

fn report(name: &str, round: impl Fn() -> (Duration, usize)) {
    let mut rounds = [(); ROUNDS].map(|()| round());
    rounds.sort_unstable();
    let [best, median] = [rounds[0], rounds[ROUNDS / 2]]
        .map(|(time, steps)| steps as f64 / time.as_secs_f64() / 1e6);
    println!(
        "{name}: {median:.2} million steps/s (median of {ROUNDS} rounds of {} steps; best \
         {best:.2})",
        rounds[0].1,
    );
}

/// A search clones the fight at every node.
fn time_clones(curriculum: &Curriculum) {
    const CLONES: u32 = 1_000_000;
    let setup = curriculum.setup(STAGES[1], 0, None).expect("the stage exists");
    let combat = Combat::new(&setup).expect("a dealt fight is valid");
    let start = Instant::now();
    for _ in 0..CLONES {
        black_box(&black_box(&combat).clone());
    }
    println!("clone: {:?} for {} bytes", start.elapsed() / CLONES, size_of::<Combat>());
}

/// The time taken, and the steps played.
fn round(curriculum: &Curriculum, stage: u32) -> (Duration, usize) {
    let mut rng = Rng::seed_from_u64(0);
    let start = Instant::now();
    let fight = |seed| {
        let setup = curriculum.setup(stage, seed, None).expect("the stage exists");
        Combat::new(&setup).expect("a dealt fight is valid").play_randomly(&mut rng)
    };
    let steps = (0..FIGHTS).map(fight).sum();
    (start.elapsed(), steps)
}

/// The same for runs at each ascension in turn.
fn round_of_runs() -> (Duration, usize) {
    let mut rng = Rng::seed_from_u64(0);
    let start = Instant::now();
    let run = |seed| {
        let mut run = Run::new(seed, (seed % 11) as u8).expect("the ascension exists");
        run.play_randomly(&mut rng)
    };
    let steps = (0..RUNS).map(run).sum();
    (start.elapsed(), steps)
}
