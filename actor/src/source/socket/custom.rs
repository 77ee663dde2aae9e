//! The actor's end of a custom game's connection: frames of records in, actions out.

use std::ops::Range;
use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result, bail, ensure};
use deckhand_common::model::Model;
use deckhand_core::custom::{self, Description, MAX_ACTIONS, MAX_NUMBER};
use deckhand_core::query::{Menu, Query};
use deckhand_envs::custom::network::HEAD;
use serde_json::json;

use super::hello::{Tables, check_game};
use super::lines::Lines;

/// Seeds have 31 bits, since some games take no more. No other play gets one of these.
pub(crate) const TRAINING_SEEDS: Range<u32> = 1 << 30..1 << 31;
const MAX_FRAME_BYTES: usize = 64 << 20;
/// The table, the seat, the kind and the reward.
const HEADER_BYTES: usize = 8;
/// In place of a count of actions: an error's line follows.
const ERROR: u32 = u32::MAX;

pub(crate) struct CustomGame {
    pub description: Description,
    /// How many copies of the game share the connection.
    pub tables: usize,
    lines: Lines,
    timeout: Duration,
    frame: Vec<u8>,
    is_welcomed: bool,
}

/// News for one seat of one copy of the game.
pub(crate) struct Record {
    pub table: usize,
    pub seat: usize,
    /// Earned since that seat's previous record.
    pub reward: f32,
    pub kind: RecordKind,
}

pub(crate) enum RecordKind {
    /// It waits for an action.
    Move(Query),
    Terminated,
    /// Its episode is cut off at this position, whose value counts and whose menu does not.
    Truncated(Query),
}

impl CustomGame {
    pub(super) fn new(lines: Lines, Tables { game, count }: Tables, timeout: Duration) -> Self {
        let frame = Vec::new();
        Self { description: game, tables: count, lines, timeout, frame, is_welcomed: false }
    }

    /// Refuses a model of another game, or of other spaces.
    pub fn check_played_by(&self, model: &Model) -> Result<()> {
        check_game(model.game.name(), custom::NAME)?;
        model.description().context("the run has met no game yet")?.check_fits(&self.description)
    }

    /// Lets it begin. `seeds` has one for each table.
    pub fn welcome(&mut self, seeds: &[u32]) -> Result<()> {
        self.is_welcomed = true;
        self.lines.send(&json!({ "type": "welcome", "seeds": seeds }))
    }

    /// The next frame. A game may take any time to begin one, since it holds up no other.
    pub fn receive(&mut self) -> Result<Vec<Record>> {
        let mut count = [0; 4];
        self.lines.receive_bytes(&mut count, None)?;
        let Description { features, actions, seats, .. } = self.description;
        let (count, size) = (u32::from_le_bytes(count), HEADER_BYTES + 4 * features + actions);
        // The end of a game for each seat, and the first move of the next.
        let most = (self.tables * (seats + 1)).min(MAX_FRAME_BYTES / size);
        ensure!(
            (1..=most).contains(&(count as usize)),
            "a frame has {count} records, not 1 to {most}"
        );
        self.frame.resize(count as usize * size, 0);
        self.lines.receive_bytes(&mut self.frame, Some(Instant::now() + self.timeout))?;
        let read = |(at, bytes)| self.record(bytes).with_context(|| format!("record {at}"));
        self.frame.chunks(size).enumerate().map(read).collect()
    }

    fn record(&self, bytes: &[u8]) -> Result<Record> {
        let (&[low, high, seat, kind, ref reward @ ..], rest) =
            bytes.split_first_chunk::<HEADER_BYTES>().context("it has no header")?;
        let (table, seat) = (usize::from(u16::from_le_bytes([low, high])), usize::from(seat));
        ensure!(table < self.tables, "there is no table {table}");
        ensure!(seat < self.description.seats, "there is no seat {seat}");
        let reward = f32::from_le_bytes(*reward);
        ensure!(
            reward.abs() <= MAX_NUMBER,
            "the reward is {reward:e}, not a number within ±{MAX_NUMBER:e}"
        );
        let (observation, mask) = rest.split_at(4 * self.description.features);
        let query = |legal| {
            let floats = observation.as_chunks().0.iter().map(|&word| f32::from_le_bytes(word));
            let menu = Menu::within(MAX_ACTIONS, legal, 1, 1)?;
            anyhow::Ok(Query { observation: custom::encode(floats)?, head: HEAD, menu })
        };
        let kind = match kind {
            0 => RecordKind::Move(query(legal_actions(mask)?)?),
            1 => RecordKind::Terminated,
            2 => RecordKind::Truncated(query(vec![0])?),
            _ => bail!("the kind is {kind}, not 0, 1 or 2"),
        };
        Ok(Record { table, seat, reward, kind })
    }

    /// One for each move of the frame.
    pub fn answer(&mut self, actions: &[u32]) -> Result<()> {
        let words = [actions.len() as u32].into_iter().chain(actions.iter().copied());
        self.lines.send_bytes(&words.flat_map(u32::to_le_bytes).collect::<Vec<_>>())
    }

    /// Says why the connection ends, if the game is still there to hear it.
    pub(super) fn dismiss(&mut self, cause: &Error) {
        let marker = if self.is_welcomed { &ERROR.to_le_bytes()[..] } else { &[] };
        let sent = self.lines.send_bytes(marker);
        drop(sent.and_then(|()| self.lines.send_last_error(&format!("{cause:#}"))));
    }
}

fn legal_actions(mask: &[u8]) -> Result<Vec<u32>> {
    let legal: Vec<_> = (0..).zip(mask).filter(|&(_, &flag)| flag != 0).map(|it| it.0).collect();
    ensure!(!legal.is_empty(), "the mask is empty, so no action is legal");
    Ok(legal)
}
