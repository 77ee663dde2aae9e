//! The tree of one search. A node is an information set: all the positions that look the same to
//! the player who moves there. So neither seat can plan on cards that it has not seen.

use anyhow::Result;
use foldhash::HashMap;

use super::World;
use super::evaluator::{Evaluator, Opinion};
use super::reach::Reach;
use crate::distribution;
use crate::episode::Seat;

/// See [`softened`].
const MAX_GAP: f32 = 5.0;
/// A simulation ends here, in case the game goes round in circles.
const MAX_STEPS: usize = 200;

pub(super) struct Tree<'a> {
    pub evaluator: Evaluator<'a>,
    nodes: HashMap<u64, Node>,
    gamma: f32,
    pub reach: Reach,
    /// Whether any simulation has come to the end of the game.
    pub has_seen_the_end: bool,
}

struct Node {
    /// The network's, for the player to move, as the edges' returns are.
    value: f32,
    edges: Vec<Edge>,
}

#[derive(Default)]
struct Edge {
    prior: f32,
    visits: f32,
    returns: f32,
}

/// One move of a simulation.
struct Visit {
    key: u64,
    pick: usize,
    /// Turns the first seat's returns into the mover's.
    sign: f32,
    reward: f32,
    /// See [`Reach::lambda`].
    lambda: f32,
}

impl<'a> Tree<'a> {
    pub fn new(evaluator: Evaluator<'a>, gamma: f32, reach: Reach) -> Self {
        Self { evaluator, nodes: HashMap::default(), gamma, reach, has_seen_the_end: false }
    }

    /// Makes `pick` in the deal of `seed`, and goes on down the tree. Gives the mover's return.
    pub fn simulate(&mut self, root: &impl World, pick: usize, seed: u64) -> Result<f32> {
        let mut world = root.clone();
        world.redeal(seed);
        let first = world.play(&[pick])?;
        self.has_seen_the_end |= first.verdict.is_some();
        let rest =
            if first.verdict.is_some() { 0.0 } else { self.descend(world, first.ends_turn)? };
        Ok(sign(root.to_move()) * (first.reward + self.gamma * rest))
    }

    /// Gives the first seat's return from `world` on.
    fn descend(&mut self, mut world: impl World, mut starts_turn: bool) -> Result<f32> {
        let (mut path, mut added, mut turns) = (Vec::new(), 0, 0);
        let leaf = loop {
            let (key, sign) = (world.key(), sign(world.to_move()));
            let is_new = !self.nodes.contains_key(&key);
            if is_new {
                self.nodes.insert(key, Node::new(self.evaluator.opinion(&world)?));
                added += 1;
            }
            let node = &self.nodes[&key];
            turns += usize::from(starts_turn);
            let is_far_enough = match self.reach {
                Reach::Nodes(most) => added >= most,
                Reach::Turns(most) => turns >= most,
            };
            if is_far_enough || path.len() == MAX_STEPS {
                break sign * node.value;
            }
            let pick = node.select(self.reach.exploration());
            let step = world.play(&[pick])?;
            let lambda = if is_new { self.reach.lambda(starts_turn) } else { 1.0 };
            path.push(Visit { key, pick, sign, reward: step.reward, lambda });
            starts_turn = step.ends_turn;
            if step.verdict.is_some() {
                self.has_seen_the_end = true;
                break 0.0;
            }
        };
        Ok(self.back_up(&path, leaf))
    }

    fn back_up(&mut self, path: &[Visit], leaf: f32) -> f32 {
        path.iter().rev().fold(leaf, |below, visit| {
            let node = self.nodes.get_mut(&visit.key).expect("it was added on the way down");
            let earned = visit.reward + self.gamma * below;
            node.edges[visit.pick].visits += 1.0;
            node.edges[visit.pick].returns += visit.sign * earned;
            visit.lambda * earned + (1.0 - visit.lambda) * visit.sign * node.value
        })
    }
}

impl Node {
    fn new(opinion: &Opinion) -> Self {
        let priors = distribution::chances(&softened(&opinion.scores), &opinion.menu);
        let edges = priors.into_iter().map(|prior| Edge { prior, ..Edge::default() }).collect();
        Self { value: opinion.value, edges }
    }

    /// PUCT. Each edge starts with one visit at the node's value, so the first pick is the policy's,
    /// and another is tried once that falls clearly short.
    fn select(&self, exploration: f32) -> usize {
        let visits = 1.0 + self.edges.iter().map(|edge| edge.visits).sum::<f32>();
        let bonus = exploration * visits.sqrt();
        let score =
            |edge: &Edge| (self.value + edge.returns + bonus * edge.prior) / (1.0 + edge.visits);
        let scores = self.edges.iter().map(score).enumerate().rev();
        scores.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(pick, _)| pick)
    }
}

/// The scores in their order, with none more than [`MAX_GAP`] below the best, which is 0. A policy is
/// often sure when it is wrong, and one that is trained on its own search would grow ever surer.
pub(super) fn softened(scores: &[f32]) -> Vec<f32> {
    let best = scores.iter().copied().fold(f32::MIN, f32::max);
    scores.iter().map(|score| best - score).map(|gap| -MAX_GAP * gap / (MAX_GAP + gap)).collect()
}

fn sign(seat: Seat) -> f32 {
    [1.0, -1.0][seat]
}
