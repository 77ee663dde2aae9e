//! Bare simulator steps a second on one core: random play, with dealing and set-up included.
//!
//! Run it with `cargo bench -p deckhand-games`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use deckhand_games::Rng;
use deckhand_games::sts2::{Combat, Curriculum};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

const STAGES: [u32; 2] = [0, 12];
const FIGHTS: u64 = 20_000;
/// Every round plays the same fights, so rounds differ only by what else the machine is doing.
const ROUNDS: usize = 5;
/// A fight that neither side ends is cut off here.
const MAX_STEPS: u64 = 2_000;

fn main() {
    let curriculum = Curriculum::parse(Curriculum::BUILT_IN).expect("the built-in file is valid");
    for stage in STAGES {
        let mut rounds = [(); ROUNDS].map(|()| round(&curriculum, stage));
        rounds.sort_unstable();
        let [best, median] = [rounds[0], rounds[ROUNDS / 2]]
            .map(|(time, steps)| steps as f64 / time.as_secs_f64() / 1e6);
        println!(
            "stage {stage:2}: {median:.2} million steps/s (median of {ROUNDS} rounds of {} steps; \
             best {best:.2})",
            rounds[0].1,
        );
    }
    time_clones(&curriculum);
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
fn round(curriculum: &Curriculum, stage: u32) -> (Duration, u64) {
    let mut rng = Rng::seed_from_u64(0);
    let start = Instant::now();
    let fight = |seed| {
        let setup = curriculum.setup(stage, seed, None).expect("the stage exists");
        play(&mut Combat::new(&setup).expect("a dealt fight is valid"), &mut rng)
    };
    let steps = (0..FIGHTS).map(fight).sum();
    (start.elapsed(), steps)
}

/// A step is one answer: a card play, the end of a turn or a choice of cards.
fn play(combat: &mut Combat, rng: &mut Rng) -> u64 {
    let mut steps = 0;
    while combat.outcome().is_none() && steps < MAX_STEPS {
        let answered = if let Some(prompt) = combat.prompt() {
            let count = rng.random_range(prompt.min_select..=prompt.max_select);
            let mut indices: [usize; 10] = std::array::from_fn(|index| index);
            let options = &mut indices[..prompt.options.len()];
            combat.choose(options.partial_shuffle(rng, count).0)
        } else {
            let actions = combat.legal_actions();
            combat.act(actions[rng.random_range(0..actions.len())])
        };
        answered.expect("the answer was offered");
        steps += 1;
    }
    black_box(combat);
    steps
}
