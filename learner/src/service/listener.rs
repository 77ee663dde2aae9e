//! Accepts connections, and keeps file descriptors back for checkpoints and the HTTP pages.

use std::convert::Infallible;
use std::io;
use std::time::Duration;

use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tracing::warn;

use crate::telemetry;
use crate::telemetry::Failure;

const PAUSE: Duration = Duration::from_millis(250);

pub(super) async fn accept(
    listener: TcpListener,
    accepted: mpsc::Sender<io::Result<TcpStream>>,
) -> Infallible {
    let mut failures = 0u64;
    loop {
        match listener.accept().await.and_then(|(stream, _)| leaving_a_reserve(stream)) {
            // Both fail only if the peer or the server has gone.
            Ok(stream) => {
                drop(stream.set_nodelay(true));
                drop(accepted.send(Ok(stream)).await);
            }
            Err(cause) if cause.kind() == io::ErrorKind::ConnectionAborted => {}
            Err(cause) => {
                telemetry::failed(Failure::Accept);
                failures += 1;
                if failures.is_power_of_two() {
                    warn!(
                        "cannot accept an actor: {cause} ({failures} so far); each needs a file \
                         descriptor, so raise the hard limit (`ulimit -Hn`)"
                    );
                }
                tokio::time::sleep(PAUSE).await;
            }
        }
    }
}

/// A new descriptor is the lowest that is free, so its number says how many are taken.
#[cfg(unix)]
fn leaving_a_reserve(stream: TcpStream) -> io::Result<TcpStream> {
    let limit = rlimit::Resource::NOFILE.get_soft()?;
    let taken = std::os::fd::AsRawFd::as_raw_fd(&stream) as u64;
    match taken < limit - (limit / 4).min(32) {
        true => Ok(stream),
        false => Err(io::Error::other(format!("too many open files, of {limit} allowed"))),
    }
}

#[cfg(not(unix))]
fn leaving_a_reserve(stream: TcpStream) -> io::Result<TcpStream> {
    Ok(stream)
}
