//! Scores a model or a baseline on a fixed list of seeds, each played to its end.

mod draft;
mod episodes;
mod paired;
mod played;
mod report;
mod run_log;
mod run_report;
mod run_table;
mod timing;
mod two_player;
mod workers;

use anyhow::{Result, ensure};
use deckhand_core::environment::{Environment, Simulator, Start};
use deckhand_core::episode::{EpisodeSeed, Seat};
use deckhand_core::game::Game;
use deckhand_core::query::Picks;
use deckhand_core::rules::Rules;
use deckhand_core::strategy::{Scripted, Strategy};
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_core::{Rng, distribution};
use tokio_util::sync::CancellationToken;

pub use self::draft::DraftReport;
use self::draft::Picker;
pub use self::episodes::Episodes;
pub use self::paired::{Difference, MeanDifference};
use self::played::{Played, PlayedRun, Rewarded};
pub use self::report::{Report, Summary};
pub use self::run_report::{Choices, DeathsByCause, DeathsByRoom, RunReport};
use self::timing::Timed;
pub use self::timing::Timing;
pub use self::two_player::{MatchReport, Record};
pub use self::workers::Workers;
use crate::episode::{Agent, Player, play_episode};

/// A player to be scored.
pub enum Contestant {
    /// Plays its best moves, by search if it [has one](Agent::with_search).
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

    /// How it plays one episode.
    pub fn strategy(&self) -> Box<dyn Strategy + '_> {
        match self {
            Self::Baseline(name) => Box::new(Scripted(name)),
            Self::Model(agent) => agent.strategy(),
        }
    }

    /// Its answer to the open question, with no search.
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

/// The result depends on these fields alone, and not on the threads.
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
        Ok(self.play_on(contestant, None, &Workers::new(threads))?.report())
    }

    /// As [`Self::play_on`]. Once `cancel` is cancelled, it fails at the end of an episode.
    pub fn play(
        &self,
        player: &Contestant,
        opponent: Option<&Contestant>,
        threads: usize,
        cancel: &CancellationToken,
    ) -> Result<Episodes> {
        self.play_on(player, opponent, &Workers { cancel: cancel.clone(), ..Workers::new(threads) })
    }

    /// Plays every episode: against `opponent` in a two-player game, moving first in every other.
    pub fn play_on(
        &self,
        player: &Contestant,
        opponent: Option<&Contestant>,
        workers: &Workers,
    ) -> Result<Episodes> {
        self.each_episode(workers, |game, index| match opponent {
            Some(opponent) => self.play_match(game, [player, opponent], index),
            None => self.episode(game, player, Picker::Learned, index),
        })
    }

    fn each_episode(
        &self,
        workers: &Workers,
        play: impl Fn(&mut dyn Simulator, u64) -> Result<Played> + Sync,
    ) -> Result<Episodes> {
        ensure!(self.episodes > 0, "there is nothing to score in 0 episodes");
        let simulator = || self.game.simulator(self.suite);
        workers
            .share(self.episodes, simulator, |game, index| play(&mut **game, index))
            .map(Episodes)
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
        let player = Solo {
            contestant,
            timed: Timed::new(contestant.strategy()),
            picker,
            rng: seed.players_rng(),
        };
        let mut solo = Rewarded { player, reward: 0.0 };
        let stop =
            play_episode(game as &mut dyn Environment, &mut solo, self.rules.max_episode_steps)?;
        Ok(Played {
            matchup: game.matchup(),
            stop,
            turns: game.tally().turns,
            cost: self.game.cost(game.tally(), stop.verdict()),
            seat: Seat::First,
            margin: None,
            reward: solo.reward,
            decisions: solo.player.timed.decisions,
            run: game.run_record().map(|record| PlayedRun::of(&record).into()),
        })
    }
}

struct Solo<'a> {
    contestant: &'a Contestant,
    timed: Timed<'a>,
    picker: Picker,
    rng: Rng,
}

impl<'e> Player<dyn Environment + 'e> for Solo<'_> {
    fn answer(&mut self, game: &mut (dyn Environment + 'e), counts: bool) -> Result<()> {
        let mut picks = self.timed.choose(game, &mut self.rng)?;
        if let (Contestant::Model(agent), false) = (self.contestant, counts)
            && !matches!(self.picker, Picker::Learned)
        {
            let menu =
                game.query(&mut agent.guide().tokenizer(&mut EncodingMisses::default()))?.menu;
            picks = self.picker.pick(&menu, &mut self.rng).unwrap_or(picks);
        }
        game.answer(&picks)
    }
}

#[doc(hidden)]
pub use self::{EvalPlan as Trial, MatchReport as DuelReport};
