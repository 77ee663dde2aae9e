//! What a model was trained to maximise. Training it on for anything else changes how it plays,
//! however low the learning rate.

use std::path::Path;

use anyhow::{Context, Result};
use deckhand_core::rules::Rules;
use deckhand_core::rules::sts2::RewardWeights;
use deckhand_core::search::SearchSettings;
use deckhand_core::text::parse_json;
use serde::{Deserialize, Serialize};

use super::{Archive, read_archive};

const KEY: &str = "objective";

/// Its fields are named as the settings are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Objective {
    /// The discount.
    pub gamma: f64,
    /// The weights of Slay the Spire 2's reward.
    #[serde(flatten)]
    pub reward: RewardWeights,
}

/// That of a run with the default settings, which is assumed of a file that states none.
impl Default for Objective {
    fn default() -> Self {
        Self { gamma: Self::DEFAULT_GAMMA, reward: RewardWeights::default() }
    }
}

impl Objective {
    /// The discount of a run that sets none, in a game that sets none.
    pub const DEFAULT_GAMMA: f64 = 0.99;

    /// For a search with a network that was trained for this.
    pub fn search_settings(&self, evaluations: u32) -> SearchSettings {
        SearchSettings { evaluations, gamma: self.gamma as f32, reward: self.reward }
    }

    /// That of a run with this discount and these rules.
    pub fn new(gamma: f64, rules: &Rules) -> Self {
        Self { gamma, reward: rules.sts2.reward }
    }

    /// Of whatever [`super::Model::load`] takes. `None` if the file does not say.
    pub fn load(path: &Path) -> Result<Option<Self>> {
        let stated = read_archive(path)?.metadata.remove(KEY);
        let parsed = stated.map(|json| parse_json(json.as_bytes())).transpose();
        parsed.with_context(|| format!("metadata `{KEY}` of {}", path.display()))
    }

    /// Adds it to a model file's metadata.
    pub fn write_to(&self, archive: &mut Archive) -> Result<()> {
        archive.metadata.insert(KEY.into(), serde_json::to_string(self)?);
        Ok(())
    }
}
