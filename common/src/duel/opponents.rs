//! Whom the learning side plays against.

use std::fmt;
use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};
use rand::seq::IndexedRandom;
use serde::{Deserialize, Serialize};

use crate::Rng;
use crate::game::Game;
use crate::text::quote;

const MAX_SHARE: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Opponent {
    /// The newest model, so that both seats learn.
    Current,
    /// A past snapshot.
    Pool,
    Baseline(&'static str),
}

impl Opponent {
    pub fn named(name: &str, game: &dyn Game) -> Result<Self> {
        let baselines = game.baselines().iter().map(|name| Self::Baseline(name));
        let mut all = [Self::Current, Self::Pool].into_iter().chain(baselines);
        all.find(|opponent| opponent.name() == name).with_context(|| {
            let known = game.baselines().join(", ");
            format!("{} has no opponent `{}`; it has self, pool, {known}", game.name(), quote(name))
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Current => "self",
            Self::Pool => "pool",
            Self::Baseline(name) => name,
        }
    }
}

/// Names with their shares of the games, written `self=6,pool=2,heuristic=1`. Empty is `self`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Opponents(Vec<(String, f64)>);

impl Opponents {
    /// Those with a share of the games. Fails on a name that `game` does not know.
    pub fn resolve(&self, game: &dyn Game) -> Result<Vec<(Opponent, f64)>> {
        let all = self.0.iter().map(|(name, share)| Ok((Opponent::named(name, game)?, *share)));
        let mut all: Vec<_> = all.collect::<Result<_>>()?;
        all.retain(|&(_, share)| share > 0.0);
        Ok(all)
    }

    pub fn draw(&self, game: &dyn Game, rng: &mut Rng) -> Result<Opponent> {
        let all = self.resolve(game)?;
        Ok(all.choose_weighted(rng, |&(_, share)| share).map_or(Opponent::Current, |drawn| drawn.0))
    }
}

impl FromStr for Opponents {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let entry = |entry: &str| {
            let (name, share) = entry.split_once('=').unwrap_or((entry, "1"));
            let share = share.trim().parse().ok().filter(|share| (0.0..=MAX_SHARE).contains(share));
            let share = share.with_context(|| {
                format!("`{}` is not NAME=SHARE, with a share from 0 to {MAX_SHARE}", quote(entry))
            })?;
            Ok((name.trim().to_owned(), share))
        };
        let entries = text.split(',').filter(|entry| !entry.trim().is_empty());
        let entries: Vec<_> = entries.map(entry).collect::<Result<_>>()?;
        ensure!(
            entries.is_empty() || entries.iter().any(|entry| entry.1 > 0.0),
            "every share is 0"
        );
        Ok(Self(entries))
    }
}

impl TryFrom<String> for Opponents {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl fmt::Display for Opponents {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let entries: Vec<_> =
            self.0.iter().map(|(name, share)| format!("{name}={share}")).collect();
        out.write_str(&entries.join(","))
    }
}

impl From<Opponents> for String {
    fn from(opponents: Opponents) -> Self {
        opponents.to_string()
    }
}
