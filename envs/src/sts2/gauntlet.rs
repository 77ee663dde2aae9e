//! A whole act as one episode, to judge card picks by. It is won by beating the boss.

use anyhow::Result;
use deckhand_core::environment::{Environment, Event, EventKind, Start};
use deckhand_core::episode::{EpisodeStats, Verdict};
use deckhand_core::query::Query;
use deckhand_core::vocabulary::Tokenizer;
use deckhand_games::sts2::Act;
use deckhand_games::sts2::protocol::Choice;

use super::question::Question;
use super::simulator::Fights;

pub(super) struct Gauntlet {
    pub act: Act,
    /// The open reward.
    reward: Option<Choice>,
    /// Over the fights that have ended.
    pub tally: EpisodeStats,
}

impl Gauntlet {
    pub fn new(start: Start, env: &mut Fights) -> Result<Self> {
        let act = start.rules.sts2.curriculum.get().act(start.seed.get());
        env.begin(act.fight())?;
        Ok(Self { act, reward: None, tally: EpisodeStats::default() })
    }

    pub fn advance(&mut self, env: &mut Fights) -> Result<Event> {
        let event = env.advance()?;
        if event.kind == EventKind::Question {
            return Ok(event);
        }
        let EpisodeStats { turns, hp_lost, hp_left } = env.tally();
        self.tally = EpisodeStats {
            turns: self.tally.turns + turns,
            hp_lost: self.tally.hp_lost + hp_lost,
            hp_left,
        };
        if event.kind != EventKind::Over(Verdict::Win) || self.act.is_at_boss() {
            return Ok(event);
        }
        self.act.win(hp_left as i32);
        let reward = self.act.reward(1);
        if reward.options.is_empty() {
            env.begin(self.act.fight())?;
            return self.advance(env);
        }
        self.reward = Some(reward);
        Ok(Event { kind: EventKind::Aside, ..event })
    }

    pub fn is_at_reward(&self) -> bool {
        self.reward.is_some()
    }

    pub fn query(&mut self, env: &mut Fights, tokens: &mut Tokenizer) -> Result<Query> {
        let Some(reward) = &self.reward else { return env.query(tokens) };
        let mut question = Question::choice(reward.clone())?;
        env.hidden.apply(&mut question.state);
        question.query(tokens)
    }

    pub fn answer(&mut self, env: &mut Fights, picks: &[usize]) -> Result<()> {
        let Some(reward) = self.reward.take() else { return env.answer(picks) };
        self.act.take(picks.iter().map(|&at| &reward.options[at]));
        env.begin(self.act.fight())
    }
}
