//! What a learner is asked to do.

use deckhand_common::game::Game;
use deckhand_common::model::Model;
use deckhand_common::rules::Rules;

use crate::device::DeviceChoice;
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
