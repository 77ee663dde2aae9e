//! Search through each mod, where it has only what the mod shows.

use deckhand_games::sts2::protocol::Action;

use super::*;

/// Returns the HP lost in each fight, and the log.
fn play_elites(format: Format, quirks: Quirks, search: u32, fights: usize) -> (Vec<i32>, String) {
    let game = StandIn::start(format, quirks);
    game.world().deal = elite;
    let player = attach(&game, &format!("play silent --unattended --search {search}"));
    (0..fights.div_ceil(20)).for_each(|_| wait_for_fights(&game, fights.min(20)));
    let log = player.stop();
    (game.world().results.iter().map(|&(_, hp_lost)| hp_lost).collect(), log)
}

fn keeps_its_gain(format: Format, quirks: Quirks) {
    let elites = Elites::get();
    elites.check_gain(&format!("{format}, variant {}", quirks.variant), |search| {
        let (hp_lost, log) = play_elites(format, quirks, search, elites.fights);
        assert!(!log.contains("without search"), "{log}");
        hp_lost
    });
}

#[test]
fn search_keeps_its_gain_through_sts2_agent() {
    keeps_its_gain(Agent, Quirks::default());
}

#[test]
fn search_keeps_its_gain_through_its_fork() {
    keeps_its_gain(Agent, Quirks { variant: true, ..Quirks::default() });
}

#[test]
fn search_keeps_its_gain_through_sts2mcp() {
    keeps_its_gain(Mcp, Quirks::default());
}

#[test]
fn search_keeps_its_gain_through_the_tcp_fork_that_sends_piles() {
    keeps_its_gain(Tcp, Quirks { variant: true, ..Quirks::default() });
}

#[test]
fn search_follows_every_mod_through_its_quirks() {
    for format in ALL {
        let quirks = Quirks {
            lag: true,
            prompts: true,
            variant: true,
            wrong_counts: format == Agent,
            no_console: true,
            ..Quirks::default()
        };
        let (_, log) = play_elites(format, quirks, Elites::SEARCH, 5);
        assert!(
            !log.contains("without search") && !log.contains("match the simulator"),
            "{format}: {log}"
        );
    }
}

#[test]
fn advice_follows_the_moves_of_a_person_who_ignores_it() {
    let (run, game) = (Run::new(), StandIn::start(Mcp, Quirks::default()));
    *game.world() = World::fighting_with(&["STRIKE_SILENT", "DEFEND_SILENT"].repeat(6));
    let advice = std::fs::File::create(run.path("advice")).unwrap();
    let command = format!("play silent --advise --search 32 --source {}", game.source);
    let adviser = Process::spawn_with(&mut deckhand(&command), advice.into());
    for moves in 1..=8 {
        let is_advised = || run.read("advice").matches("Best lines for this turn").count() == moves;
        wait_for("advice", || is_advised().then_some(()));
        let mut world = game.world();
        match *world.combat.legal_actions().last().unwrap() {
            Action::Play { card_idx, target_idx } => world.play(card_idx, Some(target_idx.into())),
            _ => world.end_turn(),
        }
    }
    assert!(!adviser.stop().contains("match the simulator"));
    assert!(run.read("advice").contains("Strike at Nibbit"));
}
