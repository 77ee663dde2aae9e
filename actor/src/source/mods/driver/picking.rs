//! A choice of cards between fights, as the series of one-card screens that a model knows.

use deckhand_envs::sts2::Message;
use serde_json::{Value, json};

use super::ModBridge;
use super::offer::{Origin, Picking};
use crate::source::mods::run::{Deed, Errand};
use crate::source::mods::screen::{Prompt, Screen};
use crate::source::mods::watch::Trouble;
use crate::source::mods::{Format, Role};

impl ModBridge {
    /// Returns false if the prompt is not for the model's choices between fights.
    pub(super) fn begin_picking(
        &mut self,
        prompt: &Prompt,
        message: &Value,
    ) -> Result<bool, Trouble> {
        let is_in_fight = self.fight.is_on()
            || !Errand::is_between_fights(self.format, message, prompt, &self.journal);
        let is_ours = prompt.is_reward() || !is_in_fight && self.role != Role::Assist;
        if !self.plan.takes_screens || !is_ours || prompt.options.is_empty() {
            return Ok(false);
        }
        if self.is_going_round(&Screen::Prompt(prompt.clone()))? {
            return Ok(true);
        }
        let Some(errand) = Errand::of_prompt(self.format, message, prompt, &self.journal) else {
            let format = self.format;
            self.notices.warn_once(&format!(
                "{format}: nothing says what a choice of cards is for; a rule takes the first"
            ));
            return Ok(false);
        };
        let mut prompt = prompt.clone();
        if message["card_select"]["can_skip"] == true {
            (prompt.skip, prompt.min) = (Some(json!({ "action": "cancel_selection" })), 0);
        }
        let (least, most) = match self.format {
            // It has turned out to want one more.
            _ if self.selection.is_some() => (1, 1),
            // Its grids do not count.
            Format::Agent if !prompt.is_reward() => {
                (if prompt.skip.is_some() { 0 } else { errand.count }, errand.count)
            }
            _ => (prompt.min.max(usize::from(prompt.skip.is_none())), prompt.max.max(1)),
        };
        self.ask_for_a_card(Picking { prompt, errand, picks: Vec::new(), least, most });
        Ok(true)
    }

    fn ask_for_a_card(&mut self, picking: Picking) {
        let Picking { prompt, errand, picks, least, .. } = &picking;
        let menu = errand.menu(prompt, picks, picks.len() >= *least);
        self.offer(menu, Origin::Prompt(picking));
    }

    /// Without a deed, the rest is done as for a model that only fights.
    pub(super) fn pick(
        &mut self,
        mut picking: Picking,
        deed: Option<&Deed>,
    ) -> Result<(), Trouble> {
        let Picking { prompt, picks, least, most, .. } = &mut picking;
        match deed {
            Some(&Deed::Pick(at)) => {
                picks.push(at);
                if picks.len() < prompt.options.len().min(*most) {
                    self.ask_for_a_card(picking);
                    return Ok(());
                }
            }
            Some(_) => {}
            None if prompt.is_reward() => {
                let request = self.ask_about(picking.prompt);
                self.outbox.push_back(Message::Fight(request));
                return Ok(());
            }
            None => {
                let others = (0..prompt.options.len()).filter(|at| !picks.contains(at));
                let first: Vec<_> = others.take(least.saturating_sub(picks.len())).collect();
                picks.extend(first);
            }
        }
        self.select(prompt, picks)
    }
}
