//! An act's map, and where the player is on it.

use std::sync::Arc;

use deckhand_games::sts2::run::{MapNode, NodeKind, OptionKind, Place, RunOption, ScreenKind};
use serde_json::Value;

use super::layout::{Layout, Room};
use super::{Deed, Menu, Step};
use crate::source::mods::fields::Fields;

/// A real map has about 60.
const MAX_NODES: usize = 256;
const MAX_CHILDREN: usize = 16;
const KIND: &str = "node_type type";

/// Mods give the position only with the map, so it is followed from floor to floor.
#[derive(Default)]
pub(super) struct Chart {
    pub nodes: Arc<[MapNode]>,
    /// `None` at the Ancient, and until it is known.
    pub position: Option<Place>,
    /// That of `position`; 0 until it is known.
    floor: u8,
    /// Where we have asked to go.
    pub heading: Option<Place>,
}

impl Chart {
    /// Takes what `source` has of a map: a message, its `map`, or sts2-cli's reply to `get_map`.
    pub fn read(&mut self, source: &Value, floor: u8) {
        let rows = source.list("rows").iter().filter_map(Value::as_array).flatten();
        let listed = source.list("act_map nodes").iter().chain(rows).take(MAX_NODES);
        // The TCP bridge's `nodes` are only the next ones.
        let nodes: Vec<_> =
            listed.filter(|it| it["children"].is_array()).filter_map(node).collect();
        if !nodes.is_empty() {
            self.nodes = nodes.into();
        }
        let visited = source.list("visited_coords").last().unwrap_or(&Value::Null);
        let current = place(source.any("current_node current_position current_coord"));
        if let Some(at) = current.or_else(|| place(visited)) {
            self.stand_at(at, floor);
        }
    }

    pub fn stand_at(&mut self, at: Place, floor: u8) {
        (self.position, self.floor) = (Some(at).filter(|at| at.row > 0), floor);
    }

    /// The next act's map may have been seen already, from below its Ancient.
    pub fn begin_act(&mut self, floor: u8) {
        let is_old = self.position.is_some() && self.heading.is_none_or(|to| to.row > 0);
        *self = Self {
            nodes: if is_old { Arc::default() } else { self.nodes.clone() },
            ..Self::default()
        };
        self.floor = floor;
    }

    /// Moves up to `floor`. Where a person chose the way, the room that it led to has to tell.
    pub fn climb_to(&mut self, floor: u8, layout: &Layout) {
        let kind = match (layout.room, layout.name) {
            (Room::Shop, _) => NodeKind::Shop,
            (Room::Rest, _) => NodeKind::Rest,
            (Room::Event, _) => NodeKind::Unknown,
            (Room::Relics, _) => NodeKind::Treasure,
            _ if layout.name == "elite" || layout.root["combat_type"] == "elite" => NodeKind::Elite,
            _ => NodeKind::Monster,
        };
        while self.floor < floor && (self.floor > 0 || self.heading.is_some()) {
            let to = self.heading.take().unwrap_or_else(|| self.likeliest_step(kind));
            self.stand_at(to, if self.floor > 0 { self.floor + 1 } else { floor });
        }
    }

    fn likeliest_step(&self, kind: NodeKind) -> Place {
        let from = self.position.unwrap_or_default();
        let ahead = Place { row: from.row.saturating_add(1), ..from };
        let here = self.nodes.iter().find(|node| Some(node.at) == self.position);
        let is_next = |node: &&MapNode| {
            node.at.row == ahead.row && here.is_none_or(|here| here.next.contains(&node.at.col))
        };
        let unlikeliness = |node: &&MapNode| (node.kind != kind, node.kind != NodeKind::Unknown);
        self.nodes.iter().filter(is_next).min_by_key(unlikeliness).map_or(ahead, |node| node.at)
    }
}

pub(super) fn step(layout: &Layout) -> Step {
    if layout.body.flag("is_traveling") {
        return Step::Wait;
    }
    let mut menu = Menu::new(ScreenKind::Map, None);
    for (index, entry) in layout.entries() {
        let name = kind(entry).map_or_else(|| entry.text(KIND), |kind| kind.name());
        let mut option = RunOption::named(OptionKind::Travel, name.to_owned());
        option.node = place(entry);
        menu.add(option, Deed::Send(layout.pick(index, entry)));
    }
    Step::Ask(menu)
}

fn kind(entry: &Value) -> Option<NodeKind> {
    NodeKind::parse(entry.text(KIND).to_lowercase().trim_end_matches("site"))
}

fn place(entry: &Value) -> Option<Place> {
    let part = |key| u8::try_from(entry.number(key)?).ok();
    Some(Place { row: part("row")?, col: part("col")? })
}

fn node(entry: &Value) -> Option<MapNode> {
    let at = place(entry)?;
    // STS2MCP's pairs have the column first. The row is known, so either order will do.
    let column = |child: &Value| match (child[0].as_u64(), child[1].as_u64()) {
        (Some(col), Some(row)) if row == u64::from(at.row) + 1 => col.try_into().ok(),
        (Some(_), Some(col)) => col.try_into().ok(),
        _ => place(child).map(|child| child.col),
    };
    let next = entry.list("children").iter().take(MAX_CHILDREN).filter_map(column).collect();
    Some(MapNode { at, kind: kind(entry).unwrap_or(NodeKind::Unknown), next })
}
