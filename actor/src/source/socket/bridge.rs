//! The actor's end of one game's connection.

use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use deckhand_core::text::{parse_json, quote};
use deckhand_envs::sts2;
use deckhand_envs::sts2::Bridge;
use deckhand_games::sts2::protocol::{
    Action, Answer, Choice, Decision, FightResult, Outcome, Purpose, Request, Setup,
};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use tracing::warn;

use super::PROTOCOL;
use super::lines::Lines;

/// Past this many errors with no answer in between, each further one costs the game a pause.
const FREE_ERRORS: u32 = 100;
const ERROR_PAUSE: Duration = Duration::from_millis(10);

pub(super) struct SocketBridge {
    lines: Lines,
    timeout: Duration,
    /// Set during a fight. Between fights a person may be on the map for any length of time.
    deadline: Option<Instant>,
    /// The `id` of the open question.
    id: Value,
    /// Its legal actions, each with the object that offered it.
    offered: Vec<(Action, Value)>,
    /// Whether it belongs to a fight.
    in_fight: bool,
    errors: u64,
    errors_in_a_row: u32,
}

/// The fields that are echoed, and the one that says how to read the rest.
#[derive(Deserialize)]
struct Envelope {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    id: Value,
    #[serde(default)]
    legal_actions: Value,
}

#[derive(Deserialize)]
struct Hello {
    protocol: u64,
    game: String,
    name: Option<String>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "reset")]
struct Reset<'a> {
    #[serde(flatten)]
    setup: &'a Setup,
}

impl SocketBridge {
    /// Waits for a valid `hello`, and returns the game's name too.
    pub fn greet(lines: Lines, timeout: Duration) -> Result<(Self, String)> {
        let mut bridge = Self {
            lines,
            timeout,
            deadline: None,
            id: Value::Null,
            offered: Vec::new(),
            in_fight: false,
            errors: 0,
            errors_in_a_row: 0,
        };
        let deadline = Some(Instant::now() + timeout);
        loop {
            let line = bridge.lines.receive(deadline)?;
            let name = envelope(line).and_then(|envelope| {
                ensure!(envelope.kind == "hello", "type: the first message must be a `hello`");
                hello(line)
            });
            match name {
                Ok(name) => return Ok((bridge, name)),
                Err(reason) => bridge.refuse(reason)?,
            }
        }
    }
}

impl Bridge for SocketBridge {
    fn reset(&mut self, setup: &Setup) -> Result<()> {
        self.deadline = None;
        self.lines.send(&Reset { setup })
    }

    fn receive(&mut self) -> Result<Request> {
        loop {
            let line = self.lines.receive(self.deadline)?;
            match envelope(line).and_then(|envelope| Ok((request(&envelope, line)?, envelope))) {
                Ok((request, envelope)) => {
                    self.id = envelope.id;
                    self.in_fight = !matches!(
                        request,
                        Request::Choice(Choice { purpose: Purpose::Reward, .. })
                    );
                    if let (Request::Decision(decision), Value::Array(objects)) =
                        (&request, envelope.legal_actions)
                    {
                        self.offered =
                            decision.legal_actions.iter().copied().zip(objects).collect();
                    }
                    return Ok(request);
                }
                Err(reason) => self.refuse(reason)?,
            }
        }
    }

    fn answer(&mut self, answer: &Answer) -> Result<()> {
        let mut reply = match answer {
            Answer::Act(action) => {
                let offered = self.offered.iter_mut().find(|(offered, _)| offered == action);
                offered.context("the action was not offered")?.1.take()
            }
            Answer::Choose(indices) => json!({ "type": "choose", "indices": indices }),
        };
        reply.as_object_mut().unwrap_or(&mut Map::new()).insert("id".into(), self.id.take());
        self.errors_in_a_row = 0;
        self.deadline = self.in_fight.then(|| Instant::now() + self.timeout);
        self.lines.send(&reply)
    }

    fn refuse(&mut self, reason: Error) -> Result<()> {
        self.errors += 1;
        self.errors_in_a_row = self.errors_in_a_row.saturating_add(1);
        metrics::counter!("deckhand_game_errors_total").increment(1);
        if self.errors.is_power_of_two() {
            warn!("refused a game's message (number {} from it): {reason:#}", self.errors);
        }
        if self.errors_in_a_row > FREE_ERRORS {
            std::thread::sleep(ERROR_PAUSE);
        }
        self.lines.send_error(&format!("{reason:#}"))
    }
}

fn envelope(line: &[u8]) -> Result<Envelope> {
    ensure!(line.starts_with(b"{"), "a line must be one JSON object, with a `type`");
    std::str::from_utf8(line).map_err(|error| anyhow!("a line must be UTF-8: {error}"))?;
    parse_json(line)
}

fn hello(line: &[u8]) -> Result<String> {
    let Hello { protocol, game, name } = parse_json(line)?;
    ensure!(protocol == PROTOCOL, "protocol: this actor speaks {PROTOCOL}, not {protocol}");
    ensure!(game == sts2::NAME, "game: this actor plays {}, not `{}`", sts2::NAME, quote(&game));
    Ok(quote(name.as_deref().unwrap_or("without a name")))
}

fn request(envelope: &Envelope, line: &[u8]) -> Result<Request> {
    let question = match &envelope.kind[..] {
        "decision" => Request::Decision(parse_json::<Decision>(line)?),
        "choice" => Request::Choice(parse_json(line)?),
        "result" => return Ok(Request::Result(parse_json(line)?)),
        // The game has restarted without reconnecting, and wants a new fight.
        "hello" => {
            hello(line)?;
            return Ok(Request::Result(FightResult { outcome: Outcome::Aborted, state: None }));
        }
        other => bail!("type: expected decision, choice or result, not `{}`", quote(other)),
    };
    ensure!(envelope.id.is_number() || envelope.id.is_string(), "id: a question needs a number");
    let objects =
        envelope.legal_actions.as_array().is_none_or(|all| all.iter().all(Value::is_object));
    ensure!(objects, "legal_actions: every action must be an object");
    Ok(question)
}
