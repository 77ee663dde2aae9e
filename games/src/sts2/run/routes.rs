//! What lies between each node of a map and its boss. The map may be a real game's, so nothing is
//! assumed of it: a node with no known child ends its routes.

use super::screen::{MapNode, NodeKind, Place};

/// Nodes past this many are left out. A real map has about 60.
const MAX_NODES: usize = 256;

/// A value for each node of a map, worked out from the last row back.
pub struct Routes<T> {
    /// By place, last first.
    values: Vec<(Place, T)>,
}

impl<T> Routes<T> {
    /// `of` gives a node's value from its kind and the values of its children.
    pub fn new(map: &[MapNode], of: impl Fn(NodeKind, &[&T]) -> T) -> Self {
        let mut nodes: Vec<_> = map.iter().take(MAX_NODES).collect();
        nodes.sort_by_key(|node| std::cmp::Reverse(node.at));
        let mut routes = Self { values: Vec::with_capacity(nodes.len()) };
        for node in nodes {
            let value = of(node.kind, &routes.children(node));
            routes.values.push((node.at, value));
        }
        routes
    }

    /// `None` if the map has no such node.
    pub fn at(&self, place: Place) -> Option<&T> {
        let found = self.values.binary_search_by(|(other, _)| place.cmp(other));
        found.ok().map(|at| &self.values[at].1)
    }

    /// Those of the nodes that `position` leads to; for `None`, those of row 1.
    pub fn after(&self, map: &[MapNode], position: Option<Place>) -> Vec<&T> {
        match position.filter(|place| place.row > 0) {
            Some(place) => {
                let node = map.iter().find(|node| node.at == place);
                node.map_or_else(Vec::new, |node| self.children(node))
            }
            None => self.values.iter().filter(|(at, _)| at.row == 1).map(|(_, it)| it).collect(),
        }
    }

    fn children(&self, node: &MapNode) -> Vec<&T> {
        let child = |&col: &u8| self.at(Place { row: node.at.row.checked_add(1)?, col });
        node.next.iter().filter_map(child).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_gathers_those_of_the_routes_ahead_whatever_the_maps_order() {
        let node = |row, col, kind, next: &[u8]| MapNode {
            at: Place { row, col },
            kind,
            next: next.to_vec(),
        };
        let map = [
            node(2, 0, NodeKind::Elite, &[0]),
            node(1, 1, NodeKind::Elite, &[0, 2, 9]),
            node(3, 0, NodeKind::Elite, &[]),
            node(2, 2, NodeKind::Rest, &[0]),
            node(255, 0, NodeKind::Elite, &[0]),
        ];
        let most_elites = Routes::new(&map, |kind, next: &[&u8]| {
            u8::from(kind == NodeKind::Elite) + next.iter().map(|it| **it).max().unwrap_or(0)
        });
        assert_eq!(most_elites.after(&map, None), [&3]);
        assert_eq!(most_elites.after(&map, Some(Place { row: 1, col: 1 })), [&2, &1]);
        assert_eq!(most_elites.at(Place { row: 2, col: 9 }), None);
    }
}
