//! Listing the lines of play that a search compares.
//!
//! A line is a run of answers that stops at the first use of chance, or at the end of the turn.
//! It never branches after chance, which would be planning on cards not yet seen.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

use anyhow::Result;
use foldhash::HashSet;

use super::evaluator::{Evaluator, Opinion};
use super::{Step, World};
use crate::episode::Verdict;
use crate::query::{Menu, Picks};

/// Where several are to be picked, sets are made of this many options, the highest scored.
const MAX_COMBINED: usize = 10;
/// Positions that the listing of lines may visit: this many for each line, and a long turn's more.
const STEMS_A_LINE: usize = 4;
const SPARE_STEMS: usize = 16;

/// Answers whose results are certain, and then one more.
#[derive(Clone)]
pub(super) struct Candidate<W> {
    /// Each answer, with the key of the position that it is for.
    pub answers: Vec<(u64, Picks)>,
    /// The position before the last answer, and what was earned and paid on the way to it.
    pub world: W,
    pub reward: f32,
    pub cost: f32,
    /// How far the policy's scores for these answers fall short of those of its own: 0 or less.
    pub gap: f32,
}

impl<W: World> Candidate<W> {
    fn empty(world: &W) -> Self {
        Self { answers: Vec::new(), world: world.clone(), reward: 0.0, cost: 0.0, gap: 0.0 }
    }

    /// With `picks` as its last answer.
    fn then(&self, picks: Picks, gap: f32) -> Self {
        let mut longer = Self { gap: self.gap + gap, ..self.clone() };
        longer.answers.push((self.world.key(), picks));
        longer
    }

    pub fn last_answer(&self) -> &[usize] {
        self.answers.last().map_or(&[], |(_, picks)| picks)
    }

    /// Plays the last answer, on a copy. The result is ready for [`Self::then`].
    fn advanced(&self, gamma: f32) -> Result<(Self, Step)> {
        let mut next = self.clone();
        let step = next.world.play(self.last_answer())?;
        next.reward += gamma.powi(self.answers.len() as i32 - 1) * step.reward;
        next.cost += step.cost;
        Ok((next, step))
    }
}

fn ends_line(step: Step) -> bool {
    step.used_chance || step.ends_turn || step.verdict.is_some()
}

/// An answer that has yet to be tried, at one of the positions reached.
#[derive(PartialEq)]
struct Branch {
    stem: usize,
    /// Among the answers there.
    rank: usize,
    picks: Picks,
    /// Of the whole line.
    gap: f32,
}

impl Eq for Branch {}

/// The likeliest is the greatest, and of equals the newest, so that a line is followed to its end.
impl Ord for Branch {
    fn cmp(&self, other: &Self) -> Ordering {
        self.gap
            .total_cmp(&other.gap)
            .then(self.stem.cmp(&other.stem))
            .then(other.rank.cmp(&self.rank))
    }
}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The likeliest `limit` lines, the policy's own first. Lines that meet in one position are merged.
pub(super) fn lines<W: World>(
    world: &W,
    evaluator: &mut Evaluator,
    limit: usize,
    gamma: f32,
) -> Result<Vec<Candidate<W>>> {
    let (mut stems, mut branches, mut lines) = (Vec::new(), BinaryHeap::new(), Vec::new());
    let mut seen = HashSet::from_iter([world.key()]);
    let mut reached = Some(Candidate::empty(world));
    while lines.len() < limit {
        if let Some(stem) = reached.take() {
            let menu = stem.world.menu()?;
            let answers = match menu.options().len() == menu.min_picks() {
                true => vec![((0..menu.min_picks()).collect(), 0.0)],
                false => scored_answers(evaluator.opinion(&stem.world)?),
            };
            let branch = |(rank, (picks, gap))| Branch {
                stem: stems.len(),
                rank,
                picks,
                gap: stem.gap + gap,
            };
            branches.extend(answers.into_iter().take(limit).enumerate().map(branch));
            stems.push(stem);
        }
        let Some(Branch { stem, picks, gap, .. }) = branches.pop() else { break };
        let line = Candidate { gap, ..stems[stem].then(picks, 0.0) };
        let (next, step) = line.advanced(gamma)?;
        // Past the cap on positions every answer ends its line, so an endless turn ends too.
        if ends_line(step) || stems.len() >= STEMS_A_LINE * limit + SPARE_STEMS {
            lines.push(line);
        } else if seen.insert(next.world.key()) {
            reached = Some(next);
        }
    }
    Ok(lines)
}

/// The cheapest line that is sure to win, if there is one within `limit` steps of the rules. It
/// asks no network: a policy is often sure of itself just where it overlooks a win.
pub(super) fn sure_win<W: World>(
    world: &W,
    limit: usize,
    gamma: f32,
) -> Result<Option<(Candidate<W>, f32)>> {
    let (mut open, mut seen) =
        (VecDeque::from([(Candidate::empty(world), 0.0)]), HashSet::default());
    let (mut cheapest, mut steps) = (None::<(Candidate<W>, f32)>, 0);
    while let Some((stem, spent)) = open.pop_front().filter(|_| steps < limit) {
        let menu = stem.world.menu()?;
        for picks in answers(&menu, (0..menu.options().len()).collect()) {
            steps += 1;
            let mut next = stem.world.clone();
            let step = next.play(&picks)?;
            let cost = stem.cost + step.cost;
            let spent = spent + stem.world.price(&picks);
            if step.verdict == Some(Verdict::Win) && !step.used_chance {
                let cost = cost + spent;
                if cheapest.as_ref().is_none_or(|(_, least)| cost < *least) {
                    cheapest = Some((stem.then(picks, 0.0), cost));
                }
                if cost <= 0.0 {
                    return Ok(cheapest);
                }
            } else if !ends_line(step) && seen.insert(next.key()) {
                let reward = stem.reward + gamma.powi(stem.answers.len() as i32) * step.reward;
                let answers = [&stem.answers[..], &[(stem.world.key(), picks)]].concat();
                open.push_back((Candidate { answers, world: next, reward, cost, gap: 0.0 }, spent));
            }
        }
    }
    Ok(cheapest)
}

/// Each answer with its gap, from the policy's own downwards. Picking no more scores 0.
fn scored_answers(Opinion { menu, scores, .. }: &Opinion) -> Vec<(Picks, f32)> {
    let mut order: Vec<_> = (0..scores.len()).collect();
    order.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    let total = |picks: Picks| (picks.iter().map(|&at| scores[at]).sum::<f32>(), picks);
    let mut scored: Vec<_> = answers(menu, order).into_iter().map(total).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let top = scored[0].0;
    scored.into_iter().map(|(score, picks)| (picks, score - top)).collect()
}

/// The sets of options that the menu allows, each in this order. Never empty.
fn answers(menu: &Menu, mut order: Vec<usize>) -> Vec<Picks> {
    let (min, max) = (menu.min_picks(), menu.max_picks());
    if max == 1 {
        let none = (min == 0).then(Picks::new);
        return order.into_iter().map(|at| Picks::from_elem(at, 1)).chain(none).collect();
    }
    if min > MAX_COMBINED {
        return vec![order[..min].into()];
    }
    order.truncate(MAX_COMBINED);
    let sets =
        (0..1u32 << order.len()).filter(|set| (min..=max).contains(&(set.count_ones() as usize)));
    let members = |set: u32| {
        (0..order.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| order[bit]).collect()
    };
    sets.map(members).collect()
}
