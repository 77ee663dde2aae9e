//! Turns a mod's screens into episodes. It never gives up on a game: trouble during a fight
//! aborts that episode, and trouble between fights is reported and waited out.

mod travel;

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow, ensure};
use deckhand_common::rollout::MAX_STEPS;
use deckhand_common::sts2::Bridge;
use deckhand_games::sts2::protocol::{Action, Answer, Outcome, Purpose, Request, Setup};
use tokio_util::sync::CancellationToken;
use tracing::warn;

use super::fight::Fight;
use super::screen::{Combat, Prompt, Screen, Verbs};
use super::selection::{Selection, Step};
use super::watch::{Effect, Frame, Trouble, Watch};
use super::{Format, Role, transport};
use crate::source::SourceLimits;

/// How long a command whose effect may be invisible is given to show one.
const GRACE: Duration = Duration::from_secs(2);
/// Doubles with each trouble in a row, up to 64 times.
const RETRY: Duration = Duration::from_millis(50);

pub(crate) struct ModBridge {
    format: Format,
    role: Role,
    timeout: Duration,
    watch: Watch,
    fight: Fight,
    /// The fight that the curriculum wants, and whether it has been asked for.
    wanted: Option<Setup>,
    is_dealt: bool,
    console_was_off: bool,
    asked: Option<Screen>,
    selection: Option<Selection>,
    /// Whether the last command may have no visible effect.
    is_tentative: bool,
    /// Since the last fight ended: commands that got nowhere, each with its screen, as hashes.
    tried: HashSet<u64>,
    hasher: RandomState,
    /// The last command sent in a fight, as it would be listed in `tried`.
    last_move: u64,
    /// Trouble from sending an answer, for the next `receive` to deal with.
    deferred: Option<Trouble>,
    troubles_in_a_row: u32,
    /// The latest notice, which is not repeated.
    notice: String,
}

impl ModBridge {
    pub fn open(
        format: Format,
        target: &str,
        limits: SourceLimits,
        closing: CancellationToken,
    ) -> Result<Self> {
        let is_headless = format == Format::Cli;
        ensure!(
            !is_headless || limits.role != Role::Advise,
            "--advise needs a game that you can see; {format} has no window"
        );
        let transport = transport::open(format, target, limits.game_timeout, limits.settle)?;
        Ok(Self {
            format,
            role: if is_headless { Role::Train } else { limits.role },
            timeout: limits.game_timeout,
            watch: Watch::new(format, transport, limits.settle, closing),
            fight: Fight::default(),
            wanted: None,
            is_dealt: false,
            console_was_off: false,
            asked: None,
            selection: None,
            is_tentative: false,
            tried: HashSet::new(),
            hasher: RandomState::new(),
            last_move: 0,
            deferred: None,
            troubles_in_a_row: 0,
            notice: String::new(),
        })
    }

    /// Deals with one frame. `None` if it held nothing for the player.
    fn step(&mut self) -> Result<Option<Request>, Trouble> {
        let Frame { screen, message } = self.next_frame()?;
        if !matches!(screen, Screen::Prompt(_)) {
            self.selection = None;
        }
        if self.fight.is_on() {
            if let Some(result) = self.ending(&screen)? {
                return Ok(Some(result));
            }
        } else if self.set_up(&message)? {
            return Ok(None);
        }
        match screen {
            Screen::Combat(combat) => self.decide(combat).map(Some),
            Screen::Prompt(prompt) => self.prompt(prompt),
            Screen::RunOver { .. } if self.restart() => Ok(None),
            Screen::RunOver { ref steps, .. } | Screen::Modal(ref steps) => {
                self.move_on(&screen, &message, steps).map(|()| None)
            }
            Screen::Place(ref place) => {
                self.move_on(&screen, &message, &place.steps).map(|()| None)
            }
            Screen::Between(_) => Ok(None),
        }
    }

    fn next_frame(&mut self) -> Result<Frame, Trouble> {
        let is_ours = match self.role {
            Role::Train | Role::Unattended => true,
            Role::Assist => self.fight.is_on(),
            Role::Advise => false,
        };
        if std::mem::take(&mut self.is_tentative) {
            match self.watch.next(Some(GRACE.min(self.timeout / 4))) {
                Err(Trouble::Stalled) => self.watch.reopen(),
                Err(Trouble::Refused(_)) => {}
                next => return next,
            }
        }
        match self.watch.next(is_ours.then_some(self.timeout)) {
            Err(Trouble::Refused(_)) if !is_ours => self.watch.next(None),
            next => next,
        }
    }

    /// The fight's result, if this screen shows that it is over. A lack of enemies never does:
    /// some come back.
    fn ending(&mut self, screen: &Screen) -> Result<Option<Request>, Trouble> {
        let (outcome, after) = match screen {
            Screen::Prompt(prompt) if prompt.purpose == Some(Purpose::Reward) => {
                (Outcome::Win, Some(&prompt.state))
            }
            Screen::Place(place) if place.in_run => (Outcome::Win, place.state.as_ref()),
            Screen::RunOver { victory: Some(true), .. } => (Outcome::Win, None),
            Screen::RunOver { victory: Some(false), .. } if self.fight.could_have_died() => {
                (Outcome::Loss, None)
            }
            Screen::RunOver { .. } | Screen::Place(_) => {
                return Err(Trouble::Broken(anyhow!(
                    "a fight that we could not yet have lost gave way to {screen}"
                )));
            }
            _ => return Ok(None),
        };
        (self.troubles_in_a_row, self.notice) = (0, String::new());
        self.tried.clear();
        Ok(Some(Request::Result(self.fight.end(outcome, after))))
    }

    fn decide(&mut self, mut combat: Combat) -> Result<Request, Trouble> {
        if self.fight.decisions > MAX_STEPS {
            return Err(Trouble::Broken(anyhow!("a fight went on for over {MAX_STEPS} moves")));
        }
        let screen = self.hasher.hash_one(format!("{combat:?}"));
        combat
            .moves
            .retain(|(_, command)| !self.tried.contains(&self.hasher.hash_one((screen, command))));
        if combat.moves.is_empty() {
            self.tried.clear();
            return Err(Trouble::Stalled);
        }
        self.last_move = screen;
        self.fight.observe(&mut combat.state);
        let request = Request::Decision(combat.decision());
        self.asked = Some(Screen::Combat(combat));
        Ok(request)
    }

    fn prompt(&mut self, mut prompt: Prompt) -> Result<Option<Request>, Trouble> {
        if let Some(selection) = &mut self.selection {
            selection.remove_picked(&mut prompt);
            if self.send_selection(&prompt)? {
                return Ok(None);
            }
        }
        let is_ours = self.fight.is_on()
            || !prompt.state.enemies.is_empty()
            || prompt.purpose == Some(Purpose::Reward);
        if prompt.options.is_empty() && prompt.skip.is_none() {
            self.watch.wait_for_change();
        } else if let Verbs::OneByOne { picked: 1.., confirm: Some(confirm), .. } = &prompt.verbs
            && prompt.max == 0
            && self.role != Role::Advise
            && (is_ours || self.role != Role::Assist)
        {
            self.watch.insist(confirm, Effect::AnyChange)?;
        } else if is_ours {
            let choice = self.fight.choice(&prompt);
            self.asked = Some(Screen::Prompt(prompt));
            return Ok(Some(Request::Choice(choice)));
        } else if !self.leave_to_human(&Screen::Prompt(prompt.clone())) {
            let first: Vec<_> = (0..self.fight.choice(&prompt).min_select).collect();
            self.select(&prompt, &first)?;
        }
        Ok(None)
    }

    fn select(&mut self, prompt: &Prompt, picks: &[usize]) -> Result<(), Trouble> {
        self.fight.chose(prompt, picks);
        self.selection = Some(Selection::new(prompt, picks, self.selection.take()));
        match self.send_selection(prompt)? {
            true => Ok(()),
            false => Err(Trouble::Broken(anyhow!("a prompt offers no way to answer it"))),
        }
    }

    /// Returns false if the selection has nothing more to send, though the prompt is still open.
    fn send_selection(&mut self, prompt: &Prompt) -> Result<bool, Trouble> {
        let (command, is_last) =
            match self.selection.as_mut().map(|selection| selection.next(prompt)) {
                Some(Step::Pick(command)) => (command, prompt.purpose == Some(Purpose::Reward)),
                Some(Step::Finish(command)) => (command, true),
                Some(Step::Exhausted) | None => return Ok(false),
            };
        if is_last {
            self.selection = None;
        }
        // A pick on a grid can leave the state as it was.
        self.is_tentative = !is_last && prompt.purpose == Some(Purpose::Other);
        self.watch.insist(&command, Effect::AnyChange).map(|()| true)
    }

    fn restart(&mut self) -> bool {
        let restarted = self.watch.restart();
        self.is_dealt &= !restarted;
        restarted
    }

    /// Reports the trouble and sets the game up to go on. Returns the fight's result, if one was on.
    fn recover(&mut self, trouble: Trouble) -> Result<Option<Request>> {
        match &trouble {
            Trouble::Closing => return Err(trouble.into()),
            Trouble::Refused(_) => self.tried.extend([self.last_move]),
            Trouble::Stalled if self.watch.is_outside_fights() => {
                self.tried.clear();
                self.watch.reopen();
            }
            Trouble::Stalled | Trouble::Broken(_) => {}
        }
        (self.selection, self.is_tentative) = (None, false);
        let restarted = if self.restart() { "; restarting it" } else { "" };
        let aborted = if self.fight.is_on() { "; the fight is aborted" } else { "" };
        let cause = Error::from(trouble);
        let notice = format!(
            "{}: {cause:#}{aborted}{restarted}. Check that {}",
            self.format,
            self.format.checklist()
        );
        if std::mem::replace(&mut self.notice, notice) != self.notice {
            warn!("{}", self.notice);
        }
        metrics::counter!("deckhand_game_errors_total").increment(1);
        self.watch.pause(RETRY * (1 << self.troubles_in_a_row.min(6)))?;
        self.troubles_in_a_row = self.troubles_in_a_row.saturating_add(1);
        Ok(self.fight.is_on().then(|| Request::Result(self.fight.end(Outcome::Aborted, None))))
    }
}

impl Bridge for ModBridge {
    fn reset(&mut self, setup: &Setup) -> Result<()> {
        self.wanted = (self.role == Role::Train).then(|| setup.clone());
        self.is_dealt = false;
        Ok(())
    }

    fn receive(&mut self) -> Result<Request> {
        loop {
            let stepped = self.deferred.take().map_or_else(|| self.step(), Err);
            if let Some(request) = stepped.or_else(|trouble| self.recover(trouble))? {
                return Ok(request);
            }
        }
    }

    fn answer(&mut self, answer: &Answer) -> Result<()> {
        let sent = match (self.asked.take(), answer) {
            _ if self.role == Role::Advise => {
                self.watch.wait_for_change();
                Ok(())
            }
            (Some(Screen::Combat(combat)), Answer::Act(action)) => {
                let offered = combat.moves.iter().find(|(offered, _)| offered == action);
                let (_, command) = offered.context("the action was not offered")?;
                self.last_move = self.hasher.hash_one((self.last_move, command));
                self.fight.acted(*action);
                let effect =
                    if *action == Action::EndTurn { Effect::NextTurn } else { Effect::AnyChange };
                self.watch.insist(command, effect)
            }
            (Some(Screen::Prompt(prompt)), Answer::Choose(picks)) => self.select(&prompt, picks),
            _ => anyhow::bail!("the answer does not fit the question"),
        };
        self.deferred = sent.err();
        Ok(())
    }

    fn refuse(&mut self, reason: Error) -> Result<()> {
        self.watch.wait_for_change();
        self.deferred = Some(Trouble::Broken(reason));
        Ok(())
    }
}
