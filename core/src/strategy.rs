//! Ways of choosing answers. A scripted player, a network and a search all take any game's open
//! question and give picks.

use anyhow::Result;
use rand::RngExt;

use crate::environment::Environment;
use crate::query::Picks;
use crate::search::{Guide, Searcher};
use crate::vocabulary::EncodingMisses;
use crate::{Rng, distribution};

/// A player, for one episode.
pub trait Strategy {
    /// Its answer to the open question. It takes all of its rolls from `rng`.
    fn choose(&mut self, game: &mut dyn Environment, rng: &mut Rng) -> Result<Picks>;
}

/// One of the game's [baselines](crate::game::Game::baselines), by name.
pub struct Scripted<'a>(pub &'a str);

impl Strategy for Scripted<'_> {
    fn choose(&mut self, game: &mut dyn Environment, rng: &mut Rng) -> Result<Picks> {
        game.suggest(self.0, rng)
    }
}

/// The network alone takes its highest score.
impl Strategy for Guide<'_> {
    fn choose(&mut self, game: &mut dyn Environment, _: &mut Rng) -> Result<Picks> {
        if let Some(picks) = game.scripted_answer(self.vocabulary) {
            return Ok(picks);
        }
        let query = game.query(&mut self.tokenizer(&mut EncodingMisses::default()))?;
        Ok(distribution::best(&self.policy.evaluate(&query)?.scores, &query.menu).picks)
    }
}

/// A network that makes plausible mistakes, in a game whose answers are single picks.
pub struct Careless<'a> {
    /// The network.
    pub guide: Guide<'a>,
    /// Of the moves in which it takes its second choice.
    pub share: f32,
}

impl Strategy for Careless<'_> {
    fn choose(&mut self, game: &mut dyn Environment, rng: &mut Rng) -> Result<Picks> {
        let query = game.query(&mut self.guide.tokenizer(&mut EncodingMisses::default()))?;
        let mut scores = self.guide.policy.evaluate(&query)?.scores;
        if rng.random::<f32>() < self.share {
            let best = distribution::best(&scores, &query.menu).picks;
            best.into_iter().for_each(|pick| scores[pick] = distribution::MASKED);
        }
        Ok(distribution::best(&scores, &query.menu).picks)
    }
}

/// Where the game cannot be searched, the network answers alone.
impl Strategy for Searcher<'_> {
    fn choose(&mut self, game: &mut dyn Environment, rng: &mut Rng) -> Result<Picks> {
        match game.search(self, rng)?.picks {
            Some(picks) => Ok(picks),
            None => self.guide().choose(game, rng),
        }
    }
}
