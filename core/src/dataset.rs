//! Played steps as dense tensors in a safetensors file, for trainers in other languages.
//! `docs/record.md` describes the tensors.

use std::io::Write;

use anyhow::Result;
use serde_json::{Map, json};

use crate::dense::Spaces;
use crate::episode::Seat;
use crate::game::Game;
use crate::query::{Picks, Query};
use crate::vocabulary::Vocabulary;

const FORMAT: &str = "1";

/// One recorded decision.
pub struct Step {
    /// What was asked.
    pub query: Query,
    /// For each option.
    pub chances: Vec<f32>,
    /// What was answered.
    pub picks: Picks,
    /// A model's estimate of `to_come`; 0 for a scripted player.
    pub value: f32,
    /// The sum of the mover's rewards from here on.
    pub to_come: f32,
    /// The number of its episode, from 0.
    pub episode: u64,
    /// Who answered.
    pub seat: Seat,
    /// The episode was cut off, so `to_come` is incomplete.
    pub is_cut: bool,
}

/// Steps stay compact until they are written, one at a time.
pub struct Dataset {
    /// The game that was played.
    pub game: &'static dyn Game,
    /// The ids behind the steps' tokens.
    pub vocabulary: Vocabulary,
    /// In the order played.
    pub steps: Vec<Step>,
}

/// Appends one step's part of a tensor, given the step's number.
type Fill<'a> = &'a dyn Fn(usize, &Step, &mut Vec<u8>) -> Result<()>;

impl Dataset {
    /// Writes the safetensors file.
    pub fn write(&self, out: &mut impl Write) -> Result<()> {
        let (Spaces { observation, actions, .. }, count) = (self.game.spaces(), self.steps.len());
        let dense = |step: &Step| self.game.dense(&step.query);
        let has_tokens = !self.game.vocabulary_lists().is_empty();
        let lookups =
            self.steps.iter().filter(|_| has_tokens).map(|step| Ok(dense(step)?.lookups.len()));
        let lookups = lookups.sum::<Result<usize>>()?;
        let by_action = |step: &Step, of_option: &dyn Fn(usize) -> f32| {
            let mut row = vec![0.0; actions];
            dense(step)?
                .actions
                .iter()
                .enumerate()
                .for_each(|(at, &action)| row[action] = of_option(at));
            anyhow::Ok(row)
        };
        // Widest types first, so that every tensor is aligned.
        let tensors: [(&str, &str, Vec<usize>, Fill); 11] = [
            ("actions", "I64", vec![count], &|_, step, to| {
                let first =
                    step.picks.first().map(|&pick| anyhow::Ok(dense(step)?.actions[pick] as i64));
                integers([first.unwrap_or(Ok(-1))?], to)
            }),
            ("episodes", "I64", vec![count], &|_, step, to| integers([step.episode as i64], to)),
            ("seats", "I64", vec![count], &|_, step, to| integers([step.seat as i64], to)),
            ("lookups", "I64", vec![lookups, 4], &|at, step, to| {
                let rows = dense(step)?
                    .lookups
                    .into_iter()
                    .flat_map(|([c, table, token], _)| [at, c, table, token]);
                integers(rows.map(|number| number as i64), to)
            }),
            ("lookup_weights", "F32", vec![lookups], &|_, step, to| {
                floats(dense(step)?.lookups.iter().map(|lookup| lookup.1), to)
            }),
            ("observations", "F32", [&[count], observation].concat(), &|_, step, to| {
                floats(dense(step)?.observation, to)
            }),
            ("policies", "F32", vec![count, actions], &|_, step, to| {
                floats(by_action(step, &|at| step.chances[at])?, to)
            }),
            ("returns", "F32", vec![count], &|_, step, to| floats([step.to_come], to)),
            ("values", "F32", vec![count], &|_, step, to| floats([step.value], to)),
            ("masks", "BOOL", vec![count, actions], &|_, step, to| {
                flags(by_action(step, &|_| 1.0)?.iter().map(|&x| x > 0.0), to)
            }),
            ("truncated", "BOOL", vec![count], &|_, step, to| flags([step.is_cut], to)),
        ];
        let tensors =
            || tensors.iter().filter(|tensor| has_tokens || !tensor.0.starts_with("lookup"));

        let header =
            self.header(tensors().map(|(name, dtype, shape, _)| (*name, *dtype, &shape[..])));
        out.write_all(&(header.len() as u64).to_le_bytes())?;
        out.write_all(&header)?;
        let mut bytes = Vec::new();
        for (.., fill) in tensors() {
            for (at, step) in self.steps.iter().enumerate() {
                bytes.clear();
                fill(at, step, &mut bytes)?;
                out.write_all(&bytes)?;
            }
        }
        Ok(())
    }

    /// Written here, since the safetensors crate wants each whole tensor in memory.
    fn header<'a>(
        &self,
        tensors: impl Iterator<Item = (&'a str, &'a str, &'a [usize])>,
    ) -> Vec<u8> {
        let metadata = json!({"format": FORMAT, "game": self.game.name(), "layout": self.game.spaces().layout.to_string(), "vocab": self.vocabulary.to_json()});
        let (mut header, mut end) = (Map::from_iter([("__metadata__".into(), metadata)]), 0);
        for (name, dtype, shape) in tensors {
            let start = end;
            let element = match dtype {
                "I64" => 8,
                "F32" => 4,
                _ => 1,
            };
            end += element * shape.iter().product::<usize>();
            header.insert(
                name.into(),
                json!({"dtype": dtype, "shape": shape, "data_offsets": [start, end]}),
            );
        }
        let mut header = json!(header).to_string().into_bytes();
        header.resize(header.len().next_multiple_of(8), b' ');
        header
    }
}

fn integers(values: impl IntoIterator<Item = i64>, to: &mut Vec<u8>) -> Result<()> {
    to.extend(values.into_iter().flat_map(i64::to_le_bytes));
    Ok(())
}

fn floats(values: impl IntoIterator<Item = f32>, to: &mut Vec<u8>) -> Result<()> {
    to.extend(values.into_iter().flat_map(f32::to_le_bytes));
    Ok(())
}

fn flags(values: impl IntoIterator<Item = bool>, to: &mut Vec<u8>) -> Result<()> {
    to.extend(values.into_iter().map(u8::from));
    Ok(())
}
