//! The actor's end of one game's connection.

use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use deckhand_core::text::{parse_json, quote};
use deckhand_envs::sts2;
use deckhand_envs::sts2::question::Question;
use deckhand_envs::sts2::{Bridge, Message, RunPlan};
use deckhand_games::sts2::potion::{Belt, PotionUse};
use deckhand_games::sts2::protocol::{
    Action, Answer, Choice, Decision, FightResult, Outcome, Purpose, Request, Setup,
};
use deckhand_games::sts2::run::{Screen, baseline};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use tracing::warn;

use super::hello::Hello;
use super::lines::Lines;
use super::{Played, potions, runs};
use crate::source::notices::Notices;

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
    offer: Offer,
    /// Whether it belongs to a fight.
    in_fight: bool,
    takes_screens: bool,
    notices: Notices,
    errors: u64,
    errors_in_a_row: u32,
}

/// What came with the open question. Each move has the object that offered it.
#[derive(Default)]
struct Offer {
    actions: Vec<(Action, Value)>,
    belt: Belt,
    uses: Vec<(PotionUse, Value)>,
    screen: Option<Screen>,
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

#[derive(Serialize)]
#[serde(tag = "type", rename = "reset")]
struct Reset<'a> {
    #[serde(flatten)]
    setup: &'a Setup,
}

impl SocketBridge {
    pub fn new(lines: Lines, timeout: Duration) -> Self {
        Self {
            lines,
            timeout,
            deadline: None,
            id: Value::Null,
            offer: Offer::default(),
            in_fight: false,
            takes_screens: false,
            notices: Notices::default(),
            errors: 0,
            errors_in_a_row: 0,
        }
    }

    /// Waits for a valid `hello`.
    pub fn greet(&mut self, played: &Played) -> Result<Hello> {
        let deadline = Some(Instant::now() + self.timeout);
        loop {
            let line = self.lines.receive(deadline)?;
            let hello = envelope(line).and_then(|envelope| {
                ensure!(envelope.kind == "hello", "type: the first message must be a `hello`");
                Hello::read(line, played.get().copied())
            });
            match hello {
                Ok(hello) => return Ok(hello),
                Err(reason) => self.refuse(reason)?,
            }
        }
    }

    pub fn into_lines(self) -> Lines {
        self.lines
    }

    fn reply(&mut self, mut reply: Value) -> Result<()> {
        reply.as_object_mut().unwrap_or(&mut Map::new()).insert("id".into(), self.id.take());
        self.errors_in_a_row = 0;
        self.deadline = self.in_fight.then(|| Instant::now() + self.timeout);
        self.lines.send(&reply)
    }
}

impl Bridge for SocketBridge {
    fn reset(&mut self, setup: &Setup) -> Result<()> {
        self.deadline = None;
        self.lines.send(&Reset { setup })
    }

    fn plan(&mut self, plan: RunPlan) {
        self.takes_screens = plan.takes_screens;
    }

    fn receive(&mut self) -> Result<Request> {
        loop {
            match self.next_message()? {
                Message::Fight(request) => return Ok(request),
                Message::Screen(_) => self.choose(None)?,
                _ => {}
            }
        }
    }

    fn next_message(&mut self) -> Result<Message> {
        loop {
            let line = self.lines.receive(self.deadline)?;
            let read = envelope(line).and_then(|mut envelope| {
                let (offer, message) = message(&mut envelope, line)?;
                Ok((offer, message, envelope.id))
            });
            match read {
                Ok((offer, message, id)) => {
                    (self.id, self.offer) = (id, offer);
                    self.in_fight = match &message {
                        Message::Fight(Request::Choice(Choice { purpose, .. })) => {
                            *purpose != Purpose::Reward
                        }
                        other => matches!(other, Message::Fight(_)),
                    };
                    if let Message::RunOver { .. } = message {
                        self.reply(json!({ "type": "noted" }))?;
                    }
                    return Ok(message);
                }
                Err(reason) => self.refuse(reason)?,
            }
        }
    }

    fn choose(&mut self, option: Option<usize>) -> Result<()> {
        let screen = self.offer.screen.take().context("the game has shown no screen")?;
        if option.is_none() && !self.takes_screens {
            self.warn("this model only fights, so a rule chooses on the game's screens");
        }
        let index = option.unwrap_or_else(|| baseline::choose(&screen));
        self.reply(json!({ "type": "choose", "indices": [index] }))
    }

    fn warn(&mut self, notice: &str) {
        self.notices.warn_once(notice);
    }

    fn answer(&mut self, answer: &Answer) -> Result<()> {
        let reply = match answer {
            Answer::Act(action) => {
                let offered = self.offer.actions.iter_mut().find(|(offered, _)| offered == action);
                offered.context("the action was not offered")?.1.take()
            }
            Answer::Choose(indices) => json!({ "type": "choose", "indices": indices }),
        };
        self.reply(reply)
    }

    fn belt(&self) -> Belt {
        self.offer.belt.clone()
    }

    fn use_potion(&mut self, potion: PotionUse) -> Result<()> {
        let offered = self.offer.uses.iter_mut().find(|(offered, _)| *offered == potion);
        let reply = offered.context("the potion's use was not offered")?.1.take();
        self.reply(reply)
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

fn message(envelope: &mut Envelope, line: &[u8]) -> Result<(Offer, Message)> {
    match &envelope.kind[..] {
        "screen" => {
            let screen = runs::screen(line)?;
            check_id(envelope)?;
            Ok((
                Offer { screen: Some(screen.clone()), ..Offer::default() },
                Message::Screen(screen),
            ))
        }
        "run_over" => Ok((Offer::default(), runs::run_over(line)?)),
        _ => {
            let mut request = request(envelope, line)?;
            Ok((offer(&mut request, envelope.legal_actions.take(), line)?, Message::Fight(request)))
        }
    }
}

fn check_id(Envelope { id, .. }: &Envelope) -> Result<()> {
    ensure!(id.is_number() || id.is_string(), "id: a question needs a number");
    Ok(())
}

fn request(envelope: &Envelope, line: &[u8]) -> Result<Request> {
    let question = match &envelope.kind[..] {
        "decision" => Request::Decision(parse_json::<Decision>(line)?),
        "choice" => Request::Choice(parse_json(line)?),
        "result" => return Ok(Request::Result(parse_json(line)?)),
        // The game has restarted without reconnecting, and wants a new fight.
        "hello" => {
            Hello::read(line, Some(sts2::NAME))?;
            return Ok(Request::Result(FightResult { outcome: Outcome::Aborted, state: None }));
        }
        other => bail!(
            "type: expected decision, choice or result, or in a run screen or run_over, not `{}`",
            quote(other)
        ),
    };
    check_id(envelope)?;
    let objects =
        envelope.legal_actions.as_array().is_none_or(|all| all.iter().all(Value::is_object));
    ensure!(objects, "legal_actions: every action must be an object");
    Ok(question)
}

/// Takes the uses of potions out of a decision, where they would count as unsupported actions.
fn offer(request: &mut Request, legal_actions: Value, line: &[u8]) -> Result<Offer> {
    // Only a message that may have potions pays for another parse.
    let has_potions = !matches!(request, Request::Result(_))
        && std::str::from_utf8(line).is_ok_and(|text| text.contains("\"potions\""));
    let (belt, places) = match request {
        _ if !has_potions => Default::default(),
        Request::Decision(_) => potions::read(&parse_json(line)?)?,
        _ => potions::read(&json!({ "state": parse_json::<Value>(line)?["state"] }))?,
    };
    let mut offer = Offer { belt, ..Offer::default() };
    let (Request::Decision(decision), Value::Array(objects)) = (request, legal_actions) else {
        return Ok(offer);
    };
    if !places.is_empty() {
        // So that an error numbers the actions as the game did.
        Question::decision(decision.clone())?;
    }
    for (at, (&action, object)) in decision.legal_actions.iter().zip(objects).enumerate() {
        match places.iter().find(|(_, place)| *place == at) {
            Some(&(potion, _)) => offer.uses.push((potion, object)),
            None => offer.actions.push((action, object)),
        }
    }
    decision.legal_actions = offer.actions.iter().map(|(action, _)| *action).collect();
    Ok(offer)
}
