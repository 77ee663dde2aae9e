//! The built-in simulator as a bridge, and the scripted players on it.

use anyhow::{Context, Result, bail};
use deckhand_core::Rng;
use deckhand_games::sts2::Combat;
use deckhand_games::sts2::greedy::Greedy;
use deckhand_games::sts2::potion::{Belt, Move, PotionUse};
use deckhand_games::sts2::protocol::{Answer, Request, Setup};
use deckhand_games::sts2::state::Id;
use rand::RngExt;
use rand::seq::{IndexedRandom, index};

use super::{Bridge, FightEnv};

pub(super) type Fights = FightEnv<Simulated>;

#[derive(Default)]
pub(super) struct Simulated {
    combat: Option<Combat>,
    pub encounter: Id,
}

impl Simulated {
    fn combat(&mut self) -> Result<&mut Combat> {
        self.combat.as_mut().context("no fight has been set up")
    }

    pub fn take_combat(&mut self) -> Result<Combat> {
        self.combat.take().context("no fight has been set up")
    }
}

impl Bridge for Simulated {
    fn reset(&mut self, setup: &Setup) -> Result<()> {
        *self = Self { combat: Some(Combat::new(setup)?), encounter: setup.encounter.clone() };
        Ok(())
    }

    fn receive(&mut self) -> Result<Request> {
        Ok(self.combat()?.request())
    }

    fn answer(&mut self, answer: &Answer) -> Result<()> {
        Ok(self.combat()?.answer(answer)?)
    }

    fn belt(&self) -> Belt {
        self.combat.as_ref().map(Combat::belt).unwrap_or_default()
    }

    fn use_potion(&mut self, potion: PotionUse) -> Result<()> {
        Ok(self.combat()?.use_potion(potion)?)
    }

    fn is_simulator(&self) -> bool {
        true
    }
}

impl Fights {
    /// Plays a fight that a run has started from `setup`.
    pub(super) fn take_up(&mut self, setup: Setup, combat: Combat) {
        self.bridge = Simulated { combat: Some(combat), encounter: setup.encounter.clone() };
        self.expect(setup);
    }

    /// A baseline uses potions only if the open question offers them.
    pub(super) fn move_of(&mut self, baseline: &str, rng: &mut Rng) -> Result<Move> {
        let belt = &self.question()?.belt;
        let (uses, holds_potions) = (belt.uses.clone(), !belt.potions.is_empty());
        let (combat, greedy) = (self.bridge.combat()?, Greedy::default());
        let chosen = match baseline {
            "random" => random_move(&combat.request(), &uses, rng),
            "greedy" if holds_potions => greedy.best_move(combat, rng),
            "greedy" => greedy.answer(combat, rng).map(Move::from),
            _ => bail!("there is no baseline `{baseline}`"),
        };
        chosen.context("nothing to answer")
    }
}

/// Uniform over the legal moves, ending the turn included.
fn random_move(request: &Request, uses: &[PotionUse], rng: &mut Rng) -> Option<Move> {
    match request {
        Request::Decision(decision) => {
            let actions = decision.legal_actions.iter().map(|&action| Answer::Act(action).into());
            let moves: Vec<Move> = actions.chain(uses.iter().map(|&each| each.into())).collect();
            moves.choose(rng).cloned()
        }
        Request::Choice(choice) => {
            let options = choice.options.len();
            let count = rng.random_range(choice.min_select..=choice.max_select).min(options);
            Some(Answer::Choose(index::sample(rng, options, count).into_vec()).into())
        }
        Request::Result(_) => None,
    }
}
