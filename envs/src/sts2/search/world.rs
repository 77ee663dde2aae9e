//! A simulated fight as a search sees it.

use anyhow::{Context, Result, bail};
use deckhand_core::environment::EventKind;
use deckhand_core::episode::Verdict;
use deckhand_core::query::{Menu, Query};
use deckhand_core::search::{Step, World};
use deckhand_core::vocabulary::Tokenizer;
use deckhand_games::sts2::protocol::{Action, Answer, Decision, Request};
use deckhand_games::sts2::state::Card;
use deckhand_games::sts2::{Combat, LegalActions};

use crate::sts2::RewardWeights;
use crate::sts2::hiding::Hidden;
use crate::sts2::question::{Question, action_index};
use crate::sts2::reward::RewardTracker;

#[derive(Clone)]
pub(super) struct FightWorld {
    pub combat: Combat,
    /// What the real game does not show is guessed here, and so is not shown to the network either.
    hidden: Hidden,
    rewards: RewardTracker,
    /// A bit for each action index that the real game does not offer at this question.
    barred: u64,
}

impl FightWorld {
    pub fn new(combat: &Combat, hidden: Hidden, weights: RewardWeights) -> Self {
        let mut rewards = RewardTracker::new(weights);
        rewards.on_question(combat.vitals());
        Self { combat: combat.clone(), hidden, rewards, barred: 0 }
    }

    /// Leaves only these actions on the menu of the open decision. A card that is not offered at all,
    /// and has no copy that is, stays off it for the turn.
    pub fn offer_only(&mut self, offered: &[Action], hand: &[Card]) {
        let card_of = |action: &Action| match *action {
            Action::Play { card_idx, .. } => Some(card_idx),
            _ => None,
        };
        for place in self.combat.legal_actions().iter().filter_map(card_of) {
            if !offered.iter().filter_map(card_of).any(|other| hand[other] == hand[place]) {
                self.combat.bar_card(place);
            }
        }
        let barred = self.actions().into_iter().filter(|action| !offered.contains(action));
        self.barred = barred.fold(0, |bits, action| bits | bit(action));
    }

    /// The menu of a decision.
    pub fn actions(&self) -> LegalActions {
        let mut actions = self.combat.distinct_actions();
        actions.retain(|action| self.barred & bit(*action) == 0);
        actions
    }

    /// What these positions in the menu stand for.
    pub fn answer(&self, picks: &[usize]) -> Result<Answer> {
        if self.combat.prompt().is_some() {
            return Ok(Answer::Choose(picks.into()));
        }
        let action = picks.first().and_then(|&at| self.actions().get(at).copied());
        action.map(Answer::Act).context("there is no such option")
    }
}

fn bit(action: Action) -> u64 {
    action_index(action).map_or(0, |index| 1 << index)
}

impl World for FightWorld {
    fn redeal(&mut self, seed: u64) {
        self.combat.reseed(seed);
    }

    fn menu(&self) -> Result<Menu> {
        match self.combat.prompt() {
            Some(prompt) => {
                let places = prompt.options.iter().map(|&place| place.into()).collect();
                Menu::new(places, prompt.min_select, prompt.max_select)
            }
            None => Menu::one_of(self.actions().into_iter().filter_map(action_index).collect()),
        }
    }

    fn query(&self, tokens: &mut Tokenizer) -> Result<Query> {
        let mut question = match self.combat.request() {
            Request::Decision(Decision { state, .. }) => {
                Question::decision(Decision { state, legal_actions: self.actions().to_vec() })?
            }
            Request::Choice(choice) => Question::choice(choice)?,
            Request::Result(_) => bail!("the fight is over"),
        };
        self.hidden.apply(&mut question.state);
        question.query(tokens)
    }

    fn play(&mut self, picks: &[usize]) -> Result<Step> {
        let (answer, luck, before) =
            (self.answer(picks)?, self.combat.luck(), self.combat.vitals());
        self.combat.answer(&answer)?;
        self.barred = 0;
        let ends_turn = answer == Answer::Act(Action::EndTurn);
        if ends_turn {
            self.rewards.on_end_of_turn();
        }
        let after = self.combat.vitals();
        let event = match self.combat.outcome() {
            Some(outcome) => self.rewards.on_result(outcome, Some(after)),
            None => self.rewards.on_question(after),
        };
        let verdict = match event.kind {
            EventKind::Over(verdict) => Some(verdict),
            // A loop that the simulator gave up on earns nothing more.
            EventKind::Aborted => Some(Verdict::Draw),
            _ => None,
        };
        let (cost, used_chance) =
            ((before.hp - after.hp).max(0) as f32, self.combat.luck() != luck);
        Ok(Step { reward: event.reward, cost, used_chance, ends_turn, verdict })
    }

    fn key(&self) -> u64 {
        self.combat.position_key() ^ self.barred
    }
}
