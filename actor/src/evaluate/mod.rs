//! Scores a model or a baseline on a fixed list of seeds, each played to its end.

mod draft;
mod episodes;
mod paired;
mod played;
mod report;
mod two_player;

use anyhow::{Result, ensure};
use deckhand_core::environment::{Environment, Simulator, Start};
use deckhand_core::episode::{EpisodeSeed, Seat};
use deckhand_core::game::Game;
use deckhand_core::query::Picks;
use deckhand_core::rules::Rules;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_core::{Rng, distribution};
use rand::SeedableRng;
use tokio_util::sync::CancellationToken;

pub use self::draft::DraftReport;
use self::draft::Picker;
pub use self::episodes::Episodes;
pub use self::paired::{Difference, MeanDifference};
use self::played::{Played, Rewarded};
pub use self::report::{Report, Summary};
pub use self::two_player::{MatchReport, Record};
use crate::episode::{Agent, Player, play_episode};

/// A player to be scored.
pub enum Contestant {
    /// Plays its highest-scoring moves.
    Model(Box<Agent>),
    /// One of the game's scripted players.
    Baseline(String),
}

impl Contestant {
    /// Its name, if it is scripted.
    pub fn baseline(&self) -> Option<String> {
        match self {
            Self::Baseline(name) => Some(name.clone()),
            Self::Model(_) => None,
        }
    }

    /// Its answer to the open question.
    pub fn choose<E: Environment + ?Sized>(&self, game: &mut E, rng: &mut Rng) -> Result<Picks> {
        match self {
            Self::Baseline(name) => game.suggest(name, rng),
            Self::Model(agent) => {
                let (query, evaluation) = agent.consider(game, &mut EncodingMisses::default())?;
                Ok(distribution::best(&evaluation.scores, &query.menu).picks)
            }
        }
    }
}

/// The result depends on these fields alone, and not on `threads`.
pub struct EvalPlan<'a> {
    /// What is played.
    pub game: &'static dyn Game,
    /// How its episodes are dealt.
    pub rules: &'a Rules,
    /// Of the curriculum.
    pub stage: u32,
    /// Narrows or replaces the stage's opponents.
    pub suite: Option<&'a str>,
    /// Chooses the series of episodes.
    pub seed: u64,
    /// How many of that series are played.
    pub episodes: u64,
}

impl EvalPlan<'_> {
    /// Scores a player of a game for one.
    pub fn run(&self, contestant: &Contestant, threads: usize) -> Result<Report> {
        self.run_with(contestant, Picker::Learned, threads)
    }

    /// Plays every episode: against `opponent` in a two-player game, moving first in every other.
    /// Once `cancel` is cancelled, it fails at the end of an episode.
    pub fn play(
        &self,
        player: &Contestant,
        opponent: Option<&Contestant>,
        threads: usize,
        cancel: &CancellationToken,
    ) -> Result<Episodes> {
        self.each_episode(threads, |game, index| {
            ensure!(!cancel.is_cancelled(), "the evaluation was cancelled");
            match opponent {
                Some(opponent) => self.play_match(game, [player, opponent], index),
                None => self.episode(game, player, Picker::Learned, index),
            }
        })
    }

    fn run_with(&self, contestant: &Contestant, picker: Picker, threads: usize) -> Result<Report> {
        let played =
            self.each_episode(threads, |game, index| self.episode(game, contestant, picker, index));
        Ok(played?.report())
    }

    fn each_episode(
        &self,
        threads: usize,
        play: impl Fn(&mut dyn Simulator, u64) -> Result<Played> + Sync,
    ) -> Result<Episodes> {
        ensure!(self.episodes > 0, "there is nothing to score in 0 episodes");
        let share = &|first: usize| -> Result<Vec<Played>> {
            let mut game = self.game.simulator(self.suite)?;
            let indices = (first as u64..self.episodes).step_by(threads);
            indices.map(|index| play(&mut *game, index)).collect()
        };
        let mut shares = std::thread::scope(|scope| {
            let running: Vec<_> =
                (0..threads).map(|first| scope.spawn(move || share(first))).collect();
            let joined = running.into_iter().map(|thread| thread.join());
            joined
                .map(|share| share.expect("evaluation does not panic").map(Vec::into_iter))
                .collect::<Result<Vec<_>>>()
        })?;
        Ok(Episodes((0..).map_while(|index| shares[index % threads].next()).collect()))
    }

    fn episode(
        &self,
        game: &mut dyn Simulator,
        contestant: &Contestant,
        picker: Picker,
        index: u64,
    ) -> Result<Played> {
        let seed = EpisodeSeed::evaluation(self.seed, index);
        game.reset(Start { seed, stage: self.stage, rules: self.rules })?;
        // Inverted, so that a baseline's rolls say nothing of the game's.
        let player = Solo { contestant, picker, rng: Rng::seed_from_u64(!seed.get()), steps: 0 };
        let mut solo = Rewarded { player, reward: 0.0 };
        let stop = play_episode(game, &mut solo, self.rules.max_episode_steps)?;
        Ok(Played {
            matchup: game.matchup(),
            stop,
            turns: game.tally().turns,
            cost: self.game.cost(game.tally(), stop.verdict()),
            seat: Seat::First,
            margin: None,
            reward: solo.reward,
            steps: solo.player.steps,
        })
    }
}

struct Solo<'a> {
    contestant: &'a Contestant,
    picker: Picker,
    rng: Rng,
    steps: u32,
}

impl<E: Simulator + ?Sized> Player<E> for Solo<'_> {
    fn answer(&mut self, game: &mut E, counts: bool) -> Result<()> {
        self.steps += 1;
        match self.contestant {
            Contestant::Baseline(name) => game.answer_as(name, &mut self.rng),
            Contestant::Model(agent) => {
                let (query, evaluation) = agent.consider(game, &mut EncodingMisses::default())?;
                let ruled =
                    if counts { None } else { self.picker.pick(&query.menu, &mut self.rng) };
                let best = || distribution::best(&evaluation.scores, &query.menu).picks;
                game.answer(&ruled.unwrap_or_else(best))
            }
        }
    }
}

#[doc(hidden)]
pub use self::{EvalPlan as Trial, MatchReport as DuelReport};
