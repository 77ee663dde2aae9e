//! Any game that describes itself on the game socket, such as a Gymnasium environment. Deckhand has
//! only its network; the rules stay with the game.

pub mod network;

use std::sync::Arc;

use anyhow::{Result, bail};
use deckhand_core::Rng;
use deckhand_core::custom::{MAX_ACTIONS, MAX_NUMBER, NAME};
use deckhand_core::environment::{Simulator, Start};
use deckhand_core::game::{Game, Limits, Promotion};
use deckhand_core::nn::Network;
use deckhand_core::rules::Rules;

/// The one scripted player, which takes any legal action.
pub const RANDOM: &str = "random";
/// For any command that would play it without a connected game.
pub const NO_SIMULATOR: &str = "a custom game has no simulator here: `python -m deckhand` trains and \
    scores a Python game, and any other connects to `--source listen:HOST:PORT`";

/// Small batches, used several times: a Python game's steps cost more than the network's. The scales
/// move with every batch, so each is scored again. Varied opponents keep self-play from going in
/// circles.
const SETTINGS: &str = "
batch_steps = 1024
epochs = 4
learning_rate = 3e-3
gae_lambda = 0.9
min_advantage_std = 0.2
piece_steps = 32
v_trace_lag = 0.0
anneal_steps = 5_000_000
opponents = 'self=4,pool=3,random=3'
pool_interval = 20
";

/// Its seats are known only to its models.
pub struct Custom;

impl Game for Custom {
    fn name(&self) -> &'static str {
        NAME
    }

    fn is_custom(&self) -> bool {
        true
    }

    fn limits(&self) -> Limits {
        Limits { options: MAX_ACTIONS, episode_steps: u32::MAX, reward: MAX_NUMBER }
    }

    fn settings(&self) -> &'static str {
        SETTINGS
    }

    fn vocabulary_lists(&self) -> &'static [&'static str] {
        &[]
    }

    fn networks(&self) -> Vec<Arc<dyn Network>> {
        vec![network::undescribed()]
    }

    fn baselines(&self) -> &'static [&'static str] {
        &[RANDOM]
    }

    fn stages(&self, _: &Rules) -> u32 {
        1
    }

    fn promotion(&self, _: &Rules) -> Option<Promotion> {
        None
    }

    fn simulator(&self, _: Option<&str>) -> Result<Box<dyn Simulator>> {
        bail!(NO_SIMULATOR)
    }

    fn playout(&self, _: Start, _: &mut Rng) -> Result<usize> {
        bail!(NO_SIMULATOR)
    }
}
