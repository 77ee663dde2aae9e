//! What an act has in store: its map, Ancient, encounters, events and bosses.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::dice::{Dice, Stream};
use super::map::{ANCIENT, Map, Quota, Shape};
use super::odds::{MORE_ELITES, TWO_BOSSES, UnknownOdds};
use super::screen::{MapNode, Place};
use super::tables::{AncientId, EventId, Region, are_alike};
use crate::Rng;
use crate::sts2::rules::encounter::Suite;
use crate::sts2::tables::EncounterId;

pub const LAST_ACT: u8 = 3;
pub const SHOPS: u8 = 3;

#[derive(Clone, Debug)]
pub struct Act {
    pub region: Region,
    pub ancient: AncientId,
    pub map: Map,
    /// The map as screens show it.
    pub nodes: Arc<[MapNode]>,
    pub position: Place,
    pub is_golden: bool,
    /// The fights that Fur Coat acts in.
    pub marked: Vec<Place>,
    pub boss: EncounterId,
    /// It follows the first at once.
    pub second_boss: Option<EncounterId>,
    pub monsters: Encounters,
    pub elites: Encounters,
    pub unknown_odds: UnknownOdds,
    pub unknown_dice: Rng,
    /// The next to be considered is the first.
    pub events: Vec<EventId>,
}

impl Act {
    pub fn new(number: u8, ascension: u8, shape: Shape, dice: &Dice) -> Self {
        let rng = &mut dice.stream(Stream::Act, number);
        let region = match number {
            1 if rng.random() => Region::Overgrowth,
            1 => Region::Underdocks,
            2 => Region::Hive,
            _ => Region::Glory,
        };
        let mut bosses: Vec<_> = region.encounters(Suite::Boss).collect();
        bosses.shuffle(rng);
        let mut events = EventId::ALL.to_vec();
        events.retain(|event| event.def().regions.contains(&region));
        events.shuffle(rng);
        let map = draw_map(region, ascension, shape, &mut dice.stream(Stream::Map, number));
        Self {
            region,
            ancient: draw_ancient(number, dice, rng),
            nodes: map.nodes(),
            map,
            position: ANCIENT,
            is_golden: false,
            marked: Vec::new(),
            boss: bosses[0],
            second_boss: (number == LAST_ACT && ascension >= TWO_BOSSES).then_some(bosses[1]),
            monsters: Encounters::new(region, Suite::Normal, dice.stream(Stream::Monsters, number)),
            elites: Encounters::new(region, Suite::Elite, dice.stream(Stream::Elites, number)),
            unknown_odds: UnknownOdds::START,
            unknown_dice: dice.stream(Stream::Unknowns, number),
            events,
        }
    }

    pub fn take_golden_path(&mut self) {
        (self.map, self.is_golden) = (Map::golden_path(), true);
        self.nodes = self.map.nodes();
    }
}

pub fn elite_nodes(ascension: u8) -> u8 {
    if ascension >= MORE_ELITES { 8 } else { 5 }
}

fn draw_map(region: Region, ascension: u8, shape: Shape, rng: &mut Rng) -> Map {
    let layout = region.layout();
    let mut count = |counts: &[(u8, u16)]| {
        counts.choose_weighted(rng, |&(_, weight)| weight).expect("the weights are positive").0
    };
    let (rests, unknowns) = (count(&layout.rests), count(&layout.unknowns));
    let quota = Quota { rests, shops: SHOPS, elites: elite_nodes(ascension), unknowns };
    Map::generate(layout.rows, shape, quota, rng)
}

fn draw_ancient(act: u8, dice: &Dice, rng: &mut Rng) -> AncientId {
    let darvs_act = [2, 2, 3, 0][dice.stream(Stream::Plan, 0).random_range(0..4)];
    let mut ancients = AncientId::ALL.to_vec();
    ancients.retain(|id| id.def().act.unwrap_or(darvs_act) == act);
    *ancients.choose(rng).expect("every act has an Ancient")
}

/// One sequence of fights, drawn from a bag that is refilled when empty.
#[derive(Clone, Debug)]
pub struct Encounters {
    region: Region,
    tier: Suite,
    weak_left: u8,
    bag: Vec<EncounterId>,
    last: Option<EncounterId>,
    rng: Rng,
}

impl Encounters {
    /// A sequence of normal fights starts with the weak ones.
    pub fn new(region: Region, tier: Suite, rng: Rng) -> Self {
        let weak_left = if tier == Suite::Normal { region.layout().weak_fights } else { 0 };
        Self { region, tier, weak_left, bag: Vec::new(), last: None, rng }
    }

    pub fn draw(&mut self) -> EncounterId {
        let encounter = *self.candidates().choose(&mut self.rng).expect("the bag was refilled");
        self.take(encounter);
        encounter
    }

    /// What may come next.
    pub fn candidates(&mut self) -> Vec<EncounterId> {
        let tier = if self.weak_left > 0 { Suite::Weak } else { self.tier };
        if self.bag.first().is_none_or(|id| id.def().tier != tier) {
            self.bag = self.region.encounters(tier).collect();
        }
        let mut fresh = self.bag.clone();
        fresh.retain(|&id| self.last.is_none_or(|last| !are_alike(id, last)));
        if fresh.is_empty() { self.bag.clone() } else { fresh }
    }

    pub fn take(&mut self, encounter: EncounterId) {
        self.bag.retain(|&other| other != encounter);
        (self.last, self.weak_left) = (Some(encounter), self.weak_left.saturating_sub(1));
    }
}
