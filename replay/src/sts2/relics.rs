//! Relics that the simulator lacks, and what a recording does not say of those that it has.

use deckhand_games::sts2::protocol::POTION_PREFIX;
use deckhand_games::sts2::{Combat, lookup};

use super::names;
use super::record::{Action, Fight, Play, Round};
use super::sight::Sight;
use super::worlds::MAX_WORLDS;

/// The Ironclad's starting relic.
const VICTORY_ONLY: &str = "BURNING_BLOOD";
/// Relics that change damage, block or draws by a count that has this many values.
const COUNTING: &[(&str, i32)] = &[
    ("PEN_NIB", 10),
    ("TUNING_FORK", 10),
    ("IRON_CLUB", 4),
    ("JOSS_PAPER", 5),
    ("PAELS_LEGION", 3),
];
/// These may be used up, or act only in some rooms.
const MAY_BE_IDLE: &[&str] = &["EMBER_TEA", "FUR_COAT", "LIZARD_TAIL"];
const MAX_LIFTS: u8 = 3;

/// A relic that bears on this round and that the simulator lacks.
pub fn unsimulated<'a>(fight: &'a Fight, round: &Round) -> Option<&'a str> {
    fight.relics.iter().map(String::as_str).find(|&relic| match relic {
        VICTORY_ONLY => round.end.result == Some("won"),
        _ => !names::knows_relic(relic) && !lookup::is_harmless_relic(relic),
    })
}

/// A relic whose effect on this round depends on something that is not recorded.
pub fn unrecorded<'a>(fight: &'a Fight, round: &Round) -> Option<&'a str> {
    fight.relic_ids().find(|&relic| match relic {
        // When the piles are shuffled, and which wax relics have melted.
        "THE_ABACUS" | "TOY_BOX" => true,
        // The cards that they play before the first snapshot.
        "WHISPERING_EARRING" => round.number == 1,
        "ELECTRIC_SHRYMP" => {
            round.number == 1 && !fight.deck.iter().any(|card| card.contains("@IMBUED"))
        }
        // How many cards they have drawn.
        "PENDULUM" | "POLLINOUS_CORE" => round.plays().any(|card| names::base(card) == "MURDER"),
        // What a card cost, where something unrecorded has changed that.
        "INTIMIDATING_HELMET" => round.steps.iter().any(|step| has_other_cost(&step.action)),
        _ => false,
    })
}

/// Whether a play took 2 energy or more against its printed cost, or the other way round.
fn has_other_cost(action: &Action) -> bool {
    let Action::Play(Play { card, spent: Some(spent), .. }) = action else { return false };
    names::look_up(card).is_some_and(|card| !card.x_cost && (card.cost >= 2) != (*spent >= 2))
}

/// The lists of relics that the fight may start with, given what the run has done to them.
pub fn loadouts(fight: &Fight) -> Vec<Vec<String>> {
    let mut loadouts = vec![Vec::new()];
    for relic in fight.relics.iter().filter(|relic| names::knows_relic(relic)) {
        let mut forms = vec![vec![relic.clone()]];
        match relic.as_str() {
            "GIRYA" => forms.extend((1..=MAX_LIFTS).map(|lifts| vec![format!("GIRYA:{lifts}")])),
            "BELT_BUCKLE" => forms.push(vec![relic.clone(), format!("{POTION_PREFIX}FIRE_POTION")]),
            id if MAY_BE_IDLE.contains(&id) => forms.push(Vec::new()),
            _ => {}
        }
        let with =
            |form: &Vec<String>| Vec::from_iter(loadouts.iter().map(|it| [&it[..], form].concat()));
        loadouts = forms.iter().flat_map(with).take(MAX_WORLDS).collect();
    }
    loadouts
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
            worlds = worlds.into_iter().flat_map(copies).map(with).take(MAX_WORLDS * 4).collect();
        }
    }
    worlds
}
