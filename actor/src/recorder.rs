//! The player of training: samples from the policy and records what it did.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use deckhand_common::game::{Environment, EpisodeSeed, Start};
use deckhand_common::rollout::{Ending, Rollout, Transition};
use deckhand_common::snapshot::PolicyVersion;
use deckhand_common::vocabulary::Gaps;
use deckhand_common::{Rng, distribution};
use metrics::Histogram;

use crate::episode::{Agent, Player, Stop, play_episode};

/// A histogram's name and buckets, for the exporter to set up.
pub const INFERENCE_SECONDS: (&str, &[f64]) = (
    "deckhand_inference_seconds",
    &[2.5e-6, 5e-6, 1e-5, 2e-5, 4e-5, 8e-5, 1.6e-4, 3.2e-4, 6.4e-4, 1.5e-3, 5e-3, 2e-2, 0.1],
);

/// A finished episode, with what only the actor knows about it.
pub struct Recording {
    pub rollout: Rollout,
    /// The newest version that acted, of the same lineage as the rollout's.
    pub last_version: u64,
    pub inference: Duration,
}

pub struct Recorder<N> {
    /// Asked at every decision: a real fight can outlast many versions.
    newest: N,
    rng: Rng,
    inference_seconds: Histogram,
    /// The oldest version of this episode, and the newest number of its lineage.
    versions: Option<(PolicyVersion, u64)>,
    inference: Duration,
    steps: Vec<Transition>,
    gaps: Gaps,
}

impl<N: Fn() -> Arc<Agent>> Recorder<N> {
    pub fn new(newest: N, rng: Rng) -> Self {
        metrics::describe_histogram!(INFERENCE_SECONDS.0, "Encoding, forward pass and sampling");
        let inference_seconds = metrics::histogram!(INFERENCE_SECONDS.0);
        Self {
            newest,
            rng,
            inference_seconds,
            versions: None,
            inference: Duration::ZERO,
            steps: Vec::new(),
            gaps: Gaps::default(),
        }
    }

    /// Plays whole episodes until they hold `steps` steps.
    pub fn batch(&mut self, game: &mut dyn Environment, steps: usize) -> Result<Vec<Rollout>> {
        let (mut rollouts, mut played) = (Vec::new(), 0);
        while played < steps {
            self.episode(game, |recording| {
                played += recording.rollout.steps.len();
                rollouts.push(recording.rollout);
            })?;
        }
        Ok(rollouts)
    }

    /// Plays one episode and hands it to `deliver`. If the game is lost on the way, the episode
    /// is delivered as aborted before the error is returned.
    pub fn episode(
        &mut self,
        game: &mut dyn Environment,
        deliver: impl FnOnce(Recording),
    ) -> Result<()> {
        let agent = (self.newest)();
        let (stage, rules) = (agent.snapshot.stage, agent.snapshot.rules.clone());
        let version_at_reset = agent.snapshot.version();
        // An idle game must not keep old weights alive.
        drop(agent);
        game.reset(Start { seed: EpisodeSeed::training(&mut self.rng), stage, rules: &rules })?;
        (self.versions, self.inference) = (None, Duration::ZERO);

        let stop = play_episode(game, self, rules.max_episode_steps);
        let ending = match stop {
            Ok(Stop::Over(verdict)) => Ending::Terminal(verdict),
            Ok(Stop::Capped) => Ending::Truncated { next_value: self.value(game)? },
            Ok(Stop::Aborted) | Err(_) => Ending::Aborted,
        };
        let (mut steps, gaps) = (std::mem::take(&mut self.steps), std::mem::take(&mut self.gaps));
        // A game that leaves between fights has aborted nothing.
        if stop.is_ok() || !steps.is_empty() {
            if ending == Ending::Aborted {
                steps.clear();
            }
            let (version, last_version) =
                self.versions.unwrap_or((version_at_reset, version_at_reset.number));
            let rollout = Rollout { version, stage, steps, ending, tally: game.tally(), gaps };
            deliver(Recording { rollout, last_version, inference: self.inference });
        }

        // A real game cannot be told to stop, so the rest of a capped fight is played unrecorded.
        let mut stop = stop?;
        while stop == Stop::Capped && !game.can_abandon() {
            self.answer(game, false)?;
            stop = play_episode(game, self, 0)?;
        }
        Ok(())
    }
}

impl<N: Fn() -> Arc<Agent>, E: Environment + ?Sized> Player<E> for Recorder<N> {
    fn answer(&mut self, game: &mut E, counts: bool) -> Result<()> {
        let (agent, started) = ((self.newest)(), Instant::now());
        let (query, evaluation) = agent.consider(game, &mut self.gaps)?;
        let mut picked = distribution::sample(&evaluation.scores, &query.menu, &mut self.rng);
        let took = started.elapsed();
        if let Some(teacher) = &agent.snapshot.rules.teacher {
            picked.picks = game.suggest(teacher, &mut self.rng)?;
            picked.log_prob =
                distribution::log_prob(&evaluation.scores, &query.menu, &picked.picks);
        }
        self.inference_seconds.record(took);
        self.inference += took;
        let answered = game.answer(&picked.picks);
        if counts {
            let version = agent.snapshot.version();
            let (first, last) = self.versions.get_or_insert((version, version.number));
            if first.lineage == version.lineage {
                *last = version.number;
            }
            self.steps.push(Transition {
                query,
                picks: picked.picks,
                log_prob: picked.log_prob,
                value: evaluation.value,
                reward: 0.0,
            });
        }
        answered
    }

    fn value(&mut self, game: &mut E) -> Result<f32> {
        Ok((self.newest)().consider(game, &mut Gaps::default())?.1.value)
    }

    fn reward(&mut self, reward: f32) {
        if let Some(step) = self.steps.last_mut() {
            step.reward += reward;
        }
    }
}
