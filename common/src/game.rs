//! What a game supplies to the acting loop, the learner and the commands.

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::{Context, Result};
pub use deckhand_games::sts2::Promotion;
use rand::{Rng as _, SeedableRng};

use crate::Rng;
use crate::beasty_bar::BeastyBar;
use crate::dataset::{Dense, Spaces};
use crate::dominion::Dominion;
use crate::duel::{Duel, Seated};
use crate::network::{Evaluation, Network};
use crate::query::{Picks, Query};
use crate::rollout::{MAX_MAGNITUDE, Tally, Verdict};
use crate::rules::Rules;
use crate::sts2::Sts2;
use crate::text::quote;
use crate::vocabulary::Tokenizer;

pub const GAMES: [&dyn Game; 3] = [&Sts2, &Duel::<BeastyBar>::GAME, &Duel::<Dominion>::GAME];

/// Of the simulators and encoders. Raise it whenever a seed would play or encode differently: a
/// learner refuses actors of another revision, whose rollouts would look sound and be wrong.
pub const REVISION: u32 = 1;

pub fn find(name: &str) -> Result<&'static dyn Game> {
    GAMES.into_iter().find(|game| game.name() == name).with_context(|| {
        let known = GAMES.map(|game| game.name()).join(", ");
        format!("unknown game `{}`; this build has {known}", quote(name))
    })
}

pub trait Game: Send + Sync {
    fn name(&self) -> &'static str;

    fn players(&self) -> usize {
        1
    }

    /// The defaults that it changes, as the text of a `--config` file.
    fn settings(&self) -> &'static str {
        ""
    }

    fn vocabulary_lists(&self) -> &'static [&'static str];

    /// The first is the default for new runs.
    fn networks(&self) -> Vec<Arc<dyn Network>>;

    fn baselines(&self) -> &'static [&'static str];

    /// In a two-player game, the baseline that `eval` plays against unless told otherwise.
    fn rival(&self) -> &'static str {
        "random"
    }

    fn stages(&self, rules: &Rules) -> u32;

    /// `None` if runs never change stage by themselves.
    fn promotion(&self, rules: &Rules) -> Option<Promotion>;

    /// What one step can earn: the last of an episode with its verdict, or with `None` any other.
    /// The learner refuses a reward outside it.
    fn reward_range(&self, _rules: &Rules, _verdict: Option<Verdict>) -> RangeInclusive<f32> {
        -MAX_MAGNITUDE..=MAX_MAGNITUDE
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

    fn network(&self, name: &str) -> Result<Arc<dyn Network>> {
        self.networks().into_iter().find(|network| network.name() == name).with_context(|| {
            let known: Vec<_> = self.networks().iter().map(|network| network.name()).collect();
            format!("{} has no network `{}`; it has {}", self.name(), quote(name), known.join(", "))
        })
    }
}

/// One game, simulated or real. Calls may block. An error means the game is gone. With two players,
/// it asks the questions of both, and its rewards and verdicts are those of the first seat.
pub trait Environment: Send {
    fn reset(&mut self, start: Start) -> Result<()>;

    /// Waits until the game asks something or ends.
    fn advance(&mut self) -> Result<Event>;

    /// Encodes the open question.
    fn query(&mut self, tokens: &mut Tokenizer) -> Result<Query>;

    /// Answers it with positions in the query's menu.
    fn answer(&mut self, picks: &[usize]) -> Result<()>;

    /// How one of [`Game::baselines`] would answer the open question.
    fn suggest(&mut self, _baseline: &str, _rng: &mut Rng) -> Result<Picks> {
        anyhow::bail!("this run imitates a baseline, which can play only on the simulator")
    }

    /// Answers an [`EventKind::Appraisal`].
    fn appraise(&mut self, _value: f32) {}

    /// Whether `reset` may be called before the episode has ended.
    fn can_abandon(&self) -> bool;

    /// Whether the episode is past a limit of the game's own, and is to be truncated.
    fn is_overtime(&self) -> bool {
        false
    }

    /// `None` in a game for one.
    fn seated(&mut self) -> Option<&mut dyn Seated> {
        None
    }

    fn tally(&self) -> Tally;

    /// The open question with its options ranked, in words.
    fn advise(&self, evaluation: &Evaluation) -> String;

    /// The open question and an answer to it, in words.
    fn narrate(&self, picks: &[usize]) -> String;
}

/// A built-in game, which scripted players can also play.
pub trait Simulator: Environment {
    /// Lets one of [`Game::baselines`] answer the open question.
    fn answer_as(&mut self, baseline: &str, rng: &mut Rng) -> Result<()>;

    /// What this episode is played against; evaluations are broken down by it.
    fn matchup(&self) -> String;
}

#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub seed: EpisodeSeed,
    pub stage: u32,
    pub rules: &'a Rules,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// Earned since the previous event.
    pub reward: f32,
    pub kind: EventKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EventKind {
    Question,
    /// A question from outside the episode, such as a card reward. Answered but not trained on.
    Aside,
    /// The game wants the network's value of the open question, and no answer to it.
    Appraisal,
    Over(Verdict),
    Aborted,
}

/// Below 2^53, so that JSON readers keep it exact. Training takes the upper half of that range
/// and evaluation the lower, so no evaluation ever meets a fight from training.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EpisodeSeed(u64);

impl EpisodeSeed {
    const TRAINING: u64 = 1 << 52;

    pub fn training(rng: &mut Rng) -> Self {
        Self(Self::TRAINING + rng.next_u64() % Self::TRAINING)
    }

    /// Episode `index` of the series `seed`. Different series start far apart.
    pub fn evaluation(seed: u64, index: u64) -> Self {
        Self(Rng::seed_from_u64(seed).next_u64().wrapping_add(index) % Self::TRAINING)
    }

    pub fn get(self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;
    use crate::vocabulary::Gaps;

    /// Of all that each network is asked in a few episodes of random play.
    fn fingerprint() -> u64 {
        let (rules, mut sum) = (&Rules::default(), 0u64);
        let mut add = |word: u64| sum = sum.wrapping_mul(1_000_003).wrapping_add(word);
        for game in GAMES {
            let rng = &mut Rng::seed_from_u64(0);
            let model = Model::new(game, game.networks().remove(0), &mut rng.clone()).unwrap();
            let mut table = game.simulator(None).unwrap();
            for episode in 0..if game.players() == 1 { 300 } else { 10 } {
                let (seed, stage) = (EpisodeSeed::training(rng), episode % game.stages(rules));
                table.reset(Start { seed, stage, rules }).unwrap();
                while table.advance().unwrap().kind == EventKind::Question && !table.is_overtime() {
                    let query = table.query(&mut model.tokenizer(&mut Gaps::default())).unwrap();
                    query.observation.iter().for_each(|&word| add(word as u64));
                    query.menu.options().iter().for_each(|&option| add(option.into()));
                    table.answer_as("random", rng).unwrap();
                }
            }
        }
        sum
    }

    #[test]
    fn the_revision_is_raised_when_play_or_encoding_changes() {
        let recorded = (1, 12_278_419_136_213_496_773);
        assert_eq!((REVISION, fingerprint()), recorded, "raise REVISION, then record both here");
    }

    #[test]
    fn training_and_evaluation_seeds_never_meet() {
        let rng = &mut Rng::seed_from_u64(0);
        for n in 0..1000 {
            assert!((1 << 52..1 << 53).contains(&EpisodeSeed::training(rng).get()));
            assert!(EpisodeSeed::evaluation(rng.next_u64(), n).get() < 1 << 52);
        }
    }
}
