//! Removing routes that offer no choice: twins part at one node, meet again at another, and pass
//! the same kinds of room in between.

use arrayvec::ArrayVec;
use rand::seq::{IndexedMutRandom, SliceRandom};

use super::{MAX_ROWS, Map};
use crate::Rng;
use crate::sts2::run::screen::Place;

/// From a fork to a junction, both included.
type Route = ArrayVec<Place, MAX_ROWS>;

impl Map {
    pub(super) fn prune(&mut self, rng: &mut Rng) {
        while let Some(twins) = self.twins().choose_mut(rng) {
            twins.shuffle(rng);
            if !twins.iter().any(|route| self.remove_stretches(route)) {
                self.cut_shortcut(&twins[0]);
            }
        }
    }

    pub fn twins(&self) -> Vec<[Route; 2]> {
        let mut found = Vec::new();
        let places = (0..self.rows).flat_map(|row| self.row(row));
        for fork in places.filter(|&place| self.is_fork(place)) {
            self.follow(&mut [0, 1].map(|_| Route::from_iter([fork])), &mut found);
        }
        found
    }

    /// Extends a left and a right route by each pair of alike nodes.
    fn follow(&self, routes: &mut [Route; 2], found: &mut Vec<[Route; 2]>) {
        let last = routes[0].len() - 1;
        for left in self.children(routes[0][last]) {
            for right in self.children(routes[1][last]) {
                let meets = left == right && last > 0;
                if meets || left.col < right.col && self.kind(left) == self.kind(right) {
                    routes[0].push(left);
                    routes[1].push(right);
                    if meets {
                        found.push(routes.clone())
                    } else {
                        self.follow(routes, found)
                    }
                    routes.iter_mut().for_each(|route| route.truncate(last + 1));
                }
            }
        }
    }

    /// Removes each run of nodes that leads from a fork to a junction and nowhere else, which
    /// strands nothing. Returns whether there was one.
    fn remove_stretches(&mut self, route: &[Place]) -> bool {
        let (mut start, mut has_removed) = (0, false);
        for end in 1..route.len() {
            let is_junction = self.is_junction(route[end]);
            if is_junction && end > start + 1 && self.is_fork(route[start]) {
                route[start..=end].windows(2).for_each(|edge| self.cut(edge[0], edge[1].col));
                has_removed = true;
            }
            if is_junction || self.is_fork(route[end]) {
                start = end;
            }
        }
        has_removed
    }

    /// A route with no stretch to remove has an edge straight from a fork to a junction.
    fn cut_shortcut(&mut self, route: &[Place]) {
        let edge = route.windows(2).find(|edge| self.is_fork(edge[0]) && self.is_junction(edge[1]));
        let edge = edge.expect("a route starts at a fork and ends at a junction");
        self.cut(edge[0], edge[1].col);
    }

    fn is_fork(&self, place: Place) -> bool {
        self.edges(place).count_ones() > 1
    }

    fn is_junction(&self, place: Place) -> bool {
        self.parents(place).nth(1).is_some()
    }
}
