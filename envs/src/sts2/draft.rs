//! The episodes that train the picker: an act's card rewards, with the fights between them
//! assumed won. A pick earns what it adds to the frozen network's value of the coming fights.

use anyhow::{Context, Result, bail};
use deckhand_core::Rng;
use deckhand_core::environment::{Environment, Event, EventKind, Start};
use deckhand_core::episode::Verdict;
use deckhand_core::query::Query;
use deckhand_core::vocabulary::Tokenizer;
use deckhand_games::sts2::Act;
use deckhand_games::sts2::protocol::{Choice, Setup};
use rand::{RngExt, SeedableRng};

use super::question::Question;
use super::simulator::Fights;

/// Opening hands valued for each pick, and again for the deck without it.
const HANDS: usize = 12;
/// The share of rewards that allow two picks, as some of the game's do.
const DOUBLE_REWARDS: f64 = 0.125;

pub(super) struct Draft {
    act: Act,
    rng: Rng,
    /// The open reward.
    reward: Option<(Choice, Question)>,
    /// Openings still to be valued, the current one last, each with its weight in the reward.
    openings: Vec<(Setup, f32)>,
    owed: f32,
}

impl Draft {
    pub fn new(start: Start) -> Self {
        let (act, seed) =
            (start.rules.sts2.curriculum.get().act(start.seed.get()), start.seed.get());
        Self { act, rng: Rng::seed_from_u64(!seed), reward: None, openings: Vec::new(), owed: 0.0 }
    }

    /// `env` shows the openings.
    pub fn advance(&mut self, env: &mut Fights) -> Result<Event> {
        while let Some((setup, _)) = self.openings.last() {
            env.begin(setup.clone())?;
            if env.advance()?.kind == EventKind::Question {
                return Ok(Event { reward: 0.0, kind: EventKind::Appraisal });
            }
            self.openings.pop();
        }
        let reward = std::mem::take(&mut self.owed);
        if self.act.is_at_boss() {
            return Ok(Event { reward, kind: EventKind::Over(Verdict::Draw) });
        }
        self.act.assume_a_win(&mut self.rng);
        let choice = self.act.reward(1 + usize::from(self.rng.random_bool(DOUBLE_REWARDS)));
        let mut question = Question::choice(choice.clone())?;
        if question.is_empty() {
            bail!("the curriculum's usual stage has no cards to draft");
        }
        env.hidden.apply(&mut question.state);
        self.reward = Some((choice, question));
        Ok(Event { reward, kind: EventKind::Question })
    }

    pub fn query(&mut self, env: &mut Fights, tokens: &mut Tokenizer) -> Result<Query> {
        match &self.reward {
            Some((_, question)) => question.query(tokens),
            None => env.query(tokens),
        }
    }

    pub fn answer(&mut self, picks: &[usize]) -> Result<()> {
        let (choice, _) = self.reward.take().context("no reward is open")?;
        let without = self.act.clone();
        self.act.take(picks.iter().map(|&at| &choice.options[at]));
        // Both decks meet the same fights, which cancels most of the noise. A skip earns 0.
        for _ in 0..if picks.is_empty() { 0 } else { HANDS } {
            let fight = self.act.likely_fight(&mut self.rng);
            let baseline = Setup { deck: without.fight().deck, ..fight.clone() };
            self.openings.extend([(fight, 1.0), (baseline, -1.0)]);
        }
        Ok(())
    }

    pub fn appraise(&mut self, value: f32) {
        if let Some((_, sign)) = self.openings.pop() {
            self.owed += sign * value / HANDS as f32;
        }
    }
}
