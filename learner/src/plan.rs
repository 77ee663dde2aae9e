//! What a learner is asked to do.

use std::sync::Arc;

use deckhand_common::game::Game;
use deckhand_common::model::Model;
use deckhand_common::rules::Rules;
use tokio_util::sync::CancellationToken;

use crate::device::DeviceChoice;
use crate::evaluation::Evaluator;
use crate::schedule::Budget;
use crate::settings::Settings;

/// What to train, how, and for how long.
pub struct Plan {
    pub game: &'static dyn Game,
    pub net: String,
    pub seed: u64,
    /// The weights that a new run starts from.
    pub from: Option<Model>,
    /// Pins the curriculum to one stage.
    pub stage: Option<u32>,
    pub rules: Rules,
    pub settings: Settings,
    pub budget: Budget,
    pub device: DeviceChoice,
    pub threads: usize,
    /// Settings to keep in the run directory: each file's name and text.
    pub files: Vec<(&'static str, String)>,
}

#[derive(Clone, Default)]
#[non_exhaustive]
pub struct LearnerOptions {
    /// Without one, the run does not score itself and has no best model.
    pub evaluator: Option<Arc<dyn Evaluator>>,
    /// Makes a learner that is stopping leave its update and its last evaluation, and just save.
    pub hurry: CancellationToken,
}
