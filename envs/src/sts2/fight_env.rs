//! One fight after another over any bridge.

use anyhow::{Context, Result, bail};
use deckhand_core::Rng;
use deckhand_core::environment::{Environment, Event, EventKind, Start};
use deckhand_core::episode::EpisodeStats;
use deckhand_core::nn::Evaluation;
use deckhand_core::query::Query;
use deckhand_core::search::{Finding, Searcher};
use deckhand_core::vocabulary::Tokenizer;
use deckhand_games::sts2::Vitals;
use deckhand_games::sts2::potion::{Belt, Move, PotionUse};
use deckhand_games::sts2::protocol::{
    Action, Answer, FightResult, Outcome, Purpose, Request, Setup,
};

use super::deal::deal;
use super::hiding::Hidden;
use super::narrate;
use super::question::{Cause, Question};
use super::reward::RewardTracker;
use super::search::FightSearch;

/// A way to reach fights: the simulator, a socket or a mod. An error means the game is gone.
pub trait Bridge: Send {
    /// Asks for a fight. A game that cannot set one up plays its own.
    fn reset(&mut self, setup: &Setup) -> Result<()>;

    /// Waits for the game's next message.
    fn receive(&mut self) -> Result<Request>;

    /// Replies to the game's latest question.
    fn answer(&mut self, answer: &Answer) -> Result<()>;

    /// The potions that came with the game's latest question, and their legal uses.
    fn belt(&self) -> Belt {
        Belt::default()
    }

    /// Replies to the game's latest decision with one of the uses of [`belt`](Self::belt).
    fn use_potion(&mut self, _potion: PotionUse) -> Result<()> {
        bail!("this game has offered no potions")
    }

    /// The last message cannot be answered. A bridge that can tell the game so returns `Ok`.
    fn refuse(&mut self, reason: anyhow::Error) -> Result<()> {
        Err(reason)
    }

    /// The built-in simulator can be reset during a fight, and has parts of its state hidden at times.
    fn is_simulator(&self) -> bool {
        false
    }

    /// Whether a person makes the moves, so that answers go nowhere.
    fn is_watched(&self) -> bool {
        false
    }
}

/// Fights as an [`Environment`].
pub struct FightEnv<B> {
    pub(super) bridge: B,
    question: Option<Question>,
    /// That of the latest decision, unless it ended the turn. An extra turn keeps its number.
    open_turn: Option<i32>,
    /// The latest move.
    cause: Option<Cause>,
    pub(super) hidden: Hidden,
    merges_copies: bool,
    rewards: RewardTracker,
    /// The fight that was asked for, until it is first searched.
    deal: Option<Setup>,
    /// Only once a fight has been searched.
    search: Option<Box<FightSearch>>,
}

impl<B: Bridge> FightEnv<B> {
    /// Over this way of reaching them.
    pub fn new(bridge: B) -> Self {
        Self {
            bridge,
            question: None,
            open_turn: None,
            cause: None,
            hidden: Hidden::default(),
            merges_copies: false,
            rewards: RewardTracker::default(),
            deal: None,
            search: None,
        }
    }

    /// For every fight of the episode.
    pub(super) fn take_rules(&mut self, start: Start) {
        let rules = &start.rules.sts2;
        self.rewards.weights = rules.reward;
        if self.bridge.is_simulator() {
            self.hidden = Hidden::draw(rules.veil, start.seed.get());
            self.merges_copies = rules.merge_copies;
        }
    }

    pub(super) fn begin(&mut self, setup: Setup) -> Result<()> {
        let asked = self.bridge.reset(&setup);
        self.expect(setup);
        asked
    }

    /// Forgets the fight before.
    pub(super) fn expect(&mut self, setup: Setup) {
        (self.question, self.cause, self.open_turn) = (None, None, None);
        self.rewards = RewardTracker::new(self.rewards.weights);
        self.deal = Some(setup);
    }

    /// Ends the fight as a death.
    pub(super) fn concede(&mut self) -> Event {
        self.rewards.on_result(Outcome::Loss, None)
    }

    fn send(&mut self, chosen: &Move) -> Result<()> {
        let question = self.question.as_ref().context("the game has asked nothing")?;
        if question.purpose().is_none() {
            self.open_turn = Some(question.state.turn);
        }
        if !self.bridge.is_watched() {
            self.cause = question.cause_after(chosen);
            self.search.iter_mut().for_each(|search| search.made(question, chosen));
        }
        match chosen {
            Move::Answer(answer) => {
                if *answer == Answer::Act(Action::EndTurn) {
                    self.rewards.on_end_of_turn();
                    self.open_turn = None;
                }
                self.bridge.answer(answer)
            }
            Move::Potion(potion) => {
                self.rewards.on_potion_use(question.potion_worth());
                self.bridge.use_potion(*potion)
            }
        }
    }

    pub(super) fn question(&self) -> Result<&Question> {
        self.question.as_ref().context("the game has asked nothing")
    }
}

impl<B: Bridge> Environment for FightEnv<B> {
    fn reset(&mut self, start: Start) -> Result<()> {
        self.take_rules(start);
        self.begin(deal(start, None)?)
    }

    fn advance(&mut self) -> Result<Event> {
        loop {
            let question = match self.bridge.receive()? {
                Request::Decision(decision) => Question::decision(decision),
                Request::Choice(choice) => Question::choice(choice),
                Request::Result(FightResult { outcome: Outcome::Win, state: None }) => {
                    Err(anyhow::anyhow!("state: a win needs the final state"))
                }
                Request::Result(FightResult { outcome, state }) => {
                    return Ok(self.rewards.on_result(outcome, state.as_ref().map(Vitals::from)));
                }
            };
            match question {
                Err(reason) => self.bridge.refuse(reason)?,
                Ok(question) if question.is_empty() => self.bridge.answer(&question.answer(&[]))?,
                Ok(question) => {
                    let question = question.with_belt(self.bridge.belt());
                    if self.bridge.is_watched() {
                        self.cause =
                            self.question.as_ref().and_then(|it| it.cause_seen_in(&question));
                    }
                    let mut question = question.caused_by(self.cause.clone());
                    self.hidden.apply(&mut question.state);
                    if self.merges_copies {
                        question.merge_copies();
                    }
                    let event = match question.purpose() {
                        Some(Purpose::Reward) => Event { reward: 0.0, kind: EventKind::Aside },
                        _ => self.rewards.on_question(Vitals::from(&question.state)),
                    };
                    self.question = Some(question);
                    return Ok(event);
                }
            }
        }
    }

    fn query(&mut self, tokens: &mut Tokenizer) -> Result<Query> {
        if let Some(question) = &mut self.question {
            question.fit_to(tokens.vocabulary);
            if !self.bridge.is_simulator() {
                question.respell(tokens.vocabulary);
            }
        }
        self.question()?.query(tokens)
    }

    fn answer(&mut self, picks: &[usize]) -> Result<()> {
        self.send(&self.question()?.chosen(picks))
    }

    fn search(&mut self, searcher: &mut Searcher, rng: &mut Rng) -> Result<Finding> {
        let question = self.question.as_mut().context("the game has asked nothing")?;
        question.fit_to(searcher.guide().vocabulary);
        let search = self.search.get_or_insert_default();
        if let Some(deal) = self.deal.take() {
            // The seed would tell the draw order, and with hidden piles the deck is not known either.
            search.begin((!self.hidden.hides_piles()).then_some(Setup { seed: 0, ..deal }));
        }
        Ok(search.search(question, searcher, rng).into())
    }

    fn can_abandon(&self) -> bool {
        self.bridge.is_simulator()
    }

    fn tally(&self) -> EpisodeStats {
        self.rewards.stats()
    }

    fn advise(&self, Evaluation { scores, value }: &Evaluation) -> String {
        let advice = |question: &Question| {
            narrate::advice(&question.state, *value, &narrate::ranked(question, scores))
                + &narrate::left_out(&question.state, question.left_out)
        };
        self.question.as_ref().map(advice).unwrap_or_default()
    }

    fn narrate(&self, picks: &[usize]) -> String {
        self.question
            .as_ref()
            .map(|question| narrate::step(question, picks, self.open_turn))
            .unwrap_or_default()
    }
}
