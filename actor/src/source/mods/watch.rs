//! Settling, deadlines and progress detection, for every mod.
//!
//! After a command, screens are passed over until one shows its effect. A command that may have
//! been accepted is therefore never sent again, however long the game takes.

use std::time::{Duration, Instant};

use anyhow::{Error, anyhow};
use deckhand_games::sts2::protocol::Purpose;
use serde_json::Value;
use tokio_util::sync::CancellationToken;

use super::Format;
use super::screen::Screen;
use super::transport::{Delivery, Transport};

/// Polling starts fast, for quick games, and slows down to spare a real one.
const FIRST_POLL: Duration = Duration::from_millis(1);
const SLOWEST_POLL: Duration = Duration::from_millis(100);
/// A polled mod fails a read now and then, in the middle of a change of screen.
const FAILED_READS: u32 = 8;
/// For the same reason it can refuse a move that it has just offered.
const ATTEMPTS: u32 = 3;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Frame {
    pub screen: Screen,
    pub message: Value,
}

pub(super) enum Trouble {
    /// Nothing usable came in time.
    Stalled,
    /// The command had no effect, and the game still waits for one.
    Refused(String),
    Broken(Error),
    /// We are shutting down.
    Closing,
}

/// What shows that a command has taken effect.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effect {
    AnyChange,
    /// Any change, and no more of this turn, whatever prompts come first.
    NextTurn,
    /// The opening of a fight, and not the changes that set it up.
    NewFight,
}

pub(super) struct Watch {
    format: Format,
    transport: Box<dyn Transport>,
    settle: Duration,
    closing: CancellationToken,
    /// The frame that was last given out.
    current: Option<Frame>,
    /// What must happen to it before it is left behind; `None` if it is still open to commands.
    awaited: Option<Effect>,
    /// The turn that we have ended, until another is seen.
    ended_turn: Option<i32>,
    /// Why the last command is not known to have arrived.
    unconfirmed: Option<Error>,
}

impl Watch {
    pub fn new(
        format: Format,
        transport: Box<dyn Transport>,
        settle: Duration,
        closing: CancellationToken,
    ) -> Self {
        Self {
            format,
            transport,
            settle,
            closing,
            current: None,
            awaited: None,
            ended_turn: None,
            unconfirmed: None,
        }
    }

    /// The next frame that can be acted on. `None` waits without limit.
    pub fn next(&mut self, patience: Option<Duration>) -> Result<Frame, Trouble> {
        let is_polled = self.transport.is_polled();
        if let Some(open) = self.current.as_ref().filter(|_| !is_polled && self.awaited.is_none()) {
            return Ok(open.clone());
        }
        let (started, mut pause, mut failures) = (Instant::now(), FIRST_POLL, 0);
        let mut candidate: Option<Frame> = None;
        while patience.is_none_or(|patience| started.elapsed() < patience) {
            match self.read() {
                Err(cause) if !is_polled || failures == FAILED_READS => {
                    return Err(Trouble::Broken(cause));
                }
                Err(_) => (failures, candidate) = (failures + 1, None),
                Ok(Some(frame)) if self.is_news(&frame) => {
                    // STS2MCP has no flag for an effect in progress: only stillness shows its end.
                    let previous = candidate.take().map(|frame| frame.screen);
                    if self.format != Format::Mcp || previous.as_ref() == Some(&frame.screen) {
                        self.show(Some(frame.clone()));
                        return Ok(frame);
                    }
                    (candidate, failures) = (Some(frame), 0);
                }
                Ok(Some(frame)) if !is_polled && !matches!(frame.screen, Screen::Between(_)) => {
                    self.show(Some(frame));
                    return Err(Trouble::Refused("the game asked the same again".into()));
                }
                Ok(_) => (candidate, failures) = (None, 0),
            }
            let wait = if candidate.is_some() { self.settle } else { pause };
            self.pause(if is_polled { wait } else { Duration::ZERO })?;
            pause = (2 * pause).min(SLOWEST_POLL);
        }
        // A command that was never confirmed and has had no effect in all this time was lost.
        let Some(cause) = self.unconfirmed.take() else { return Err(Trouble::Stalled) };
        (self.awaited, self.ended_turn) = (None, None);
        Err(Trouble::Refused(format!("{cause:#}")))
    }

    /// Makes `frame` the current one, open to commands.
    fn show(&mut self, frame: Option<Frame>) {
        let interrupts_the_turn = frame.as_ref().is_some_and(|frame| match &frame.screen {
            Screen::Prompt(prompt) => prompt.purpose != Some(Purpose::Reward),
            screen => matches!(screen, Screen::Modal(_)),
        });
        self.ended_turn = self.ended_turn.filter(|_| interrupts_the_turn);
        (self.current, self.awaited, self.unconfirmed) = (frame, None, None);
    }

    fn read(&mut self) -> anyhow::Result<Option<Frame>> {
        let translate = |message| Ok(Frame { screen: self.format.translate(&message)?, message });
        let read = self.transport.read().and_then(|message| message.map(translate).transpose());
        if read.is_err() && !self.transport.is_polled() {
            self.show(None);
        }
        read
    }

    fn is_news(&self, frame: &Frame) -> bool {
        let (Some(before), Some(effect)) = (&self.current, self.awaited) else {
            return !matches!(frame.screen, Screen::Between(_));
        };
        match (&before.screen, &frame.screen) {
            (_, Screen::Between(_)) => false,
            (_, Screen::Combat(new)) if self.ended_turn == Some(new.state.turn) => false,
            (_, Screen::Combat(new)) if effect == Effect::NewFight && new.state.turn > 1 => false,
            (_, Screen::Place(_)) if effect == Effect::NewFight => false,
            // Two pages of one event can offer the same steps.
            (Screen::Place(_) | Screen::Modal(_) | Screen::RunOver { .. }, _) => {
                page(&before.message) != page(&frame.message)
            }
            (old, new) => old != new,
        }
    }

    pub fn send(&mut self, command: &Value, effect: Effect) -> Result<(), Trouble> {
        self.awaited = Some(effect);
        let ended_before = self.ended_turn;
        if let (Effect::NextTurn, Some(Screen::Combat(combat))) = (effect, self.screen()) {
            self.ended_turn = Some(combat.state.turn);
        }
        match self.transport.send(command) {
            Ok(Delivery::Accepted) => Ok(()),
            Ok(Delivery::Refused(reason)) => {
                (self.awaited, self.ended_turn) = (None, ended_before);
                Err(Trouble::Refused(format!("the mod says: {reason}")))
            }
            // The next polls will show whether it was taken.
            Err(cause) if self.transport.is_polled() => {
                self.unconfirmed = Some(cause);
                Ok(())
            }
            Err(cause) => {
                self.show(None);
                Err(Trouble::Broken(cause))
            }
        }
    }

    /// Like [`Self::send`], but repeats a refused command for as long as its screen is showing.
    pub fn insist(&mut self, command: &Value, effect: Effect) -> Result<(), Trouble> {
        let mut sent = self.send(command, effect);
        for _ in 1..ATTEMPTS {
            if !self.transport.is_polled() || !matches!(sent, Err(Trouble::Refused(_))) {
                break;
            }
            self.pause(SLOWEST_POLL)?;
            let now = self.read().map_err(Trouble::Broken)?.map(|frame| frame.screen);
            if now.as_ref() != self.screen() {
                break;
            }
            sent = self.send(command, effect);
        }
        sent
    }

    fn screen(&self) -> Option<&Screen> {
        self.current.as_ref().map(|frame| &frame.screen)
    }

    /// Passes over the current screen until someone else changes it.
    pub fn wait_for_change(&mut self) {
        self.awaited = Some(Effect::AnyChange);
    }

    /// Gives up waiting for an effect that may be invisible. A mod that is not polled will speak
    /// again by itself, so with it there is nothing to go back to.
    pub fn reopen(&mut self) {
        if self.transport.is_polled() {
            self.awaited = None;
        }
    }

    /// Whether repeating a command here can do no harm to a fight.
    pub fn is_outside_fights(&self) -> bool {
        matches!(self.screen(), Some(Screen::Place(_) | Screen::Modal(_) | Screen::RunOver { .. }))
    }

    /// Returns whether the game was ours to restart.
    pub fn restart(&mut self) -> bool {
        let restarted = self.transport.restart();
        if restarted {
            self.show(None);
        }
        restarted
    }

    pub fn pause(&self, time: Duration) -> Result<(), Trouble> {
        let until = Instant::now() + time;
        while !self.closing.is_cancelled() {
            match until.checked_duration_since(Instant::now()) {
                Some(left) if !left.is_zero() => std::thread::sleep(left.min(SLOWEST_POLL)),
                _ => return Ok(()),
            }
        }
        Err(Trouble::Closing)
    }
}

/// A message without the envelope, whose request id changes on every read.
pub(super) fn page(message: &Value) -> &Value {
    message.get("data").unwrap_or(message)
}

impl From<Trouble> for Error {
    fn from(trouble: Trouble) -> Self {
        match trouble {
            Trouble::Stalled => anyhow!("the game made no progress for longer than --game-timeout"),
            Trouble::Refused(reason) => anyhow!("a command had no effect: {reason}"),
            Trouble::Broken(cause) => cause,
            Trouble::Closing => anyhow!("stopping"),
        }
    }
}
