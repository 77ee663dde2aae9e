//! Between fights: setting up the curriculum's next, moving on by rule, or waiting for a person.

use std::hash::BuildHasher;
use std::time::Duration;

use anyhow::anyhow;
use deckhand_envs::sts2::Message;
use serde_json::Value;
use tracing::{info, warn};

use super::ModBridge;
use super::relics::Relics;
use crate::source::mods::screen::Screen;
use crate::source::mods::watch::{Awaited, Effect, Trouble, page};
use crate::source::mods::ways::{Way, WayKind, Ways};
use crate::source::mods::{Format, Role};

const MAX_TRIED: usize = 4096;
/// How often all the ways from one screen are gone through. The TCP bridge abandons an event on
/// the fourth repeat of an option.
const ROUNDS: u32 = 3;
/// Pages that look alike, in one round.
const PAGES: u32 = 10;
const GRACE_OF_A_PAGE: Duration = Duration::from_millis(500);

impl ModBridge {
    /// Sends what this screen allows toward the curriculum's fight. Returns whether there was any.
    pub(super) fn set_up(&mut self, message: &Value) -> Result<bool, Trouble> {
        let Some(deal) = self
            .wanted
            .as_ref()
            // A whole run needs only to be started.
            .filter(|_| !self.is_dealt && (self.is_dealing() || message["type"] == "ready"))
            .and_then(|setup| self.format.deal(setup, self.relics.are_sent(), message))
        else {
            return Ok(false);
        };
        if deal.starts_fight && self.format == Format::Cli {
            self.relics = self.relics.after_sending();
        }
        for (index, command) in deal.commands.iter().enumerate() {
            let is_last = deal.starts_fight && index + 1 == deal.commands.len();
            let effect = if is_last { Effect::NewFight } else { Effect::AnyChange };
            match self.watch.insist(command, effect.into()) {
                // Tried again before the next fight, in case the refusal was a passing one.
                Err(Trouble::Refused(reason)) if index == 0 && self.format == Format::Agent => {
                    if !std::mem::replace(&mut self.console_was_off, true) {
                        info!(
                            "playing the game's own fights while its console is off ({reason}); \
                             start it with STS2_ENABLE_DEBUG_ACTIONS=1 for the curriculum's"
                        );
                    }
                    break;
                }
                // Most likely a card or an encounter that this game version lacks. The fight goes
                // ahead without the one, and the game's own next fight replaces the other.
                Err(Trouble::Refused(reason))
                    if deal.starts_fight && self.relics != Relics::OnTrial =>
                {
                    self.relics = self.relics.after_trouble();
                    warn!("{}: cannot set up {command}: {reason}", self.format)
                }
                sent => sent?,
            }
        }
        self.is_dealt = deal.starts_fight;
        Ok(true)
    }

    /// Called once a fight has answered a move.
    pub(super) fn trust_relics(&mut self) {
        if self.relics == Relics::Suspected {
            warn!(
                "{}: this build cannot start a fight once its relics are set, so fights keep the \
                 run's own; RyaBor's fork takes the curriculum's",
                self.format
            );
        }
        self.relics = self.relics.after_progress();
    }

    /// Takes the first of the ways that have been tried least on this very screen.
    pub(super) fn move_on(
        &mut self,
        screen: &Screen,
        message: &Value,
        ways: &Ways,
    ) -> Result<(), Trouble> {
        if self.leave_to_human(screen) {
            return Ok(());
        }
        if self.tried.len() >= MAX_TRIED {
            self.tried.clear();
        }
        let page = self.hasher.hash_one(page(message));
        let key = |way: &Way| self.hasher.hash_one((page, &way.command));
        let steps: Vec<_> = ways.steps.iter().map(|way| (way, key(way))).collect();
        let rounds = steps.iter().map(|&(way, key)| self.tries(key) / repeats(way));
        let Some(round) = rounds.min().filter(|&round| round < ROUNDS) else {
            return self.stay(screen, ways);
        };
        let mut is_barred = false;
        for (way, key) in steps {
            let (tries, spent) = (self.tries(key), (round + 1) * repeats(way));
            if tries >= spent {
                continue;
            }
            self.tried.insert(key, spent);
            if is_barred {
                continue;
            }
            let longest =
                if way.kind == WayKind::TurnsPage { GRACE_OF_A_PAGE } else { self.grace() };
            match self.watch.send(&way.command, Awaited::change_within(longest.min(self.grace()))) {
                Err(Trouble::Refused(reason)) if way.kind == WayKind::PicksCharacter => {
                    self.complain(&format!("no run is started; is the Silent locked? {reason}"));
                    is_barred = true;
                }
                Err(Trouble::Refused(_)) => {}
                sent => {
                    self.tried.insert(key, tries + 1);
                    return sent;
                }
            }
        }
        // A button can be refused merely because it is still sliding in.
        ways.obstacle.iter().for_each(|obstacle| self.complain(obstacle));
        self.watch.reopen_after(self.grace());
        Ok(())
    }

    /// No way from this screen is left to try.
    fn stay(&mut self, screen: &Screen, ways: &Ways) -> Result<(), Trouble> {
        if self.format == Format::Cli {
            // Nothing ever happens there without a command.
            return Err(Trouble::Broken(anyhow!("no command leads on from {screen}")));
        }
        if let Some(obstacle) = &ways.obstacle {
            self.complain(obstacle);
            self.needs_person = true;
        } else if self.plan.takes_screens && !ways.steps.is_empty() {
            // The first may be a game that has frozen for a while, so all is tried once more.
            self.effort.dead_ends = self.effort.dead_ends.saturating_add(1);
            if self.effort.dead_ends > 1 {
                return self.stop_at(screen);
            }
        }
        self.watch.wait_for_change();
        Ok(())
    }

    /// Sends nothing more until a person has changed the screen.
    pub(super) fn stop_at(&mut self, screen: &Screen) -> Result<(), Trouble> {
        let notice = format!("the run is stuck at {screen} on floor {}", self.journal.floor());
        if self.format == Format::Cli {
            return Err(Trouble::Broken(anyhow!(notice)));
        }
        self.complain(&format!("{notice}, and play has stopped; a person must move it on"));
        self.needs_person = true;
        self.watch.wait_for_change();
        Ok(())
    }

    /// Adds to the tries of a command on the screen that `message` shows, and returns them.
    pub(super) fn count_try(&mut self, message: &Value, command: &Value, tries: u32) -> u32 {
        if self.tried.len() >= MAX_TRIED {
            self.tried.clear();
        }
        let key = self.hasher.hash_one((self.hasher.hash_one(page(message)), command));
        *self.tried.entry(key).or_default() += tries;
        self.tries(key)
    }

    /// Returns false if there is no one to leave it to.
    pub(super) fn leave_to_human(&mut self, screen: &Screen) -> bool {
        let is_tip = matches!(screen, Screen::Modal { is_tip: true, .. });
        let is_attended = match self.role {
            Role::Assist => !(is_tip && self.fight.is_on()),
            role => role == Role::Advise,
        };
        if is_attended {
            let is_advising = self.role == Role::Advise && self.plan.takes_screens;
            let until = if is_advising { "" } else { "; back at the next fight" };
            let notice = format!("waiting for you at {screen}{until}");
            // The end of a run has its own words, which should stay in sight.
            if !matches!(screen, Screen::RunOver { .. }) {
                self.outbox.push_back(Message::Idle(format!("Waiting for you at {screen}.")));
            }
            self.advised = None;
            if std::mem::replace(&mut self.notice, notice) != self.notice {
                info!("{}", self.notice);
            }
            self.needs_person = true;
            self.watch.wait_for_change();
        }
        is_attended
    }
}

/// How often a way is taken in one round, as long as the mod accepts it.
fn repeats(way: &Way) -> u32 {
    if way.kind == WayKind::TurnsPage { PAGES } else { 1 }
}
