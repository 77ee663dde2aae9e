//! Everything that the next update depends on, and so everything that a checkpoint holds.

use std::collections::BTreeSet;
use std::time::Duration;

use anyhow::Result;
use deckhand_common::model::{Archive, Model, Objective};
use deckhand_common::rollout::Rollout;
use deckhand_core::Rng;
use deckhand_core::custom::Description;
use deckhand_core::game::Game;
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use crate::ancestry::Ancestry;
use crate::plateau::Plateau;
use crate::ppo::{Adam, Engine, Ppo, UpdateStats};
use crate::scaling::{Scaled, scaled};
use crate::settings::Settings;
use crate::target_policy::TargetPolicy;

/// All that a checkpoint holds.
#[derive(Clone)]
pub struct TrainingState {
    /// The newest weights.
    pub model: Model,
    /// The optimiser's moments.
    pub adam: Adam,
    /// How far the run has got.
    pub counters: Counters,
}

/// The part that is not tensors. Totals cover the whole run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counters {
    /// Those accepted for training.
    pub steps: u64,
    /// Those that have ended.
    pub episodes: u64,
    /// The time spent training.
    pub seconds: f64,
    /// Of the curriculum.
    pub stage: u32,
    /// The recent episodes that decide promotion.
    #[serde(default)]
    pub plateau: Plateau,
    /// The starts of the learner that led to these weights.
    #[serde(default)]
    pub ancestry: Ancestry,
    /// How far the learning rate has fallen, from 0 to 1. Older checkpoints have none.
    #[serde(default)]
    pub schedule: Option<f64>,
    /// Of the latest start of the learner.
    #[serde(default)]
    pub objective: Option<Objective>,
    /// Shuffles the batches, and fills new rows.
    pub rng: Rng,
}

impl Counters {
    pub(crate) fn time(&self) -> Duration {
        Duration::try_from_secs_f64(self.seconds).unwrap_or_default()
    }
}

impl TrainingState {
    /// That of a new run.
    pub fn new(game: &'static dyn Game, net: &str, seed: u64) -> Result<Self> {
        let mut rng = Rng::seed_from_u64(seed);
        Self::from_model(Model::new(game, game.network(net)?, &mut rng)?, rng)
    }

    /// Starts training afresh from given weights.
    pub fn from_model(model: Model, rng: Rng) -> Result<Self> {
        let counters = Counters {
            steps: 0,
            episodes: 0,
            seconds: 0.0,
            stage: 0,
            plateau: Plateau::default(),
            ancestry: Ancestry::default(),
            schedule: Some(0.0),
            objective: None,
            rng,
        };
        Ok(Self { adam: Adam::new(&model.weights)?, model, counters })
    }

    /// One PPO update. `None`, with the weights unchanged, if it went non-finite.
    pub fn update(
        &mut self,
        rollouts: &[Rollout],
        settings: &Settings,
        engine: &Engine,
    ) -> Result<Option<UpdateStats>> {
        self.update_towards(rollouts, &[], settings, engine)
    }

    /// The same, with a policy for each step if the run searches or has an anchor.
    pub(crate) fn update_towards(
        &mut self,
        rollouts: &[Rollout],
        policies: &[TargetPolicy],
        settings: &Settings,
        engine: &Engine,
    ) -> Result<Option<UpdateStats>> {
        let Scaled { model, rollouts } = scaled(&self.model, rollouts, settings.gamma)?;
        let ppo = Ppo { model: &model, rollouts: &rollouts, policies, settings, engine };
        let updated = engine.run(|| ppo.update(&self.adam, &mut self.counters.rng))?;
        let network = model.network.clone();
        Ok(updated.map(|updated| {
            self.model.network = network;
            self.model.weights = updated.weights;
            self.adam = updated.adam;
            self.model.version += 1;
            updated.stats
        }))
    }

    /// The run's model file.
    pub(crate) fn model_archive(&self) -> Result<Archive> {
        let mut archive = self.model.to_archive();
        if let Some(objective) = &self.counters.objective {
            objective.write_to(&mut archive)?;
        }
        Ok(archive)
    }

    /// Gives a new run of a custom game its first weights. They begin a lineage, since actors hold
    /// others of the same version.
    pub(crate) fn describe(&mut self, game: Description) -> Result<()> {
        let model = self.model.described(game, &mut self.counters.rng)?;
        self.adam = Adam::new(&model.weights)?;
        self.model = Model { version: self.model.version, ..model };
        self.counters.ancestry.branch(self.model.version, rand::random());
        Ok(())
    }

    /// Readies it for a draft.
    pub fn add_picker(&mut self) -> Result<()> {
        self.model.add_picker(&mut self.counters.rng)?;
        self.adam.grow(&self.model.weights)
    }

    /// Gives each new id an embedding row. Returns how many were new.
    pub fn learn_ids(&mut self, ids: &BTreeSet<(usize, String)>) -> Result<usize> {
        let added = self.model.learn_ids(ids, &mut self.counters.rng)?;
        self.adam.grow(&self.model.weights)?;
        Ok(added)
    }
}
