//! Searching a fight, real or simulated. Search never touches the game itself: it plays on a
//! [`Tracker`]'s fight, which is built from what the player is shown and nothing else.

mod advice;
mod world;

use std::fmt;

use anyhow::Result;
use deckhand_core::Rng;
use deckhand_core::query::Picks;
use deckhand_core::search::{Finding, Searcher};
use deckhand_core::text::quote;
use deckhand_games::sts2::protocol::{Action, Answer, Purpose, Setup};
use deckhand_games::sts2::{Check, Combat, Obstacle, Sighting, Tracker};
use serde::Serialize;
use serde_json::Value;

pub use self::advice::{Advice, AdvisedLine};
use self::world::FightWorld;
use super::hiding::Hidden;
use super::question::Question;

/// In a fight that cannot be won, a search may put off the loss for ever. After this many
/// questions the network plays on alone.
const MAX_QUESTIONS: u32 = 300;

/// Follows one fight.
#[derive(Default)]
pub(super) struct FightSearch {
    tracker: Tracker,
    questions: u32,
}

/// What a search made of one question.
#[derive(Default)]
pub(super) struct Searched {
    /// Positions in the question's menu.
    pub picks: Option<Picks>,
    pub advice: Advice,
    pub obstacle: Option<Obstacle>,
    checks: Vec<Check>,
}

impl FightSearch {
    /// See [`Tracker::new`].
    pub fn new(deal: Option<Setup>) -> Self {
        Self { tracker: Tracker::new(deal), questions: 0 }
    }

    pub fn answered(&mut self, answer: &Answer) {
        self.tracker.answered(answer);
    }

    pub fn search(
        &mut self,
        question: &Question,
        searcher: &mut Searcher,
        rng: &mut Rng,
    ) -> Result<Searched> {
        self.questions += 1;
        let picking = question.picking();
        if question.purpose() == Some(Purpose::Reward) || self.questions > MAX_QUESTIONS {
            return Ok(Searched::default());
        }
        if question.purpose().is_some() && picking.is_none() {
            self.tracker.skip();
            return Ok(Searched { obstacle: Some(Obstacle::Question), ..Searched::default() });
        }
        let Sighting { combat, checks } = self.tracker.observe(&question.state, picking.as_ref());
        let ready = combat.and_then(|combat| Ok((combat, own_actions(question, combat)?)));
        let (combat, offered) = match ready {
            Ok(ready) => ready,
            Err(obstacle) => {
                return Ok(Searched { obstacle: Some(obstacle), checks, ..Searched::default() });
            }
        };
        let weights = searcher.settings().reward;
        let mut world = FightWorld::new(combat, Hidden::of(&question.state), weights);
        world.offer_only(&offered);
        if picking.is_none() && world.actions().is_empty() {
            return Ok(Searched { checks, ..Searched::default() });
        }
        let lines = searcher.lines(&world, rng)?;
        let picks = match world.answer(&lines[0].answers[0])? {
            Answer::Act(action) => {
                offered.iter().position(|&own| own == action).map(|at| Picks::from_elem(at, 1))
            }
            Answer::Choose(picks) => Some(picks.into()),
        };
        let advice = Advice::new(&world, &lines[..lines.len().min(searcher.shown())], weights)?;
        Ok(Searched { picks, advice, obstacle: None, checks })
    }
}

/// What a search makes of a single question, with nothing known of the fight before it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SearchReport {
    /// Its answer as the game socket carries it; null if it did not search.
    pub action: Value,
    /// As many as the searcher shows.
    pub lines: Advice,
    /// Why it did not search.
    pub obstacle: Option<String>,
    /// Monsters whose intents are not those of the simulator's tables.
    pub mismatches: Vec<&'static str>,
}

impl SearchReport {
    /// Searches the question.
    pub fn new(question: &Question, searcher: &mut Searcher, rng: &mut Rng) -> Result<Self> {
        let Searched { picks, advice, obstacle, checks } =
            FightSearch::default().search(question, searcher, rng)?;
        Ok(Self {
            action: picks.map_or(Value::Null, |picks| question.wire_answer(&picks)),
            lines: advice,
            obstacle: obstacle.as_ref().map(quoted),
            mismatches: checks
                .iter()
                .filter(|check| !check.has_held)
                .map(|check| check.id)
                .collect(),
        })
    }
}

/// Each part starts a new line.
impl fmt::Display for SearchReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if !self.mismatches.is_empty() {
            write!(out, "\nThe simulator has other intents for {}.", self.mismatches.join(", "))?;
        }
        match &self.obstacle {
            Some(obstacle) => write!(out, "\n{}", no_lines(obstacle)),
            None if self.lines.0.is_empty() => Ok(()),
            None => write!(out, "\n{}", self.lines),
        }
    }
}

/// The simulator's action for each option of a decision's menu.
fn own_actions(question: &Question, combat: &Combat) -> Result<Vec<Action>, Obstacle> {
    let own = question.actions().map(|action| combat.own_action(action));
    own.collect::<Option<_>>().ok_or(Obstacle::Question)
}

impl From<Searched> for Finding {
    fn from(Searched { picks, advice, obstacle, checks }: Searched) -> Self {
        let mut finding = Self::default();
        finding.picks = picks;
        finding.checks = checks.iter().map(|check| (check.id, check.has_held)).collect();
        // A failed prediction is among the checks already, and an odd question soon passes.
        let is_news = |it: &&Obstacle| !matches!(it, Obstacle::Mispredicted | Obstacle::Question);
        finding.obstacle = obstacle.as_ref().filter(is_news).map(quoted);
        finding.advice = match obstacle {
            Some(obstacle) => no_lines(&quoted(&obstacle)),
            None if advice.0.is_empty() => String::new(),
            None => advice.to_string(),
        };
        finding
    }
}

/// An unknown id is a peer's text.
fn quoted(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::Unknown { kind, id } => Obstacle::Unknown { kind, id: quote(id) }.to_string(),
        _ => obstacle.to_string(),
    }
}

fn no_lines(obstacle: &str) -> String {
    format!("No search here: {obstacle}.")
}
