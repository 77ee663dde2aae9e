//! JSON lines from a pipe or socket, read on a thread so that waiting for one can time out.

use std::io::{BufRead, BufReader, Read};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use deckhand_core::text::parse_json;
use serde_json::Value;

use super::MAX_MESSAGE_BYTES;

const UNREAD_MESSAGES: usize = 16;

pub(super) struct Feed(mpsc::Receiver<Result<Value>>);

impl Feed {
    /// Skips lines that are not objects: a game engine logs to the same stream.
    pub fn new(input: impl Read + Send + 'static) -> Result<Self> {
        let (sender, receiver) = mpsc::sync_channel(UNREAD_MESSAGES);
        each_line(input, move |line| {
            let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
            if line.len() as u64 == MAX_MESSAGE_BYTES {
                drop(sender.send(Err(anyhow!("a line is over {} MiB", MAX_MESSAGE_BYTES >> 20))));
                return false;
            }
            !text.starts_with(b"{") || sender.send(parse_json(text)).is_ok()
        })?;
        Ok(Self(receiver))
    }

    pub fn next(&self, patience: Duration) -> Result<Option<Value>> {
        match self.0.recv_timeout(patience) {
            Ok(message) => message.map(Some),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => bail!("the game has closed the connection"),
        }
    }
}

/// Calls `take` on a new thread until the input ends or it returns false. A line over the limit
/// comes in pieces.
pub(super) fn each_line(
    input: impl Read + Send + 'static,
    mut take: impl FnMut(&[u8]) -> bool + Send + 'static,
) -> Result<()> {
    std::thread::Builder::new().name("mod-reader".into()).spawn(move || {
        let (mut input, mut line) = (BufReader::new(input), Vec::new());
        while input
            .by_ref()
            .take(MAX_MESSAGE_BYTES)
            .read_until(b'\n', &mut line)
            .is_ok_and(|n| n > 0)
            && take(&line)
        {
            line.clear();
        }
    })?;
    Ok(())
}
