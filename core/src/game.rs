//! What a game supplies to the acting loop, the learner and the commands.

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::{Context, Result};
pub use deckhand_games::sts2::Promotion;

use crate::Rng;
use crate::dense::{Dense, Spaces};
use crate::environment::{Simulator, Start};
use crate::episode::{EpisodeStats, MAX_MAGNITUDE, MAX_STEPS, Verdict};
use crate::nn::Network;
use crate::query::{Head, MAX_OPTIONS, Query};
use crate::rules::Rules;
use crate::text::quote;

/// A kind of game: what makes its environments and networks, and judges its episodes.
pub trait Game: Send + Sync {
    /// What `--game` and model files call it.
    fn name(&self) -> &'static str;

    /// 1 or 2.
    fn players(&self) -> usize {
        1
    }

    /// Whether it is played outside Deckhand, and [describes itself](crate::custom).
    fn is_custom(&self) -> bool {
        false
    }

    /// What its rollouts may hold.
    fn limits(&self) -> Limits {
        Limits { options: MAX_OPTIONS, episode_steps: MAX_STEPS, reward: MAX_MAGNITUDE }
    }

    /// The defaults that it changes, as the text of a `--config` file.
    fn settings(&self) -> &'static str {
        ""
    }

    /// The names of its lists of ids, each of which grows in training.
    fn vocabulary_lists(&self) -> &'static [&'static str];

    /// The first is the default for new runs.
    fn networks(&self) -> Vec<Arc<dyn Network>>;

    /// The names of its scripted players.
    fn baselines(&self) -> &'static [&'static str];

    /// In a two-player game, the baseline that `eval` plays against unless told otherwise.
    fn rival(&self) -> &'static str {
        "random"
    }

    /// How many stages of its curriculum every network climbs; at least 1. The last of them is
    /// played by default.
    fn stages(&self, rules: &Rules) -> u32;

    /// The same, with the later stages that only some networks are made for.
    fn all_stages(&self, rules: &Rules) -> u32 {
        self.stages(rules)
    }

    /// `None` if runs never change stage by themselves.
    fn promotion(&self, rules: &Rules) -> Option<Promotion>;

    /// What promotion watches: a stage is passed when the mean of this levels off. `verdict` is
    /// `None` for an episode that was cut off.
    fn progress(&self, _stats: EpisodeStats, _verdict: Option<Verdict>) -> u32 {
        0
    }

    /// What [`Self::progress`] counts, such as "HP".
    fn progress_unit(&self) -> &'static str {
        "points"
    }

    /// What an episode cost the player. Reports give its mean beside the win rate.
    fn cost(&self, _stats: EpisodeStats, _verdict: Option<Verdict>) -> u32 {
        0
    }

    /// What reports call [`Self::cost`], such as "HP lost". `None` if the game has none.
    fn cost_name(&self) -> Option<&'static str> {
        None
    }

    /// Which rewards an answer to this head is credited with.
    fn credit(&self, _head: Head) -> Credit {
        Credit::Discounted
    }

    /// What one step can earn: the last of an episode with its verdict, or with `None` any other.
    /// The learner refuses a reward outside it.
    fn reward_range(&self, _rules: &Rules, _verdict: Option<Verdict>) -> RangeInclusive<f32> {
        -self.limits().reward..=self.limits().reward
    }

    /// `suite` narrows or replaces the stage's opponents, for evaluation.
    fn simulator(&self, suite: Option<&str>) -> Result<Box<dyn Simulator>>;

    /// Plays an episode at random, with no encoding, to time the rules. Returns its steps.
    fn playout(&self, start: Start, rng: &mut Rng) -> Result<usize>;

    /// Of the tensors that `record` writes.
    fn spaces(&self) -> Spaces {
        Spaces { observation: &[], actions: 0, layout: 0 }
    }

    /// One of its own queries, in those spaces.
    fn dense(&self, _query: &Query) -> Result<Dense> {
        anyhow::bail!("{} cannot be recorded", self.name())
    }

    /// One of [`Self::networks`], by name.
    fn network(&self, name: &str) -> Result<Arc<dyn Network>> {
        self.networks().into_iter().find(|network| network.name() == name).with_context(|| {
            let known: Vec<_> = self.networks().iter().map(|network| network.name()).collect();
            format!("{} has no network `{}`; it has {}", self.name(), quote(name), known.join(", "))
        })
    }
}

/// Past these, the learner refuses a rollout.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// In one menu.
    pub options: usize,
    /// Over all the pieces of an episode.
    pub episode_steps: u32,
    /// The size of one step's.
    pub reward: f32,
}

/// How the advantage of an answer is worked out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Credit {
    /// From all the rewards that follow it, by GAE.
    Discounted,
    /// Its own reward is already its advantage.
    Immediate,
    /// By GAE with no discount, over an episode whose steps are whole inner episodes apart. These
    /// answers have settings of their own, and their advantages are normalised apart.
    Outer,
}
