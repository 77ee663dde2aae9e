//! Where games come from. Each game gets a thread, so a slow or silent one holds up no other.

pub mod mods;
mod notices;
pub mod socket;

use std::net::{SocketAddr, TcpListener};
use std::str::FromStr;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use deckhand_common::rollout::SourceKind;
use deckhand_core::custom;
use deckhand_core::environment::Environment;
use deckhand_core::game::Game;
use deckhand_envs::sts2::{self, FightEnv, Sts2};
use tokio::sync::oneshot;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tracing::info;

use self::mods::{Format, ModBridge, Role};
use self::socket::custom::CustomGame;

/// How long stopping waits for the mods' threads, which may have a child process to end.
const CLOSING_PATIENCE: Duration = Duration::from_secs(1);
/// Uses of potions in one decision. With the plays, they must fit a network's menu.
const MAX_POTION_USES: usize = 128;

/// A place that games come from, as `--source` names it.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// The game's built-in simulator.
    Sim,
    /// STS2 games or custom games that connect to this `HOST:PORT`.
    Listen(String),
    /// The real game, through a public mod at this URL, address or command.
    Mod(Format, String),
}

impl FromStr for Source {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once(':') {
            None if text == "sim" => Ok(Self::Sim),
            Some(("listen", address)) if address.contains(':') => Ok(Self::Listen(address.into())),
            Some((name, target))
                if let Ok(format) = name.parse()
                    && !target.is_empty() =>
            {
                Ok(Self::Mod(format, target.into()))
            }
            _ => bail!(
                "expected sim, listen:HOST:PORT, sts2-agent:URL, sts2mcp:URL, tcp-bridge:HOST:PORT \
                 or sts2-cli:COMMAND"
            ),
        }
    }
}

/// How sources are run.
#[derive(Clone, Copy, Debug)]
pub struct SourceLimits {
    /// Simulators that each `sim` source runs at once.
    pub simulators: usize,
    /// How long a game may stay silent during a fight.
    pub game_timeout: Duration,
    /// Whether games may connect from other machines. Their socket has no authentication.
    pub allow_remote: bool,
    /// How much of a real game is ours to play.
    pub role: Role,
    /// How long a polled mod's state must stay the same to count as settled.
    pub settle: Duration,
}

/// What a game's thread does with it. An error means that the game is gone.
pub type Session = Arc<dyn Fn(&mut dyn Environment) -> Result<()> + Send + Sync>;

/// A session that is also told which game it has, and may take custom games.
pub(crate) trait Host: Send + Sync {
    fn play(&self, game: &mut dyn Environment, info: &GameInfo) -> Result<()>;

    /// An error is sent on to the game.
    fn play_custom(&self, _game: &mut CustomGame, _info: &GameInfo) -> Result<()> {
        bail!("game: this actor plays {}, not `{}`", sts2::NAME, custom::NAME)
    }
}

impl Host for Session {
    fn play(&self, game: &mut dyn Environment, _: &GameInfo) -> Result<()> {
        self(game)
    }
}

pub(crate) struct GameInfo {
    pub source: SourceKind,
    /// Empty for a simulator.
    pub name: String,
}

impl GameInfo {
    fn real(name: String) -> Self {
        Self { source: SourceKind::Real, name }
    }
}

impl Default for SourceLimits {
    fn default() -> Self {
        Self {
            simulators: 1,
            game_timeout: Duration::from_secs(120),
            allow_remote: false,
            role: Role::Train,
            settle: Duration::from_millis(50),
        }
    }
}

/// Sources with their ports bound.
pub struct Sources {
    simulators: usize,
    listeners: Vec<TcpListener>,
    mods: Vec<(ModBridge, GameInfo)>,
    /// Interrupts the mods' waits.
    closing: CancellationToken,
    game_timeout: Duration,
}

impl Sources {
    /// Binds their ports. No game is played until they are served.
    pub fn open(sources: &[Source], limits: SourceLimits) -> Result<Self> {
        let mut open = Self {
            simulators: 0,
            listeners: Vec::new(),
            mods: Vec::new(),
            closing: CancellationToken::new(),
            game_timeout: limits.game_timeout,
        };
        for source in sources {
            match source {
                Source::Sim => open.simulators += limits.simulators,
                Source::Mod(format, target) => {
                    let bridge = ModBridge::open(*format, target, limits, open.closing.clone())?;
                    // Not the target, which can be a command with a user's paths in it.
                    let name = format!("mod {}", open.mods.len() + 1);
                    open.mods.push((bridge, GameInfo::real(name)));
                }
                Source::Listen(address) => {
                    let listener = TcpListener::bind(address).with_context(|| {
                        format!(
                            "cannot listen for games on {address}; give --source another address"
                        )
                    })?;
                    ensure!(
                        limits.allow_remote || listener.local_addr()?.ip().is_loopback(),
                        "anyone who can reach {address} could pose as a game; listen on 127.0.0.1, \
                         or pass --allow-unauthenticated"
                    );
                    info!("listening for games on {}", listener.local_addr()?);
                    open.listeners.push(listener);
                }
            }
        }
        Ok(open)
    }

    /// Where games may connect.
    pub fn addresses(&self) -> Result<Vec<SocketAddr>> {
        self.listeners.iter().map(|listener| Ok(listener.local_addr()?)).collect()
    }

    /// Whether it has a listener and no mod, and so could play a custom game.
    pub(crate) fn only_listens(&self) -> bool {
        !self.listeners.is_empty() && self.mods.is_empty()
    }

    /// The one built-in game that these sources can play, if they are limited to one.
    pub fn game(&self) -> Option<&'static dyn Game> {
        (self.listeners.len() + self.mods.len() > 0).then_some(&Sts2)
    }

    /// Runs `session` on every game until `stop`, or until all sources have finished. Simulators
    /// wait for `game` to be known.
    pub async fn serve(
        self,
        game: impl Future<Output = Result<&'static dyn Game>> + Send + 'static,
        session: Session,
        stop: CancellationToken,
    ) -> Result<()> {
        self.serve_named(game, Arc::new(session), stop).await
    }

    pub(crate) async fn serve_named(
        self,
        game: impl Future<Output = Result<&'static dyn Game>> + Send + 'static,
        session: Arc<dyn Host>,
        stop: CancellationToken,
    ) -> Result<()> {
        let mut tasks = JoinSet::new();
        let played = Arc::new(OnceLock::new());
        for listener in self.listeners {
            tasks.spawn(socket::listen(
                listener,
                self.game_timeout,
                played.clone(),
                session.clone(),
            ));
        }
        let (held_by_mods, mut released) = tokio::sync::mpsc::channel::<()>(1);
        for (bridge, info) in self.mods {
            let (session, held) = (session.clone(), held_by_mods.clone());
            tasks.spawn(on_thread(move || {
                let _until_the_bridge_is_dropped = held;
                session.play(&mut FightEnv::new(bridge), &info)
            }));
        }
        drop(held_by_mods);
        tasks.spawn(async move {
            let mut threads = JoinSet::new();
            let game = game.await?;
            played.get_or_init(|| game.name());
            for _ in 0..self.simulators {
                let session = session.clone();
                let info = GameInfo { source: SourceKind::Simulator, name: String::new() };
                threads.spawn(on_thread(move || session.play(&mut *game.simulator(None)?, &info)));
            }
            first_failure(threads).await
        });
        let served = stop.run_until_cancelled(first_failure(tasks)).await;
        self.closing.cancel();
        // A thread that is stuck in a request holds nothing that outlives the process.
        let _ = tokio::time::timeout(CLOSING_PATIENCE, released.recv()).await;
        served.unwrap_or(Ok(()))
    }
}

async fn first_failure(mut tasks: JoinSet<Result<()>>) -> Result<()> {
    while let Some(finished) = tasks.join_next().await {
        finished??;
    }
    Ok(())
}

/// Unlike tokio's blocking pool, a plain thread has no cap of 512 and does not delay exit.
async fn on_thread(work: impl FnOnce() -> Result<()> + Send + 'static) -> Result<()> {
    let (sender, finished) = oneshot::channel();
    std::thread::Builder::new()
        .name("game".into())
        .spawn(move || drop(sender.send(work())))
        .context("cannot start a thread for a game")?;
    finished.await.context("a game's thread failed")?
}
