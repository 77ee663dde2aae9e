//! Two-player, zero-sum games. A game supplies a [`TwoPlayerRules`]; [`TwoPlayerGame`] makes a [`Game`] of it, with
//! self-play, evaluation and play against a person.

mod env;
mod opponents;
mod world;

use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::{Result, ensure};
use rand::seq::IndexedRandom;

use self::env::MatchEnv;
pub use self::opponents::Opponent;
pub use self::world::search;
use crate::Rng;
use crate::dense::{Dense, Spaces};
use crate::environment::{Simulator, Start};
use crate::episode::{Seat, Verdict};
use crate::game::{Game, Promotion};
use crate::nn::Network;
use crate::query::{Head, Query};
use crate::rules::Rules;

/// The only head of a game: one of its numbered actions.
pub const ACTION: Head = Head(0);

/// One game in progress. The reward is 1 for a win and -1 for a loss, at the end.
pub trait TwoPlayerRules: Send + Sized + 'static {
    /// What `--game` and model files call it.
    const NAME: &str;
    /// The scripted players.
    const BASELINES: &[&str];
    /// See [`Game::rival`].
    const RIVAL: &str;
    /// See [`Game::settings`].
    const SETTINGS: &str;
    /// See [`World::playout_turns`](crate::search::World::playout_turns).
    const PLAYOUT_TURNS: Option<usize> = None;
    /// The shape of [`Self::expand`]'s floats, and how many actions there are.
    const SPACES: Spaces;

    /// The first is the default.
    fn networks() -> Vec<Arc<dyn Network>>;

    /// The first seat starts. `baselines` are the scripted players who will take part.
    fn deal(seed: u64, rules: &Rules, baselines: &[String]) -> Result<Self>;

    /// Whether it goes on, or who has won.
    fn standing(&self) -> Standing;

    /// Who chooses next. It may be the same seat many times in a row.
    fn to_move(&self) -> Seat;

    /// Never empty while the game runs.
    fn legal(&self) -> Vec<u32>;

    /// Makes one of the [legal](Self::legal) moves.
    fn play(&mut self, action: u32) -> Result<()>;

    /// Each seat's points, for reports.
    fn scores(&self) -> [i32; 2];

    /// The turns so far, for reports.
    fn turns(&self) -> u32;

    /// What the player to move may know, in the compact form that rollouts carry.
    fn observe(&self) -> Vec<i32>;

    /// The floats that such an observation stands for.
    fn expand(observation: &[i32]) -> Result<Vec<f32>>;

    /// The action of one of [`Self::BASELINES`].
    fn scripted(&self, baseline: &str, rng: &mut Rng) -> Option<u32>;

    /// The position in words, for the player to move.
    fn describe(&self) -> String;

    /// A legal action in words, without what `reader` may not know.
    fn describe_action(&self, action: u32, reader: Seat) -> String;

    /// For a game that makes forced moves itself: the lines that tell `reader` of the latest action
    /// and of all that followed. Announcing the action alone would show who had a choice.
    fn news(&self, _reader: Seat) -> Option<Vec<String>> {
        None
    }

    /// A copy for a search to play on. A game that gives none is played without search.
    fn copy(&self) -> Option<Self> {
        None
    }

    /// Deals again all that the player to move cannot know, in a way that owes nothing to how it
    /// lay. A game with hidden cards that gives a [`Self::copy`] must do this, or search would cheat.
    fn redeal(&mut self, _rng: &mut Rng) {}
}

/// How far a game has got.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    /// It goes on.
    Running,
    /// Past the game's own limit of turns, and so truncated.
    Overtime,
    /// For the first seat.
    Over(Verdict),
}

impl Standing {
    /// What the first seat earns by reaching it.
    fn reward(self) -> f32 {
        f32::from(self == Self::Over(Verdict::Win)) - f32::from(self == Self::Over(Verdict::Loss))
    }
}

/// Any [`TwoPlayerRules`] as a [`Game`].
pub struct TwoPlayerGame<C>(PhantomData<fn() -> C>);

impl<C> TwoPlayerGame<C> {
    /// The value to list in the registry.
    pub const GAME: Self = Self(PhantomData);
}

impl<C: TwoPlayerRules> Game for TwoPlayerGame<C> {
    fn name(&self) -> &'static str {
        C::NAME
    }

    fn players(&self) -> usize {
        2
    }

    fn settings(&self) -> &'static str {
        C::SETTINGS
    }

    fn vocabulary_lists(&self) -> &'static [&'static str] {
        &[]
    }

    fn networks(&self) -> Vec<Arc<dyn Network>> {
        C::networks()
    }

    fn baselines(&self) -> &'static [&'static str] {
        C::BASELINES
    }

    fn rival(&self) -> &'static str {
        C::RIVAL
    }

    fn stages(&self, _: &Rules) -> u32 {
        1
    }

    fn promotion(&self, _: &Rules) -> Option<Promotion> {
        None
    }

    fn reward_range(&self, _: &Rules, verdict: Option<Verdict>) -> RangeInclusive<f32> {
        match verdict {
            Some(Verdict::Win) => 0.0..=1.0,
            Some(Verdict::Loss) => -1.0..=0.0,
            Some(Verdict::Draw) | None => 0.0..=0.0,
        }
    }

    fn simulator(&self, suite: Option<&str>) -> Result<Box<dyn Simulator>> {
        ensure!(suite.is_none(), "{} has no suites; choose an --opponent", C::NAME);
        Ok(Box::new(MatchEnv::<C>::new()?))
    }

    fn spaces(&self) -> Spaces {
        C::SPACES
    }

    fn dense(&self, query: &Query) -> Result<Dense> {
        let actions = query.menu.options().iter().map(|&action| action as usize).collect();
        Ok(Dense { observation: C::expand(&query.observation)?, actions, lookups: Vec::new() })
    }

    fn playout(&self, start: Start, rng: &mut Rng) -> Result<usize> {
        let (mut game, mut steps) = (C::deal(start.seed.get(), start.rules, &[])?, 0);
        while game.standing() == Standing::Running
            && let Some(&action) = game.legal().choose(rng)
        {
            game.play(action)?;
            steps += 1;
        }
        Ok(steps)
    }
}

/// Checks that a query asks for exactly one of a game's `actions`.
pub fn check_menu(query: &Query, actions: usize) -> Result<()> {
    let menu = &query.menu;
    ensure!(query.head == ACTION, "there is no head {}", query.head.0);
    ensure!((menu.min_picks(), menu.max_picks()) == (1, 1), "a move is exactly one action");
    ensure!(
        menu.options().iter().all(|&option| (option as usize) < actions),
        "an action is past the last of {actions}"
    );
    Ok(())
}
