//! What a model was trained to maximise. Training it on for anything else changes how it plays,
//! however low the learning rate.

use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::{Archive, read_archive};
use crate::sts2::RewardWeights;
use crate::text::parse_json;

const KEY: &str = "objective";

/// Its fields are named as the settings are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Objective {
    pub gamma: f64,
    #[serde(flatten)]
    pub reward: RewardWeights,
}

impl Objective {
    /// Of whatever [`super::Model::load`] takes. `None` if the file does not say.
    pub fn load(path: &Path) -> Result<Option<Self>> {
        let stated = read_archive(path)?.metadata.remove(KEY);
        let parsed = stated.map(|json| parse_json(json.as_bytes())).transpose();
        parsed.with_context(|| format!("metadata `{KEY}` of {}", path.display()))
    }

    pub fn write_to(&self, archive: &mut Archive) -> Result<()> {
        archive.metadata.insert(KEY.into(), serde_json::to_string(self)?);
        Ok(())
    }
}
