//! An act's map, and how one is generated.

mod kinds;
mod prune;
mod walks;

use std::sync::Arc;

pub use self::kinds::Quota;
use super::screen::{MapNode, NodeKind, Place};
use crate::Rng;

pub const COLUMNS: u8 = 7;
const CENTRE: u8 = COLUMNS / 2;
/// The Golden Path's, with the Ancient's and the boss's.
const MAX_ROWS: usize = GOLDEN_PATH.len() + 2;
/// Of pruning and then making up for what it took.
const REPAIRS: usize = 3;
const GOLDEN_PATH: [NodeKind; 16] = {
    use NodeKind::*;
    [
        Monster, Unknown, Monster, Rest, Monster, Rest, Unknown, Treasure, Unknown, Treasure,
        Unknown, Shop, Elite, Rest, Elite, Rest,
    ]
};

pub const ANCIENT: Place = Place { row: 0, col: CENTRE };

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map {
    /// Between the Ancient's and the boss's.
    rows: u8,
    /// Meaningless where there is no node.
    kinds: [[NodeKind; COLUMNS as usize]; MAX_ROWS],
    /// A bit for each column of the next row that a node leads to. Only the boss leads nowhere.
    next: [[u8; COLUMNS as usize]; MAX_ROWS],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Open,
    /// Every route passes through one chest.
    Hourglass,
}

impl Map {
    pub fn generate(rows: u8, shape: Shape, quota: Quota, rng: &mut Rng) -> Self {
        let mut map = Self::blank(rows);
        map.walk(shape, rng);
        map.assign_kinds(quota, rng);
        for _ in 0..REPAIRS {
            map.prune(rng);
            if !map.repair(quota, rng) {
                break;
            }
        }
        map
    }

    pub fn golden_path() -> Self {
        let mut map = Self::blank(GOLDEN_PATH.len() as u8);
        map.join(ANCIENT, CENTRE);
        for (row, kind) in (1..).zip(GOLDEN_PATH) {
            let place = Place { row, col: CENTRE };
            map.set_kind(place, kind);
            map.join(place, CENTRE);
        }
        map
    }

    /// With an Ancient, a boss and no edges.
    pub fn blank(rows: u8) -> Self {
        let mut map = Self { rows, kinds: [[NodeKind::Monster; _]; _], next: [[0; _]; _] };
        map.set_kind(ANCIENT, NodeKind::Ancient);
        map.set_kind(map.boss(), NodeKind::Boss);
        map
    }

    pub fn nodes(&self) -> Arc<[MapNode]> {
        let node = |at| {
            let next = self.children(at).map(|child| child.col).collect();
            MapNode { at, kind: self.kind(at), next }
        };
        (0..=self.rows + 1).flat_map(|row| self.row(row)).map(node).collect()
    }

    pub fn boss(&self) -> Place {
        Place { row: self.rows + 1, col: CENTRE }
    }

    pub fn kind(&self, place: Place) -> NodeKind {
        self.kinds[usize::from(place.row)][usize::from(place.col)]
    }

    pub fn set_kind(&mut self, place: Place, kind: NodeKind) {
        self.kinds[usize::from(place.row)][usize::from(place.col)] = kind;
    }

    /// From the left.
    pub fn row(&self, row: u8) -> impl Iterator<Item = Place> {
        let places = (0..COLUMNS).map(move |col| Place { row, col });
        places.filter(|&place| self.edges(place) != 0 || place == self.boss())
    }

    /// All nodes but the Ancient and the boss.
    pub fn rooms(&self) -> impl Iterator<Item = Place> {
        (1..=self.rows).flat_map(|row| self.row(row))
    }

    pub fn children(&self, place: Place) -> impl Iterator<Item = Place> + use<> {
        let mut edges = self.edges(place);
        std::iter::from_fn(move || {
            let col = (edges != 0).then(|| edges.trailing_zeros() as u8)?;
            edges &= edges - 1;
            Some(Place { row: place.row + 1, col })
        })
    }

    /// For any node but the Ancient.
    pub fn parents(&self, place: Place) -> impl Iterator<Item = Place> {
        let above = (0..COLUMNS).map(move |col| Place { row: place.row - 1, col });
        above.filter(move |&parent| self.leads(parent, place.col))
    }

    pub fn leads(&self, from: Place, col: u8) -> bool {
        self.edges(from) >> col & 1 != 0
    }

    pub fn join(&mut self, from: Place, col: u8) {
        self.next[usize::from(from.row)][usize::from(from.col)] |= 1 << col;
    }

    fn cut(&mut self, from: Place, col: u8) {
        self.next[usize::from(from.row)][usize::from(from.col)] &= !(1 << col);
    }

    fn edges(&self, place: Place) -> u8 {
        self.next[usize::from(place.row)][usize::from(place.col)]
    }

    fn chest_row(&self) -> u8 {
        self.rows - 6
    }
}
