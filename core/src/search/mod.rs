//! Thinking before moving: trying answers in imagined deals, with a network as the guide.
//!
//! A game supplies a [`World`]. [`Searcher::tree`] grows a tree of information sets, and suits any
//! game whose answers are single picks. [`Searcher::lines`] compares whole runs of answers, and suits a game for one in
//! which most of a turn is free of chance. Budgets are counts, so a seed repeats its play.

mod candidates;
mod evaluator;
mod ranking;
mod reach;
mod root;
#[cfg(test)]
mod tests;
mod tree;
mod world;

use anyhow::Result;

use self::candidates::Candidate;
use self::evaluator::Evaluator;
pub use self::evaluator::Guide;
use self::ranking::{Horizon, Ranker, Scored};
pub use self::world::{Step, World};
use crate::Rng;
use crate::query::Picks;
use crate::rules::sts2::RewardWeights;

/// The largest budget.
pub const MAX_EVALUATIONS: u32 = 100_000;

/// How much to search, and in what units the network's values are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SearchSettings {
    /// About how many times the network is run for a decision, in the mean.
    pub evaluations: u32,
    /// The discount that the network's value was trained with.
    pub gamma: f32,
    /// The reward that it was trained with, in Slay the Spire 2.
    pub reward: RewardWeights,
}

/// A way to go on, and what a search expects of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// Each for the question that the one before leads to. Only the last may use chance.
    pub answers: Vec<Picks>,
    /// The expected return. Only its difference from another line's means much.
    pub score: f32,
    /// The expected [`Step::cost`] until the turn is over.
    pub cost: f32,
    /// The chance of having lost the episode by then.
    pub risk: f32,
}

/// What a tree search made of a question.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TreeChoice {
    /// A position in the menu.
    pub pick: usize,
    /// The network's policy as the search has improved it: a chance for each option.
    pub policy: Vec<f32>,
}

/// What a game's search made of its open question.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// Positions in the menu of the game's query. `None` leaves the answer to the network alone.
    pub picks: Option<Picks>,
    /// See [`TreeChoice::policy`]. Empty from a search of lines.
    pub policy: Vec<f32>,
    /// The best lines in words, if the searcher [shows](Searcher::showing) any.
    pub advice: String,
    /// What kept it from searching, if the user could do something about that.
    pub obstacle: Option<String>,
    /// For a real game: each id whose rules the latest move tested, and whether they held.
    pub checks: Vec<(&'static str, bool)>,
}

/// A network that searches, for one episode.
pub struct Searcher<'a> {
    guide: Guide<'a>,
    settings: SearchSettings,
    shown: usize,
    explores: bool,
    /// The rest of the last search's best line, backwards, each with the key of its position.
    plan: Vec<(u64, Picks)>,
}

const NEXT_TURN: Horizon = &[1.0];
const LINES_HORIZON: Horizon = &[0.4, 0.24, 0.36];
/// A line that trails by this much after a first look is dropped: 3.5 of 70 HP in a default reward.
const HOPELESS: f32 = 0.15;

impl<'a> Searcher<'a> {
    /// It reports only its best line.
    pub fn new(guide: Guide<'a>, settings: SearchSettings) -> Self {
        Self { guide, settings, shown: 0, explores: false, plan: Vec::new() }
    }

    /// For advice: it searches afresh at every question, and compares this many lines to the end.
    pub fn showing(self, lines: usize) -> Self {
        Self { shown: lines, ..self }
    }

    /// For training data: a tree search samples its improved policy, instead of taking the best move.
    pub fn exploring(self) -> Self {
        Self { explores: true, ..self }
    }

    /// How many lines are to be put into words.
    pub fn shown(&self) -> usize {
        self.shown
    }

    /// What it was made with.
    pub fn settings(&self) -> SearchSettings {
        self.settings
    }

    /// Its network.
    pub fn guide(&self) -> Guide<'a> {
        self.guide
    }

    /// Searches a question of one pick, for either seat of a zero-sum game or for a single player.
    pub fn tree(&self, world: &impl World, rng: &mut Rng) -> Result<TreeChoice> {
        root::choose(world, self.guide, self.settings, self.explores, rng)
    }

    /// The best lines from here, best first; at least one. While the game goes as the last search
    /// foresaw, the rest of its line is given without a new search.
    pub fn lines<W: World>(&mut self, world: &W, rng: &mut Rng) -> Result<Vec<Line>> {
        let unscored =
            |picks| vec![Line { answers: vec![picks], score: 0.0, cost: 0.0, risk: 0.0 }];
        if self.shown == 0 {
            if let Some((_, picks)) = self.plan.pop().filter(|&(key, _)| key == world.key()) {
                return Ok(unscored(picks));
            }
            let menu = world.menu()?;
            if menu.options().len() == menu.min_picks() {
                self.plan.clear();
                return Ok(unscored((0..menu.min_picks()).collect()));
            }
        }
        let mut ranker = self.ranker(world, rng);
        let field = self.best_lines(world, &mut ranker)?;
        self.plan = field[0].candidate.answers[1..].iter().rev().cloned().collect();
        Ok(field.iter().map(|scored| report(scored, &ranker)).collect())
    }

    fn best_lines<W: World>(&self, world: &W, ranker: &mut Ranker) -> Result<Vec<Scored<W>>> {
        let (effort, gamma) = (Effort::of(self.settings.evaluations), self.settings.gamma);
        let keep = self.shown.max(1);
        let win = candidates::sure_win(world, effort.win_steps, gamma)?;
        let free_win = win.as_ref().filter(|(_, cost)| *cost <= 0.0).map(|(line, _)| line.clone());
        if let Some(line) = free_win.as_ref().filter(|_| self.shown == 0) {
            return Ok(vec![Scored::new(line.clone())]);
        }
        let mut lines =
            candidates::lines(world, &mut ranker.evaluator, effort.lines.max(keep), gamma)?;
        let is_new = |win: &Candidate<W>| lines.iter().all(|line| line.answers != win.answers);
        lines.extend(win.map(|(line, _)| line).filter(is_new));
        let own = lines[0].answers.clone();

        // A first look, by the value at the next turn's start, leaves a few for longer rollouts.
        let mut field: Vec<_> = lines.into_iter().map(Scored::new).collect();
        for _ in 0..effort.first_deals {
            ranker.try_in_one_deal(&mut field, NEXT_TURN)?;
            ranker.sort(&mut field);
            if ranker.evaluator.calls() > 2 * effort.calls {
                break;
            }
        }
        let bar = ranker.score(&field[0]) - HOPELESS;
        let goes_on = |&(place, ref scored): &(usize, Scored<W>)| {
            let is_near = ranker.score(scored) >= bar;
            place < keep
                || is_near && (place + 1 < effort.finalists || scored.candidate.answers == own)
        };
        let mut field: Vec<_> =
            field.into_iter().enumerate().filter(goes_on).map(|(_, it)| it).collect();
        if field.len() > 1 {
            field = field.into_iter().map(|scored| Scored::new(scored.candidate)).collect();
            ranker.halve(&mut field, LINES_HORIZON, effort.calls, keep)?;
        }
        // No estimate may outbid a win that costs nothing.
        if let Some(line) = free_win {
            field.retain(|scored| scored.candidate.answers != line.answers);
            field.insert(0, Scored::new(line));
            ranker.try_in_one_deal(&mut field[..1], NEXT_TURN)?;
            field.truncate(keep);
        }
        Ok(field)
    }

    fn ranker<'b>(&self, world: &impl World, rng: &'b mut Rng) -> Ranker<'a, 'b> {
        let (evaluator, gamma) = (Evaluator::new(self.guide), self.settings.gamma);
        Ranker { evaluator, rng, seat: world.to_move(), gamma }
    }
}

/// How one search for lines spends its budget. It serves two or three decisions.
struct Effort {
    lines: usize,
    first_deals: usize,
    finalists: usize,
    /// Of the network, for the finalists' rollouts.
    calls: usize,
    /// Of the rules, in the search for a sure win.
    win_steps: usize,
}

impl Effort {
    fn of(evaluations: u32) -> Self {
        let budget = evaluations as f32;
        Self {
            // More lines gain more than more rollouts do, for the same time.
            lines: (1.5 * budget.powf(0.75)).round() as usize,
            first_deals: (0.35 * budget.cbrt()).round().max(2.0) as usize,
            finalists: (1.3 * budget.cbrt()).round().max(2.0) as usize,
            calls: (3.0 * budget) as usize,
            win_steps: (4.0 * budget) as usize,
        }
    }
}

fn report<W>(scored: &Scored<W>, ranker: &Ranker) -> Line {
    let answers = scored.candidate.answers.iter().map(|(_, picks)| picks.clone()).collect();
    Line { answers, score: ranker.score(scored), cost: scored.mean_cost(), risk: scored.risk() }
}
