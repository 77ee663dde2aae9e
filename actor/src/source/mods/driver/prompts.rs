//! Choices of cards: whose they are, and seeing an answer through.

use anyhow::anyhow;
use deckhand_games::sts2::potion::Belt;
use deckhand_games::sts2::protocol::Request;
use serde_json::Value;

use super::{Asked, ModBridge};
use crate::source::mods::Role;
use crate::source::mods::screen::{Prompt, Screen, Verbs};
use crate::source::mods::selection::{Selection, Step};
use crate::source::mods::watch::{Awaited, Trouble};

/// How often a command that a prompt ignores is sent again.
const RESENDS: u32 = 3;

/// The last command of a selection, if its effect will be visible.
pub(super) struct Unanswered {
    command: Value,
    resends: u32,
}

impl ModBridge {
    pub(super) fn prompt(
        &mut self,
        mut prompt: Prompt,
        message: &Value,
    ) -> Result<Option<Request>, Trouble> {
        // A screen that has only just opened takes clicks and ignores them.
        if let Some(Unanswered { command, resends }) = self.unanswered.take() {
            if resends == RESENDS {
                return Err(Trouble::Refused("a choice of cards ignores its answer".into()));
            }
            return self.send_visible(command, resends + 1).map(|()| None);
        }
        if let Some(selection) = &mut self.selection {
            selection.remove_picked(&mut prompt);
            if self.send_selection(&prompt)? {
                return Ok(None);
            }
        }
        let is_ours = self.fight.is_on() || !prompt.state.enemies.is_empty() || prompt.is_reward();
        if prompt.options.is_empty() && prompt.skip.is_none() {
            self.watch.wait_for_change();
        } else if let Verbs::OneByOne { picked: 1.., confirm: Some(confirm), .. } = &prompt.verbs
            && prompt.max == 0
            && self.role != Role::Advise
            && (is_ours || self.role != Role::Assist)
        {
            self.send_visible(confirm.clone(), 0)?;
        } else if self.begin_picking(&prompt, message)? {
            return Ok(None);
        } else if is_ours {
            return Ok(Some(self.ask_about(prompt)));
        } else if !self.leave_to_human(&Screen::Prompt(prompt.clone())) {
            let first: Vec<_> = (0..self.fight.choice(&prompt).min_select).collect();
            self.select(&prompt, &first)?;
        }
        Ok(None)
    }

    pub(super) fn ask_about(&mut self, prompt: Prompt) -> Request {
        let shortlist = self.fight.shortlist(&prompt);
        let options = shortlist.iter().map(|&at| prompt.options[at].clone()).collect();
        let mut choice = self.fight.choice(&Prompt { options, ..prompt.clone() });
        if prompt.is_reward() && choice.state.draw_pile.is_empty() {
            choice.state.draw_pile.clone_from(&self.deck);
        }
        self.belt = Belt::new(self.fight.potions.held.clone(), Vec::new());
        self.asked = Some(Asked::Cards { prompt, shortlist });
        Request::Choice(choice)
    }

    pub(super) fn select(&mut self, prompt: &Prompt, picks: &[usize]) -> Result<(), Trouble> {
        self.fight.chose(prompt, picks);
        if prompt.is_reward() && picks.is_empty() {
            self.journal.skipped_reward();
        }
        self.selection = Some(Selection::new(prompt, picks, self.selection.take()));
        match self.send_selection(prompt)? {
            true => Ok(()),
            false => Err(Trouble::Broken(anyhow!("a prompt offers no way to answer it"))),
        }
    }

    /// Returns false if the selection has nothing more to send, though the prompt is still open.
    fn send_selection(&mut self, prompt: &Prompt) -> Result<bool, Trouble> {
        match self.selection.as_mut().map(|selection| selection.next(prompt)) {
            // Sending it again would take the pick back.
            Some(Step::Toggle(command)) => {
                self.watch.insist(&command, Awaited::change_within(self.grace()))?
            }
            Some(Step::Pick(command)) if !prompt.is_reward() => self.send_visible(command, 0)?,
            Some(Step::Pick(command) | Step::Finish(command)) => {
                self.selection = None;
                self.send_visible(command, 0)?
            }
            Some(Step::Exhausted) | None => return Ok(false),
        }
        Ok(true)
    }

    fn send_visible(&mut self, command: Value, resends: u32) -> Result<(), Trouble> {
        self.watch.insist(&command, Awaited::change_within(self.grace()))?;
        self.unanswered = Some(Unanswered { command, resends });
        Ok(())
    }
}
