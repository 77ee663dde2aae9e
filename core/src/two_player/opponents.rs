//! Whom the learning side plays against.

use anyhow::{Context, Result};
use rand::seq::IndexedRandom;

use crate::Rng;
use crate::game::Game;
use crate::rules::Opponents;
use crate::text::quote;

/// Who sits opposite the model in a training game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Opponent {
    /// The newest model, so that both seats learn.
    Current,
    /// A past snapshot.
    Pool,
    /// A scripted player.
    Baseline(&'static str),
}

impl Opponent {
    /// Fails on a name that `game` does not know.
    pub fn named(name: &str, game: &dyn Game) -> Result<Self> {
        let baselines = game.baselines().iter().map(|name| Self::Baseline(name));
        let mut all = [Self::Current, Self::Pool].into_iter().chain(baselines);
        all.find(|opponent| opponent.name() == name).with_context(|| {
            let known = game.baselines().join(", ");
            format!("{} has no opponent `{}`; it has self, pool, {known}", game.name(), quote(name))
        })
    }

    /// As `--opponents` writes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Current => "self",
            Self::Pool => "pool",
            Self::Baseline(name) => name,
        }
    }
}

impl Opponents {
    /// Those with a share of the games. Fails on a name that `game` does not know.
    pub fn resolve(&self, game: &dyn Game) -> Result<Vec<(Opponent, f64)>> {
        let all = self.0.iter().map(|(name, share)| Ok((Opponent::named(name, game)?, *share)));
        let mut all: Vec<_> = all.collect::<Result<_>>()?;
        all.retain(|&(_, share)| share > 0.0);
        Ok(all)
    }

    /// The opponent for one game, by the shares.
    pub fn draw(&self, game: &dyn Game, rng: &mut Rng) -> Result<Opponent> {
        let all = self.resolve(game)?;
        Ok(all.choose_weighted(rng, |&(_, share)| share).map_or(Opponent::Current, |drawn| drawn.0))
    }
}
