//! What a learner is asked to do.

use std::sync::Arc;

use deckhand_common::model::Model;
use deckhand_core::game::Game;
use deckhand_core::rules::Rules;
use tokio_util::sync::CancellationToken;

use crate::device::DeviceChoice;
use crate::evaluation::Evaluator;
use crate::schedule::Budget;
use crate::settings::Settings;

/// What to train, how, and for how long.
pub struct Plan {
    /// What is played.
    pub game: &'static dyn Game,
    /// The name of the network.
    pub net: String,
    /// Of a new run's weights and shuffles.
    pub seed: u64,
    /// The weights that a new run starts from.
    pub from: Option<Model>,
    /// Pins the curriculum to one stage.
    pub stage: Option<u32>,
    /// What actors play by.
    pub rules: Rules,
    /// Those of PPO and of the learner.
    pub settings: Settings,
    /// When to stop.
    pub budget: Budget,
    /// Where gradients are computed.
    pub device: DeviceChoice,
    /// Those that share each gradient step on the CPU.
    pub threads: usize,
    /// Settings to keep in the run directory: each file's name and text.
    pub files: Vec<(&'static str, String)>,
}

/// What a learner can do without.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct LearnerOptions {
    /// Without one, the run does not score itself and has no best model.
    pub evaluator: Option<Arc<dyn Evaluator>>,
    /// Makes a learner that is stopping leave its update and its last evaluation, and just save.
    pub hurry: CancellationToken,
}
