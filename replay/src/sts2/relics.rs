//! Relics that the simulator lacks, and counters that a recording lacks.

use deckhand_games::sts2::{Combat, lookup};

use super::names;
use super::record::{Fight, Round};
use super::sight::Sight;

/// These act once, before the first snapshot, by amounts that depend on the run.
const OPENING_ONLY: &[&str] = &["EMBER_TEA", "GIRYA", "ROYAL_POISON", "SWORD_OF_JADE"];
const VICTORY_ONLY: &[&str] = &["BURNING_BLOOD", "THE_CHOSEN_CHEESE"];
/// These depend on the potions held, and on the size of the draw pile.
const UNRECORDED: &[&str] = &["BELT_BUCKLE", "THE_ABACUS"];
/// Relics that change damage or block when a count kept between fights reaches this period.
const COUNTING: &[(&str, i32)] = &[("PEN_NIB", 10), ("TUNING_FORK", 10)];

/// A relic that bears on this round and that the replay cannot follow.
pub fn unsimulated<'a>(fight: &'a Fight, round: &Round) -> Option<&'a str> {
    fight.relics.iter().map(String::as_str).find(|&relic| match relic {
        _ if OPENING_ONLY.contains(&relic) => round.number == 1,
        _ if VICTORY_ONLY.contains(&relic) => round.end.result == Some("won"),
        _ if UNRECORDED.contains(&relic) => true,
        _ => !names::knows_relic(relic) && !lookup::is_harmless_relic(relic),
    })
}

/// Each world with every value of the counters that the snapshot does not give.
pub fn with_any_counters(mut worlds: Vec<Combat>, snapshot: &Sight) -> Vec<Combat> {
    for &(relic, period) in COUNTING {
        let held = Sight::of(&worlds[0]).counters.contains_key(relic);
        if held && !snapshot.counters.contains_key(relic) {
            let with = |(mut world, count): (Combat, i32)| {
                world.force_counter(relic, count).expect("the relic is held");
                world
            };
            let copies = |world| std::iter::repeat(world).zip(0..period);
            worlds = worlds.into_iter().flat_map(copies).map(with).collect();
        }
    }
    worlds
}
