//! What happened on each floor, and how a run ended.

use serde::{Deserialize, Serialize};

use super::hero::Hero;
use super::menu::Label;
use super::screen::{NodeKind, RunOption};
use crate::sts2::combat::Card;
use crate::sts2::state::Id;
use crate::sts2::tables::EncounterId;

/// What a node turned out to hold. An event stays one during its fight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "each is the room that it names")]
pub enum RoomKind {
    Ancient,
    Monster,
    Elite,
    Boss,
    Rest,
    Shop,
    Treasure,
    Event,
}

impl RoomKind {
    /// In the order of their numbers.
    pub const ALL: [Self; 8] = [
        Self::Ancient,
        Self::Monster,
        Self::Elite,
        Self::Boss,
        Self::Rest,
        Self::Shop,
        Self::Treasure,
        Self::Event,
    ];

    /// As logs spell it.
    pub fn name(self) -> &'static str {
        ["ancient", "monster", "elite", "boss", "rest", "shop", "treasure", "event"][self as usize]
    }

    /// The inverse of [`Self::name`].
    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// `None` for an unknown node.
    pub(super) fn of(node: NodeKind) -> Option<Self> {
        Self::parse(node.name())
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct RunResult {
    /// The last boss was beaten.
    pub won: bool,
    /// From 0 to 10.
    pub ascension: u8,
    /// The last one entered.
    pub floor: u8,
    /// From 1 to 3.
    pub act: u8,
    /// That of the last floor.
    pub room: RoomKind,
    /// That floor's encounter, or else its event or Ancient, or else the name of its room.
    pub cause: &'static str,
}

/// One floor of a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FloorRecord {
    /// Neow's is 1.
    pub floor: u8,
    /// From 1 to 3.
    pub act: u8,
    /// What the map showed.
    pub node: NodeKind,
    /// What was there.
    pub room: RoomKind,
    /// As the floor was left.
    pub hp: i32,
    /// As the floor was left.
    pub max_hp: i32,
    /// As the floor was left.
    pub gold: i32,
    /// By the fight's reward or the chest, before relics add to it.
    pub gold_offered: i32,
    /// The fight, which may be an event's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encounter: Option<&'static str>,
    /// The event or the Ancient.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub event: Option<&'static str>,
    /// Those of every card reward, in order. A shop's are not among them.
    pub cards_offered: Vec<Id>,
    /// Chosen or not.
    pub relics_gained: Vec<&'static str>,
    /// The player's choices, with the step to the next floor. A lone option is no choice.
    pub chosen: Vec<RunOption>,
}

/// The floors so far, without strings.
#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    /// Never empty once the run has begun.
    floors: Vec<Floor>,
    /// Each with the number of its floor.
    offered: Vec<(u8, Card)>,
    chosen: Vec<(u8, Label)>,
    relics: Vec<(u8, &'static str)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Floor {
    act: u8,
    pub node: NodeKind,
    pub room: RoomKind,
    /// Set on leaving.
    left_with: Standing,
    pub gold_offered: i32,
    pub encounter: Option<EncounterId>,
    pub event: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Standing {
    pub hp: i32,
    pub max_hp: i32,
    pub gold: i32,
}

impl Standing {
    pub fn of(hero: &Hero) -> Self {
        Self { hp: hero.hp, max_hp: hero.max_hp, gold: hero.gold }
    }
}

impl Log {
    pub fn begin_floor(&mut self, hero: &Hero, act: u8, node: NodeKind, room: RoomKind) {
        let left_with = Standing::of(hero);
        self.floors.last_mut().into_iter().for_each(|last| last.left_with = left_with);
        let (gold_offered, encounter, event) = Default::default();
        self.floors.push(Floor { act, node, room, left_with, gold_offered, encounter, event });
    }

    pub fn floor(&self) -> u8 {
        self.floors.len() as u8
    }

    pub fn here(&self) -> &Floor {
        self.floors.last().expect("a run begins with a floor")
    }

    pub fn here_mut(&mut self) -> &mut Floor {
        self.floors.last_mut().expect("a run begins with a floor")
    }

    pub fn note_offer(&mut self, cards: &[Card]) {
        let floor = self.floor();
        self.offered.extend(cards.iter().map(|&card| (floor, card)));
    }

    pub fn note_relic(&mut self, id: &'static str) {
        self.relics.push((self.floor(), id));
    }

    pub fn note_choice(&mut self, label: Label) {
        self.chosen.push((self.floor(), label));
    }

    /// The last floor has not been left, so it shows `now`.
    pub fn records(&self, now: Standing) -> Vec<FloorRecord> {
        let record = |(floor, kept): (u8, &Floor)| {
            let Standing { hp, max_hp, gold } =
                if floor == self.floor() { now } else { kept.left_with };
            FloorRecord {
                floor,
                act: kept.act,
                node: kept.node,
                room: kept.room,
                hp,
                max_hp,
                gold,
                gold_offered: kept.gold_offered,
                encounter: kept.encounter.map(EncounterId::name),
                event: kept.event,
                cards_offered: of_floor(&self.offered, floor).map(|card| card.name()).collect(),
                relics_gained: of_floor(&self.relics, floor).copied().collect(),
                chosen: of_floor(&self.chosen, floor).map(Label::option).collect(),
            }
        };
        (1..).zip(&self.floors).map(record).collect()
    }
}

fn of_floor<T>(notes: &[(u8, T)], floor: u8) -> impl Iterator<Item = &T> {
    notes.iter().filter(move |(other, _)| *other == floor).map(|(_, note)| note)
}
