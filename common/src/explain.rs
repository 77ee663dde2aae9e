//! What a model of Slay the Spire 2 makes of one position.

use anyhow::{Result, ensure};
use deckhand_envs::sts2;
pub use deckhand_envs::sts2::explain::{Explanation, Position};

use crate::model::Model;

/// Scores every option of `position`. Fails for a model of another game.
pub fn explain(model: &Model, position: Position) -> Result<Explanation> {
    ensure!(model.game.name() == sts2::NAME, "only sts2 models can be explained");
    sts2::explain::explain(&*model.network, &model.weights, &model.vocabulary, position)
}
