//! How a two-player run fares against each opponent. Self-play wins half of its games however well
//! it plays, so progress shows only against the others.

use std::collections::{BTreeMap, VecDeque};

use deckhand_common::rollout::Ending;
use deckhand_core::episode::Verdict;
use deckhand_core::two_player::Opponent;

use crate::stats::RecentResults;

/// Games remembered for each opponent, which gives a standard error of 1.6 points at most.
const WINDOW: usize = 1000;

#[derive(Default)]
pub(crate) struct Scoreboard(BTreeMap<Opponent, VecDeque<Verdict>>);

impl Scoreboard {
    /// From the run's latest record, for the opponents that it still has. The order of the games
    /// was not saved, so the results are spread evenly.
    pub fn resume(forms: &BTreeMap<String, RecentResults>, opponents: &[(Opponent, f64)]) -> Self {
        let games = |&(opponent, _): &(Opponent, f64)| {
            let form = forms.get(opponent.name()).filter(|form| form.games > 0)?;
            Some((opponent, spread(form)))
        };
        Self(opponents.iter().filter_map(games).collect())
    }

    /// A truncated game counts as a draw.
    pub fn note(&mut self, opponent: Option<Opponent>, ending: Ending) {
        let (opponent, verdict) = match (opponent, ending) {
            (None, _) | (_, Ending::Aborted) => return,
            (Some(opponent), Ending::Terminal(verdict)) => (opponent, verdict),
            (Some(opponent), Ending::Truncated { .. }) => (opponent, Verdict::Draw),
        };
        let latest = self.0.entry(opponent).or_default();
        if latest.len() == WINDOW {
            latest.pop_front();
        }
        latest.push_back(verdict);
    }

    pub fn forms(&self) -> BTreeMap<String, RecentResults> {
        self.0.iter().map(|(opponent, latest)| (opponent.name().into(), form(latest))).collect()
    }

    /// The mean of the win rates against scripted players, if there have been any.
    pub fn against_baselines(&self) -> Option<f64> {
        let scripted =
            self.0.iter().filter(|(opponent, _)| matches!(opponent, Opponent::Baseline(_)));
        let rates: Vec<_> = scripted.map(|(_, latest)| form(latest).win_rate).collect();
        (!rates.is_empty()).then(|| rates.iter().sum::<f64>() / rates.len() as f64)
    }
}

fn spread(form: &RecentResults) -> VecDeque<Verdict> {
    let games = (form.games as usize).min(WINDOW);
    let count = |rate: f64| (rate.clamp(0.0, 1.0) * games as f64).round() as usize;
    let (wins, draws) = (count(form.win_rate), count(form.draw_rate));
    let losses = games.saturating_sub(wins + draws);
    let mut placed = Vec::new();
    for (verdict, count) in [(Verdict::Win, wins), (Verdict::Draw, draws), (Verdict::Loss, losses)]
    {
        placed.extend((0..count).map(|nth| ((nth as f64 + 0.5) / count as f64, verdict)));
    }
    placed.sort_by(|a, b| a.0.total_cmp(&b.0));
    placed.into_iter().take(games).map(|(_, verdict)| verdict).collect()
}

fn form(latest: &VecDeque<Verdict>) -> RecentResults {
    let rate = |verdict| {
        latest.iter().filter(|&&each| each == verdict).count() as f64 / latest.len() as f64
    };
    RecentResults {
        games: latest.len() as u32,
        win_rate: rate(Verdict::Win),
        draw_rate: rate(Verdict::Draw),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_is_the_recent_form_against_scripted_players_alone() {
        let mut board = Scoreboard::default();
        let mut play = |opponent, verdict, games| {
            (0..games).for_each(|_| board.note(Some(opponent), Ending::Terminal(verdict)));
        };
        play(Opponent::Current, Verdict::Win, 9);
        play(Opponent::Baseline("a"), Verdict::Loss, WINDOW);
        play(Opponent::Baseline("a"), Verdict::Win, WINDOW / 2);
        play(Opponent::Baseline("b"), Verdict::Draw, 3);
        assert_eq!(board.against_baselines(), Some(0.25));
        assert_eq!(board.forms()["b"], RecentResults { games: 3, win_rate: 0.0, draw_rate: 1.0 });

        let mut resumed = Scoreboard::resume(&board.forms(), &[(Opponent::Baseline("a"), 1.0)]);
        assert_eq!(Vec::from_iter(resumed.forms()), [("a".into(), board.forms()["a"])]);
        (0..500).for_each(|_| {
            resumed.note(Some(Opponent::Baseline("a")), Ending::Terminal(Verdict::Win))
        });
        assert_eq!(resumed.against_baselines(), Some(0.75));
    }
}
