//! The acting loop, for every game, source and player.

use std::sync::Arc;

use anyhow::Result;
use deckhand_common::inference::Inference;
use deckhand_common::snapshot::Snapshot;
use deckhand_core::environment::{Environment, EventKind, InnerEvent};
use deckhand_core::episode::{Seat, Verdict};
use deckhand_core::nn::{Evaluation, Policy};
use deckhand_core::query::Query;
use deckhand_core::search::{Guide, SearchSettings, Searcher};
use deckhand_core::strategy::{Careless, Strategy};
use deckhand_core::vocabulary::EncodingMisses;

/// Whoever answers a game's questions.
pub trait Player<E: ?Sized> {
    /// Answers the open question. `counts` is [`IN_EPISODE`] or [`ASIDE`].
    fn answer(&mut self, game: &mut E, counts: bool) -> Result<()>;

    /// What it expects to earn from the open question on.
    fn value(&mut self, _game: &mut E) -> Result<f32> {
        anyhow::bail!("this player cannot value a position")
    }

    /// The reward since the latest answer that counted. With two players, it is the first seat's.
    fn reward(&mut self, _reward: f32) {}

    /// What has happened in an episode within this one, whose questions do not count.
    fn inner_event(&mut self, _event: InnerEvent) {}
}

/// Why the acting loop left an episode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// It was played to its end.
    Over(Verdict),
    /// The step cap, or the game's own limit, was reached. A question is still open.
    Capped,
    /// The game crashed, stalled or left.
    Aborted,
}

impl Stop {
    /// `None` if the episode was not played to its end.
    pub fn verdict(self) -> Option<Verdict> {
        match self {
            Self::Over(verdict) => Some(verdict),
            Self::Capped | Self::Aborted => None,
        }
    }
}

/// For [`Player::answer`]: the question is part of the episode.
pub const IN_EPISODE: bool = true;
/// For [`Player::answer`]: the question comes from outside the episode, and is not trained on.
pub const ASIDE: bool = false;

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
        player.inner_event(game.inner_event());
        match event.kind {
            EventKind::Over(verdict) => return Ok(Stop::Over(verdict)),
            EventKind::Aborted => return Ok(Stop::Aborted),
            EventKind::Aside => player.answer(game, ASIDE)?,
            EventKind::Appraisal => {
                let value = player.value(game)?;
                game.appraise(value);
            }
            EventKind::Question if steps == max_steps || game.is_overtime() => {
                return Ok(Stop::Capped);
            }
            EventKind::Question => {
                player.answer(game, IN_EPISODE)?;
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
    /// Its weights and rules.
    pub snapshot: Snapshot,
    /// Past models to play against.
    pub pool: Vec<Arc<Agent>>,
    policy: Box<dyn Policy>,
    search: Option<SearchSettings>,
    mistakes: Option<f32>,
}

impl Agent {
    /// With the default inference.
    pub fn new(snapshot: Snapshot) -> Result<Self> {
        Self::with_inference(snapshot, Inference::default())
    }

    /// Lays the weights out for this way of running them.
    pub fn with_inference(snapshot: Snapshot, inference: Inference) -> Result<Self> {
        let policy = inference.policy(&snapshot.model)?;
        Ok(Self { policy, snapshot, pool: Vec::new(), search: None, mistakes: None })
    }

    /// The same agent, searching before it moves. A budget of 0 is no search.
    pub fn with_search(self, settings: SearchSettings) -> Self {
        Self { search: (settings.evaluations > 0).then_some(settings), ..self }
    }

    /// The same agent, whose [strategy](Self::strategy) is [`Careless`] in this share of its moves.
    pub fn with_mistakes(self, share: f32) -> Self {
        Self { mistakes: Some(share), ..self }
    }

    /// The network alone.
    pub fn guide(&self) -> Guide<'_> {
        let model = &self.snapshot.model;
        let wants_facts = model.network.wants_facts();
        Guide { policy: &*self.policy, vocabulary: &model.vocabulary, wants_facts }
    }

    /// For one episode. `None` if it does not search.
    pub fn searcher(&self) -> Option<Searcher<'_>> {
        self.search.map(|settings| Searcher::new(self.guide(), settings))
    }

    /// Its play outside training, for one episode.
    pub fn strategy(&self) -> Box<dyn Strategy + '_> {
        match (self.mistakes, self.searcher()) {
            (Some(share), _) => Box::new(Careless { guide: self.guide(), share }),
            (None, Some(searcher)) => Box::new(searcher),
            (None, None) => Box::new(self.guide()),
        }
    }

    /// Encodes the game's open question and scores its options.
    pub fn consider<E: Environment + ?Sized>(
        &self,
        game: &mut E,
        gaps: &mut EncodingMisses,
    ) -> Result<(Query, Evaluation)> {
        let query = game.query(&mut self.snapshot.model.tokenizer(gaps))?;
        let evaluation = self.policy.evaluate(&query)?;
        Ok((query, evaluation))
    }
}
