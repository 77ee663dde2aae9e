//! Which room each node of a map holds.

use std::collections::VecDeque;
use std::iter::repeat_n;

use rand::seq::SliceRandom;

use super::Map;
use crate::Rng;
use crate::sts2::run::screen::NodeKind::{self, *};
use crate::sts2::run::screen::Place;

const PASSES: usize = 3;
/// No rest site or elite comes sooner.
const FIRST_HARD_ROW: u8 = 6;

/// How many nodes of each kind a map should have outside its fixed rows.
#[derive(Clone, Copy, Debug)]
pub struct Quota {
    pub rests: u8,
    pub shops: u8,
    pub elites: u8,
    pub unknowns: u8,
}

impl Map {
    pub(super) fn assign_kinds(&mut self, quota: Quota, rng: &mut Rng) {
        for row in 1..=self.rows {
            self.kinds[usize::from(row)] = [self.fixed_kind(row).unwrap_or(Monster); _];
        }
        let counts = [
            (Rest, quota.rests),
            (Shop, quota.shops),
            (Elite, quota.elites),
            (Unknown, quota.unknowns),
        ];
        let mut queue: VecDeque<_> =
            counts.into_iter().flat_map(|(kind, count)| repeat_n(kind, count.into())).collect();
        for _ in 0..PASSES {
            if queue.is_empty() {
                break;
            }
            for place in self.spare_nodes(rng) {
                let barred = self.barred_kinds(place);
                if let Some(passed) = queue.iter().position(|&kind| barred & bit(kind) == 0) {
                    queue.rotate_left(passed);
                    self.set_kind(place, queue.pop_front().unwrap_or(Monster));
                }
            }
        }
    }

    /// Makes up for nodes that pruning took. Returns whether it changed any.
    pub(super) fn repair(&mut self, quota: Quota, rng: &mut Rng) -> bool {
        let counts = [
            (Shop, quota.shops),
            (Elite, quota.elites),
            (Rest, quota.rests),
            (Unknown, quota.unknowns),
        ];
        let mut has_changed = false;
        for (kind, wanted) in counts {
            let mut missing = usize::from(wanted).saturating_sub(self.count(kind));
            if missing == 0 {
                continue;
            }
            for place in self.spare_nodes(rng) {
                if missing > 0 && self.allows(place, kind) {
                    self.set_kind(place, kind);
                    (missing, has_changed) = (missing - 1, true);
                }
            }
        }
        has_changed
    }

    /// Outside the fixed rows.
    pub fn count(&self, kind: NodeKind) -> usize {
        self.free_nodes().filter(|&place| self.kind(place) == kind).count()
    }

    /// Whether the node may be of this kind, given its row and the nodes around it.
    pub fn allows(&self, place: Place, kind: NodeKind) -> bool {
        match self.fixed_kind(place.row) {
            Some(fixed) => kind == fixed,
            None => self.barred_kinds(place) & bit(kind) == 0,
        }
    }

    fn barred_kinds(&self, place: Place) -> u8 {
        let mut barred = bit(Ancient) | bit(Boss) | bit(Treasure);
        if place.row < FIRST_HARD_ROW {
            barred |= bit(Rest) | bit(Elite);
        }
        if place.row >= self.rows - 2 {
            barred |= bit(Rest);
        }
        for neighbour in self.parents(place).chain(self.children(place)) {
            barred |= bit(self.kind(neighbour)) & !bit(Unknown);
        }
        for sibling in self.parents(place).flat_map(|parent| self.children(parent)) {
            barred |= if sibling == place { 0 } else { bit(self.kind(sibling)) };
        }
        barred & !bit(Monster)
    }

    fn fixed_kind(&self, row: u8) -> Option<NodeKind> {
        match row {
            1 => Some(Monster),
            _ if row == self.chest_row() => Some(Treasure),
            _ if row == self.rows => Some(Rest),
            _ => None,
        }
    }

    fn free_nodes(&self) -> impl Iterator<Item = Place> {
        let rows = (1..=self.rows).filter(|&row| self.fixed_kind(row).is_none());
        rows.flat_map(|row| self.row(row))
    }

    /// The monsters that may become something else, in random order.
    fn spare_nodes(&self, rng: &mut Rng) -> Vec<Place> {
        let mut places: Vec<_> = self.free_nodes().filter(|&at| self.kind(at) == Monster).collect();
        places.shuffle(rng);
        places
    }
}

fn bit(kind: NodeKind) -> u8 {
    1 << kind as u8
}
