//! Whole runs through each mod. The stand-ins put a mod's protocol in front of simulated runs.

mod advice;
mod game;
mod offers;
mod page;
mod player;
mod playing;
mod serve;
mod surprises;
mod table;
mod win_rates;

use std::collections::BTreeMap;

use deckhand_actor::source::mods::Format::{self, Agent, Cli, Mcp, Tcp};

use self::game::Game;
use self::serve::Runs;
use self::table::{Table, parts};

const MODEL: &str = "silent-run";

/// `unshown` are the parts of a screen that this mod does not always show.
fn is_read_and_played_as_the_simulator(format: Format, unshown: &[&str]) {
    let (table, runs) = (Table::new(MODEL, 0), Runs::start(Game::new(format, format as u64, 0, 0)));
    let (sightings, aborted) = table.play(&runs, 2);
    assert_eq!(aborted, 0);
    let (game, mut misread, mut alike) = (runs.game(), BTreeMap::<_, usize>::new(), 0);
    for sighting in &sightings {
        let differences = sighting.differences();
        for &part in &differences {
            let (real, read) = (parts(&sighting.real), parts(&sighting.read));
            assert!(
                unshown.contains(&part),
                "{part} at {}: {} read as {}",
                real["place"],
                real[part],
                read[part]
            );
            *misread.entry(part).or_default() += 1;
        }
        let (screen, chosen) = &game.choices[sighting.choice];
        if differences.is_empty() {
            assert_eq!(chosen, table.choice(screen), "{screen:?}");
        }
        alike += usize::from(chosen == table.choice(screen));
    }
    let count = sightings.len();
    assert!(count > 40 && alike * 100 > count * 85, "{alike} of {count} alike: {misread:?}");
    // What is shown only at times must be remembered in between.
    for part in ["map", "deck", "options", "place"] {
        assert!(misread.get(part).unwrap_or(&0) * 4 < count, "{misread:?} of {count}");
    }
}

#[test]
fn sts2_agent_is_read_and_played_as_the_simulator() {
    is_read_and_played_as_the_simulator(Agent, &["map", "marks of options", "rerolls"]);
}

#[test]
fn sts2mcp_is_read_and_played_as_the_simulator() {
    let unshown = ["map", "boss", "deck", "enchantments", "marks of options", "rerolls"];
    is_read_and_played_as_the_simulator(Mcp, &unshown);
}

#[test]
fn sts2_cli_is_read_and_played_as_the_simulator() {
    is_read_and_played_as_the_simulator(
        Cli,
        &["counters", "enchantments", "marks of options", "rerolls"],
    );
}

#[test]
fn the_tcp_bridge_is_read_and_played_as_the_simulator() {
    let unshown = ["boss", "counters", "enchantments", "marks of options", "rerolls"];
    is_read_and_played_as_the_simulator(Tcp, &unshown);
}
