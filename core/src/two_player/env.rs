//! A game as an environment, which asks the questions of both seats.

use anyhow::{Context, Result, bail};

use super::{ACTION, Standing, TwoPlayerRules, search};
use crate::Rng;
use crate::environment::{Environment, Event, EventKind, Simulator, Start, TwoPlayerEnv};
use crate::episode::{EpisodeStats, Seat};
use crate::nn::Evaluation;
use crate::query::{Menu, Picks, Query};
use crate::rules::Rules;
use crate::search::{Finding, Searcher, TreeChoice};
use crate::vocabulary::Tokenizer;

pub(super) struct MatchEnv<C> {
    game: C,
    /// The menu of the open question.
    legal: Vec<u32>,
    baselines: Vec<String>,
}

impl<C: TwoPlayerRules> MatchEnv<C> {
    pub fn new() -> Result<Self> {
        let game = C::deal(0, &Rules::default(), &[])?;
        Ok(Self { legal: game.legal(), game, baselines: Vec::new() })
    }

    fn action(&self, picks: &[usize]) -> Result<u32> {
        let [pick] = picks else { bail!("a move is exactly one action") };
        self.legal.get(*pick).copied().context("there is no such option")
    }
}

impl<C: TwoPlayerRules> Environment for MatchEnv<C> {
    fn reset(&mut self, start: Start) -> Result<()> {
        self.game = C::deal(start.seed.get(), start.rules, &self.baselines)?;
        Ok(())
    }

    fn advance(&mut self) -> Result<Event> {
        self.legal = self.game.legal();
        let standing = self.game.standing();
        let kind = match standing {
            Standing::Over(verdict) => EventKind::Over(verdict),
            Standing::Running | Standing::Overtime => EventKind::Question,
        };
        Ok(Event { reward: standing.reward(), kind })
    }

    fn query(&mut self, _: &mut Tokenizer) -> Result<Query> {
        let menu = Menu::one_of(self.legal.clone())?;
        Ok(Query { observation: self.game.observe(), head: ACTION, menu })
    }

    fn answer(&mut self, picks: &[usize]) -> Result<()> {
        self.game.play(self.action(picks)?)
    }

    fn suggest(&mut self, baseline: &str, rng: &mut Rng) -> Result<Picks> {
        let action = self.game.scripted(baseline, rng);
        let pick = self.legal.iter().position(|&legal| Some(legal) == action);
        Ok(Picks::from_elem(pick.with_context(|| format!("`{baseline}` has no move here"))?, 1))
    }

    fn search(&mut self, searcher: &mut Searcher, rng: &mut Rng) -> Result<Finding> {
        let Some(TreeChoice { pick, policy }) = search(&self.game, searcher, rng)? else {
            return Ok(Finding::default());
        };
        let advice = (searcher.shown() > 0)
            .then(|| format!("With search: {}", self.announce(&[pick], self.game.to_move())));
        let (picks, advice) = (Some(Picks::from_elem(pick, 1)), advice.unwrap_or_default());
        Ok(Finding { picks, policy, advice, ..Finding::default() })
    }

    fn can_abandon(&self) -> bool {
        true
    }

    fn is_overtime(&self) -> bool {
        self.game.standing() == Standing::Overtime
    }

    fn seated(&mut self) -> Option<&mut dyn TwoPlayerEnv> {
        Some(self)
    }

    fn tally(&self) -> EpisodeStats {
        EpisodeStats { turns: self.game.turns(), ..EpisodeStats::default() }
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
        format!("{}\n> {}", self.game.describe(), self.announce(picks, self.game.to_move()))
    }
}

impl<C: TwoPlayerRules> Simulator for MatchEnv<C> {
    fn answer_as(&mut self, baseline: &str, rng: &mut Rng) -> Result<()> {
        let picks = self.suggest(baseline, rng)?;
        self.answer(&picks)
    }

    fn matchup(&self) -> String {
        C::NAME.into()
    }
}

impl<C: TwoPlayerRules> TwoPlayerEnv for MatchEnv<C> {
    fn to_move(&self) -> Seat {
        self.game.to_move()
    }

    fn expect(&mut self, baselines: Vec<String>) {
        self.baselines = baselines;
    }

    fn scores(&self) -> [i32; 2] {
        self.game.scores()
    }

    fn prompt(&self) -> (String, Vec<String>) {
        let option = |&action| self.game.describe_action(action, self.game.to_move());
        (self.game.describe(), self.legal.iter().map(option).collect())
    }

    fn news(&self, reader: Seat) -> Option<Vec<String>> {
        self.game.news(reader)
    }

    fn announce(&self, picks: &[usize], reader: Seat) -> String {
        let action = self.action(picks);
        action.map_or_else(|error| error.to_string(), |a| self.game.describe_action(a, reader))
    }
}
