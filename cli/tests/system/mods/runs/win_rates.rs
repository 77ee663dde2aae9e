//! How often an agent wins through each stand-in, against how often it does directly.
//!
//! `RUNS=200 MODEL=silent-run cargo test --test system -- --ignored --nocapture win_rates`. It also
//! reads `ASCENSION`, `MODS` (such as `sts2mcp,socket`), and `SHOW`, a part of a screen whose every
//! misreading is printed.

use std::collections::BTreeMap;

use deckhand_actor::source::mods::Format;
use deckhand_core::episode::EpisodeSeed;

use super::game::Game;
use super::serve::Runs;
use super::table::{Table, parts};
use crate::mods::ALL;
use crate::support::*;

const SEED: u64 = 1;
/// Games at once. One that waits for a pick to show holds up no other.
const GAMES: usize = 4;

#[derive(Default)]
struct Tally {
    wins: Vec<bool>,
    aborted: usize,
    screens: usize,
    /// Those on which the choice was the one made directly.
    alike: usize,
    misread: BTreeMap<&'static str, usize>,
}

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    std::env::var(name).ok().map(|text| text.parse().ok().expect(name))
}

#[test]
#[ignore = "a measurement"]
fn win_rates_through_each_mod_are_near_the_direct_one() {
    let model = setting("MODEL").unwrap_or(super::MODEL.to_owned());
    let (each, ascension) =
        (setting("RUNS").unwrap_or(8usize).div_ceil(GAMES), setting("ASCENSION").unwrap_or(0));
    let is_wanted = |name: &str| setting::<String>("MODS").is_none_or(|mods| mods.contains(name));
    let (table, count) = (Table::new(&model, ascension), each * GAMES);
    let direct = (0..count as u64).map(|at| table.wins_directly(EpisodeSeed::evaluation(SEED, at)));
    let direct: Vec<_> = direct.collect();
    let report = |name: &str, wins: &[bool]| {
        let only =
            |ours, theirs| wins.iter().zip(&direct).filter(|it| it == &(&ours, &theirs)).count();
        let (gained, lost) = (only(true, false), only(false, true));
        let won = gained + only(true, true);
        println!("{name}: {won} of {count} won; {gained} only here, {lost} only directly");
        // Four standard errors of the paired difference, and a tenth of the runs.
        lost as f64 - gained as f64 <= 4.0 * ((gained + lost) as f64).sqrt() + count as f64 / 10.0
    };
    let mut are_near = report("directly", &direct);
    let unswapped = |at| table.wins_without_swapping_potions(EpisodeSeed::evaluation(SEED, at));
    report("directly, with no swaps of potions", &Vec::from_iter((0..count as u64).map(unswapped)));
    if is_wanted("socket") {
        are_near &= report("socket", &through_the_socket(&model, ascension, count));
    }
    for format in ALL.into_iter().filter(|format| is_wanted(&format.to_string())) {
        let Tally { wins, aborted, screens, alike, misread } =
            through(format, &table, ascension, each);
        are_near &= report(&format.to_string(), &wins);
        println!(
            "  {aborted} fights aborted; {alike} of {screens} choices alike; misread: {misread:?}"
        );
    }
    assert!(are_near);
}

fn through(format: Format, table: &Table, ascension: u8, each: usize) -> Tally {
    let play = |game: usize| {
        let runs = Runs::start(Game::new(format, SEED, (game * each) as u64, ascension));
        (table.play(&runs, each), runs)
    };
    let played = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..GAMES).map(|game| scope.spawn(move || play(game))).collect();
        Vec::from_iter(threads.into_iter().map(|thread| thread.join().unwrap()))
    });
    let (mut tally, shown) = (Tally::default(), setting::<String>("SHOW").unwrap_or_default());
    for ((sightings, aborted), runs) in played {
        let game = runs.game();
        tally.wins.extend(game.results[..each].iter().map(|result| result.won));
        tally.aborted += aborted;
        for sighting in sightings {
            let (screen, chosen) = &game.choices[sighting.choice];
            tally.screens += 1;
            tally.alike += usize::from(chosen == table.choice(screen));
            for part in sighting.differences() {
                *tally.misread.entry(part).or_default() += 1;
                if shown.split(',').any(|wanted| wanted == part) {
                    let (real, read) = (parts(screen), parts(&sighting.read));
                    println!(
                        "{} {}\n  real {}\n  read {}",
                        real["kind"], real["place"], real[part], read[part]
                    );
                }
            }
        }
    }
    tally
}

fn through_the_socket(model: &str, ascension: u8, count: usize) -> Vec<bool> {
    let player = Process::start(&format!("play {model} --search 0 --source listen:127.0.0.1:0"));
    let address = player.word_after("games on ");
    let flags = format!("--whole-runs --seed {SEED} --ascension {ascension} --episodes {count}");
    let log = deckhand(&format!("sim --connect {address} {flags}")).output().unwrap().stderr;
    let log = String::from_utf8(log).unwrap();
    log.lines()
        .filter(|line| line.contains(" a run on floor"))
        .map(|it| it.contains("won"))
        .collect()
}
