//! Between fights: setting up the curriculum's next, moving on by rule, or waiting for a person.

use std::hash::BuildHasher;

use serde_json::Value;
use tracing::{info, warn};

use super::ModBridge;
use crate::source::mods::screen::Screen;
use crate::source::mods::watch::{Effect, Trouble, page};
use crate::source::mods::{Format, Role};

const MAX_TRIED: usize = 4096;

impl ModBridge {
    /// Sends what this screen allows toward the curriculum's fight. Returns whether there was any.
    pub(super) fn set_up(&mut self, message: &Value) -> Result<bool, Trouble> {
        let Some(deal) = self
            .wanted
            .as_ref()
            .filter(|_| !self.is_dealt)
            .and_then(|setup| self.format.deal(setup, message))
        else {
            return Ok(false);
        };
        for (index, command) in deal.commands.iter().enumerate() {
            let is_last = deal.starts_fight && index + 1 == deal.commands.len();
            let effect = if is_last { Effect::NewFight } else { Effect::AnyChange };
            match self.watch.insist(command, effect) {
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
                Err(Trouble::Refused(reason)) if deal.starts_fight => {
                    warn!("{}: cannot set up {command}: {reason}", self.format)
                }
                sent => sent?,
            }
        }
        self.is_dealt = deal.starts_fight;
        Ok(true)
    }

    /// Takes the first step that has not already been tried on this very screen.
    pub(super) fn move_on(
        &mut self,
        screen: &Screen,
        message: &Value,
        steps: &[Value],
    ) -> Result<(), Trouble> {
        if self.leave_to_human(screen) {
            return Ok(());
        }
        if self.tried.len() >= MAX_TRIED {
            self.tried.clear();
        }
        let page = self.hasher.hash_one(page(message));
        for step in steps {
            if self.tried.insert(self.hasher.hash_one((page, step))) {
                match self.watch.send(step, Effect::AnyChange) {
                    Err(Trouble::Refused(_)) => continue,
                    sent => return sent.map(|()| self.is_tentative = true),
                }
            }
        }
        self.watch.wait_for_change();
        Ok(())
    }

    /// Returns false if there is no one to leave it to.
    pub(super) fn leave_to_human(&mut self, screen: &Screen) -> bool {
        let is_attended = matches!(self.role, Role::Assist | Role::Advise);
        if is_attended {
            let notice = format!("waiting for you at {screen}; back at the next fight");
            if std::mem::replace(&mut self.notice, notice) != self.notice {
                info!("{}", self.notice);
            }
            self.watch.wait_for_change();
        }
        is_attended
    }
}
