use std::io::{BufRead, Read, Write};

use serde_json::{Value, json};

use super::Game;

/// A custom game on an actor's socket, written from the manual alone.
pub struct CustomGame(Game);

#[derive(Clone)]
pub struct Record {
    pub table: u16,
    pub seat: u8,
    pub kind: u8,
    pub reward: f32,
    pub observation: Vec<f32>,
    pub mask: Vec<u8>,
}

impl CustomGame {
    /// Returns the actor's answer too.
    pub fn join(address: &str, mut hello: Value) -> (Self, Value) {
        (hello["type"], hello["protocol"], hello["game"]) =
            (json!("hello"), json!(1), json!("custom"));
        let mut game = Game::connect(address);
        let answer = game.ask(hello);
        (Self(game), answer)
    }

    /// The actions, or the actor's error.
    pub fn ask(&mut self, records: &[Record]) -> Result<Vec<u32>, String> {
        let mut frame = (records.len() as u32).to_le_bytes().to_vec();
        for Record { table, seat, kind, reward, observation, mask } in records {
            frame.extend(table.to_le_bytes().into_iter().chain([*seat, *kind]));
            frame.extend([reward].into_iter().chain(observation).flat_map(|x| x.to_le_bytes()));
            frame.extend(mask);
        }
        self.0.0.get_mut().write_all(&frame).map_err(|cause| cause.to_string())?;
        match self.word()? {
            u32::MAX => Err(self.0.0.by_ref().lines().next().unwrap().unwrap()),
            count => (0..count).map(|_| self.word()).collect(),
        }
    }

    fn word(&mut self) -> Result<u32, String> {
        let mut word = [0; 4];
        self.0.0.read_exact(&mut word).map_err(|cause| cause.to_string())?;
        Ok(u32::from_le_bytes(word))
    }
}
