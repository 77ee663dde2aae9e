//! The game socket. The actor listens, and games connect over TCP: STS2 with JSON lines, and custom
//! games with binary frames after the first line.

mod bridge;
pub mod client;
pub(crate) mod custom;
mod hello;
mod lines;
mod potions;
mod runs;
mod timed;

use std::net::{Shutdown, SocketAddr, TcpStream};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::Result;
use deckhand_common::rollout::SourceKind;
use deckhand_core::text::quote;
use deckhand_envs::sts2::{self, Bridge, FightEnv};
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tracing::{info, warn};

use self::bridge::SocketBridge;
use self::custom::CustomGame;
use self::hello::Hello;
use self::lines::Lines;
pub use self::potions::{belt, without_uses};
pub use self::runs::checked_screen;
use super::{GameInfo, Host, on_thread};

/// The version of the game socket.
pub const PROTOCOL: u64 = 1;
/// Games on one listener.
pub const MAX_GAMES: usize = 1000;

/// Waits for the `hello` of a game that has connected, for a caller that answers it itself. The
/// game may stay silent for `timeout`.
pub fn greet(stream: TcpStream, timeout: Duration) -> Result<impl Bridge> {
    let mut bridge = SocketBridge::new(Lines::new(Arc::new(stream), timeout)?, timeout);
    bridge.greet(&OnceLock::from(sts2::NAME))?;
    Ok(bridge)
}

/// The name of the game that is played, once the learner has said.
type Played = OnceLock<&'static str>;

pub(super) async fn listen(
    listener: std::net::TcpListener,
    timeout: Duration,
    played: Arc<Played>,
    session: Arc<dyn Host>,
) -> Result<()> {
    listener.set_nonblocking(true)?;
    let listener = TcpListener::from_std(listener)?;
    let mut games = JoinSet::new();
    loop {
        match accept(&listener).await {
            Ok((stream, peer)) => {
                while games.try_join_next().is_some() {}
                if games.len() < MAX_GAMES {
                    games.spawn(host(stream, peer, timeout, played.clone(), session.clone()));
                } else if let Ok(mut lines) = Lines::new(stream, timeout) {
                    // It is being turned away whether or not it hears why.
                    let _ = lines.send_error(&format!("this actor already has {MAX_GAMES} games"));
                }
            }
            // Out of file descriptors, as a rule; they come back as games leave.
            Err(cause) => {
                warn!("cannot accept a game: {cause}");
                tokio::time::sleep(Duration::from_secs(1)).await;
            }
        }
    }
}

async fn accept(listener: &TcpListener) -> std::io::Result<(Arc<TcpStream>, SocketAddr)> {
    let (stream, peer) = listener.accept().await?;
    let stream = stream.into_std()?;
    stream.set_nonblocking(false)?;
    Ok((Arc::new(stream), peer))
}

async fn host(
    stream: Arc<TcpStream>,
    peer: SocketAddr,
    timeout: Duration,
    played: Arc<Played>,
    session: Arc<dyn Host>,
) {
    let _hang_up = HangUp(stream.clone());
    let played = on_thread(move || {
        let mut bridge = SocketBridge::new(Lines::new(stream, timeout)?, timeout);
        let Hello { name, custom } = bridge.greet(&played)?;
        let name = quote(name.as_deref().unwrap_or("without a name"));
        info!("game {name} connected from {peer}");
        let info = GameInfo::real(format!("{name} at {}", peer.ip()));
        let Some(tables) = custom else { return session.play(&mut FightEnv::new(bridge), &info) };
        // Like a simulator, it can be kept waiting at any step.
        let info = GameInfo { source: SourceKind::Simulator, ..info };
        let mut game = CustomGame::new(bridge.into_lines(), tables, timeout);
        session.play_custom(&mut game, &info).inspect_err(|cause| game.dismiss(cause))
    });
    if let Err(cause) = played.await {
        info!("the game at {peer} is gone: {cause:#}");
    }
}

/// Wakes a game's thread from its blocking read when the listener stops. On Windows the read may
/// last until the game hangs up in turn, or the process exits; stopping waits for neither.
struct HangUp(Arc<TcpStream>);

impl Drop for HangUp {
    fn drop(&mut self) {
        // Fails only if the peer has already gone.
        let _ = self.0.shutdown(Shutdown::Both);
    }
}
