//! How a two-player run fares against each opponent. Self-play wins half of its games however well
//! it plays, so progress shows only against the others.

use std::collections::{BTreeMap, VecDeque};

use deckhand_common::duel::Opponent;
use deckhand_common::rollout::{Ending, Verdict};

use crate::record::Form;

/// Games remembered for each opponent, which gives a standard error of 1.6 points at most.
const WINDOW: usize = 1000;

#[derive(Default)]
pub(crate) struct Scoreboard(BTreeMap<Opponent, VecDeque<Verdict>>);

impl Scoreboard {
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

    pub fn forms(&self) -> BTreeMap<String, Form> {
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

fn form(latest: &VecDeque<Verdict>) -> Form {
    let rate = |verdict| {
        latest.iter().filter(|&&each| each == verdict).count() as f64 / latest.len() as f64
    };
    Form {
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
        assert_eq!(board.forms()["b"], Form { games: 3, win_rate: 0.0, draw_rate: 1.0 });
    }
}
