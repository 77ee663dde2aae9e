//! One question to a network, in the same form for every game.

use anyhow::{Result, ensure};
use smallvec::SmallVec;

/// The longest menu of a built-in game.
pub const MAX_OPTIONS: usize = 256;
/// The longest observation.
pub const MAX_OBSERVATION_WORDS: usize = 16_384;

/// An answer: positions in a menu, in the order drawn.
pub type Picks = SmallVec<[usize; 4]>;

/// Which of a network's heads scores the options. Each game numbers its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head(pub u8);

impl Head {
    /// In any game, a pick of cards between episodes. Only a draft trains on it.
    pub const DRAFT: Self = Self(u8::MAX);
}

/// What a game asks: where things stand, and what may be picked.
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    /// Tokens and small integers in the game's layout; the network scales them.
    pub observation: Vec<i32>,
    /// The kind of question.
    pub head: Head,
    /// The legal options.
    pub menu: Menu,
}

/// What may be picked: the action mask in sparse form. Never empty, and always satisfiable.
#[derive(Clone, Debug, PartialEq)]
pub struct Menu {
    options: Vec<u32>,
    min_picks: usize,
    max_picks: usize,
}

impl Menu {
    /// An option means what its head says: an action index, a hand slot or a card token.
    pub fn new(options: Vec<u32>, min_picks: usize, max_picks: usize) -> Result<Self> {
        Self::within(MAX_OPTIONS, options, min_picks, max_picks)
    }

    /// The same, for a game with [a limit of its own](crate::game::Limits::options).
    pub fn within(
        limit: usize,
        options: Vec<u32>,
        min_picks: usize,
        max_picks: usize,
    ) -> Result<Self> {
        // The distribution numbers options in 16 bits.
        let (count, limit) = (options.len(), limit.min(u16::MAX.into()));
        ensure!((1..=limit).contains(&count), "{count} options; 1 to {limit} are allowed");
        ensure!(
            min_picks <= max_picks && (1..=count).contains(&max_picks),
            "cannot pick {min_picks} to {max_picks} of {count} options"
        );
        Ok(Self { options, min_picks, max_picks })
    }

    /// A menu from which exactly one is picked.
    pub fn one_of(options: Vec<u32>) -> Result<Self> {
        Self::new(options, 1, 1)
    }

    /// In the order that picks and scores refer to.
    pub fn options(&self) -> &[u32] {
        &self.options
    }

    /// The fewest that an answer may pick.
    pub fn min_picks(&self) -> usize {
        self.min_picks
    }

    /// The most that an answer may pick.
    pub fn max_picks(&self) -> usize {
        self.max_picks
    }

    /// Checks that `picks`, positions in [`Self::options`], are a legal answer.
    pub fn check(&self, picks: &[usize]) -> Result<()> {
        let (min, max) = (self.min_picks, self.max_picks);
        ensure!((min..=max).contains(&picks.len()), "{} picks, not {min} to {max}", picks.len());
        for (turn, pick) in picks.iter().enumerate() {
            ensure!(*pick < self.options.len(), "pick {pick} is not among the legal options");
            ensure!(!picks[..turn].contains(pick), "option {pick} was picked twice");
        }
        Ok(())
    }
}

/// Reads an observation front to back. Every read is checked, since peers supply the words.
pub struct Words<'a>(pub &'a [i32]);

impl<'a> Words<'a> {
    /// The next `N` words.
    pub fn fixed<const N: usize>(&mut self) -> Result<&'a [i32; N]> {
        let Some((front, rest)) = self.0.split_first_chunk() else {
            anyhow::bail!("the observation ends early");
        };
        self.0 = rest;
        Ok(front)
    }

    /// A count of at most `limit`.
    pub fn count(&mut self, limit: usize) -> Result<usize> {
        let &[count] = self.fixed()?;
        ensure!((count as u32 as usize) <= limit, "the observation has a list of {count} entries");
        Ok(count as usize)
    }

    /// A count, then that many records of `N` words.
    pub fn records<const N: usize>(&mut self, limit: usize) -> Result<&'a [[i32; N]]> {
        let count = self.count(limit)?;
        self.exactly(count)
    }

    /// Records whose count is already known.
    pub fn exactly<const N: usize>(&mut self, count: usize) -> Result<&'a [[i32; N]]> {
        let Some((front, rest)) = self.0.split_at_checked(N * count) else {
            anyhow::bail!("the observation ends early");
        };
        self.0 = rest;
        Ok(front.as_chunks().0)
    }

    /// Fails if any words are left.
    pub fn finish(self) -> Result<()> {
        ensure!(self.0.is_empty(), "the observation has {} words too many", self.0.len());
        Ok(())
    }
}
