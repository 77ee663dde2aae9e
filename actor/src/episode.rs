//! The acting loop, for every game, source and player.

use std::sync::Arc;

use anyhow::Result;
use deckhand_common::duel::Seat;
use deckhand_common::game::{Environment, EventKind};
use deckhand_common::inference::Inference;
use deckhand_common::network::{Evaluation, Policy};
use deckhand_common::query::Query;
use deckhand_common::rollout::Verdict;
use deckhand_common::snapshot::Snapshot;
use deckhand_common::vocabulary::Gaps;

/// Whoever answers a game's questions.
pub trait Player<E: ?Sized> {
    /// `counts` is false for a question from outside the episode.
    fn answer(&mut self, game: &mut E, counts: bool) -> Result<()>;

    /// What it expects to earn from the open question on.
    fn value(&mut self, _game: &mut E) -> Result<f32> {
        anyhow::bail!("this player cannot value a position")
    }

    /// The reward since the latest answer that counted. With two players, it is the first seat's.
    fn reward(&mut self, _reward: f32) {}
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    Over(Verdict),
    /// The step cap, or the game's own limit, was reached. A question is still open.
    Capped,
    Aborted,
}

/// Plays a game that has been reset.
pub fn play_episode<E: Environment + ?Sized>(
    game: &mut E,
    player: &mut impl Player<E>,
    max_steps: u32,
) -> Result<Stop> {
    let mut steps = 0;
    loop {
        let event = game.advance()?;
        player.reward(event.reward);
        match event.kind {
            EventKind::Over(verdict) => return Ok(Stop::Over(verdict)),
            EventKind::Aborted => return Ok(Stop::Aborted),
            EventKind::Aside => player.answer(game, false)?,
            EventKind::Appraisal => {
                let value = player.value(game)?;
                game.appraise(value);
            }
            EventKind::Question if steps == max_steps || game.is_overtime() => {
                return Ok(Stop::Capped);
            }
            EventKind::Question => {
                player.answer(game, true)?;
                steps += 1;
            }
        }
    }
}

/// Whose question is open. A game for one has only the first seat.
pub fn to_move<E: Environment + ?Sized>(game: &mut E) -> Seat {
    game.seated().map_or(Seat::First, |table| table.to_move())
}

/// A snapshot, ready for inference.
pub struct Agent {
    pub snapshot: Snapshot,
    /// Past models to play against.
    pub pool: Vec<Arc<Agent>>,
    policy: Box<dyn Policy>,
}

impl Agent {
    pub fn new(snapshot: Snapshot) -> Result<Self> {
        Self::with_inference(snapshot, Inference::default())
    }

    pub fn with_inference(snapshot: Snapshot, inference: Inference) -> Result<Self> {
        Ok(Self { policy: inference.policy(&snapshot.model)?, snapshot, pool: Vec::new() })
    }

    /// Encodes the game's open question and scores its options.
    pub fn consider<E: Environment + ?Sized>(
        &self,
        game: &mut E,
        gaps: &mut Gaps,
    ) -> Result<(Query, Evaluation)> {
        let query = game.query(&mut self.snapshot.model.tokenizer(gaps))?;
        let evaluation = self.policy.evaluate(&query)?;
        Ok((query, evaluation))
    }
}
