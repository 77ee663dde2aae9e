//! The player of training: samples from the policy, or follows a teacher or a search, and records what
//! it did.

mod piece;
pub(crate) mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use deckhand_common::rollout::{Ending, Rollout, Transition};
use deckhand_core::environment::{Environment, InnerEvent, Start};
use deckhand_core::episode::{EpisodeSeed, EpisodeStats, Seat};
use deckhand_core::two_player::Opponent;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_core::{Rng, distribution};
use metrics::Histogram;
use rand::RngExt;
use rand::seq::IndexedRandom;

use self::piece::{EpisodeInfo, Unsent};
pub use self::piece::{Piece, PieceLimits};
use crate::episode::{ASIDE, Agent, Player, Stop, play_episode, to_move};

/// A histogram's name and buckets, for the exporter to set up.
pub const INFERENCE_SECONDS: (&str, &[f64]) = (
    "deckhand_inference_seconds",
    &[2.5e-6, 5e-6, 1e-5, 2e-5, 4e-5, 8e-5, 1.6e-4, 3.2e-4, 6.4e-4, 1.5e-3, 5e-3, 2e-2, 0.1],
);

/// A finished episode, with what only the actor knows about it.
pub struct Recording {
    /// The steps of the side that learns.
    pub rollout: Rollout,
    /// The newest version that acted, of the same lineage as the rollout's.
    pub last_version: u64,
    /// The time spent encoding, scoring and sampling.
    pub inference: Duration,
    /// In a two-player game.
    pub opponent: Option<Opponent>,
    /// The other seat's side of the game, if that learns too.
    pub other_side: Option<Rollout>,
}

/// Who sits in a seat.
enum Side {
    /// The newest policy, whose moves are recorded.
    Learning(Unsent),
    Past(Arc<Agent>),
    Scripted(&'static str),
    Empty,
}

/// Plays with sampled moves, and keeps each step for training.
pub struct Collector<N> {
    /// Asked at every decision: a real fight can outlast many versions.
    newest: N,
    rng: Rng,
    inference_seconds: Histogram,
    inference: Duration,
    sides: [Side; 2],
    /// The steps of an inner episode, such as a fight within a run.
    inner: Unsent,
    /// The baseline that makes this episode's moves, for the network to imitate.
    teacher: Option<String>,
    gaps: EncodingMisses,
}

impl<N: Fn() -> Arc<Agent>> Collector<N> {
    /// `newest` gives the weights to play each move with.
    pub fn new(newest: N, rng: Rng) -> Self {
        Self {
            newest,
            rng,
            inference_seconds: inference_histogram(),
            inference: Duration::ZERO,
            sides: [Side::Empty, Side::Empty],
            inner: Unsent::default(),
            teacher: None,
            gaps: EncodingMisses::default(),
        }
    }

    /// Plays whole episodes until they hold `steps` steps.
    pub fn batch(&mut self, game: &mut dyn Environment, steps: usize) -> Result<Vec<Rollout>> {
        let (mut rollouts, mut played) = (Vec::new(), 0);
        while played < steps {
            self.episode_in_pieces(
                game,
                PieceLimits::WHOLE_EPISODES,
                |Piece { rollout, .. }| {
                    played += rollout.steps.len();
                    rollouts.push(rollout);
                },
            )?;
        }
        Ok(rollouts)
    }

    /// Plays one episode and hands it to `deliver`. If the game is lost on the way, the episode
    /// is delivered as aborted before the error is returned. Inner episodes are left out.
    pub fn episode(
        &mut self,
        game: &mut dyn Environment,
        deliver: impl FnOnce(Recording),
    ) -> Result<()> {
        let mut sides = Vec::new();
        let played =
            self.episode_in_pieces(game, PieceLimits::WHOLE_EPISODES, |piece| sides.push(piece));
        let mut sides = sides.into_iter().filter(|piece| !piece.continues);
        if let Some(Piece { rollout, last_version, inference, opponent, .. }) = sides.next() {
            let other = sides.next();
            let last_version = last_version.max(other.as_ref().map_or(0, |it| it.last_version));
            let other_side = other.map(|other| other.rollout);
            deliver(Recording { rollout, last_version, inference, opponent, other_side });
        }
        played
    }

    /// The same, but hands over each seat's steps whenever they reach `limits`. An abort
    /// then loses only the steps since. Each inner episode is a piece of its own.
    pub fn episode_in_pieces(
        &mut self,
        game: &mut dyn Environment,
        limits: PieceLimits,
        mut deliver: impl FnMut(Piece),
    ) -> Result<()> {
        let agent = (self.newest)();
        let (stage, rules) = (agent.snapshot.stage, agent.snapshot.rules.clone());
        let teachers: Vec<_> = rules.teachers().collect();
        self.teacher = teachers.choose(&mut self.rng).map(|&name| name.into());
        let opponent = self.seat_players(&agent, game)?;
        let info = EpisodeInfo { stage, version_at_reset: agent.snapshot.version(), opponent };
        game.introduce(&agent.snapshot.model.vocabulary);
        // An idle game must not keep old weights alive.
        drop(agent);
        game.reset(Start { seed: EpisodeSeed::training(&mut self.rng), stage, rules: &rules })?;
        (self.inference, self.inner) = (Duration::ZERO, Unsent::default());

        let mut cutter = Cutter { collector: self, info, limits, deliver: &mut deliver };
        let stop = play_episode(game, &mut cutter, rules.max_episode_steps);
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
        // They go with the last piece, so that each episode reports an id once.
        let mut gaps = std::mem::take(&mut self.gaps);
        for (side, ending) in self.sides.iter_mut().zip(endings) {
            let Side::Learning(unsent) = side else { continue };
            let mut unsent = std::mem::take(unsent);
            // A game that leaves between fights has aborted nothing.
            if stop.is_err() && unsent.steps.is_empty() {
                continue;
            }
            if ending == Ending::Aborted {
                unsent.steps.clear();
            }
            let mut piece =
                info.piece(unsent, ending, game.tally(), std::mem::take(&mut self.inference));
            piece.rollout.gaps = std::mem::take(&mut gaps);
            piece.run = game.run_result().filter(|_| matches!(ending, Ending::Terminal(_)));
            deliver(piece);
        }

        // A real game cannot be told to stop, so the rest of a capped fight is played unrecorded.
        let mut stop = stop?;
        while stop == Stop::Capped && !game.can_abandon() {
            self.answer(game, ASIDE)?;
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
        self.sides = [Side::Learning(Unsent::default()), Side::Empty];
        let Some(table) = game.seated() else { return Ok(None) };
        let rng = &mut self.rng;
        let (opponent, side) = draw_opponent(agent, rng)?;
        let scripted = matches!(side, Side::Scripted(_)).then(|| opponent.name().to_owned());
        table.expect(scripted.into_iter().chain(self.teacher.clone()).collect());
        self.sides[1] = side;
        self.sides.rotate_left(rng.random_range(0..2));
        Ok(Some(opponent))
    }
}

/// By the run's mix. While the pool is empty, its share is self-play.
fn draw_opponent(agent: &Agent, rng: &mut Rng) -> Result<(Opponent, Side)> {
    let drawn = agent.snapshot.rules.opponents.draw(agent.snapshot.model.game, rng)?;
    Ok(match (drawn, agent.pool.choose(rng)) {
        (Opponent::Baseline(name), _) => (drawn, Side::Scripted(name)),
        (Opponent::Pool, Some(past)) => (drawn, Side::Past(past.clone())),
        _ => (Opponent::Current, Side::Learning(Unsent::default())),
    })
}

pub(crate) fn inference_histogram() -> Histogram {
    metrics::describe_histogram!(INFERENCE_SECONDS.0, "Encoding, forward pass and sampling");
    metrics::histogram!(INFERENCE_SECONDS.0)
}

impl<N: Fn() -> Arc<Agent>, E: Environment + ?Sized> Player<E> for Collector<N> {
    fn answer(&mut self, game: &mut E, counts: bool) -> Result<()> {
        let seat = to_move(game);
        let unsent = match &mut self.sides[seat] {
            Side::Learning(unsent) => unsent,
            Side::Past(agent) => {
                let (query, evaluation) = agent.consider(game, &mut EncodingMisses::default())?;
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
        let (expert_picks, search_policy) = match (&self.teacher, agent.searcher()) {
            (Some(teacher), _) if counts => (Some(game.suggest(teacher, &mut self.rng)?), vec![]),
            (_, Some(searcher)) if counts => {
                let found = game.search(&mut searcher.exploring(), &mut self.rng)?;
                ensure!(!found.policy.is_empty(), "this game cannot be trained with --search");
                (found.picks, found.policy)
            }
            _ => (None, Vec::new()),
        };
        if let Some(picks) = expert_picks {
            picked.log_prob = distribution::log_prob(&evaluation.scores, &query.menu, &picks);
            picked.picks = picks;
        }
        self.inference_seconds.record(took);
        self.inference += if search_policy.is_empty() { took } else { started.elapsed() };
        let is_inner_step = game.inner_event().is_step;
        let answered = game.answer(&picked.picks);
        if counts || is_inner_step {
            let unsent = if counts { unsent } else { &mut self.inner };
            let (picks, log_prob, value) = (picked.picks, picked.log_prob, evaluation.value);
            let step = Transition { query, picks, log_prob, value, reward: 0.0 };
            unsent.push(step, agent.snapshot.version(), search_policy);
        }
        answered
    }

    fn value(&mut self, game: &mut E) -> Result<f32> {
        Ok((self.newest)().consider(game, &mut EncodingMisses::default())?.1.value)
    }

    fn reward(&mut self, reward: f32) {
        for (side, reward) in self.sides.iter_mut().zip([reward, -reward]) {
            if let Side::Learning(unsent) = side
                && let Some(step) = unsent.steps.last_mut()
            {
                step.reward += reward;
            }
        }
    }
}

/// Plays as its collector does, and cuts a piece off whenever a seat has one step more than a piece
/// holds. That step's value is the bootstrap, so cutting costs no forward pass.
struct Cutter<'a, N, D> {
    collector: &'a mut Collector<N>,
    info: EpisodeInfo,
    limits: PieceLimits,
    deliver: D,
}

impl<N: Fn() -> Arc<Agent>, D: FnMut(Piece), E: Environment + ?Sized> Player<E>
    for Cutter<'_, N, D>
{
    fn answer(&mut self, game: &mut E, counts: bool) -> Result<()> {
        let seat = to_move(game);
        let answered = self.collector.answer(game, counts);
        if let Side::Learning(unsent) = &mut self.collector.sides[seat]
            && let Some((full, next_value)) = unsent.cut(self.limits)
        {
            let inference = std::mem::take(&mut self.collector.inference);
            let piece =
                self.info.piece(full, Ending::Truncated { next_value }, game.tally(), inference);
            (self.deliver)(Piece { continues: true, ..piece });
        }
        answered
    }

    fn value(&mut self, game: &mut E) -> Result<f32> {
        self.collector.value(game)
    }

    fn reward(&mut self, reward: f32) {
        Player::<E>::reward(self.collector, reward);
    }

    fn inner_event(&mut self, InnerEvent { reward, verdict, .. }: InnerEvent) {
        let Collector { inner, inference, .. } = self.collector;
        let Some(last) = inner.steps.last_mut() else { return };
        last.reward += reward;
        if let Some(verdict) = verdict {
            let (steps, ending) = (std::mem::take(inner), Ending::Terminal(verdict));
            let piece =
                self.info.piece(steps, ending, EpisodeStats::default(), std::mem::take(inference));
            (self.deliver)(Piece { continues: true, ..piece });
        }
    }
}

#[doc(hidden)]
pub use self::Collector as Recorder;
