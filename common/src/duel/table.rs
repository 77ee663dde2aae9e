//! A contest as an environment, which asks the questions of both seats.

use anyhow::{Context, Result, bail};

use super::{ACTION, Contest, Seat, Seated, Standing};
use crate::Rng;
use crate::game::{Environment, Event, EventKind, Simulator, Start};
use crate::network::Evaluation;
use crate::query::{Menu, Picks, Query};
use crate::rollout::{Tally, Verdict};
use crate::rules::Rules;
use crate::vocabulary::Tokenizer;

pub(super) struct Table<C> {
    contest: C,
    /// The menu of the open question.
    legal: Vec<u32>,
    baselines: Vec<String>,
}

impl<C: Contest> Table<C> {
    pub fn new() -> Result<Self> {
        let contest = C::deal(0, &Rules::default(), &[])?;
        Ok(Self { legal: contest.legal(), contest, baselines: Vec::new() })
    }

    fn action(&self, picks: &[usize]) -> Result<u32> {
        let [pick] = picks else { bail!("a move is exactly one action") };
        self.legal.get(*pick).copied().context("there is no such option")
    }
}

impl<C: Contest> Environment for Table<C> {
    fn reset(&mut self, start: Start) -> Result<()> {
        self.contest = C::deal(start.seed.get(), start.rules, &self.baselines)?;
        Ok(())
    }

    fn advance(&mut self) -> Result<Event> {
        self.legal = self.contest.legal();
        let Standing::Over(verdict) = self.contest.standing() else {
            return Ok(Event { reward: 0.0, kind: EventKind::Question });
        };
        let reward = f32::from(verdict == Verdict::Win) - f32::from(verdict == Verdict::Loss);
        Ok(Event { reward, kind: EventKind::Over(verdict) })
    }

    fn query(&mut self, _: &mut Tokenizer) -> Result<Query> {
        let menu = Menu::one_of(self.legal.clone())?;
        Ok(Query { observation: self.contest.observe(), head: ACTION, menu })
    }

    fn answer(&mut self, picks: &[usize]) -> Result<()> {
        self.contest.play(self.action(picks)?)
    }

    fn suggest(&mut self, baseline: &str, rng: &mut Rng) -> Result<Picks> {
        let action = self.contest.scripted(baseline, rng);
        let pick = self.legal.iter().position(|&legal| Some(legal) == action);
        Ok(Picks::from_elem(pick.with_context(|| format!("`{baseline}` has no move here"))?, 1))
    }

    fn can_abandon(&self) -> bool {
        true
    }

    fn is_overtime(&self) -> bool {
        self.contest.standing() == Standing::Overtime
    }

    fn seated(&mut self) -> Option<&mut dyn Seated> {
        Some(self)
    }

    fn tally(&self) -> Tally {
        Tally { turns: self.contest.turns(), ..Tally::default() }
    }

    fn advise(&self, evaluation: &Evaluation) -> String {
        let (position, options) = self.prompt();
        let mut ranked: Vec<_> = evaluation.scores.iter().zip(options).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(a.0));
        let odds = |score: &f32| (score - ranked[0].0).exp();
        let total: f32 = evaluation.scores.iter().map(odds).sum();
        let lines = ranked
            .iter()
            .map(|(score, text)| format!("\n  {:>3.0}%  {text}", 100.0 * odds(score) / total));
        format!(
            "{position}\nThe model's value: {:+.2}{}",
            evaluation.value,
            lines.collect::<String>()
        )
    }

    fn narrate(&self, picks: &[usize]) -> String {
        format!("{}\n> {}", self.contest.describe(), self.announce(picks, self.contest.to_move()))
    }
}

impl<C: Contest> Simulator for Table<C> {
    fn answer_as(&mut self, baseline: &str, rng: &mut Rng) -> Result<()> {
        let picks = self.suggest(baseline, rng)?;
        self.answer(&picks)
    }

    fn matchup(&self) -> String {
        C::NAME.into()
    }
}

impl<C: Contest> Seated for Table<C> {
    fn to_move(&self) -> Seat {
        self.contest.to_move()
    }

    fn expect(&mut self, baselines: Vec<String>) {
        self.baselines = baselines;
    }

    fn scores(&self) -> [i32; 2] {
        self.contest.scores()
    }

    fn prompt(&self) -> (String, Vec<String>) {
        let option = |&action| self.contest.describe_action(action, self.contest.to_move());
        (self.contest.describe(), self.legal.iter().map(option).collect())
    }

    fn news(&self, reader: Seat) -> Option<Vec<String>> {
        self.contest.news(reader)
    }

    fn announce(&self, picks: &[usize], reader: Seat) -> String {
        let action = self.action(picks);
        action.map_or_else(|error| error.to_string(), |a| self.contest.describe_action(a, reader))
    }
}
