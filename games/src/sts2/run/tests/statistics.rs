//! Figures from 505 runs by three people, v0.98.0 to v0.107.1, against the simulator's.
//!
//! A figure may be off by three standard errors, of the real sample and of ours together, and by
//! its own rounding.

use super::super::act::{SHOPS, elite_nodes};
use super::super::map::Map;
use super::super::rules::relic::Tier;
use super::super::tables::AncientId;
use super::sample::{ActSeen, RUNS, SAMPLE, Spoils};
use super::*;
use crate::sts2::rules::card::Rarity::{self, Common, Rare, Uncommon};

const ERRORS: f64 = 3.0;

/// `real` is the mean of `count` real values, given to within `rounding`.
#[track_caller]
fn check_mean(ours: impl Iterator<Item = f64>, real: f64, count: u32, rounding: f64) {
    let ours: Vec<_> = ours.collect();
    let size = ours.len() as f64;
    assert!(size >= count.into(), "our {size} are fewer than the real {count}");
    let mean = ours.iter().sum::<f64>() / size;
    let variance = ours.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / size;
    let error = (variance / f64::from(count) + variance / size).sqrt();
    println!("{mean:.2} against {real:.2}: {:.1} errors", (mean - real).abs() / error.max(1e-9));
    assert!((mean - real).abs() <= ERRORS * error + rounding, "{mean} is not {real} ± {error}");
}

#[track_caller]
fn check_share(ours: impl Iterator<Item = bool>, percent: f64, count: u32) {
    check_mean(ours.map(|holds| if holds { 100.0 } else { 0.0 }), percent, count, 0.05);
}

fn acts(number: u8) -> impl Iterator<Item = &'static ActSeen> + Clone {
    SAMPLE.acts.iter().filter(move |seen| seen.act.region.act() == number)
}

fn spoils(room: RoomKind) -> impl Iterator<Item = &'static Spoils> + Clone {
    SAMPLE.spoils.iter().filter(move |spoils| spoils.room == room)
}

#[test]
fn acts_have_the_real_lengths_regions_and_ancients() {
    for seen in SAMPLE.acts.iter().filter(|seen| seen.is_finished) {
        let expected = match seen.act.region.act() {
            1 => 17,
            2 if seen.act.is_golden => 18,
            2 => 16,
            _ if seen.ascension == 10 => 16,
            _ => 15,
        };
        assert_eq!(seen.floors.len(), expected);
    }
    check_share(acts(1).map(|it| it.act.region == Region::Overgrowth), 27_100.0 / 505.0, 505);
    check_share(acts(2).map(|it| it.act.ancient == AncientId::DARV), 3_300.0 / 313.0, 313);
    check_share(acts(3).map(|it| it.act.ancient == AncientId::DARV), 1_000.0 / 213.0, 213);
}

/// Nodes, edges, starts, monsters, unknowns, rests and chests.
fn measure(map: &Map) -> [usize; 7] {
    let inner = map.rooms().filter(|place| place.row + 1 < map.boss().row);
    let count = |kind| map.rooms().filter(|&place| map.kind(place) == kind).count();
    [
        map.rooms().count(),
        inner.flat_map(|place| map.children(place)).count(),
        map.row(1).count(),
        count(NodeKind::Monster),
        count(NodeKind::Unknown),
        map.count(NodeKind::Rest),
        count(NodeKind::Treasure),
    ]
}

#[test]
fn maps_are_like_five_real_ones_of_each_act() {
    // For each measure and act: the mean, the least and the most.
    let real = [
        [(58.2, 47, 63), (54.2, 43, 64), (50.2, 42, 55)],
        [(68.4, 61, 72), (64.0, 53, 76), (57.4, 48, 62)],
        [(3.0, 2, 4), (3.6, 3, 4), (2.8, 2, 3)],
        [(21.4, 12, 27), (21.4, 16, 29), (17.6, 12, 22)],
        [(12.8, 12, 14), (10.4, 10, 11), (10.4, 10, 11)],
        [(6.0, 4, 7), (6.2, 6, 7), (4.8, 3, 6)],
        [(4.0, 3, 6), (2.6, 1, 4), (3.6, 3, 5)],
    ];
    for number in 1..=3 {
        let real = real.map(|by_act| by_act[usize::from(number) - 1]);
        let ours = acts(number).filter(|seen| !seen.act.is_golden);
        let measures: Vec<_> = ours.clone().map(|seen| measure(&seen.act.map)).collect();
        for (column, (mean, least, most)) in real.into_iter().enumerate() {
            let values = || measures.iter().map(|row| row[column]);
            check_mean(values().map(|value| value as f64), mean, 5, 0.05);
            assert!(values().min() <= Some(least) && values().max() >= Some(most));
        }
        let is_full = |seen: &ActSeen| {
            let counts = [NodeKind::Shop, NodeKind::Elite].map(|kind| seen.act.map.count(kind));
            counts == [SHOPS, elite_nodes(seen.ascension)].map(usize::from)
        };
        check_share(ours.map(is_full), 100.0, 5);
    }
}

#[test]
fn unknown_nodes_hold_the_real_rooms() {
    // Each with how many unknown nodes of its act had gone by since the last monster.
    let mut rooms = Vec::new();
    for seen in SAMPLE.acts.iter().filter(|seen| !seen.act.is_golden) {
        let unknown = seen.floors.iter().filter(|floor| floor.node == NodeKind::Unknown);
        let mut waited = 0;
        for floor in unknown.filter(|floor| floor.event != Some("WAR_HISTORIAN_REPY")) {
            rooms.push((floor.room, waited));
            waited = if floor.room == RoomKind::Monster { 0 } else { waited + 1 };
        }
    }
    use RoomKind::{Event, Monster, Shop, Treasure};
    for (kind, percent) in [(Event, 73.0), (Monster, 18.8), (Shop, 4.7), (Treasure, 3.5)] {
        check_share(rooms.iter().map(|&(room, _)| room == kind), percent, 2_362);
    }
    for (wait, (percent, count)) in (0..).zip([(9.7, 1_133), (22.1, 750), (31.1, 338), (44.7, 114)])
    {
        let rooms = rooms.iter().filter(|&&(_, waited)| waited == wait);
        check_share(rooms.map(|&(room, _)| room == Monster), percent, count);
    }
}

#[test]
fn rooms_give_the_real_gold() {
    for (room, is_poor, (least, most), mean, count) in [
        (RoomKind::Monster, false, (10, 20), 14.9, 1_016),
        (RoomKind::Monster, true, (7, 15), 11.1, 3_249),
        (RoomKind::Elite, false, (35, 45), 40.0, 384),
        (RoomKind::Elite, true, (26, 33), 29.6, 875),
        (RoomKind::Boss, false, (100, 100), 100.0, 104),
        (RoomKind::Boss, true, (75, 75), 75.0, 331),
        (RoomKind::Treasure, false, (42, 52), 47.2, 176),
        (RoomKind::Treasure, true, (31, 39), 34.9, 580),
    ] {
        let acts = SAMPLE.acts.iter().filter(|seen| (seen.ascension >= 3) == is_poor);
        let floors = acts.flat_map(|seen| &seen.floors).filter(|floor| floor.room == room);
        let (late, paid): (Vec<_>, Vec<_>) =
            floors.partition(|floor| (floor.room, floor.act) == (RoomKind::Boss, LAST_ACT));
        assert!(late.iter().all(|floor| floor.gold_offered == 0 && floor.cards_offered.is_empty()));
        let gold = || paid.iter().map(|floor: &&FloorRecord| floor.gold_offered);
        assert_eq!((gold().min(), gold().max()), (Some(least), Some(most)), "{room:?}");
        check_mean(gold().map(f64::from), mean, count, 0.05);
    }
}

fn rarity(card: &Card) -> Rarity {
    card.def().rarity
}

#[test]
fn fights_offer_the_real_rarities() {
    for (room, ascensions, count, percents) in [
        (RoomKind::Monster, 0..=6, 6_174, [59.7, 36.8, 3.6]),
        (RoomKind::Monster, 7..=10, 4_020, [63.2, 35.6, 1.3]),
        (RoomKind::Elite, 0..=6, 2_235, [46.0, 41.6, 12.3]),
        (RoomKind::Elite, 7..=10, 990, [55.4, 38.7, 6.0]),
        (RoomKind::Boss, 0..=10, 1_110, [0.0, 0.0, 100.0]),
    ] {
        let spoils = spoils(room).filter(|spoils| ascensions.contains(&spoils.ascension));
        let cards = spoils.flat_map(|spoils| &spoils.cards);
        for (wanted, percent) in [Common, Uncommon, Rare].into_iter().zip(percents) {
            check_share(cards.clone().map(|card| rarity(card) == wanted), percent, count);
        }
    }
    let first = SAMPLE.spoils.iter().filter(|it| it.is_first).flat_map(|spoils| &spoils.cards);
    check_share(first.map(|card| rarity(card) == Rare), 0.0, 1_077);
}

#[test]
fn fights_offer_the_real_upgrades() {
    // An elite's relic comes before its cards.
    let has_egg =
        |spoils: &Spoils| spoils.relic.is_some_and(|relic| relic.name().ends_with("_EGG"));
    let plain = SAMPLE.spoils.iter().filter(|spoils| !has_egg(spoils));
    for (ascensions, act, percent, count) in [
        (0..=6, 1, 0.0, 3_691),
        (0..=6, 2, 24.3, 1_814),
        (0..=6, 3, 50.0, 1_200),
        (7..=10, 1, 0.0, 2_453),
        (7..=10, 2, 12.2, 1_084),
        (7..=10, 3, 25.3, 651),
    ] {
        let spoils = plain.clone().filter(|it| it.act == act && ascensions.contains(&it.ascension));
        let cards = spoils.flat_map(|spoils| &spoils.cards).filter(|card| rarity(card) != Rare);
        check_share(cards.map(|card| card.upgraded), percent, count);
    }
    let rares = plain.flat_map(|spoils| &spoils.cards).filter(|card| rarity(card) == Rare);
    check_share(rares.map(|card| card.upgraded), 0.0, 1_428);
}

#[test]
fn fights_drop_the_real_potions() {
    // Before v0.107, and in v0.107.1.
    for (room, samples) in [
        (RoomKind::Monster, [(46.1, 4_331), (40.9, 186)]),
        (RoomKind::Elite, [(61.7, 1_321), (67.3, 49)]),
        (RoomKind::Boss, [(46.1, 453), (61.9, 21)]),
    ] {
        for (percent, count) in samples {
            check_share(spoils(room).map(|spoils| spoils.potion.is_some()), percent, count);
        }
    }
    let potions = SAMPLE.spoils.iter().filter_map(|spoils| spoils.potion);
    for (wanted, percent) in [(Common, 65.1), (Uncommon, 24.9), (Rare, 10.0)] {
        check_share(potions.clone().map(|id| id.def().rarity == wanted), percent, 3_021);
    }
}

#[test]
fn elites_and_chests_hold_the_real_relics() {
    let of_elites: Vec<_> = spoils(RoomKind::Elite).map(|spoils| spoils.relic.unwrap()).collect();
    let open_chest = |seed| {
        let mut run = holding(seed, &[]);
        visit(&mut run, RoomKind::Treasure);
        run.hero.relics[1].id
    };
    let of_chests: Vec<_> = (0..RUNS).map(open_chest).collect();
    for (relics, count, percents, (own, all)) in [
        (of_elites, 1_231, [51.7, 31.1, 17.1], (76.0, 1_474)),
        (of_chests, 795, [52.1, 33.2, 14.7], (0.0, 938)),
    ] {
        for (tier, percent) in [Tier::Common, Tier::Uncommon, Tier::Rare].into_iter().zip(percents)
        {
            check_share(relics.iter().map(|id| id.def().tier == tier), percent, count);
        }
        check_share(relics.iter().map(|id| id.def().is_silents), 100.0 * own / f64::from(all), all);
    }
    assert!(SAMPLE.wares.0 > 3_017 && SAMPLE.wares.1 == 0, "{:?}", SAMPLE.wares);
    assert!(SAMPLE.spoils.iter().all(|spoils| !spoils.was_in_shop));
}
