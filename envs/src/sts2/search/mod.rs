//! Searching a fight, real or simulated. Search never touches the game itself: it plays on a
//! [`Tracker`]'s fight, which is built from what the player is shown and nothing else.

mod advice;
mod world;

use std::collections::BTreeSet;
use std::fmt;

use anyhow::Result;
use deckhand_core::Rng;
use deckhand_core::query::Picks;
use deckhand_core::search::{Finding, Searcher, World};
use deckhand_core::text::quote;
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::potion::Move;
use deckhand_games::sts2::protocol::{Answer, Purpose, Setup};
use deckhand_games::sts2::spelling::{Category, canonical};
use deckhand_games::sts2::state::State;
use deckhand_games::sts2::{Check, Combat, Obstacle, Sighting, Tracker, lookup};
use serde::Serialize;
use serde_json::Value;

pub use self::advice::{Advice, AdvisedLine};
use self::world::FightWorld;
use super::question::Question;

/// In a fight that cannot be won, a search may put off the loss for ever. After this many
/// questions the network plays on alone.
const MAX_QUESTIONS: u32 = 300;

/// Follows one fight at a time.
#[derive(Default)]
pub(super) struct FightSearch {
    tracker: Tracker,
    questions: u32,
    /// Cards and monsters whose latest prediction failed.
    suspects: BTreeSet<&'static str>,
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
    /// Starts on another fight; see [`Tracker::new`]. What is known of the game's patches stays.
    pub fn begin(&mut self, deal: Option<Setup>) {
        (self.tracker, self.questions) = (Tracker::new(deal), 0);
    }

    pub fn made(&mut self, question: &Question, chosen: &Move) {
        match chosen {
            Move::Answer(answer) => self.tracker.answered(answer),
            Move::Potion(potion) => self.tracker.used_potion(&question.belt, *potion),
        }
    }

    /// It never fails: a fight that cannot be searched is left to the network.
    pub fn search(
        &mut self,
        question: &Question,
        searcher: &mut Searcher,
        rng: &mut Rng,
    ) -> Searched {
        self.questions += 1;
        let picking = question.picking();
        if question.purpose() == Some(Purpose::Reward) || self.questions > MAX_QUESTIONS {
            return Searched::default();
        }
        if question.purpose().is_some() && picking.is_none() {
            self.tracker.skip();
            return Searched { obstacle: Some(Obstacle::Question), ..Searched::default() };
        }
        let Sighting { combat, checks } =
            self.tracker.observe_with(&question.belt, &question.state, picking.as_ref());
        self.suspects.retain(|id| checks.iter().all(|check| check.id != *id));
        self.suspects.extend(checks.iter().filter(|check| !check.has_held).map(|check| check.id));
        let search =
            |combat| best_lines(question, combat, searcher, rng).map_err(|_| Obstacle::Limits);
        match combat.and_then(search) {
            Ok((picks, lines)) => {
                let doubts =
                    if lines.is_empty() { Vec::new() } else { self.doubts(&question.state) };
                Searched { picks, advice: Advice { lines, doubts }, obstacle: None, checks }
            }
            Err(obstacle) => Searched { obstacle: Some(obstacle), checks, ..Searched::default() },
        }
    }

    /// The ids in this state whose rules the simulator lacks, or last got wrong.
    fn doubts(&self, state: &State) -> Vec<String> {
        let enemies = state.enemies.iter();
        let powers = enemies.clone().flat_map(|enemy| &enemy.powers).chain(&state.player.powers);
        let powers = powers.map(|power| canonical(Category::Power, &power.id));
        let cards =
            state.hand.iter().map(|card| canonical(Category::Card, MarkedId::read(&card.id).id));
        let ids = cards.chain(enemies.map(|enemy| canonical(Category::Enemy, &enemy.id)));
        let unknown = powers.filter(|id| !lookup::knows_power(id));
        let suspect = ids.filter(|id| self.suspects.contains(&id.trim_end_matches('+')));
        BTreeSet::from_iter(unknown.chain(suspect).map(|id| quote(&id))).into_iter().collect()
    }
}

/// The answer, and the lines to show. An action of the game's that the simulator does not allow is
/// never chosen.
fn best_lines(
    question: &Question,
    combat: &Combat,
    searcher: &mut Searcher,
    rng: &mut Rng,
) -> Result<(Option<Picks>, Vec<AdvisedLine>)> {
    let own: Vec<_> = question.actions().map(|action| combat.own_action(action)).collect();
    let weights = searcher.settings().reward;
    let belt = &question.belt;
    let own_uses: Vec<_> =
        belt.uses.iter().map(|&each| combat.own_potion_use(belt, each)).collect();
    let mut world = FightWorld::new(combat, question, searcher);
    world.offer_only(&Vec::from_iter(own.iter().copied().flatten()), &question.state.hand);
    world.offer_only_uses(&Vec::from_iter(own_uses.iter().copied().flatten()));
    let lines = searcher.lines(&world, rng)?;
    let first = &lines[0].answers[0];
    world.menu()?.check(first)?;
    let one = |at| Picks::from_elem(at, 1);
    let picks = match world.chosen(first)? {
        Move::Answer(Answer::Act(action)) => own.iter().position(|&it| it == Some(action)).map(one),
        Move::Answer(Answer::Choose(picks)) => Some(picks.into()),
        Move::Potion(potion) => {
            own_uses.iter().position(|&it| it == Some(potion)).map(|at| one(own.len() + at))
        }
    };
    Ok((picks, AdvisedLine::all(&world, &lines[..lines.len().min(searcher.shown())], weights)?))
}

/// What a search makes of a single question, with nothing known of the fight before it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SearchReport {
    /// Its answer as the game socket carries it; null if it did not search.
    pub action: Value,
    /// As many lines as the searcher shows.
    #[serde(flatten)]
    pub advice: Advice,
    /// Why it did not search.
    pub obstacle: Option<String>,
    /// Monsters whose intents are not those of the simulator's tables.
    pub mismatches: Vec<&'static str>,
}

impl SearchReport {
    /// Searches the question.
    pub fn new(question: &Question, searcher: &mut Searcher, rng: &mut Rng) -> Self {
        let question = &mut question.clone();
        question.fit_to(searcher.guide().vocabulary);
        let Searched { picks, advice, obstacle, checks } =
            FightSearch::default().search(question, searcher, rng);
        Self {
            action: picks.map_or(Value::Null, |picks| question.wire_answer(&picks)),
            advice,
            obstacle: obstacle.as_ref().map(quoted),
            mismatches: checks
                .iter()
                .filter(|check| !check.has_held)
                .map(|check| check.id)
                .collect(),
        }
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
            None if self.advice.lines.is_empty() => Ok(()),
            None => write!(out, "\n{}", self.advice),
        }
    }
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
            None if advice.lines.is_empty() => String::new(),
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
