//! Choices of cards: reading them, and giving the answer in as many commands as the mod needs.

use std::collections::VecDeque;

use anyhow::Result;
use deckhand_games::sts2::state::State;
use serde_json::Value;

use super::cards;
use super::fields::Fields;
use super::screen::{Aim, Offered, Prompt, Verbs};

/// The first of these in a prompt's text gives its aim.
const VERBS: [(&str, Aim); 8] = [
    ("discard pile", Aim::Other),
    ("draw pile", Aim::Other),
    ("discard", Aim::Discard),
    ("retain", Aim::Retain),
    ("keep", Aim::Retain),
    ("exhaust", Aim::Exhaust),
    ("upgrade", Aim::Other),
    ("transform", Aim::Other),
];

impl Prompt {
    /// One card of those offered, or none if there is a `skip`.
    pub fn reward(
        state: Option<State>,
        options: Vec<Offered>,
        (command, field): (Value, &'static str),
        skip: Option<Value>,
    ) -> Self {
        Self {
            aim: Some(Aim::Reward),
            state: state.unwrap_or_default(),
            options,
            min: usize::from(skip.is_none()),
            max: 1,
            verbs: Verbs::OneByOne { command, field, picked: 0, confirm: None, shows_picks: true },
            skip,
        }
    }

    /// From a message with `cards`, `min_select` and `max_select`, and most likely no word on its aim.
    pub fn counted(root: &Value, state: Option<State>, verbs: Verbs, skip: Value) -> Result<Self> {
        let count = |key| root.number(key).unwrap_or(1).max(0) as usize;
        Ok(Self {
            aim: Self::aim_in(root.text("prompt")),
            state: state.unwrap_or_default(),
            options: cards::options(root.list("cards"), &[])?,
            min: count("min_select"),
            max: count("max_select"),
            verbs,
            skip: Some(skip),
        })
    }

    /// The text follows the game's language, so finding no English word proves nothing.
    pub fn aim_in(text: &str) -> Option<Aim> {
        let text = text.to_lowercase();
        let found = VERBS.iter().filter_map(|&(verb, aim)| Some((text.find(verb)?, aim)));
        found.min_by_key(|&(at, _)| at).map(|(_, aim)| aim)
    }

    pub fn is_reward(&self) -> bool {
        self.aim == Some(Aim::Reward)
    }
}

/// An answer on its way to the mod.
pub(super) struct Selection {
    wanted: VecDeque<Offered>,
    /// The mod's numbers of the cards picked so far.
    sent: Vec<i64>,
    /// How many cards were on offer at first.
    offered: usize,
}

/// What a selection does next.
pub(super) enum Step {
    /// One pick, after which the prompt may or may not still be there.
    Pick(Value),
    /// A pick that may leave no trace.
    Toggle(Value),
    /// The command that closes the prompt.
    Finish(Value),
    /// All is sent, and the mod offers no way to close it.
    Exhausted,
}

impl Selection {
    /// `picks` are places in the prompt's options. `earlier` is the selection that this one tops
    /// up, when a prompt turns out to want more cards than it said.
    pub fn new(prompt: &Prompt, picks: &[usize], earlier: Option<Self>) -> Self {
        let wanted = picks.iter().filter_map(|&at| prompt.options.get(at).cloned()).collect();
        let (sent, offered) =
            earlier.map_or((Vec::new(), prompt.options.len()), |e| (e.sent, e.offered));
        Self { wanted, sent, offered }
    }

    /// A grid keeps picked cards in its list, unmarked; a hand drops them and renumbers the rest.
    pub fn remove_picked(&self, prompt: &mut Prompt) {
        if prompt.options.len() == self.offered {
            prompt.options.retain(|option| !self.sent.contains(&option.index));
        }
    }

    /// `prompt` is the latest, after [`Self::remove_picked`].
    pub fn next(&mut self, prompt: &Prompt) -> Step {
        if self.wanted.is_empty() && self.sent.is_empty() {
            return prompt.skip.clone().map_or(Step::Exhausted, Step::Finish);
        }
        let indices = self.wanted.iter().map(|option| option.index);
        match &prompt.verbs {
            Verbs::List { command, field } => Step::Finish(fill(command, field, indices.collect())),
            Verbs::Text { command, field } => {
                let text = indices.map(|index| index.to_string()).collect::<Vec<_>>().join(",");
                Step::Finish(fill(command, field, text.into()))
            }
            Verbs::OneByOne { command, field, confirm, shows_picks, .. } => {
                while let Some(wanted) = self.wanted.pop_front() {
                    let copies = prompt.options.iter().filter(|option| option.card == wanted.card);
                    if let Some(option) = copies.min_by_key(|option| option.index != wanted.index) {
                        self.sent.push(option.index);
                        let pick = fill(command, field, option.index.into());
                        return if *shows_picks { Step::Pick(pick) } else { Step::Toggle(pick) };
                    }
                }
                confirm.clone().map_or(Step::Exhausted, Step::Finish)
            }
        }
    }
}

/// `field` is a JSON pointer.
fn fill(template: &Value, field: &str, value: Value) -> Value {
    let mut command = template.clone();
    *field.split('/').skip(1).fold(&mut command, |object, key| &mut object[key]) = value;
    command
}
