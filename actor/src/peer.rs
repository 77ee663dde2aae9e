//! Finds out what answers at an address, to tell a user who has the wrong port or scheme.

use std::io::{Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Peer {
    Grpc,
    Tls,
    Web,
    GameSocket,
}

impl Peer {
    /// Each gives itself away by how it answers a request for a web page. Blocks for a few seconds
    /// at most.
    pub fn at(address: impl ToSocketAddrs) -> Option<Self> {
        let mut addresses = address.to_socket_addrs().ok()?.take(2);
        let mut stream =
            addresses.find_map(|one| TcpStream::connect_timeout(&one, PATIENCE).ok())?;
        stream.set_read_timeout(Some(PATIENCE)).ok()?;
        stream.write_all(b"GET /healthz HTTP/1.0\r\nAccept: */*\r\n\r\n").ok()?;
        let mut start = [0; 4];
        stream.read_exact(&mut start).ok()?;
        match start {
            // HTTP/2's SETTINGS frame, and TLS's alert.
            [0, _, _, 4] => Some(Self::Grpc),
            [21, 3, ..] => Some(Self::Tls),
            [b'H', b'T', b'T', b'P'] => Some(Self::Web),
            [b'{', ..] => Some(Self::GameSocket),
            _ => None,
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Grpc => "gRPC without TLS, as on a learner's --listen port",
            Self::Tls => "TLS, as on the --listen port of a learner with --tls-cert",
            Self::Web => "a web server, such as the status page on a learner's --http port",
            Self::GameSocket => "an actor's socket for games",
        }
    }
}
