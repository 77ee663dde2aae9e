//! A mod that listens on TCP, speaks first, and never replies to a command.

use std::io::Write;
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use deckhand_core::text::quote;
use serde_json::{Value, json};
use socket2::{SockRef, TcpKeepalive};

use super::feed::Feed;
use super::{Delivery, Transport};

const TIMEOUT: Duration = Duration::from_secs(5);
/// So that a read ends, however much the mod has to say.
const MESSAGES_A_READ: usize = 64;

pub(super) struct Tcp {
    address: String,
    connection: Option<Connection>,
    /// Of the latest prompt. The mod silently drops a reply with any other.
    request_id: Value,
}

struct Connection(TcpStream, Feed);

impl Drop for Connection {
    /// Ends the feed's thread. The mod takes one client at a time.
    fn drop(&mut self) {
        let _ = self.0.shutdown(Shutdown::Both);
    }
}

impl Tcp {
    pub fn new(address: &str) -> Result<Self> {
        let has_port =
            address.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
        ensure!(has_port, "`{}` is not of the form HOST:PORT", quote(address));
        Ok(Self { address: address.into(), connection: None, request_id: Value::Null })
    }

    fn connect(&self) -> Result<Connection> {
        let mut addresses = self.address.to_socket_addrs()?;
        let stream = addresses
            .find_map(|address| TcpStream::connect_timeout(&address, TIMEOUT).ok())
            .with_context(|| format!("no answer from {}", self.address))?;
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(TIMEOUT))?;
        SockRef::from(&stream).set_tcp_keepalive(&TcpKeepalive::new().with_time(6 * TIMEOUT))?;
        let feed = Feed::new(stream.try_clone()?)?;
        Ok(Connection(stream, feed))
    }
}

/// A prompt displaces the one before it; only the newest may be answered.
fn newest(feed: &Feed, mut patience: Duration) -> Result<Option<Value>> {
    let mut newest = None;
    for _ in 0..MESSAGES_A_READ {
        let Some(message) = feed.next(std::mem::take(&mut patience))? else { break };
        if message["type"] == "game_over" || message["type"] == "run_complete" {
            return Ok(Some(message));
        }
        if !message["request_id"].is_null() {
            newest = Some(message);
        }
    }
    Ok(newest)
}

impl Transport for Tcp {
    fn read(&mut self, patience: Duration) -> Result<Option<Value>> {
        let connection = self.connection.take().map_or_else(|| self.connect(), Ok)?;
        let mut message = newest(&connection.1, patience)?;
        self.connection = Some(connection);
        if let Some(id) = message.as_mut().and_then(|m| m.as_object_mut()?.remove("request_id")) {
            self.request_id = id;
        }
        Ok(message)
    }

    fn send(&mut self, command: &Value) -> Result<Delivery> {
        let mut command = command.clone();
        command["request_id"] = self.request_id.clone();
        let mut connection = self.connection.take().context("the connection is lost")?;
        connection.0.write_all(format!("{command}\n").as_bytes())?;
        self.connection = Some(connection);
        Ok(Delivery::Accepted)
    }

    /// The bridge has no command for it, but in a fight it asks again after one that it lacks.
    fn ask_again(&mut self) -> Result<()> {
        self.send(&json!({ "action": "wait" })).map(drop)
    }
}
