//! How each mod's messages travel, for the stand-ins.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};

use deckhand_actor::source::mods::Format;
use serde_json::{Value, json};

/// For `--source`.
pub fn source(format: Format, address: SocketAddr) -> String {
    // The child floods stderr and logs to stdout first, then relays its pipes to the server.
    let relay = format!(
        "bash -c 'printf \"%0200000d\\n\" 0 >&2; echo loading; exec 3<>/dev/tcp/127.0.0.1/{}; cat <&0 >&3 2>&- & exec cat <&3'",
        address.port()
    );
    format!("{format}:{}", if format == Format::Cli { relay } else { address.to_string() })
}

/// The method and path of an HTTP request, and its body.
pub fn request(stream: &mut BufReader<TcpStream>) -> Option<(String, Value)> {
    let lines = stream.by_ref().lines().map_while(Result::ok);
    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    let length = head
        .iter()
        .find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
    let mut body = vec![0; length.unwrap_or(0)];
    stream.read_exact(&mut body).ok()?;
    let route = head.first()?.trim_end_matches(" HTTP/1.1");
    Some((route.into(), serde_json::from_slice(&body).unwrap_or_default()))
}

pub fn respond(stream: &mut TcpStream, status: u16, reply: &Value) -> Option<()> {
    let reply = reply.to_string();
    let response = format!("HTTP/1.1 {status} -\r\nContent-Length: {}\r\n\r\n{reply}", reply.len());
    stream.write_all(response.as_bytes()).ok()
}

pub fn acceptance() -> Value {
    json!({"ok": true, "status": "ok", "data": {"status": "pending"}})
}

pub fn error(format: Format, message: &str) -> Value {
    match format {
        Format::Agent => {
            json!({"ok": false, "error": {"code": "invalid_action", "message": message}})
        }
        Format::Cli => json!({"type": "error", "message": message}),
        _ => json!({"status": "error", "error": message}),
    }
}
