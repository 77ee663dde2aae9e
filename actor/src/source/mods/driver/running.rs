//! Between fights, for a model that plays runs: asking it, and carrying its choice out.

use std::hash::BuildHasher;

use anyhow::{Context, Result, bail};
use deckhand_envs::sts2::Message;
use deckhand_games::sts2::run::ScreenKind;
use serde_json::{Value, json};

use super::offer::{Offer, Origin};
use super::{Asked, ModBridge, TRIES_OF_A_MOVE};
use crate::source::mods::run::{Deed, Menu, Step, step};
use crate::source::mods::screen::{Ending, Place, Screen};
use crate::source::mods::watch::{Awaited, Trouble, page};
use crate::source::mods::{Format, Role};

/// A floor with more screens than this goes round in a circle. The longest shop has about 60.
const MAX_SCREENS_A_FLOOR: u32 = 200;
/// About ten seconds of them, in which a room has finished opening.
const REFUSALS_OF_A_CHOICE: u32 = 5;

/// What has been spent on one floor.
#[derive(Default)]
pub(super) struct Effort {
    floor: u8,
    screens: u32,
    /// How often every way from a screen has been tried in vain.
    pub dead_ends: u32,
}

impl ModBridge {
    /// Keeps the journal, and reports the end of a run. A mod that does not say who won has shown
    /// whether the last boss was beaten.
    pub(super) fn follow(&mut self, screen: &mut Screen, message: &Value) -> Result<(), Trouble> {
        match screen {
            Screen::RunOver { ending, .. } => {
                let is_last_fight = self.fight.is_on() && self.journal.is_at_last_boss();
                if *ending == Ending::Unknown && is_last_fight || self.journal.has_won {
                    *ending = Ending::Victory;
                }
                let won = match ending {
                    Ending::Victory => Some(true),
                    Ending::Death => Some(false),
                    Ending::Doubtful if !self.fight.is_on() || self.fight.could_have_died() => {
                        Some(false)
                    }
                    Ending::Doubtful | Ending::Unknown => None,
                };
                if self.journal.end() {
                    self.outbox.push_back(Message::RunOver { won, floor: self.journal.floor() });
                }
            }
            Screen::Combat(_) | Screen::Prompt(_) | Screen::Place(Place { in_run: true, .. }) => {
                self.journal.observe(self.format, message, self.selection.is_some());
                let is_between = self.plan.takes_screens && !matches!(screen, Screen::Combat(_));
                if self.format == Format::Cli
                    && is_between
                    && !self.is_dealing()
                    && self.journal.wants_map(message)
                {
                    let map = self.watch.look_up(&json!({ "cmd": "get_map" }))?;
                    self.journal.read_map(&map);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether the curriculum's fights are being set up, in place of a run's.
    pub(super) fn is_dealing(&self) -> bool {
        self.wanted.is_some() && self.plan.whole_runs.is_none()
    }

    /// Deals with a screen that is no fight and no choice of cards.
    pub(super) fn visit(&mut self, place: Place, message: Value) -> Result<(), Trouble> {
        if !self.plan.takes_screens || self.role == Role::Assist {
            return self.by_rule(place, &message);
        }
        if !place.in_run {
            // The TCP bridge has no menus, and need not say where the player stands.
            if place.state.is_some() || self.format == Format::Tcp {
                let (format, name) = (self.format, &place.name);
                self.notices.warn_once(&format!(
                    "{format}: the model does not know the screen `{name}`; a rule chooses"
                ));
            }
            return self.by_rule(place, &message);
        }
        if self.is_going_round(&Screen::Place(place.clone()))? {
            return Ok(());
        }
        let (hasher, tried) = (&self.hasher, &self.tried);
        let page = hasher.hash_one(page(&message));
        let tries = |command: &Value| tried.get(&hasher.hash_one((page, command))).copied();
        let is_spent = |command: &Value| tries(command) >= Some(TRIES_OF_A_MOVE);
        match step(self.format, &message, &mut self.journal, &is_spent) {
            Step::Ask(menu) => self.offer(menu, Origin::Place { place, message }),
            _ if self.role == Role::Advise => self.idle("Nothing to rank here."),
            Step::Do(command) => return self.carry_out(&message, &command),
            Step::Wait => {
                self.count_try(&message, &Value::Null, 1);
                self.watch.reopen_after(self.grace());
            }
            Step::Rule => return self.by_rule(place, &message),
        }
        Ok(())
    }

    fn by_rule(&mut self, place: Place, message: &Value) -> Result<(), Trouble> {
        let ways = place.ways.clone();
        self.move_on(&Screen::Place(place), message, &ways)
    }

    /// Counts a screen. Returns true if the run has been stopped for showing too many.
    pub(super) fn is_going_round(&mut self, screen: &Screen) -> Result<bool, Trouble> {
        if self.effort.floor != self.journal.floor() {
            self.effort = Effort { floor: self.journal.floor(), ..Effort::default() };
        }
        self.effort.screens = self.effort.screens.saturating_add(1);
        let is_stuck = self.effort.screens > MAX_SCREENS_A_FLOOR && self.role != Role::Advise;
        if is_stuck {
            // Whatever a person moves on to starts afresh.
            self.effort.screens = 0;
            self.stop_at(screen)?;
        }
        Ok(is_stuck)
    }

    pub(super) fn offer(&mut self, menu: Menu, origin: Origin) {
        let screen = self.journal.screen(&menu);
        if self.role == Role::Advise {
            self.journal.passed_on(&screen);
            self.watch.wait_for_change();
            // A state changes in many ways that leave the choice as it was.
            if self.advised.replace(screen.clone()).as_ref() == Some(&screen) {
                return;
            }
        }
        let deeds = menu.entries.into_iter().map(|(_, deed)| deed).collect();
        self.outbox.push_back(Message::Screen(screen.clone()));
        self.asked = Some(Asked::Screen(Box::new(Offer { screen, deeds, origin })));
    }

    /// Waits for a person, with nothing to advise.
    pub(super) fn idle(&mut self, note: &str) {
        self.advised = None;
        self.outbox.push_back(Message::Idle(note.into()));
        self.watch.wait_for_change();
    }

    pub(super) fn take(&mut self, option: Option<usize>) -> Result<()> {
        let Some(Asked::Screen(offer)) = self.asked.take() else {
            bail!("the answer does not fit the question")
        };
        let Offer { screen, deeds, origin } = *offer;
        let deed =
            option.map(|at| deeds.get(at).context("the option was not offered")).transpose()?;
        if self.role == Role::Advise {
            return Ok(());
        }
        let deck = self.journal.deck().to_vec();
        match option {
            Some(at) => self.journal.chose(&screen, &screen.options[at]),
            None => self.journal.passed_on(&screen),
        }
        let sent = match (origin, deed) {
            (Origin::Prompt(picking), deed) => self.pick(picking, deed),
            (Origin::Place { message, .. }, Some(Deed::Send(command))) => {
                self.carry_out(&message, command)
            }
            (Origin::Place { place, message }, deed) => {
                self.journal.leave(screen.kind);
                let is_settled = deed.is_some() || screen.kind == ScreenKind::Potion;
                if is_settled { Ok(()) } else { self.by_rule(place, &message) }
            }
        };
        if sent.is_err() {
            self.journal.put_back(deck);
        }
        self.deferred = sent.err();
        Ok(())
    }

    /// A command that gets nowhere is tried again, and then left off the screen's menu.
    fn carry_out(&mut self, message: &Value, command: &Value) -> Result<(), Trouble> {
        self.journal.sent(command);
        match self.watch.insist(command, Awaited::change_within(self.grace())) {
            Err(Trouble::Refused(reason)) => {
                let refusals = self.count_try(message, &json!({ "refused": command }), 1);
                // Only a game with a window has buttons that are still sliding in.
                if self.format == Format::Cli || refusals >= REFUSALS_OF_A_CHOICE {
                    self.count_try(message, command, TRIES_OF_A_MOVE);
                }
                self.complain(&format!("a choice was refused, and play goes on; {reason}"));
                self.watch.reopen_after(self.grace());
                Ok(())
            }
            sent => {
                self.count_try(message, command, 1);
                sent
            }
        }
    }
}
