//! Nim, as a whole game to copy: rules, two scripted players and a network.
//!
//! Players take turns to remove any number of stones from one of three heaps. Whoever takes the last
//! stone wins.

mod network;

use std::sync::Arc;

use anyhow::{Result, ensure};
use deckhand_core::Rng;
use deckhand_core::dense::Spaces;
use deckhand_core::episode::{Seat, Verdict};
use deckhand_core::nn::Network;
use deckhand_core::nn::architecture::BuiltNetwork;
use deckhand_core::query::Words;
use deckhand_core::rules::Rules;
use deckhand_core::two_player::{Standing, TwoPlayerRules};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

const HEAPS: usize = 3;
const MAX_STONES: usize = 7;
/// Action `heap * MAX_STONES + stones - 1` takes that many stones from that heap.
const ACTIONS: usize = HEAPS * MAX_STONES;

type Heaps = [usize; HEAPS];

/// One game in progress.
pub struct Nim {
    heaps: Heaps,
    to_move: Seat,
    turns: u32,
}

impl TwoPlayerRules for Nim {
    const NAME: &str = "nim";
    const BASELINES: &[&str] = &["random", "perfect"];
    const RIVAL: &str = "random";
    const SETTINGS: &str = "opponents = 'self=2,random=1,perfect=1'\ngamma = 1.0";
    const SPACES: Spaces = Spaces { observation: &[HEAPS], actions: ACTIONS, layout: 1 };

    fn networks() -> Vec<Arc<dyn Network>> {
        vec![BuiltNetwork::<network::HeapScorer>::network()]
    }

    fn deal(seed: u64, _: &Rules, _: &[String]) -> Result<Self> {
        let mut rng = Rng::seed_from_u64(seed);
        let heaps = std::array::from_fn(|_| rng.random_range(1..=MAX_STONES));
        Ok(Self { heaps, to_move: Seat::First, turns: 0 })
    }

    fn standing(&self) -> Standing {
        match self.scores() {
            [0, 0] => Standing::Running,
            [first, second] => Standing::Over(Verdict::of(first.cmp(&second))),
        }
    }

    fn to_move(&self) -> Seat {
        self.to_move
    }

    fn legal(&self) -> Vec<u32> {
        (0..ACTIONS as u32).filter(|&action| after(self.heaps, action).is_ok()).collect()
    }

    fn play(&mut self, action: u32) -> Result<()> {
        self.heaps = after(self.heaps, action)?;
        self.to_move = self.to_move.other();
        self.turns += 1;
        Ok(())
    }

    /// One point, for the player who took the last stone.
    fn scores(&self) -> [i32; 2] {
        Seat::BOTH.map(|seat| i32::from(self.heaps == [0; HEAPS] && seat != self.to_move))
    }

    fn turns(&self) -> u32 {
        self.turns
    }

    /// Nothing is hidden in Nim. In another game, leave out whatever the mover cannot know.
    fn observe(&self) -> Vec<i32> {
        self.heaps.iter().map(|&stones| stones as i32).collect()
    }

    fn expand(observation: &[i32]) -> Result<Vec<f32>> {
        Ok(read(observation)?.iter().map(|&stones| stones as f32 / MAX_STONES as f32).collect())
    }

    fn scripted(&self, baseline: &str, rng: &mut Rng) -> Option<u32> {
        // Whoever leaves heaps whose exclusive or is 0 can force a win.
        let wins = |&action: &u32| after(self.heaps, action).is_ok_and(|[a, b, c]| a ^ b ^ c == 0);
        let legal = self.legal();
        let winning = legal.iter().copied().find(wins).filter(|_| baseline == "perfect");
        winning.or_else(|| legal.choose(rng).copied())
    }

    /// For `--search`. A game that hides anything also implements `redeal`.
    fn copy(&self) -> Option<Self> {
        Some(Self { ..*self })
    }

    fn describe(&self) -> String {
        format!("The heaps have {:?} stones.", self.heaps)
    }

    fn describe_action(&self, action: u32, _reader: Seat) -> String {
        let (heap, stones) = heap_and_stones(action);
        format!("take {stones} from heap {}", heap + 1)
    }
}

fn heap_and_stones(action: u32) -> (usize, usize) {
    (action as usize / MAX_STONES, action as usize % MAX_STONES + 1)
}

/// Fails if the action is not legal.
fn after(mut heaps: Heaps, action: u32) -> Result<Heaps> {
    let (heap, stones) = heap_and_stones(action);
    ensure!(heaps.get(heap).is_some_and(|&held| held >= stones), "the heap has too few stones");
    heaps[heap] -= stones;
    Ok(heaps)
}

/// An observation may come from a faulty actor, so every word is checked.
fn read(observation: &[i32]) -> Result<Heaps> {
    let (mut words, mut heaps) = (Words(observation), [0; HEAPS]);
    for stones in &mut heaps {
        *stones = words.count(MAX_STONES)?;
    }
    words.finish().map(|()| heaps)
}
