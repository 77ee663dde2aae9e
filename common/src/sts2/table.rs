//! One fight after another over any bridge, with the reward worked out in one place.

use anyhow::{Context, Result};
use deckhand_games::sts2::protocol::{
    Action, Answer, FightResult, Outcome, Purpose, Request, Setup,
};
use deckhand_games::sts2::state::State;

use super::deal::deal;
use super::offer::Offer;
use super::veil::Hidden;
use super::{RewardWeights, narrate};
use crate::game::{Environment, Event, EventKind, Start};
use crate::network::Evaluation;
use crate::query::Query;
use crate::rollout::{Tally, Verdict};
use crate::vocabulary::Tokenizer;

/// A way to reach fights: the simulator, a socket or a mod. An error means the game is gone.
pub trait Bridge: Send {
    /// Asks for a fight. A game that cannot set one up plays its own.
    fn reset(&mut self, setup: &Setup) -> Result<()>;

    /// Waits for the game's next message.
    fn receive(&mut self) -> Result<Request>;

    fn answer(&mut self, answer: &Answer) -> Result<()>;

    /// The last message cannot be answered. A bridge that can tell the game so returns `Ok`.
    fn refuse(&mut self, reason: anyhow::Error) -> Result<()> {
        Err(reason)
    }

    /// The built-in simulator can be reset during a fight, and has its state veiled at times.
    fn is_simulator(&self) -> bool {
        false
    }
}

pub struct Table<B> {
    pub(super) bridge: B,
    offer: Option<Offer>,
    pub(super) hidden: Hidden,
    merges_copies: bool,
    ledger: Ledger,
}

impl<B: Bridge> Table<B> {
    pub fn new(bridge: B) -> Self {
        Self {
            bridge,
            offer: None,
            hidden: Hidden::default(),
            merges_copies: false,
            ledger: Ledger::default(),
        }
    }

    /// For every fight of the episode.
    pub(super) fn take_rules(&mut self, start: Start) {
        let rules = &start.rules.sts2;
        self.ledger.weights = rules.reward;
        if self.bridge.is_simulator() {
            self.hidden = rules.veil.draw(start.seed.get());
            self.merges_copies = rules.merge_copies;
        }
    }

    pub(super) fn begin(&mut self, setup: &Setup) -> Result<()> {
        (self.offer, self.ledger) =
            (None, Ledger { weights: self.ledger.weights, ..Ledger::default() });
        self.bridge.reset(setup)
    }

    pub(super) fn send(&mut self, answer: &Answer) -> Result<()> {
        if *answer == Answer::Act(Action::EndTurn) {
            self.ledger.owed += self.ledger.weights.reward_turn;
        }
        self.bridge.answer(answer)
    }

    pub(super) fn offer(&self) -> Result<&Offer> {
        self.offer.as_ref().context("the game has asked nothing")
    }
}

impl<B: Bridge> Environment for Table<B> {
    fn reset(&mut self, start: Start) -> Result<()> {
        self.take_rules(start);
        self.begin(&deal(start, None)?)
    }

    fn advance(&mut self) -> Result<Event> {
        loop {
            let offer = match self.bridge.receive()? {
                Request::Decision(decision) => Offer::decision(decision),
                Request::Choice(choice) => Offer::choice(choice),
                Request::Result(FightResult { outcome: Outcome::Win, state: None }) => {
                    Err(anyhow::anyhow!("state: a win needs the final state"))
                }
                Request::Result(result) => return Ok(self.ledger.close(&result)),
            };
            match offer {
                Err(reason) => self.bridge.refuse(reason)?,
                Ok(offer) if offer.is_empty() => self.bridge.answer(&offer.answer(&[]))?,
                Ok(mut offer) => {
                    self.hidden.apply(&mut offer.state);
                    if self.merges_copies {
                        offer.merge_copies();
                    }
                    let event = match offer.purpose() {
                        Some(Purpose::Reward) => Event { reward: 0.0, kind: EventKind::Aside },
                        _ => self.ledger.observe(&offer.state),
                    };
                    self.offer = Some(offer);
                    return Ok(event);
                }
            }
        }
    }

    fn query(&mut self, tokens: &mut Tokenizer) -> Result<Query> {
        if let Some(offer) = self.offer.as_mut().filter(|_| !self.bridge.is_simulator()) {
            offer.respell(tokens.vocabulary);
        }
        self.offer()?.query(tokens)
    }

    fn answer(&mut self, picks: &[usize]) -> Result<()> {
        self.send(&self.offer()?.answer(picks))
    }

    fn can_abandon(&self) -> bool {
        self.bridge.is_simulator()
    }

    fn tally(&self) -> Tally {
        let Ledger { first_hp, hp, turn, .. } = self.ledger;
        Tally { turns: turn, hp_lost: first_hp.unwrap_or(0).saturating_sub(hp), hp_left: hp }
    }

    fn advise(&self, Evaluation { scores, value }: &Evaluation) -> String {
        let advice = |offer: &Offer| {
            narrate::advice(&offer.state, *value, &narrate::ranked(offer, scores))
                + &narrate::left_out(&offer.state, offer.left_out)
        };
        self.offer.as_ref().map(advice).unwrap_or_default()
    }

    fn narrate(&self, picks: &[usize]) -> String {
        self.offer.as_ref().map(|offer| narrate::step(offer, picks)).unwrap_or_default()
    }
}

/// The running account of one fight.
#[derive(Default)]
struct Ledger {
    weights: RewardWeights,
    first_hp: Option<u32>,
    hp: u32,
    max_hp: u32,
    turn: u32,
    /// Reward not yet reported.
    owed: f64,
}

impl Ledger {
    fn observe(&mut self, state: &State) -> Event {
        self.note(state);
        self.pay(EventKind::Question)
    }

    fn close(&mut self, result: &FightResult) -> Event {
        if let Some(state) = &result.state {
            self.note(state);
        }
        let RewardWeights { reward_win, reward_hp_left, reward_loss, .. } = self.weights;
        match result.outcome {
            Outcome::Win => {
                self.owed += reward_win + reward_hp_left * self.share(self.hp);
                self.pay(EventKind::Over(Verdict::Win))
            }
            Outcome::Loss => {
                self.set_hp(0);
                self.owed += reward_loss;
                self.pay(EventKind::Over(Verdict::Loss))
            }
            Outcome::Aborted => Event { reward: 0.0, kind: EventKind::Aborted },
        }
    }

    fn note(&mut self, state: &State) {
        let hp = state.player.hp.max(0) as u32;
        self.max_hp = state.player.max_hp.max(1) as u32;
        self.turn = self.turn.max(state.turn.max(0) as u32);
        self.first_hp.get_or_insert(hp);
        self.set_hp(hp);
    }

    fn set_hp(&mut self, hp: u32) {
        self.owed += self.weights.reward_hp_lost * self.share(self.hp.saturating_sub(hp));
        self.hp = hp;
    }

    fn share(&self, hp: u32) -> f64 {
        (f64::from(hp) / f64::from(self.max_hp.max(1))).min(1.0)
    }

    fn pay(&mut self, kind: EventKind) -> Event {
        Event { reward: std::mem::take(&mut self.owed) as f32, kind }
    }
}
