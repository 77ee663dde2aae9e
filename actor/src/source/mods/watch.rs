//! Settling, deadlines and progress detection, for every mod.
//!
//! After a command, screens are passed over until one shows its whole effect. If the command's own
//! screen stays instead, it is given out again, marked as unchanged, once the command's grace is up.

use std::time::{Duration, Instant};

use anyhow::{Error, anyhow};
use deckhand_games::sts2::protocol::Action;
use serde_json::Value;
use tokio_util::sync::CancellationToken;

use super::Format;
use super::landing::{InFlight, Landing};
use super::screen::Screen;
use super::transport::{Delivery, Transport};

/// Polling starts fast, for quick games, and slows down to spare a real one.
const FIRST_POLL: Duration = Duration::from_millis(1);
const SLOWEST_POLL: Duration = Duration::from_millis(100);
/// STS2MCP opens a shop's stock whenever it is read, and a person must have time to close it and leave.
const POLL_IN_A_SHOP: Duration = Duration::from_secs(4);
/// A polled mod fails a read now and then, in the middle of a change of screen.
const FAILED_READS: u32 = 8;
/// For the same reason it can refuse a move that it has just offered.
const ATTEMPTS: u32 = 3;
/// A few moves leave no evidence of having landed. Stillness for this long stands in for it.
const LONGEST_ANIMATION: Duration = Duration::from_secs(4);
/// How long a mod that is not polled is left to finish a move, before it is asked for its state.
const ASK_AGAIN_AFTER: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Frame {
    pub screen: Screen,
    pub message: Value,
    /// The last command has had no visible effect.
    pub is_unchanged: bool,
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
    /// Any change, and no further move until this one has landed, whatever prompts come first.
    Move(Action),
    /// The same, for the potion at this place among those held.
    Potion(usize),
    /// The opening of a fight, and not the changes that set it up.
    NewFight,
}

#[derive(Clone, Copy)]
pub(super) struct Awaited {
    pub effect: Effect,
    /// How long the screen may stay as it is before it is open to commands again.
    pub grace: Option<Duration>,
}

impl Awaited {
    pub fn change_within(grace: Duration) -> Self {
        Self { effect: Effect::AnyChange, grace: Some(grace) }
    }
}

impl From<Effect> for Awaited {
    fn from(effect: Effect) -> Self {
        Self { effect, grace: None }
    }
}

/// How much of the awaited effect a frame shows.
#[derive(Clone, Copy, PartialEq)]
enum Progress {
    None,
    Partial,
    Whole,
}

/// The screen that the latest reads have shown.
struct Sighting {
    frame: Frame,
    progress: Progress,
    since: Instant,
    /// `None` once we have asked again: the mod then no longer takes an answer to this frame.
    last_read: Option<Instant>,
}

pub(super) struct Watch {
    format: Format,
    transport: Box<dyn Transport>,
    settle: Duration,
    closing: CancellationToken,
    /// The frame that was last given out.
    current: Option<Frame>,
    /// What must happen to it before it is left behind; `None` if it is still open to commands.
    awaited: Option<Awaited>,
    /// Our last move in a fight, until the next can be made.
    landing: Option<InFlight>,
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
            landing: None,
            unconfirmed: None,
        }
    }

    /// The next frame that can be acted on. `None` waits without limit.
    pub fn next(&mut self, patience: Option<Duration>) -> Result<Frame, Trouble> {
        let is_polled = self.transport.is_polled();
        if let Some(open) = self.current.as_ref().filter(|_| !is_polled && self.awaited.is_none()) {
            return Ok(open.clone());
        }
        let (started, mut backoff, mut failures) = (Instant::now(), FIRST_POLL, 0);
        let (mut seen, mut wait) = (None, SLOWEST_POLL);
        loop {
            match self.read(wait) {
                Err(cause) if !is_polled || failures == FAILED_READS => {
                    return Err(Trouble::Broken(cause));
                }
                Err(_) => (failures, seen) = (failures + 1, None),
                Ok(Some(frame)) => (failures, seen) = (0, self.sight(frame, seen)?),
                Ok(None) => {}
            }
            let is_late = patience.is_some_and(|patience| started.elapsed() >= patience);
            let left = seen.as_ref().and_then(|seen| self.time_left(seen));
            if let Some(seen) = seen.take_if(|_| left.is_some_and(|left| is_late || left.is_zero()))
            {
                self.show(Some(seen.frame.clone()));
                return Ok(Frame { is_unchanged: seen.progress == Progress::None, ..seen.frame });
            }
            if is_late {
                return Err(self.give_up());
            }
            wait = match (&mut seen, left) {
                (Some(Sighting { progress: Progress::Whole, .. }), Some(left)) => {
                    left.min(SLOWEST_POLL)
                }
                _ if patience.is_none() && self.is_in_a_shop_that_reopens() => POLL_IN_A_SHOP,
                _ if is_polled => backoff,
                (Some(seen), _) => self.ask_again(seen).map(|()| SLOWEST_POLL)?,
                (None, _) => SLOWEST_POLL,
            };
            self.pause(if is_polled { wait } else { Duration::ZERO })?;
            backoff = (2 * backoff).min(SLOWEST_POLL);
        }
    }

    fn is_in_a_shop_that_reopens(&self) -> bool {
        let kind = self.current.as_ref().and_then(|frame| frame.message["state_type"].as_str());
        self.format == Format::Mcp && matches!(kind, Some("shop" | "fake_merchant"))
    }

    fn sight(&mut self, frame: Frame, last: Option<Sighting>) -> Result<Option<Sighting>, Trouble> {
        if matches!(frame.screen, Screen::Between(_)) {
            return Ok(None);
        }
        let (progress, now) = (self.progress(&frame), Instant::now());
        if progress == Progress::None && !self.transport.is_polled() && self.grace().is_none() {
            self.show(Some(frame));
            return Err(Trouble::Refused("the game asked the same again".into()));
        }
        let same =
            last.filter(|last| last.progress == progress && last.frame.screen == frame.screen);
        let since = same.map_or(now, |last| last.since);
        Ok(Some(Sighting { frame, progress, since, last_read: Some(now) }))
    }

    fn progress(&self, frame: &Frame) -> Progress {
        match (&frame.screen, &self.landing) {
            _ if !self.is_news(frame) => Progress::None,
            // sts2-cli replies only when the engine has nothing left to do.
            _ if self.format == Format::Cli => Progress::Whole,
            (Screen::Combat(new), Some(landing)) if !landing.shows_in(new) => Progress::Partial,
            _ => Progress::Whole,
        }
    }

    fn is_news(&self, frame: &Frame) -> bool {
        let (Some(before), Some(Awaited { effect, .. })) = (&self.current, self.awaited) else {
            return true;
        };
        match (&before.screen, &frame.screen) {
            (_, Screen::Combat(new)) if effect == Effect::NewFight && new.state.turn > 1 => false,
            (_, Screen::Place(_)) if effect == Effect::NewFight => false,
            // Two pages of one event can offer the same steps.
            (Screen::Place(_) | Screen::Modal { .. } | Screen::RunOver { .. }, _) => {
                page(&before.message) != page(&frame.message)
            }
            (old, new) => old != new,
        }
    }

    /// For how much longer a screen must stay to be given out. `None` if it never will be.
    fn time_left(&self, seen: &Sighting) -> Option<Duration> {
        let stillness = match (seen.progress, self.format, &seen.frame.screen) {
            (Progress::None, ..) if self.transport.is_polled() => self.grace()?,
            (Progress::Partial, ..) => LONGEST_ANIMATION.max(self.settle),
            // The TCP bridge cancels any other prompt that is kept waiting.
            (Progress::Whole, Format::Mcp, _)
            | (Progress::Whole, Format::Tcp, Screen::Combat(_)) => self.settle,
            _ => Duration::ZERO,
        };
        seen.last_read.map(|_| stillness.saturating_sub(seen.since.elapsed()))
    }

    fn grace(&self) -> Option<Duration> {
        self.awaited?.grace
    }

    fn ask_again(&mut self, seen: &mut Sighting) -> Result<(), Trouble> {
        if seen.last_read.take_if(|read| read.elapsed() >= ASK_AGAIN_AFTER).is_some() {
            self.transport.ask_again().map_err(|cause| self.lose_track(cause))?;
        }
        Ok(())
    }

    fn give_up(&mut self) -> Trouble {
        // A command that was never confirmed and has had no effect in all this time was lost.
        let Some(cause) = self.unconfirmed.take() else { return Trouble::Stalled };
        self.awaited = None;
        self.landing = None;
        Trouble::Refused(format!("{cause:#}"))
    }

    fn lose_track(&mut self, cause: Error) -> Trouble {
        self.show(None);
        Trouble::Broken(cause)
    }

    /// Makes `frame` the current one, open to commands.
    fn show(&mut self, frame: Option<Frame>) {
        let interrupts_the_move = frame.as_ref().is_some_and(|frame| match &frame.screen {
            Screen::Prompt(prompt) => !prompt.is_reward(),
            screen => matches!(screen, Screen::Modal { .. }),
        });
        self.landing.take_if(|_| !interrupts_the_move);
        self.current = frame;
        self.awaited = None;
        self.unconfirmed = None;
    }

    fn read(&mut self, patience: Duration) -> anyhow::Result<Option<Frame>> {
        let format = self.format;
        let translate = |message| {
            Ok(Frame { screen: format.translate(&message)?, message, is_unchanged: false })
        };
        let read = self.transport.read(patience).and_then(|read| read.map(translate).transpose());
        if read.is_err() && !self.transport.is_polled() {
            self.show(None);
        }
        read
    }

    pub fn send(&mut self, command: &Value, awaited: Awaited) -> Result<(), Trouble> {
        match self.transport.send(command) {
            Ok(Delivery::Accepted) => {}
            Ok(Delivery::Refused(reason)) => {
                self.awaited = None;
                return Err(Trouble::Refused(format!("the mod says: {reason}")));
            }
            // The next polls will show whether it was taken.
            Err(cause) if self.transport.is_polled() => self.unconfirmed = Some(cause),
            Err(cause) => return Err(self.lose_track(cause)),
        }
        match (awaited.effect, self.screen()) {
            (Effect::Move(action), Some(Screen::Combat(combat))) => {
                let before = combat.state.clone();
                self.landing = Some(InFlight::Action(Landing { before, action }));
            }
            (Effect::Potion(place), Some(Screen::Combat(combat))) => {
                self.landing = Some(InFlight::Potion { before: combat.clone(), place });
            }
            _ => {}
        }
        self.awaited = Some(awaited);
        Ok(())
    }

    /// Like [`Self::send`], but repeats a refused command for as long as its screen is showing.
    pub fn insist(&mut self, command: &Value, awaited: Awaited) -> Result<(), Trouble> {
        let mut sent = self.send(command, awaited);
        for _ in 1..ATTEMPTS {
            if !self.transport.is_polled() || !matches!(sent, Err(Trouble::Refused(_))) {
                break;
            }
            self.pause(SLOWEST_POLL)?;
            let now = self.read(SLOWEST_POLL).map_err(Trouble::Broken)?.map(|frame| frame.screen);
            match (self.screen(), now.as_ref()) {
                // A pop-up came first. The question will be asked again once it is closed.
                (Some(Screen::Combat(_) | Screen::Prompt(_)), Some(Screen::Modal { .. })) => {
                    return Ok(());
                }
                (before, now) if before != now => break,
                _ => sent = self.send(command, awaited),
            }
        }
        sent
    }

    /// Asks the mod something, and leaves the current frame as it is.
    pub fn look_up(&mut self, command: &Value) -> Result<Value, Trouble> {
        self.transport.look_up(command).map_err(|cause| self.lose_track(cause))
    }

    fn screen(&self) -> Option<&Screen> {
        self.current.as_ref().map(|frame| &frame.screen)
    }

    /// Passes over the current screen until someone else changes it.
    pub fn wait_for_change(&mut self) {
        self.awaited = Some(Effect::AnyChange.into());
    }

    /// Waits for a change no longer than `grace`. A mod that is not polled will speak again by
    /// itself, so with it there is nothing to go back to.
    pub fn reopen_after(&mut self, grace: Duration) {
        if self.transport.is_polled() {
            self.awaited = Some(Awaited::change_within(grace));
        }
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
