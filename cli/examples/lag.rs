//! How PPO learns when every episode is played by weights of `LAG` versions ago, with and without
//! off-policy corrections. Acting and learning take turns on one thread, so the lag is exact.
//!
//! `cargo run --release --example lag -- LAG ppo|decoupled|v-trace SEED`

use std::collections::VecDeque;
use std::sync::Arc;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use deckhand_actor::episode::Agent;
use deckhand_actor::evaluate::{Contestant, Trial};
use deckhand_actor::recorder::Recorder;
use deckhand_common::network::Policy;
use deckhand_common::rollout::{Ending, Rollout};
use deckhand_common::rules::Rules;
use deckhand_common::snapshot::Snapshot;
use deckhand_common::{Rng, distribution, sts2};
use deckhand_learner::ppo::Engine;
use deckhand_learner::settings::Settings;
use deckhand_learner::state::TrainingState;
use rand::SeedableRng;

const STAGE: u32 = 8;

#[derive(Parser)]
struct Args {
    lag: usize,
    method: Method,
    seed: u64,
    #[arg(long, default_value = sts2::mlp::NAME)]
    net: String,
    #[arg(long, default_value_t = 600_000)]
    steps: usize,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    /// The learner as it is: clipped around the policy that played.
    Ppo,
    /// Clipped around the newest policy, with each advantage importance-weighted (Hilton, 2022).
    Decoupled,
    /// As `decoupled`, with traces cut by the weights too (Espeholt et al., 2018).
    VTrace,
}

fn main() -> Result<()> {
    let Args { lag, method, seed, net, steps, settings } = Args::parse();
    let (game, rules) = (&sts2::Sts2, &Rules::default());
    let mut state = TrainingState::new(game, &net, seed)?;
    let agent = |state: &TrainingState| {
        Agent::new(Snapshot {
            lineage: 0,
            model: state.model.clone(),
            stage: STAGE,
            rules: rules.clone(),
        })
    };
    let (mut simulator, mut seeds) = (state.model.game.simulator(None)?, Rng::seed_from_u64(seed));
    let mut versions = VecDeque::new();
    for done in (0..steps).step_by(settings.batch_steps) {
        versions.push_front(Arc::new(agent(&state)?));
        versions.truncate(lag + 1);
        let oldest = || versions[versions.len() - 1].clone();
        let mut recorder = Recorder::new(oldest, Rng::from_rng(&mut seeds));
        let mut rollouts = recorder.batch(&mut *simulator, settings.batch_steps)?;
        if method != Method::Ppo {
            let newest = state.model.network.policy(&state.model.weights)?;
            rollouts.iter_mut().try_for_each(|r| correct(r, &*newest, method, &settings))?;
        }
        state.update(&rollouts, &settings.annealed(done as f64 / steps as f64), &Engine::SINGLE)?;
        state.learn_ids(&rollouts.into_iter().flat_map(|r| r.gaps.new_ids).collect())?;
    }
    let trial = Trial { game, rules, stage: STAGE, suite: None, seed: 0, episodes: 2000 };
    let report = trial.run(&Contestant::Model(Box::new(agent(&state)?)), 1)?;
    println!("{}", serde_json::to_value(report)?["mean_hp_lost"]);
    Ok(())
}

/// Rewrites a rollout as if `newest` had played it, with the rewards from which GAE will compute
/// the corrected advantages. Importance weights are capped at 1.
fn correct(
    rollout: &mut Rollout,
    newest: &dyn Policy,
    method: Method,
    settings: &Settings,
) -> Result<()> {
    let (gamma, decay) = (settings.gamma as f32, (settings.gamma * settings.gae_lambda) as f32);
    let mut next_value = match rollout.ending {
        Ending::Truncated { next_value } => next_value,
        _ => 0.0,
    };
    let (mut next_trace, mut next_advantage) = (0.0, 0.0);
    for step in rollout.steps.iter_mut().rev() {
        let now = newest.evaluate(&step.query)?;
        let log_prob = distribution::log_prob(&now.scores, &step.query.menu, &step.picks);
        let trace = step.reward + gamma * next_value - now.value + decay * next_trace;
        let advantage = (log_prob - step.log_prob).exp().min(1.0) * trace;
        step.reward = advantage - decay * next_advantage + now.value - gamma * next_value;
        (step.log_prob, step.value) = (log_prob, now.value);
        next_trace = if method == Method::VTrace { advantage } else { trace };
        (next_value, next_advantage) = (now.value, advantage);
    }
    Ok(())
}
