//! The built-in simulator as a bridge, and the scripted players on it.

use anyhow::{Context, Result, bail};
use deckhand_core::Rng;
use deckhand_games::sts2::Combat;
use deckhand_games::sts2::greedy::Greedy;
use deckhand_games::sts2::potion::{Belt, PotionUse};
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
    pub(super) fn answer_of(&mut self, baseline: &str, rng: &mut Rng) -> Result<Answer> {
        let combat = self.bridge.combat()?;
        match baseline {
            "random" => random_answer(&combat.request(), rng).context("nothing to answer"),
            "greedy" => Greedy::default().answer(combat, rng).context("nothing to answer"),
            _ => bail!("there is no baseline `{baseline}`"),
        }
    }
}

/// Uniform over the legal actions, ending the turn included.
fn random_answer(request: &Request, rng: &mut Rng) -> Option<Answer> {
    match request {
        Request::Decision(decision) => decision.legal_actions.choose(rng).copied().map(Answer::Act),
        Request::Choice(choice) => {
            let options = choice.options.len();
            let count = rng.random_range(choice.min_select..=choice.max_select).min(options);
            Some(Answer::Choose(index::sample(rng, options, count).into_vec()))
        }
        Request::Result(_) => None,
    }
}
