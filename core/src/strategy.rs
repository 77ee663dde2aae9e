//! Ways of choosing answers. A scripted player, a network and a search all take any game's open
//! question and give picks.

use anyhow::Result;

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

/// Where the game cannot be searched, the network answers alone.
impl Strategy for Searcher<'_> {
    fn choose(&mut self, game: &mut dyn Environment, rng: &mut Rng) -> Result<Picks> {
        match game.search(self, rng)?.picks {
            Some(picks) => Ok(picks),
            None => self.guide().choose(game, rng),
        }
    }
}
