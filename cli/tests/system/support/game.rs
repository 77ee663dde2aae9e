use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;

use deckhand_games::sts2::protocol::Setup;
use serde_json::{Value, json};

use super::PATIENCE;

/// A scripted game on an actor's socket.
pub struct Game(pub BufReader<TcpStream>);

pub fn state(hp: i32, hand: &[&str]) -> Value {
    json!({
        "turn": 1,
        "player": {"hp": hp, "max_hp": 50, "energy": 3, "max_energy": 3},
        "hand": hand.iter().map(|id| json!({"id": id})).collect::<Vec<_>>(),
        "enemies": [{"id": "TOY_GOLEM", "hp": 9, "max_hp": 9}],
    })
}

/// A fight that the player is in no danger of losing.
pub fn setup(encounter: &'static str, deck: &[&'static str], potions: &[&str]) -> Setup {
    let (encounter, deck) = (encounter.into(), deck.iter().map(|&id| id.into()).collect());
    Setup { seed: 1, stage: 0, encounter, ascension: 0, hp: 900, max_hp: 900, deck, relics: vec![] }
        .with_potions(potions)
}

impl Game {
    pub fn connect(address: &str) -> Self {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(BufReader::new(stream))
    }

    /// Connects and says hello; returns the first `reset` too.
    pub fn join(address: &str) -> (Self, Value) {
        let mut game = Self::connect(address);
        let reset =
            game.ask(json!({"type": "hello", "protocol": 1, "game": "sts2", "name": "toy"}));
        assert_eq!(reset["type"], "reset");
        (game, reset)
    }

    pub fn ask(&mut self, message: Value) -> Value {
        self.ask_raw(format!("{message}\n").as_bytes())
    }

    pub fn ask_raw(&mut self, bytes: &[u8]) -> Value {
        self.0.get_mut().write_all(bytes).unwrap();
        self.receive().expect("the actor hung up")
    }

    /// `None` once the actor has hung up.
    pub fn receive(&mut self) -> Option<Value> {
        let mut line = String::new();
        (self.0.read_line(&mut line).unwrap() > 0).then(|| serde_json::from_str(&line).unwrap())
    }

    /// Offers each card of `hand` as a play, and returns the one played.
    pub fn play<'a>(&mut self, hp: i32, hand: &[&'a str]) -> &'a str {
        let plays =
            (0..hand.len()).map(|at| json!({"type": "play", "card_idx": at, "target_idx": -1}));
        let legal: Vec<_> = plays.collect();
        let reply = self.ask(
            json!({"type": "decision", "id": 1, "state": state(hp, hand), "legal_actions": legal}),
        );
        hand[reply["card_idx"].as_u64().unwrap() as usize]
    }

    /// Offers `hand` in a prompt, and returns the cards picked.
    pub fn choose<'a>(
        &mut self,
        purpose: &str,
        hp: i32,
        hand: &[&'a str],
        picks: [usize; 2],
    ) -> Vec<&'a str> {
        let options = hand.iter().enumerate().map(|(at, id)| json!({"id": id, "hand_idx": at}));
        let reply = self.ask(json!({
            "type": "choice", "id": 2, "purpose": purpose, "state": state(hp, hand),
            "options": options.collect::<Vec<_>>(), "min_select": picks[0], "max_select": picks[1],
        }));
        assert_eq!((&reply["type"], &reply["id"]), (&json!("choose"), &json!(2)));
        let indices = reply["indices"].as_array().unwrap();
        assert!((picks[0]..=picks[1]).contains(&indices.len()));
        indices.iter().map(|index| hand[index.as_u64().unwrap() as usize]).collect()
    }

    /// Returns the next `reset`.
    pub fn finish(&mut self, outcome: &str, hp: i32) -> Value {
        let reset =
            self.ask(json!({"type": "result", "outcome": outcome, "state": state(hp, &[])}));
        assert_eq!(reset["type"], "reset");
        reset
    }
}
