//! JSON lines, and plain bytes, over a blocking socket, with limits of size and time.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use serde::Serialize;
use serde_json::json;
use socket2::{SockRef, TcpKeepalive};

use super::timed::TimedStream;

const MAX_LINE_BYTES: usize = 1 << 20;
/// How long a game has to finish sending, once it has been refused for good.
const DRAIN_PATIENCE: Duration = Duration::from_secs(2);
/// Finds a peer that vanished between fights, when there is no deadline.
const KEEPALIVE: Duration = Duration::from_secs(30);
const CLOSED: &str = "it closed the connection";
const STALLED: &str = "it stalled for longer than --game-timeout";

pub(super) struct Lines {
    reader: BufReader<TimedStream>,
    line: Vec<u8>,
}

impl Lines {
    pub fn new(stream: Arc<TcpStream>, write_timeout: Duration) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        SockRef::from(&*stream).set_tcp_keepalive(&TcpKeepalive::new().with_time(KEEPALIVE))?;
        let stream = TimedStream::new(stream, write_timeout)?;
        Ok(Self { reader: BufReader::new(stream), line: Vec::new() })
    }

    /// The next line that is not blank, without a BOM or its ending.
    pub fn receive(&mut self, deadline: Option<Instant>) -> Result<&[u8]> {
        loop {
            self.read_line(deadline)?;
            if self.line.starts_with("\u{feff}".as_bytes()) {
                self.line.drain(..3);
            }
            if !self.line.trim_ascii().is_empty() {
                return Ok(self.line.trim_ascii());
            }
        }
    }

    fn read_line(&mut self, deadline: Option<Instant>) -> Result<()> {
        self.line.clear();
        self.reader.get_mut().deadline = deadline;
        loop {
            // Lines that are already buffered cost no read, and must not outlast the deadline.
            if deadline.is_some_and(|deadline| Instant::now() > deadline) {
                bail!(STALLED);
            }
            let available = match self.reader.fill_buf() {
                Ok([]) => bail!(CLOSED),
                Ok(available) => available,
                Err(error) if error.kind() == ErrorKind::TimedOut && deadline.is_some() => {
                    bail!(STALLED)
                }
                Err(error) => return Err(error.into()),
            };
            let end = memchr::memchr(b'\n', available);
            let length = end.unwrap_or(available.len());
            self.line.extend_from_slice(&available[..length]);
            self.reader.consume(length + usize::from(end.is_some()));
            if self.line.strip_suffix(b"\r").unwrap_or(&self.line).len() > MAX_LINE_BYTES {
                return self.refuse_long_line();
            }
            if end.is_some() {
                return Ok(());
            }
        }
    }

    fn refuse_long_line(&mut self) -> Result<()> {
        let message = format!("a line is over the limit of 1 MiB ({MAX_LINE_BYTES} bytes)");
        self.send_last_error(&message)?;
        bail!(message)
    }

    /// Fills `bytes`.
    pub fn receive_bytes(&mut self, bytes: &mut [u8], deadline: Option<Instant>) -> Result<()> {
        self.reader.get_mut().deadline = deadline;
        self.reader.read_exact(bytes).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => anyhow!(CLOSED),
            ErrorKind::TimedOut if deadline.is_some() => anyhow!(STALLED),
            _ => error.into(),
        })
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.reader.get_mut().write_all(bytes).context("it stopped reading")
    }

    pub fn send_last_error(&mut self, message: &str) -> Result<()> {
        self.send_error(message)?;
        let stream = self.reader.get_mut();
        stream.end_writing()?;
        // Closing with unread input resets the connection, which could destroy the error.
        stream.deadline = Some(Instant::now() + DRAIN_PATIENCE);
        let _ = io::copy(stream, &mut io::sink());
        Ok(())
    }

    pub fn send(&mut self, message: &impl Serialize) -> Result<()> {
        let mut line = serde_json::to_vec(message)?;
        line.push(b'\n');
        self.send_bytes(&line)
    }

    pub fn send_error(&mut self, message: &str) -> Result<()> {
        self.send(&json!({ "type": "error", "message": message }))
    }
}
