//! Replays Beasty Bar games that another engine recorded, and compares every move.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use deckhand_envs::beasty_bar::observation;
use deckhand_games::Seat;
use deckhand_games::beasty_bar::{Card, Game, Move, SPECIES, Species};
use serde::Deserialize;

use crate::report::Report;
use crate::text;

/// A card is `12 x owner + species`.
#[derive(Deserialize)]
struct Record {
    first_player: usize,
    decks: [[usize; SPECIES]; 2],
    steps: Vec<Step>,
    scores: [i32; 2],
    winner: Option<usize>,
    final_obs: Option<Observations>,
}

type Observations = [Vec<f32>; 2];

/// The fields from `queue` on are as they stand after the move.
#[derive(Deserialize)]
struct Step {
    turn: u8,
    player: usize,
    legal: Vec<u32>,
    obs: Option<Observations>,
    action: u32,
    card: usize,
    params: Vec<u8>,
    queue: Vec<usize>,
    bar: Vec<usize>,
    bounced: Vec<usize>,
    hands: [Vec<usize>; 2],
    terminal: bool,
}

pub fn replay(path: &Path) -> Result<Report> {
    replay_text(&text::read(path)?).with_context(|| path.display().to_string())
}

fn replay_text(text: &str) -> Result<Report> {
    let mut report = Report::default();
    for (line, text) in text::lines(text) {
        let record: Record = text::json_line(line, text)?;
        let mut game = deal(&record).with_context(|| format!("line {line}"))?;
        for (number, step) in (1..).zip(&record.steps) {
            let mut found = Differences::default();
            found.play(&mut game, step);
            if number == record.steps.len() {
                found.end(&game, &record);
            }
            report.check(&format!("line {line}, move {number}"), &found.0);
        }
    }
    ensure!(report.checked > 0, "it holds no moves");
    Ok(report)
}

fn deal(record: &Record) -> Result<Game> {
    for (owner, mut deck) in record.decks.into_iter().enumerate() {
        deck.sort_unstable();
        let own = SPECIES * owner..SPECIES * (owner + 1);
        ensure!(own.eq(deck), "deck {owner} is not that player's twelve cards");
    }
    let starter = Seat::BOTH.get(record.first_player).context("first_player is not 0 or 1")?;
    Ok(Game::arranged(
        record.decks.map(|deck| deck.map(|card| Species::ALL[card % SPECIES])),
        *starter,
    ))
}

#[derive(Default)]
struct Differences(Vec<String>);

impl Differences {
    fn play(&mut self, game: &mut Game, step: &Step) {
        let numbers = |cards: &[Card]| cards.iter().map(|card| card.number(Seat::First)).collect();
        let hand = |game: &Game, owner| -> Vec<usize> {
            let held = game.view(owner).hand.into_iter().map(|species| Card { owner, species });
            numbers(&held.collect::<Vec<_>>())
        };
        self.compare(
            "turn and player",
            &(game.turn(), game.to_move() as usize),
            &(step.turn, step.player),
        );
        self.compare("legal", &game.legal().into_iter().map(Move::action).collect(), &step.legal);
        self.observations(game, step.obs.as_ref());
        if let Some(Move { slot, first, second }) = Move::from_action(step.action) {
            self.compare(
                "card",
                &hand(game, game.to_move()).get(usize::from(slot)),
                &Some(&step.card),
            );
            self.compare("params", &first.into_iter().chain(second).collect(), &step.params);
        }
        self.0.extend(game.play(step.action).err().map(|error| error.to_string()));
        self.compare("queue", &numbers(&game.board().queue), &step.queue);
        self.compare("bar", &numbers(&game.board().bar), &step.bar);
        self.compare("bounced", &numbers(&game.board().bounced), &step.bounced);
        self.compare("hands", &Seat::BOTH.map(|seat| hand(game, seat)), &step.hands);
        self.compare("terminal", &game.is_over(), &step.terminal);
    }

    fn end(&mut self, game: &Game, record: &Record) {
        let scores = Seat::BOTH.map(|seat| game.board().score(seat));
        self.compare("scores", &scores, &record.scores);
        self.compare("winner", &(0..2).find(|&at| scores[at] > scores[1 - at]), &record.winner);
        self.observations(game, record.final_obs.as_ref());
    }

    /// By way of the compact form, which is what networks read.
    fn observations(&mut self, game: &Game, recorded: Option<&Observations>) {
        for (seat, recorded) in Seat::BOTH.into_iter().zip(recorded.into_iter().flatten()) {
            let view = observation::unpack(&observation::pack(&game.view(seat)));
            let ours = view.map(|view| observation::dense(&view)).unwrap_or_default();
            let differs = |&at: &usize| ours.get(at) != recorded.get(at);
            if let Some(at) = (0..ours.len().max(recorded.len())).find(differs) {
                self.compare(
                    &format!("observation {}, value {at}", seat as usize),
                    &ours.get(at),
                    &recorded.get(at),
                );
            }
        }
    }

    fn compare<T: PartialEq + std::fmt::Debug>(&mut self, what: &str, ours: &T, recorded: &T) {
        if ours != recorded {
            self.0.push(format!("{what}: {ours:?} here, {recorded:?} recorded"));
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// A crocodile is played on an empty queue.
    fn opening() -> Value {
        let step = json!({
            "turn": 0, "player": 1, "legal": [31, 62, 93], "action": 31, "card": 13, "params": [],
            "queue": [13], "bar": [], "bounced": [], "hands": [[0, 1, 2, 3], [12, 14, 15, 16]],
            "terminal": false,
        });
        let decks = [0, 12].map(|first| (first..first + 12).collect::<Vec<_>>());
        json!({"first_player": 1, "decks": decks, "steps": [step], "scores": [0, 0], "winner": null})
    }

    #[test]
    fn any_changed_field_is_a_disagreement() {
        assert_eq!(replay_text(&opening().to_string()).unwrap().agreed, 1);
        for (field, value) in [
            ("legal", json!([0, 31])),
            ("action", json!(500)),
            ("card", json!(1)),
            ("bar", json!([13])),
            ("obs", json!([[0], [0]])),
            ("terminal", json!(true)),
        ] {
            let mut record = opening();
            record["steps"][0][field] = value;
            let report = replay_text(&record.to_string()).unwrap();
            assert_eq!((report.checked, report.agreed), (1, 0), "{field}");
        }
        let mut record = opening();
        record["decks"][0][0] = 99.into();
        assert!(format!("{:#}", replay_text(&record.to_string()).unwrap_err()).contains("deck 0"));
    }

    #[test]
    #[ignore = "needs DECKHAND_REFERENCE_DIR"]
    fn the_reference_games_agree_in_every_move() {
        let folder =
            Path::new(&std::env::var_os("DECKHAND_REFERENCE_DIR").unwrap()).join("beasty-bar");
        for (file, games) in [("games.jsonl.gz", 200), ("rare_games.jsonl.gz", 27)] {
            let report = replay(&folder.join(file)).unwrap();
            assert!(report.agreed == report.checked && report.checked >= 21 * games, "{report}");
        }
    }
}
