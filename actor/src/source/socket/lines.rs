//! JSON lines over a blocking socket, with limits of size and time.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use serde::Serialize;
use serde_json::json;
use socket2::{SockRef, TcpKeepalive};

const MAX_LINE_BYTES: usize = 1 << 20;
/// How often a blocked read looks at its deadline.
const TICK: Duration = Duration::from_millis(250);
/// Finds a peer that vanished between fights, when there is no deadline.
const KEEPALIVE: Duration = Duration::from_secs(30);

pub(super) struct Lines {
    reader: BufReader<Shared>,
    line: Vec<u8>,
}

struct Shared(Arc<TcpStream>);

impl Read for Shared {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&*self.0).read(buffer)
    }
}

impl Lines {
    pub fn new(stream: Arc<TcpStream>, write_timeout: Duration) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(TICK))?;
        stream.set_write_timeout(Some(write_timeout))?;
        SockRef::from(&*stream).set_tcp_keepalive(&TcpKeepalive::new().with_time(KEEPALIVE))?;
        Ok(Self { reader: BufReader::new(Shared(stream)), line: Vec::new() })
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
        loop {
            if deadline.is_some_and(|deadline| Instant::now() > deadline) {
                bail!("it stalled for longer than --game-timeout");
            }
            let available = match self.reader.fill_buf() {
                Ok([]) => bail!("it closed the connection"),
                Ok(available) => available,
                Err(error) if is_tick(&error) => continue,
                Err(error) => return Err(error.into()),
            };
            let end = available.iter().position(|&byte| byte == b'\n');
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
        self.send_error(&message)?;
        self.reader.get_ref().0.shutdown(Shutdown::Write)?;
        // Closing with unread input resets the connection, which could destroy the error.
        let deadline = Instant::now() + 8 * TICK;
        while Instant::now() < deadline && self.reader.read(&mut self.line).is_ok_and(|n| n > 0) {}
        bail!(message)
    }

    pub fn send(&mut self, message: &impl Serialize) -> Result<()> {
        let mut line = serde_json::to_vec(message)?;
        line.push(b'\n');
        (&*self.reader.get_ref().0).write_all(&line).context("it stopped reading")
    }

    pub fn send_error(&mut self, message: &str) -> Result<()> {
        self.send(&json!({ "type": "error", "message": message }))
    }
}

/// Unix reports a read timeout as `WouldBlock`, Windows as `TimedOut`.
fn is_tick(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
}
