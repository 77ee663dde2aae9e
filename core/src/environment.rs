//! One game in progress, as the acting loop sees it.

use anyhow::Result;

use crate::Rng;
use crate::commentary::{Listener, Ranking};
use crate::episode::{EpisodeSeed, EpisodeStats, Seat, Verdict};
use crate::nn::Evaluation;
use crate::query::{Picks, Query};
use crate::rules::Rules;
use crate::search::{Finding, Searcher};
use crate::vocabulary::{Tokenizer, Vocabulary};
use crate::whole_run::{RunRecord, RunResult};

/// One game, simulated or real. Calls may block. An error means the game is gone. With two players,
/// it asks the questions of both, and its rewards and verdicts are those of the first seat.
pub trait Environment: Send {
    /// Says which model plays the next episode, so that a real game asks only what it can answer.
    /// Call it before [`reset`](Self::reset).
    fn introduce(&mut self, _vocabulary: &Vocabulary) {}

    /// From now on, tells `listener` of what happens between questions.
    fn report_to(&mut self, _listener: Listener) {}

    /// Begins an episode.
    fn reset(&mut self, start: Start) -> Result<()>;

    /// Waits until the game asks something or ends.
    fn advance(&mut self) -> Result<Event>;

    /// What the latest [`advance`](Self::advance) brought an episode within this one.
    fn inner_event(&self) -> InnerEvent {
        InnerEvent::default()
    }

    /// Encodes the open question.
    fn query(&mut self, tokens: &mut Tokenizer) -> Result<Query>;

    /// Answers it with positions in the query's menu.
    fn answer(&mut self, picks: &[usize]) -> Result<()>;

    /// How one of the game's baselines would answer the open question.
    fn suggest(&mut self, _baseline: &str, _rng: &mut Rng) -> Result<Picks> {
        anyhow::bail!("this run imitates a baseline, which can play only on the simulator")
    }

    /// A rule's answer to the open question, if the model with this vocabulary has no head for it.
    fn scripted_answer(&self, _vocabulary: &Vocabulary) -> Option<Picks> {
        None
    }

    /// Searches the open question, on copies of the game that hold no more than its player knows.
    /// A real game is followed from one call to the next, so call it for every question or none.
    fn search(&mut self, _searcher: &mut Searcher, _rng: &mut Rng) -> Result<Finding> {
        Ok(Finding::default())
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
    fn seated(&mut self) -> Option<&mut dyn TwoPlayerEnv> {
        None
    }

    /// The episode's figures so far.
    fn tally(&self) -> EpisodeStats;

    /// How the episode ended, if it is a whole run. One that is not over has died where it stands.
    fn run_result(&self) -> Option<RunResult> {
        None
    }

    /// The open question with its options ranked, in words.
    fn advise(&self, evaluation: &Evaluation) -> String;

    /// The same in parts, for a page to lay out. `None` if the game has no such form.
    fn ranking(&self, _evaluation: &Evaluation) -> Option<Ranking> {
        None
    }

    /// The open question and an answer to it, in words. Empty if it is not worth a line.
    fn narrate(&self, picks: &[usize]) -> String;
}

/// A built-in game, which scripted players can also play.
pub trait Simulator: Environment {
    /// Lets one of the game's baselines answer the open question.
    fn answer_as(&mut self, baseline: &str, rng: &mut Rng) -> Result<()>;

    /// What this episode is played against; evaluations are broken down by it.
    fn matchup(&self) -> String;

    /// As [`Environment::run_result`], with all that led to it.
    fn run_record(&self) -> Option<RunRecord> {
        None
    }
}

/// What a simulator of a two-player game has beyond [`Simulator`].
pub trait TwoPlayerEnv {
    /// Whose question is open.
    fn to_move(&self) -> Seat;

    /// Names the scripted players of the games to come, who may need certain cards.
    fn expect(&mut self, baselines: Vec<String>);

    /// Each seat's points.
    fn scores(&self) -> [i32; 2];

    /// The position and each option of the menu, in words, for the player to move.
    fn prompt(&self) -> (String, Vec<String>);

    /// An answer to the open question, as `reader` would see it.
    fn announce(&self, picks: &[usize], reader: Seat) -> String;

    /// See [`crate::two_player::TwoPlayerRules::news`].
    fn news(&self, reader: Seat) -> Option<Vec<String>>;
}

/// All that decides an episode.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    /// Of its deal and its rolls.
    pub seed: EpisodeSeed,
    /// Of the curriculum; 0 in a game with none.
    pub stage: u32,
    /// The run's settings.
    pub rules: &'a Rules,
}

/// What a game does next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// Earned since the previous event.
    pub reward: f32,
    /// What is wanted of the player.
    pub kind: EventKind,
}

/// News of an inner episode, such as a fight within a run. It has rewards of its own and is trained
/// on apart. To the outer episode its questions are [asides](EventKind::Aside).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct InnerEvent {
    /// Earned since its latest answer.
    pub reward: f32,
    /// It has just ended. The open question may then be the first of the next one.
    pub verdict: Option<Verdict>,
    /// The open question is a step of an inner episode that is to be trained on.
    pub is_step: bool,
}

/// The kinds of [`Event`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EventKind {
    /// A step of the episode: it waits for an answer.
    Question,
    /// A question from outside the episode, such as a card reward. Answered but not trained on.
    Aside,
    /// The game wants the network's value of the open question, and no answer to it.
    Appraisal,
    /// The episode has been played to its end.
    Over(Verdict),
    /// The game crashed, stalled or left.
    Aborted,
}
