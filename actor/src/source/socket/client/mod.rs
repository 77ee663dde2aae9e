//! The STS2 simulator, posing as a game at the other end of the socket.

mod runs;

use std::net::TcpStream;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result, anyhow};
use deckhand_common::rollout::MAX_STEPS;
use deckhand_core::text::{parse_json, quote};
use deckhand_envs::sts2;
use deckhand_games::sts2::Combat;
use deckhand_games::sts2::potion::{Belt, Move};
use deckhand_games::sts2::protocol::{Action, Answer, FightResult, Outcome, Request, Setup};
use serde::{Deserialize, Serialize};
use serde_json::json;
use tokio::task::JoinSet;
use tracing::{info, warn};

pub use self::runs::RunDeals;
use super::lines::Lines;
use super::{PROTOCOL, potions};
use crate::peer::Peer;
use crate::source::{first_failure, on_thread};

const RETRY: Duration = Duration::from_millis(200);

/// The simulator, posing as a game on an actor's socket.
#[derive(Clone)]
pub struct SimClient {
    /// The actor's `HOST:PORT`.
    pub address: String,
    /// Fights, or whole runs, for each connection to play; `None` for no limit.
    pub episodes: Option<u64>,
    /// How long to go on trying to reach the actor.
    pub patience: Duration,
}

enum Failure {
    /// Worth reconnecting after.
    Connection(Error),
    Protocol(Error),
}

#[derive(Serialize)]
struct Numbered<'a> {
    #[serde(flatten)]
    request: &'a Request,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<u32>,
}

#[derive(Deserialize)]
struct Reply {
    #[serde(rename = "type")]
    kind: String,
    id: Option<u32>,
    indices: Option<Vec<usize>>,
    message: Option<String>,
}

impl SimClient {
    /// Plays `games` games at once, each on its own connection.
    pub async fn run(self, games: usize) -> Result<()> {
        self.run_slowly(games, Duration::ZERO).await
    }

    /// The same, with a pause of half to one and a half times `think` before each message.
    pub async fn run_slowly(self, games: usize, think: Duration) -> Result<()> {
        self.connect_all(games, think, None).await
    }

    /// The same, as games that play whole runs of their own and ignore the fights asked for.
    pub async fn run_whole_runs(
        self,
        games: usize,
        think: Duration,
        deals: RunDeals,
    ) -> Result<()> {
        self.connect_all(games, think, Some(deals)).await
    }

    async fn connect_all(
        self,
        games: usize,
        think: Duration,
        runs: Option<RunDeals>,
    ) -> Result<()> {
        let mut threads = JoinSet::new();
        for index in 0..games {
            let (client, runs) = (self.clone(), runs.clone());
            threads.spawn(on_thread(move || {
                client.play(&format!("sim-{index}"), think, runs.as_ref())
            }));
        }
        first_failure(threads).await
    }

    fn play(&self, name: &str, think: Duration, runs: Option<&RunDeals>) -> Result<()> {
        let mut left = self.episodes.unwrap_or(u64::MAX);
        // Since an actor last dealt a fight: a peer that only accepts connections is no actor.
        let (mut since, mut failures) = (Instant::now(), 0u32);
        loop {
            let mut was_dealt = false;
            let cause = match session(
                &mut self.connect(since)?,
                name,
                think,
                runs,
                &mut left,
                &mut was_dealt,
            ) {
                Ok(()) => return Ok(()),
                Err(Failure::Protocol(cause)) if was_dealt => return Err(cause),
                Err(Failure::Protocol(cause)) => return Err(self.mistake().unwrap_or(cause)),
                Err(Failure::Connection(cause)) => cause,
            };
            if was_dealt {
                since = Instant::now();
                failures = 0;
            } else if let Some(mistake) =
                failures.is_power_of_two().then(|| self.mistake()).flatten()
            {
                return Err(mistake);
            } else if since.elapsed() >= self.patience {
                let silence = format!("whatever listens at {} deals no fight", self.address);
                return Err(self.mistake().unwrap_or(cause.context(silence)));
            }
            failures += 1;
            if failures.is_power_of_two() {
                warn!("{name} lost the actor: {cause:#}");
            }
            std::thread::sleep(RETRY);
        }
    }

    /// If something else than an actor's socket answers.
    fn mistake(&self) -> Option<Error> {
        let peer = Peer::at(&self.address).filter(|&peer| peer != Peer::GameSocket)?;
        Some(anyhow!(
            "what answers at {} is {}; --connect takes the address in an actor's --source \
             listen:HOST:PORT",
            self.address,
            peer.description()
        ))
    }

    fn connect(&self, started: Instant) -> Result<Lines> {
        let address = &self.address;
        let mut told = false;
        loop {
            match TcpStream::connect(address) {
                Ok(stream) => return Ok(Lines::new(Arc::new(stream), Duration::from_secs(60))?),
                Err(cause)
                    if started.elapsed() >= self.patience
                        || cause.kind() == std::io::ErrorKind::InvalidInput =>
                {
                    return Err(cause).context(format!(
                        "cannot reach an actor at {address}; start one with --source listen:HOST:PORT"
                    ));
                }
                Err(cause) if !told => info!("waiting for an actor at {address} ({cause})"),
                Err(_) => {}
            }
            told = true;
            std::thread::sleep(RETRY);
        }
    }
}

fn session(
    lines: &mut Lines,
    name: &str,
    think: Duration,
    runs: Option<&RunDeals>,
    left: &mut u64,
    was_dealt: &mut bool,
) -> Result<(), Failure> {
    let hello = json!({ "type": "hello", "protocol": PROTOCOL, "game": sts2::NAME, "name": name });
    lines.send(&hello).map_err(Failure::Connection)?;
    // A result is always followed by this, so that the last is not lost to a connection reset.
    let mut setup = next_setup(lines)?;
    *was_dealt = true;
    while *left > 0 {
        setup = match runs {
            Some(deals) => deals.play(lines, setup, think)?,
            None => {
                let dealt = Combat::new(&setup).context("cannot go on from the actor's message");
                fight(lines, &mut dealt.map_err(Failure::Protocol)?, think)?;
                *left -= 1;
                next_setup(lines)?
            }
        };
        *left -= u64::from(runs.is_some());
    }
    Ok(())
}

fn next_setup(lines: &mut Lines) -> Result<Setup, Failure> {
    receive(lines, |_, line| parse_json(line))
}

fn pause(think: Duration) {
    if !think.is_zero() {
        std::thread::sleep(think.mul_f64(rand::random_range(0.5..1.5)));
    }
}

fn fight(lines: &mut Lines, combat: &mut Combat, think: Duration) -> Result<(), Failure> {
    let mut result = Request::Result(FightResult { outcome: Outcome::Aborted, state: None });
    // Longer than any step cap, so that the actor sees its truncation first.
    for id in 1..=MAX_STEPS + 1 {
        pause(think);
        let request = combat.request();
        if let Request::Result(_) = request {
            result = request;
            break;
        }
        ask(lines, &Numbered { request: &request, id: Some(id) }, &combat.belt())
            .map_err(Failure::Connection)?;
        receive(lines, |reply, line| {
            anyhow::ensure!(reply.id == Some(id), "id: expected {id}");
            Ok(combat.make(&match reply.indices {
                Some(indices) => Answer::Choose(indices).into(),
                None if reply.kind == "use_potion" => Move::Potion(parse_json(line)?),
                None => Answer::Act(parse_json::<Action>(line)?).into(),
            })?)
        })?;
    }
    lines.send(&Numbered { request: &result, id: None }).map_err(Failure::Connection)
}

fn ask(lines: &mut Lines, question: &Numbered, belt: &Belt) -> Result<()> {
    if belt.potions.is_empty() {
        return lines.send(question);
    }
    let mut message = serde_json::to_value(question)?;
    potions::write(belt, &mut message);
    lines.send(&message)
}

/// Waits without a deadline: an actor holds its games back while the learner is away.
fn receive<T>(
    lines: &mut Lines,
    read: impl FnOnce(Reply, &[u8]) -> Result<T>,
) -> Result<T, Failure> {
    let line = lines.receive(None).map_err(Failure::Connection)?;
    parse_json::<Reply>(line)
        .and_then(|reply| match &reply.kind[..] {
            "error" => Err(anyhow!(quote(&reply.message.unwrap_or_default()))),
            _ => read(reply, line),
        })
        .context("cannot go on from the actor's message")
        .map_err(Failure::Protocol)
}
