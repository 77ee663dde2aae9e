//! A JSON line for each whole run of an evaluation.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Mutex;

use anyhow::{Context, Result};
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::whole_run::{FloorRecord, RunRecord, RunResult};
use deckhand_games::sts2::state::Id;
use serde::Serialize;

use super::draft::Picker;
use super::{Contestant, Episodes, EvalPlan, Workers};

#[derive(Serialize)]
struct Line {
    seed: u64,
    /// From 0, as `play --skip` counts.
    episode: u64,
    #[serde(flatten)]
    result: RunResult,
    deck: Vec<Id>,
    floors: Vec<FloorRecord>,
}

impl EvalPlan<'_> {
    /// As [`Self::play_on`], for whole runs. Each is written to `log` once those before it have been.
    pub fn play_logged(
        &self,
        player: &Contestant,
        workers: &Workers,
        log: impl Write + Send,
    ) -> Result<Episodes> {
        let log = Mutex::new(InOrder { out: log, next: 0, waiting: BTreeMap::new() });
        self.each_episode(workers, |game, index| {
            let played = self.episode(game, player, Picker::Learned, index)?;
            let RunRecord { result, deck, floors, .. } =
                game.run_record().context("only whole runs can be logged")?;
            let seed = EpisodeSeed::evaluation(self.seed, index).get();
            let mut line =
                serde_json::to_vec(&Line { seed, episode: index, result, deck, floors })?;
            line.push(b'\n');
            let written = log.lock().expect("no holder panics").write(index, line);
            written.context("cannot write the log of runs")?;
            Ok(played)
        })
    }
}

/// Holds only the lines that overtook one which is still being played.
struct InOrder<W> {
    out: W,
    next: u64,
    waiting: BTreeMap<u64, Vec<u8>>,
}

impl<W: Write> InOrder<W> {
    fn write(&mut self, index: u64, line: Vec<u8>) -> io::Result<()> {
        self.waiting.insert(index, line);
        while let Some(line) = self.waiting.remove(&self.next) {
            self.out.write_all(&line)?;
            self.next += 1;
        }
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_waits_only_for_those_before_it() {
        let mut log = InOrder { out: Vec::new(), next: 0, waiting: BTreeMap::new() };
        for (index, line, written) in [(1, "b", ""), (3, "d", ""), (0, "a", "ab"), (2, "c", "abcd")]
        {
            log.write(index, line.into()).unwrap();
            assert_eq!(log.out, written.as_bytes());
        }
        assert!(log.waiting.is_empty());
    }
}
