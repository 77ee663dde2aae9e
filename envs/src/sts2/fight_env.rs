//! One fight after another over any bridge.

use anyhow::{Context, Result};
use deckhand_core::Rng;
use deckhand_core::commentary::{Listener, News, Ranking};
use deckhand_core::environment::{Environment, Event, EventKind, Start};
use deckhand_core::episode::EpisodeStats;
use deckhand_core::nn::Evaluation;
use deckhand_core::query::Query;
use deckhand_core::search::{Finding, Searcher};
use deckhand_core::vocabulary::{Tokenizer, Vocabulary};
use deckhand_games::sts2::Vitals;
use deckhand_games::sts2::potion::Move;
use deckhand_games::sts2::protocol::{
    Action, Answer, FightResult, Outcome, Purpose, Request, Setup,
};
use deckhand_games::sts2::run::OptionKind;

use super::between::{Between, OpenScreen};
use super::deal::deal;
use super::hiding::Hidden;
use super::question::{Cause, Question};
use super::reward::RewardTracker;
use super::search::FightSearch;
use super::{Bridge, Message, RunPlan, narrate, run_story, spire_run};

/// Fights as an [`Environment`]. A real game's choices between them are asides.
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
    between: Between,
    /// While there is one, it is the open question.
    screen: Option<Box<OpenScreen>>,
    listener: Option<Listener>,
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
            between: Between::default(),
            screen: None,
            listener: None,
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

    /// Deals with a real game's messages until one is of a fight. `None` if a screen has opened.
    fn next_request(&mut self) -> Result<Option<Request>> {
        self.screen = None;
        loop {
            let screen = match self.bridge.next_message()? {
                Message::Fight(Request::Choice(choice))
                    if let Some(open) = self.between.open_reward(&choice, &mut self.bridge) =>
                {
                    Some(open)
                }
                Message::Fight(request) => return Ok(Some(request)),
                Message::Screen(screen) => self.between.open(screen, &mut self.bridge),
                Message::Idle(text) => {
                    self.tell(News::Idle(text));
                    continue;
                }
                Message::RunOver { won, floor } => {
                    self.tell(News::Ending(run_story::ending(won, floor)));
                    continue;
                }
            };
            self.screen = screen.map(Box::new);
            if self.screen.is_some() {
                return Ok(None);
            }
            self.tell(News::Idle("The model does not know this screen.".into()));
            self.bridge.choose(None)?;
        }
    }

    fn choose(&mut self, open: &OpenScreen, picks: &[usize]) -> Result<()> {
        let picked = picks.first().filter(|&&at| at < open.places.len());
        let at = *picked.context("no option was picked")?;
        if !open.is_plain_reward {
            return self.bridge.choose(Some(open.places[at]));
        }
        let card = (open.screen.options[at].kind != OptionKind::Skip).then_some(open.places[at]);
        self.bridge.answer(&Answer::Choose(card.into_iter().collect()))
    }

    pub(super) fn is_followed(&self) -> bool {
        self.listener.is_some()
    }

    pub(super) fn tell(&mut self, news: News) {
        if let Some(listener) = &mut self.listener {
            listener(news);
        }
    }

    pub(super) fn question(&self) -> Result<&Question> {
        self.question.as_ref().context("the game has asked nothing")
    }
}

impl<B: Bridge> Environment for FightEnv<B> {
    fn introduce(&mut self, vocabulary: &Vocabulary) {
        self.between.introduce(vocabulary);
    }

    fn report_to(&mut self, listener: Listener) {
        self.listener = Some(listener);
    }

    fn reset(&mut self, start: Start) -> Result<()> {
        self.take_rules(start);
        let whole_runs = start.rules.sts2.runs().map(|runs| runs.ascension.unwrap_or(0));
        self.bridge.plan(RunPlan { takes_screens: self.between.has_chooser(), whole_runs });
        self.begin(deal(start, None)?)
    }

    fn advance(&mut self) -> Result<Event> {
        loop {
            let Some(request) = self.next_request()? else {
                return Ok(Event { reward: 0.0, kind: EventKind::Aside });
            };
            let question = match request {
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
                    self.between.fit_fight(&mut question.state);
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
        if let Some(open) = &self.screen {
            return spire_run::query(&open.screen, tokens);
        }
        if let Some(question) = &mut self.question {
            question.fit_to(tokens.vocabulary);
            if !self.bridge.is_simulator() {
                question.respell(tokens.vocabulary);
            }
        }
        self.question()?.query(tokens)
    }

    fn answer(&mut self, picks: &[usize]) -> Result<()> {
        match self.screen.take() {
            Some(open) => self.choose(&open, picks),
            None => self.send(&self.question()?.chosen(picks)),
        }
    }

    fn search(&mut self, searcher: &mut Searcher, rng: &mut Rng) -> Result<Finding> {
        if self.screen.is_some() {
            return Ok(Finding::default());
        }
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

    fn advise(&self, evaluation: &Evaluation) -> String {
        match (self.ranking(evaluation), &self.screen, &self.question) {
            (Some(ranking), Some(_), _) => run_story::advice(&ranking),
            (Some(ranking), None, Some(question)) => {
                narrate::ranked_advice(&ranking, evaluation.value)
                    + &narrate::left_out(&question.state, question.left_out)
            }
            _ => String::new(),
        }
    }

    fn ranking(&self, Evaluation { scores, .. }: &Evaluation) -> Option<Ranking> {
        let Some(open) = &self.screen else {
            return self.question.as_ref().map(|question| narrate::ranking(question, scores));
        };
        Some(run_story::ranking_of_known(open, scores))
    }

    fn narrate(&self, picks: &[usize]) -> String {
        if let Some(open) = &self.screen {
            let chosen = picks.first().and_then(|&at| open.screen.options.get(at));
            let step = |option| run_story::step(&open.shown, option, !open.is_plain_reward);
            return chosen.map(step).unwrap_or_default();
        }
        self.question
            .as_ref()
            .map(|question| narrate::step(question, picks, self.open_turn))
            .unwrap_or_default()
    }
}
