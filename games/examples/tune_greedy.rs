//! Tunes the weights of `greedy` by evolution strategies (Salimans et al., 2017), and prints them.
//!
//! `tune_greedy [GENERATIONS]` starts from the present weights. Paste its output into
//! `src/sts2/greedy/weights.rs`.

use std::error::Error;
use std::time::Instant;

use deckhand_games::Rng;
use deckhand_games::sts2::greedy::{Greedy, Weights};
use deckhand_games::sts2::protocol::Outcome;
use deckhand_games::sts2::{Combat, Curriculum, Suite};
use rand::{RngExt, SeedableRng};

const PAIRS: usize = 64;
/// Both members of a pair play the same fights, which cancels most of the luck.
const FIGHTS: u64 = 6;
/// Sets of fights, unseen in tuning, on which the result is compared with the start.
const CHECKS: u64 = 500;
/// Changes are to the logarithm of a weight.
const SIGMA: f32 = 0.35;
const RATE: f32 = 0.15;
/// Smaller than in play, for speed.
const BUDGET: usize = 50;
/// Evaluation uses only seeds below this.
const FIRST_SEED: u64 = 1 << 52;

fn main() -> Result<(), Box<dyn Error>> {
    let generations: u32 = std::env::args().nth(1).map_or(Ok(100), |text| text.parse())?;
    let curriculum = Curriculum::parse(Curriculum::BUILT_IN)?;
    let (rng, mut weights) = (&mut Rng::seed_from_u64(generations.into()), Weights::TUNED);
    let (count, started) = (weights.entries().len(), Instant::now());
    for generation in 0..generations {
        let (mut pull, mut squares, mut total) = (vec![0.0; count], 1e-6, 0.0);
        for _ in 0..PAIRS {
            let noise: Vec<f32> =
                (0..count).map(|_| if rng.random() { 1.0 } else { -1.0 }).collect();
            let seed = rng.random_range(FIRST_SEED + CHECKS * FIGHTS..2 * FIRST_SEED - FIGHTS);
            let up = hp_lost(moved(&weights, &noise, SIGMA), &curriculum, seed)?;
            let down = hp_lost(moved(&weights, &noise, -SIGMA), &curriculum, seed)?;
            pull.iter_mut().zip(&noise).for_each(|(pull, noise)| *pull += (down - up) * noise);
            (squares, total) = (squares + (down - up).powi(2), total + up + down);
        }
        let fading = 1.0 - generation as f32 / generations as f32;
        weights = moved(&weights, &pull, fading * RATE * SIGMA / squares.sqrt());
        let (mean, seconds) = (total / (2 * PAIRS) as f32, started.elapsed().as_secs());
        eprintln!("generation {generation}: {mean:.1} HP lost, {seconds} s");
    }
    for (name, weights) in [("before", Weights::TUNED), ("after", weights.clone())] {
        let seeds = (0..CHECKS).map(|check| FIRST_SEED + check * FIGHTS);
        let losses = seeds.map(|seed| hp_lost(weights.clone(), &curriculum, seed));
        eprintln!("{name}: {:.2} HP lost", losses.sum::<Result<f32, _>>()? / CHECKS as f32);
    }
    for (name, value) in weights.entries() {
        println!("    {name}: {value:.4},");
    }
    Ok(())
}

fn moved(weights: &Weights, direction: &[f32], step: f32) -> Weights {
    let mut moved = weights.clone();
    for ((_, weight), way) in moved.entries().into_iter().zip(direction) {
        *weight *= (step * way).exp();
    }
    moved
}

/// The mean over fights of the usual stage, with the hard tiers dealt more often than in training.
fn hp_lost(
    weights: Weights,
    curriculum: &Curriculum,
    first_seed: u64,
) -> Result<f32, Box<dyn Error>> {
    let (greedy, mut lost) = (Greedy { weights, budget: BUDGET }, 0);
    for seed in first_seed..first_seed + FIGHTS {
        let suite = [Suite::Normal, Suite::Elite, Suite::Boss][(seed % 3) as usize];
        let setup = curriculum.setup(curriculum.usual_stage(), seed, Some(suite))?;
        let (mut combat, rng) = (Combat::new(&setup)?, &mut Rng::seed_from_u64(!seed));
        for _ in 0..500 {
            let Some(answer) = greedy.answer(&combat, rng) else { break };
            combat.answer(&answer)?;
        }
        let won = combat.outcome() == Some(Outcome::Win);
        lost += setup.hp - if won { combat.state().player.hp } else { 0 };
    }
    Ok(lost as f32 / FIGHTS as f32)
}
