//! A fresh network and some of its play, which every figure is measured on.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use deckhand_actor::collector::Collector;
use deckhand_actor::episode::Agent;
use deckhand_common::inference::Inference;
use deckhand_common::model::Model;
use deckhand_common::rollout::Rollout;
use deckhand_common::snapshot::Snapshot;
use deckhand_core::Rng;
use deckhand_core::game::Game;
use deckhand_core::query::Query;
use deckhand_core::rules::Rules;
use deckhand_learner::ppo::Engine;
use deckhand_learner::settings::Settings;
use deckhand_learner::state::TrainingState;
use rand::SeedableRng;

pub const STEPS: usize = 4096;

pub struct Workload {
    pub state: TrainingState,
    pub rollouts: Vec<Rollout>,
}

impl Workload {
    /// Of at least `steps` steps.
    pub fn new(game: &'static dyn Game, net: &str, steps: usize) -> Result<Self> {
        let mut state = TrainingState::new(game, net, 0)?;
        let warm_up = if game.vocabulary_lists().is_empty() { 0 } else { 4 * STEPS };
        for rollout in play(&state.model, warm_up, Inference::Kernels)? {
            state.learn_ids(&rollout.gaps.new_ids)?;
        }
        Ok(Self { rollouts: play(&state.model, steps, Inference::Kernels)?, state })
    }

    pub fn queries(&self) -> Vec<&Query> {
        self.rollouts.iter().flat_map(|rollout| &rollout.steps).map(|step| &step.query).collect()
    }

    /// The state after one pass over the play.
    pub fn trained(&self, engine: &Engine, minibatch_steps: usize) -> Result<TrainingState> {
        let settings =
            Settings { minibatch_steps, epochs: 1, target_kl: f64::MAX, ..Settings::default() };
        let mut state = self.state.clone();
        state.update(&self.rollouts, &settings, engine)?.context("the update went non-finite")?;
        Ok(state)
    }

    pub fn samples_per_s(&self, engine: &Engine, minibatch: usize, time: Duration) -> Result<f64> {
        let samples = self.queries().len();
        median_rate(time, || self.trained(engine, minibatch).map(|_| samples))
    }
}

pub fn last_stage(game: &dyn Game) -> u32 {
    game.stages(&Rules::default()) - 1
}

/// The same episodes at every call, of at least `steps` steps in all.
pub fn play(model: &Model, steps: usize, inference: Inference) -> Result<Vec<Rollout>> {
    let stage = last_stage(model.game);
    let snapshot = Snapshot { lineage: 0, model: model.clone(), stage, rules: Rules::default() };
    let agent = Arc::new(Agent::with_inference(snapshot, inference)?);
    Collector::new(|| agent.clone(), Rng::seed_from_u64(0))
        .batch(&mut *model.game.simulator(None)?, steps)
}

/// Items a second in the median round. `round` returns how many it did.
pub fn median_rate(time: Duration, mut round: impl FnMut() -> Result<usize>) -> Result<f64> {
    let (mut rates, started) = (Vec::new(), Instant::now());
    while rates.is_empty() || started.elapsed() < time {
        let began = Instant::now();
        rates.push(round()? as f64 / began.elapsed().as_secs_f64());
    }
    rates.sort_by(f64::total_cmp);
    Ok(rates[rates.len() / 2])
}
