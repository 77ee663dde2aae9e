//! The player of training: samples from the policy and records what it did.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use deckhand_common::duel::{Opponent, Seat};
use deckhand_common::game::{Environment, EpisodeSeed, Start};
use deckhand_common::rollout::{Ending, Rollout, Transition};
use deckhand_common::snapshot::PolicyVersion;
use deckhand_common::vocabulary::Gaps;
use deckhand_common::{Rng, distribution};
use metrics::Histogram;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::episode::{Agent, Player, Stop, play_episode, to_move};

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
    /// In a two-player game.
    pub opponent: Option<Opponent>,
    /// The other seat's side of the game, if that learns too.
    pub other_side: Option<Rollout>,
}

/// Who sits in a seat.
enum Side {
    /// The newest policy, whose moves are recorded.
    Learning(Vec<Transition>),
    Past(Arc<Agent>),
    Scripted(&'static str),
    Empty,
}

pub struct Recorder<N> {
    /// Asked at every decision: a real fight can outlast many versions.
    newest: N,
    rng: Rng,
    inference_seconds: Histogram,
    /// The oldest version of this episode, and the newest number of its lineage.
    versions: Option<(PolicyVersion, u64)>,
    inference: Duration,
    sides: [Side; 2],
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
            sides: [Side::Empty, Side::Empty],
            gaps: Gaps::default(),
        }
    }

    /// Plays whole episodes until they hold `steps` steps.
    pub fn batch(&mut self, game: &mut dyn Environment, steps: usize) -> Result<Vec<Rollout>> {
        let (mut rollouts, mut played) = (Vec::new(), 0);
        while played < steps {
            self.episode(game, |recording| {
                for rollout in [recording.rollout].into_iter().chain(recording.other_side) {
                    played += rollout.steps.len();
                    rollouts.push(rollout);
                }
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
        let opponent = self.seat_players(&agent, game)?;
        // An idle game must not keep old weights alive.
        drop(agent);
        game.reset(Start { seed: EpisodeSeed::training(&mut self.rng), stage, rules: &rules })?;
        (self.versions, self.inference) = (None, Duration::ZERO);

        let stop = play_episode(game, self, rules.max_episode_steps);
        let endings = match stop {
            Ok(Stop::Over(verdict)) => {
                Seat::BOTH.map(|seat| Ending::Terminal(verdict.for_seat(seat)))
            }
            Ok(Stop::Capped) => {
                // Only the mover has a position to value; the game is zero-sum.
                let (mover, value) = (to_move(game), self.value(game)?);
                Seat::BOTH.map(|seat| Ending::Truncated {
                    next_value: if seat == mover { value } else { -value },
                })
            }
            Ok(Stop::Aborted) | Err(_) => [Ending::Aborted; 2],
        };
        let (version, last_version) =
            self.versions.unwrap_or((version_at_reset, version_at_reset.number));
        let (tally, mut gaps) = (game.tally(), std::mem::take(&mut self.gaps));
        let mut rollouts = self.sides.iter_mut().zip(endings).filter_map(|(side, ending)| {
            let Side::Learning(steps) = side else { return None };
            let (mut steps, gaps) = (std::mem::take(steps), std::mem::take(&mut gaps));
            // A game that leaves between fights has aborted nothing.
            let counts = stop.is_ok() || !steps.is_empty();
            if ending == Ending::Aborted {
                steps.clear();
            }
            counts.then_some(Rollout { version, stage, steps, ending, tally, gaps })
        });
        if let Some(rollout) = rollouts.next() {
            let (inference, other_side) = (self.inference, rollouts.next());
            deliver(Recording { rollout, last_version, inference, opponent, other_side });
        }

        // A real game cannot be told to stop, so the rest of a capped fight is played unrecorded.
        let mut stop = stop?;
        while stop == Stop::Capped && !game.can_abandon() {
            self.answer(game, false)?;
            stop = play_episode(game, self, 0)?;
        }
        Ok(())
    }

    /// In a game for two, draws an opponent and gives it either seat.
    fn seat_players(
        &mut self,
        agent: &Agent,
        game: &mut dyn Environment,
    ) -> Result<Option<Opponent>> {
        self.sides = [Side::Learning(Vec::new()), Side::Empty];
        let Some(table) = game.seated() else { return Ok(None) };
        let (rules, rng) = (&agent.snapshot.rules, &mut self.rng);
        let drawn = rules.opponents.draw(agent.snapshot.model.game, rng)?;
        let (opponent, side) = match (drawn, agent.pool.choose(rng)) {
            (Opponent::Baseline(name), _) => (drawn, Side::Scripted(name)),
            (Opponent::Pool, Some(past)) => (drawn, Side::Past(past.clone())),
            _ => (Opponent::Current, Side::Learning(Vec::new())),
        };
        let scripted = matches!(side, Side::Scripted(_)).then(|| opponent.name().to_owned());
        table.expect(scripted.into_iter().chain(rules.teacher.clone()).collect());
        self.sides[1] = side;
        self.sides.rotate_left(rng.random_range(0..2));
        Ok(Some(opponent))
    }
}

impl<N: Fn() -> Arc<Agent>, E: Environment + ?Sized> Player<E> for Recorder<N> {
    fn answer(&mut self, game: &mut E, counts: bool) -> Result<()> {
        let seat = to_move(game);
        let steps = match &mut self.sides[seat] {
            Side::Learning(steps) => steps,
            Side::Past(agent) => {
                let (query, evaluation) = agent.consider(game, &mut Gaps::default())?;
                return game.answer(
                    &distribution::sample(&evaluation.scores, &query.menu, &mut self.rng).picks,
                );
            }
            Side::Scripted(name) => {
                return game.suggest(name, &mut self.rng).and_then(|picks| game.answer(&picks));
            }
            Side::Empty => anyhow::bail!("the game asks a seat that nobody has taken"),
        };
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
            steps.push(Transition {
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
        for (side, reward) in self.sides.iter_mut().zip([reward, -reward]) {
            if let Side::Learning(steps) = side
                && let Some(step) = steps.last_mut()
            {
                step.reward += reward;
            }
        }
    }
}
