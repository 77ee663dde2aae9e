//! Best-first search of one turn, in one fully known world.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::ops::Range;

use super::Weights;
use super::judge::judge;
use crate::sts2::Combat;
use crate::sts2::potion::Move;
use crate::sts2::protocol::{Action, Answer};

/// Of a prompt's subsets, the smallest this many are tried.
const MAX_CHOICES: usize = 64;
/// In HP. Prefers the shorter of two equal lines, which keeps the player out of endless loops.
const STEP_COST: f32 = 1e-3;

/// Sets of several are made of the first this many options.
const MAX_COMBINED: usize = 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Potions {
    Kept,
    Used,
}

/// Everything that may be done; ending the turn comes first.
pub(super) fn moves(combat: &Combat, potions: Potions) -> Vec<Move> {
    let Some(prompt) = combat.prompt() else {
        let uses = combat.distinct_potion_uses().into_iter().filter(|_| potions == Potions::Used);
        let actions = combat.legal_actions().into_iter().map(|action| Answer::Act(action).into());
        return actions.chain(uses.map(Move::Potion)).collect();
    };
    let choose = |picks| Answer::Choose(picks).into();
    if prompt.max_select == 1 {
        let none = (prompt.min_select == 0).then(Vec::new);
        let sets = none.into_iter().chain((0..prompt.count()).map(|at| vec![at]));
        return sets.take(MAX_CHOICES).map(choose).collect();
    }
    let options = prompt.count().min(MAX_COMBINED);
    let of_size = |size| (0u32..1 << options).filter(move |set| set.count_ones() as usize == size);
    let members = |set: u32| (0..options).filter(|at| set >> at & 1 == 1).collect();
    let sets = (prompt.min_select..=prompt.max_select).flat_map(of_size);
    sets.take(MAX_CHOICES).map(members).map(choose).collect()
}

/// A graph rather than a tree: the same cards in another order mostly reach the same position.
pub(super) struct Search<'a> {
    weights: &'a Weights,
    potions: Potions,
    nodes: Vec<Node>,
    /// Children, as indices into `nodes`.
    edges: Vec<usize>,
    seen: HashMap<u64, usize>,
    /// By promise, then oldest first.
    open: BinaryHeap<(i32, Reverse<usize>)>,
}

struct Node {
    /// Taken when the node is expanded; absent from the start if the fight is over.
    combat: Option<Box<Combat>>,
    /// The value of stopping here.
    value: f32,
    children: Range<usize>,
}

impl<'a> Search<'a> {
    /// Always expands the root, then others while fewer than `budget` positions are known.
    pub fn run(world: Combat, weights: &'a Weights, potions: Potions, budget: usize) -> Self {
        let mut search = Self {
            weights,
            potions,
            nodes: Vec::new(),
            edges: Vec::new(),
            seen: HashMap::new(),
            open: BinaryHeap::new(),
        };
        search.visit(Box::new(world));
        while let Some((_, Reverse(node))) = search.open.pop() {
            search.expand(node);
            if search.positions() >= budget {
                break;
            }
        }
        search
    }

    pub fn positions(&self) -> usize {
        self.nodes.len()
    }

    /// The best value found after each of the root's [`moves`].
    pub fn values(&self) -> Vec<f32> {
        let mut best = vec![None; self.nodes.len()];
        best[0] = Some(self.nodes[0].value);
        let children = &self.edges[self.nodes[0].children.clone()];
        let value = |&child: &usize| match child {
            0 => self.nodes[0].value,
            _ => self.best_from(child, &mut best) - STEP_COST,
        };
        children.iter().map(value).collect()
    }

    fn best_from(&self, node: usize, known: &mut [Option<f32>]) -> f32 {
        if let Some(value) = known[node] {
            return value;
        }
        let Node { value, children, .. } = &self.nodes[node];
        // Set first, since ending the turn is an edge from a node to itself.
        known[node] = Some(*value);
        let after = self.edges[children.clone()].iter().map(|&child| self.best_from(child, known));
        let best = after.fold(*value, |best, value| best.max(value - STEP_COST));
        known[node] = Some(best);
        best
    }

    fn expand(&mut self, node: usize) {
        let Some(combat) = self.nodes[node].combat.take() else { return };
        let first = self.edges.len();
        for answer in moves(&combat, self.potions) {
            let child = if answer == Answer::Act(Action::EndTurn).into() {
                node
            } else {
                let mut next = combat.clone();
                next.make(&answer).expect("the answer was on offer");
                self.visit(next)
            };
            self.edges.push(child);
        }
        self.nodes[node].children = first..self.edges.len();
    }

    fn visit(&mut self, combat: Box<Combat>) -> usize {
        let node = self.nodes.len();
        let known = *self.seen.entry(combat.fingerprint()).or_insert(node);
        if known == node {
            let value = self.value_of_stopping(&combat);
            let is_open = combat.outcome().is_none();
            if is_open {
                let unspent = self.weights.search_energy * combat.energy_left() as f32
                    + self.weights.search_card * combat.hand_size() as f32;
                self.open.push(((100.0 * (value + unspent)) as i32, Reverse(node)));
            }
            self.nodes.push(Node { combat: is_open.then_some(combat), value, children: 0..0 });
        }
        known
    }

    /// Gives any open prompt its first answer, ends the turn and lets the enemies move.
    fn value_of_stopping(&self, combat: &Combat) -> f32 {
        const FIRST_OPTIONS: [usize; 10] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
        /// A loop of Sly cards can prompt for ever.
        const MAX_PROMPTS: usize = 8;
        let mut after = combat.clone();
        for _ in 0..MAX_PROMPTS {
            let Some(prompt) = after.prompt() else { break };
            after.choose(&FIRST_OPTIONS[..prompt.min_select]).expect("the options were on offer");
        }
        // Refused only if the fight is over or still prompting; it is then judged as it stands.
        let _ = after.act(Action::EndTurn);
        judge(&after, self.weights)
    }
}
