//! A whole act as one episode, to judge card picks by. It is won by beating the boss.

use anyhow::Result;
use deckhand_games::sts2::Act;
use deckhand_games::sts2::protocol::Choice;

use super::offer::Offer;
use super::simulator::Fights;
use crate::game::{Environment, Event, EventKind, Start};
use crate::query::Query;
use crate::rollout::{Tally, Verdict};
use crate::vocabulary::Tokenizer;

pub(super) struct Gauntlet {
    pub act: Act,
    /// The open reward.
    reward: Option<Choice>,
    /// Over the fights that have ended.
    pub tally: Tally,
}

impl Gauntlet {
    pub fn new(start: Start, table: &mut Fights) -> Result<Self> {
        let act = start.rules.sts2.curriculum.get().act(start.seed.get());
        table.begin(&act.fight())?;
        Ok(Self { act, reward: None, tally: Tally::default() })
    }

    pub fn advance(&mut self, table: &mut Fights) -> Result<Event> {
        let event = table.advance()?;
        if event.kind == EventKind::Question {
            return Ok(event);
        }
        let Tally { turns, hp_lost, hp_left } = table.tally();
        self.tally = Tally {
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
            table.begin(&self.act.fight())?;
            return self.advance(table);
        }
        self.reward = Some(reward);
        Ok(Event { kind: EventKind::Aside, ..event })
    }

    pub fn query(&mut self, table: &mut Fights, tokens: &mut Tokenizer) -> Result<Query> {
        let Some(reward) = &self.reward else { return table.query(tokens) };
        let mut offer = Offer::choice(reward.clone())?;
        table.hidden.apply(&mut offer.state);
        offer.query(tokens)
    }

    pub fn answer(&mut self, table: &mut Fights, picks: &[usize]) -> Result<()> {
        let Some(reward) = self.reward.take() else { return table.answer(picks) };
        self.act.take(picks.iter().map(|&at| &reward.options[at]));
        table.begin(&self.act.fight())
    }
}
