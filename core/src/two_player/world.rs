//! A two-player game as a search sees it.

use std::hash::BuildHasher;

use anyhow::{Context, Result};
use foldhash::fast::FixedState;
use rand::SeedableRng;

use super::{ACTION, Standing, TwoPlayerRules};
use crate::Rng;
use crate::episode::Seat;
use crate::query::{Menu, Query};
use crate::search::{Searcher, Step, TreeChoice, World};
use crate::vocabulary::Tokenizer;

/// Searches the open move; the pick is a position in [`TwoPlayerRules::legal`]. `None` if the game
/// cannot be copied.
pub fn search<C: TwoPlayerRules>(
    game: &C,
    searcher: &Searcher,
    rng: &mut Rng,
) -> Result<Option<TreeChoice>> {
    let world = |game: C| MatchWorld { legal: game.legal(), observation: game.observe(), game };
    game.copy().map(|copy| searcher.tree(&world(copy), rng)).transpose()
}

struct MatchWorld<C> {
    game: C,
    /// Of the open question. Search reads both several times, and they are slow to work out.
    legal: Vec<u32>,
    observation: Vec<i32>,
}

impl<C: TwoPlayerRules> Clone for MatchWorld<C> {
    fn clone(&self) -> Self {
        let game = self.game.copy().expect("a game that was copied once can be again");
        Self { game, legal: self.legal.clone(), observation: self.observation.clone() }
    }
}

impl<C: TwoPlayerRules> World for MatchWorld<C> {
    fn redeal(&mut self, seed: u64) {
        self.game.redeal(&mut Rng::seed_from_u64(seed));
    }

    fn menu(&self) -> Result<Menu> {
        Menu::one_of(self.legal.clone())
    }

    fn query(&self, _: &mut Tokenizer) -> Result<Query> {
        Ok(Query { observation: self.observation.clone(), head: ACTION, menu: self.menu()? })
    }

    fn play(&mut self, picks: &[usize]) -> Result<Step> {
        let mover = self.game.to_move();
        let action = picks.first().and_then(|&at| self.legal.get(at));
        self.game.play(*action.context("there is no such option")?)?;
        let standing = self.game.standing();
        let verdict = if let Standing::Over(verdict) = standing { Some(verdict) } else { None };
        if verdict.is_none() {
            (self.legal, self.observation) = (self.game.legal(), self.game.observe());
        }
        let ends_turn = self.game.to_move() != mover;
        Ok(Step { reward: standing.reward(), cost: 0.0, used_chance: true, ends_turn, verdict })
    }

    fn to_move(&self) -> Seat {
        self.game.to_move()
    }

    fn playout_turns(&self) -> Option<usize> {
        C::PLAYOUT_TURNS
    }

    fn key(&self) -> u64 {
        FixedState::default().hash_one((&self.observation, &self.legal))
    }
}
