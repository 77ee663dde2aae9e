//! Maps and orders of encounters, generated and recorded, against the rules that make them.

use super::super::act::{Encounters, SHOPS, elite_nodes};
use super::super::map::{ANCIENT, COLUMNS, Map};
use super::*;
use crate::sts2::rules::encounter::Suite;

/// A map can fall short of its elites and rests, where no legal node is left.
fn judge(map: &Map, region: Region, ascension: u8) -> Verdict {
    let layout = region.layout();
    ensure(map.boss().row == layout.rows + 1, "length")?;
    for place in map.rooms() {
        ensure(map.parents(place).next().is_some(), "unreachable")?;
        ensure(map.allows(place, map.kind(place)), "placement")?;
    }
    for place in map.rooms().chain([ANCIENT]) {
        for child in map.children(place) {
            ensure(map.row(child.row).any(|other| other == child), "dead end")?;
            ensure(!map.crosses(place, child.col), "crossing")?;
        }
    }
    let most = |counts: &[(u8, u16)]| usize::from(counts[counts.len() - 1].0);
    ensure(map.count(NodeKind::Shop) == usize::from(SHOPS), "shops")?;
    ensure(map.count(NodeKind::Elite) <= usize::from(elite_nodes(ascension)), "elites")?;
    ensure(map.count(NodeKind::Rest) <= most(&layout.rests), "rests")?;
    let unknowns = usize::from(layout.unknowns[0].0)..=most(&layout.unknowns);
    ensure(unknowns.contains(&map.count(NodeKind::Unknown)), "unknowns")?;
    ensure(map.twins().is_empty(), "twins")
}

pub fn place_of(at: &Value) -> Place {
    Place { row: number(&at[0]) as u8, col: number(&at[1]) as u8 }
}

pub fn read_map(nodes: &Value) -> Map {
    let mut map =
        Map::blank(list(nodes).iter().map(|it| place_of(&it["at"]).row).max().unwrap() - 1);
    for node in list(nodes) {
        let at = place_of(&node["at"]);
        map.set_kind(at, node_of(&node["type"]));
        list(&node["next"]).iter().for_each(|next| map.join(at, place_of(next).col));
    }
    map
}

/// Each way of spoiling a sound map is refused, and for the right reason.
fn check_spoiled(map: &Map, region: Region, ascension: u8) {
    let refusal = |spoil: &dyn Fn(&mut Map)| {
        let mut map = map.clone();
        spoil(&mut map);
        judge(&map, region, ascension).unwrap_err()
    };
    let first = |row| map.row(row).next().unwrap();
    let of_kind = |kind| map.rooms().find(|&place| map.kind(place) == kind).unwrap();
    let (shop, chest) = (of_kind(NodeKind::Shop), of_kind(NodeKind::Treasure));
    let after_shop = map.children(shop).next().unwrap();
    assert_eq!(refusal(&|map| map.set_kind(first(3), NodeKind::Elite)), "placement");
    assert_eq!(refusal(&|map| map.set_kind(chest, NodeKind::Monster)), "placement");
    assert_eq!(refusal(&|map| map.set_kind(after_shop, NodeKind::Shop)), "placement");
    assert_eq!(refusal(&|map| map.set_kind(shop, NodeKind::Monster)), "shops");
    let mut gaps = (0..COLUMNS).filter(|&col| !map.leads(ANCIENT, col));
    let gap = gaps.next().unwrap();
    assert_eq!(refusal(&|map| map.join(ANCIENT, gap)), "dead end");
    let other = if region == Region::Hive { Region::Glory } else { Region::Hive };
    assert_eq!(judge(map, other, ascension), Err("length"));
}

#[test]
fn generated_maps_keep_the_rules_and_spoiled_ones_do_not() {
    let mut faults = Vec::new();
    for seed in 0..3_000 {
        let (number, ascension) = (1 + (seed % 3) as u8, (seed % 2) as u8);
        let shape = if seed % 12 == 1 { Shape::Hourglass } else { Shape::Open };
        let Act { map, region, .. } = Act::new(number, ascension, shape, &Dice::new(seed));
        let chests = map.rooms().filter(|&at| map.kind(at) == NodeKind::Treasure).count();
        assert!(shape == Shape::Open || chests == 1);
        match judge(&map, region, ascension) {
            Ok(()) if seed < 100 => check_spoiled(&map, region, ascension),
            verdict => faults.extend(verdict.err()),
        }
    }
    // The last repair can leave twins, and a very small map can run out of nodes.
    assert!(faults.iter().all(|fault| ["twins", "unknowns"].contains(fault)), "{faults:?}");
    assert!(faults.len() < 30, "{faults:?}");
}

#[test]
fn twins_and_crossings_are_found() {
    let mut map = Map::golden_path();
    let at = |row, col| Place { row, col };
    map.join(at(2, 3), 4);
    map.join(at(3, 4), 3);
    assert_eq!(map.twins().len(), 1);
    assert!(map.crosses(at(3, 3), 4) && !map.crosses(at(3, 3), 2));
    map.set_kind(at(3, 4), NodeKind::Shop);
    assert!(map.twins().is_empty());
}

/// Every recorded act that has a map, with its ascension.
fn recorded_acts() -> Vec<(Value, u8)> {
    let ascension = |line: &Value| number(&line["ascension"]) as u8;
    let mut acts = Vec::new();
    for line in recorded("act1_maps_v0.107.1.jsonl") {
        acts.push((line.clone(), ascension(&line)));
    }
    for run in recorded("whole_runs_v0.107.1.jsonl") {
        acts.extend(list(&run["acts"]).iter().map(|act| (act.clone(), ascension(&run))));
    }
    acts
}

#[test]
#[ignore = "needs DECKHAND_REFERENCE_DIR"]
fn recorded_maps_keep_the_rules_and_spoiled_ones_do_not() {
    let mut acts = recorded_acts();
    acts.retain(|(act, _)| !act["map"].is_null());
    assert_eq!(acts.len(), 11);
    for (act, ascension) in acts {
        let (map, region) = (read_map(&act["map"]), region_of(&act["act"]));
        assert_eq!(judge(&map, region, ascension), Ok(()), "{region:?}");
        assert_eq!(map.count(NodeKind::Elite), usize::from(elite_nodes(ascension)));
        check_spoiled(&map, region, ascension);
    }
}

#[test]
#[ignore = "needs DECKHAND_REFERENCE_DIR"]
fn recorded_orders_of_encounters_could_be_drawn() {
    let (mut draws, mut refused) = (0, Vec::new());
    for (act, _) in recorded_acts() {
        for (key, tier) in [("monsters", Suite::Normal), ("elites", Suite::Elite)] {
            let mut order = Encounters::new(region_of(&act["act"]), tier, Rng::seed_from_u64(0));
            let mut previous = None;
            for id in list(&act["order"][key]) {
                let encounter = EncounterId::parse(text(id)).unwrap();
                if !order.candidates().contains(&encounter) {
                    refused.push([previous.unwrap(), encounter]);
                }
                order.take(encounter);
                (previous, draws) = (Some(encounter), draws + 1);
            }
        }
    }
    // The game has tagged these as alike since the recordings were made.
    use EncounterId::*;
    let newly_alike = [
        SLIMES_WEAK,
        SLIMES_NORMAL,
        FLYCONID_NORMAL,
        SLITHERING_STRANGLER_NORMAL,
        SNAPPING_JAXFRUIT_NORMAL,
    ];
    assert!(refused.as_flattened().iter().all(|id| newly_alike.contains(id)), "{refused:?}");
    assert_eq!((draws, refused.len()), (411, 4), "{refused:?}");
}
