//! A simulated fight as a search sees it.

use anyhow::{Context, Result, bail};
use deckhand_core::environment::EventKind;
use deckhand_core::episode::Verdict;
use deckhand_core::query::{Menu, Query};
use deckhand_core::search::{Searcher, Step, World};
use deckhand_core::vocabulary::Tokenizer;
use deckhand_games::sts2::potion::{Belt, Move, PotionUse};
use deckhand_games::sts2::protocol::{Action, Answer, Decision, Request};
use deckhand_games::sts2::state::Card;
use deckhand_games::sts2::{Combat, LegalActions, PotionUses};

use crate::sts2::hiding::Hidden;
use crate::sts2::question::{Cause, Question, action_index, potion_index};
use crate::sts2::reward::RewardTracker;
use crate::sts2::spire;

#[derive(Clone)]
pub(super) struct FightWorld {
    pub combat: Combat,
    /// What the real game does not show is guessed here, and so is not shown to the network either.
    hidden: Hidden,
    rewards: RewardTracker,
    /// A bit for each action index that the real game does not offer at this question.
    barred: u128,
    /// Whether the network has moves for potions.
    uses_potions: bool,
    /// In HP.
    potion_worth: u32,
    cause: Option<Cause>,
}

impl FightWorld {
    /// `combat` stands for the fight of `question`.
    pub fn new(combat: &Combat, question: &Question, searcher: &Searcher) -> Self {
        let mut rewards = RewardTracker::new(searcher.settings().reward);
        rewards.on_question(combat.vitals());
        Self {
            combat: combat.clone(),
            hidden: Hidden::of(&question.state),
            rewards,
            barred: 0,
            uses_potions: spire::has_potion_moves(searcher.guide().vocabulary),
            potion_worth: question.potion_worth(),
            cause: question.cause.clone(),
        }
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

    /// The same for the uses of potions.
    pub fn offer_only_uses(&mut self, offered: &[PotionUse]) {
        let barred = self.uses().into_iter().filter(|each| !offered.contains(each));
        self.barred = barred.fold(self.barred, |bits, each| bits | 1 << potion_index(each));
    }

    /// The end of the menu of a decision.
    fn uses(&self) -> PotionUses {
        let mut uses = self.combat.distinct_potion_uses();
        uses.retain(|each| self.uses_potions && self.barred & 1 << potion_index(*each) == 0);
        uses
    }

    /// Its start.
    pub fn actions(&self) -> LegalActions {
        let mut actions = self.combat.distinct_actions();
        actions.retain(|action| self.barred & bit(*action) == 0);
        actions
    }

    /// What these positions in the menu stand for.
    pub fn chosen(&self, picks: &[usize]) -> Result<Move> {
        if self.combat.prompt().is_some() {
            return Ok(Answer::Choose(picks.into()).into());
        }
        let (&at, actions) = (picks.first().context("nothing was picked")?, self.actions());
        match actions.get(at) {
            Some(&action) => Ok(Answer::Act(action).into()),
            None => {
                Ok((*self.uses().get(at - actions.len()).context("there is no such option")?)
                    .into())
            }
        }
    }

    fn cause_of(&self, chosen: &Move) -> Option<Cause> {
        match *chosen {
            Move::Answer(Answer::Act(Action::Play { card_idx, .. })) => {
                self.combat.card_in_hand(card_idx).map(|id| Cause::Card(id.into()))
            }
            Move::Answer(Answer::Act(_)) => None,
            Move::Answer(Answer::Choose(_)) => self.cause.clone(),
            Move::Potion(each) => {
                self.combat.belt().potions.get(each.potion_idx).cloned().map(Cause::Potion)
            }
        }
    }
}

fn bit(action: Action) -> u128 {
    action_index(action).map_or(0, |index| 1 << index)
}

impl World for FightWorld {
    fn redeal(&mut self, seed: u64) {
        self.combat.reseed(seed);
    }

    fn menu(&self) -> Result<Menu> {
        match self.combat.prompt() {
            Some(prompt) => Menu::new(
                (0..prompt.count() as u32).collect(),
                prompt.min_select,
                prompt.max_select,
            ),
            None => {
                let actions = self.actions().into_iter().filter_map(action_index);
                Menu::one_of(actions.chain(self.uses().into_iter().map(potion_index)).collect())
            }
        }
    }

    fn query(&self, tokens: &mut Tokenizer) -> Result<Query> {
        let question = match self.combat.request() {
            Request::Decision(Decision { state, .. }) => {
                Question::decision(Decision { state, legal_actions: self.actions().to_vec() })?
            }
            Request::Choice(choice) => Question::choice(choice)?,
            Request::Result(_) => bail!("the fight is over"),
        };
        let mut question = question.caused_by(self.cause.clone());
        if self.uses_potions {
            question =
                question.with_belt(Belt::new(self.combat.belt().potions, self.uses().to_vec()));
        }
        self.hidden.apply(&mut question.state);
        question.query(tokens)
    }

    fn play(&mut self, picks: &[usize]) -> Result<Step> {
        let (chosen, luck, before) =
            (self.chosen(picks)?, self.combat.luck(), self.combat.vitals());
        self.cause = self.cause_of(&chosen);
        self.combat.make(&chosen)?;
        self.barred = 0;
        let ends_turn = chosen == Answer::Act(Action::EndTurn).into();
        if ends_turn {
            self.rewards.on_end_of_turn();
        } else if let Move::Potion(_) = chosen {
            self.rewards.on_potion_use(self.potion_worth);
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

    fn price(&self, picks: &[usize]) -> f32 {
        let is_potion = self.uses_potions && matches!(self.chosen(picks), Ok(Move::Potion(_)));
        if is_potion { self.potion_worth as f32 } else { 0.0 }
    }

    fn key(&self) -> u64 {
        self.combat.position_key()
            ^ self.barred as u64
            ^ ((self.barred >> 64) as u64).reverse_bits()
    }
}
