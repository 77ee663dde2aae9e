//! Means and confidence intervals of an evaluation.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::played::Played;
use crate::episode::Stop;

pub(super) const Z_95: f64 = 1.959_964;

/// Serialises to the JSON of `eval`, and displays as its table.
#[derive(Debug, Serialize)]
pub struct Report {
    /// Of all episodes.
    #[serde(flatten)]
    pub overall: Summary,
    /// By what they were played against.
    pub encounters: BTreeMap<String, Summary>,
}

/// The figures of some episodes.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    /// How many there were.
    pub episodes: usize,
    /// The share won.
    pub win_rate: f64,
    /// Wilson's interval: low, high.
    pub win_rate_ci95: [f64; 2],
    /// The mean of the game's [cost](deckhand_core::game::Game::cost).
    pub mean_hp_lost: f64,
    /// The normal interval: low, high.
    pub mean_hp_lost_ci95: [f64; 2],
    /// As the game counts them.
    pub mean_turns: f64,
    /// Episodes that hit the step cap or an endless loop.
    pub unfinished: usize,
}

impl Report {
    pub(super) fn new(played: &[Played]) -> Self {
        let mut played = Vec::from_iter(played);
        played.sort_by(|a, b| a.matchup.cmp(&b.matchup));
        let groups = played.chunk_by(|a, b| a.matchup == b.matchup);
        Self {
            overall: Summary::new(&played),
            encounters: groups
                .map(|group| (group[0].matchup.clone(), Summary::new(group)))
                .collect(),
        }
    }
}

impl Summary {
    fn new(played: &[&Played]) -> Self {
        let count = played.len() as f64;
        // Whole-number sums, which no order of the episodes can change.
        let mean = |of: &dyn Fn(&Played) -> u64| {
            played.iter().copied().map(of).sum::<u64>() as f64 / count
        };
        let win_rate = mean(&|p| u64::from(p.is_win()));
        let hp = mean(&|p| p.cost.into());
        let variance = (mean(&|p| u64::from(p.cost).pow(2)) - hp * hp).max(0.0);
        let margin = Z_95 * (variance / (count - 1.0).max(1.0)).sqrt();
        Self {
            episodes: played.len(),
            win_rate,
            win_rate_ci95: wilson(win_rate, count),
            mean_hp_lost: hp,
            mean_hp_lost_ci95: [(hp - margin).max(0.0), hp + margin],
            mean_turns: mean(&|p| p.turns.into()),
            unfinished: played.iter().filter(|p| !matches!(p.stop, Stop::Over(_))).count(),
        }
    }
}

pub(super) fn wilson(rate: f64, count: f64) -> [f64; 2] {
    let pull = Z_95 * Z_95 / count;
    let centre = (rate + pull / 2.0) / (1.0 + pull);
    let margin = (pull * (rate * (1.0 - rate) + pull / 4.0)).sqrt() / (1.0 + pull);
    [(centre - margin).clamp(0.0, rate), (centre + margin).clamp(rate, 1.0)]
}

impl Report {
    /// The table, with the game's own name for what an episode costs.
    pub fn table<'a>(&'a self, cost: &'a str) -> impl fmt::Display + 'a {
        fmt::from_fn(move |out| {
            let rows = self.encounters.iter().map(|(name, summary)| (&name[..], summary));
            let headings = Headings { names: "encounter", wins: "win rate", cost };
            table(out, headings, rows.chain([("all", &self.overall)]))?;
            match self.overall.unfinished {
                0 => Ok(()),
                count => write!(out, "\n{count} unfinished episodes count as losses."),
            }
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.table(USUAL_COST).fmt(out)
    }
}

/// What a report calls the cost when it is displayed without its game.
pub(super) const USUAL_COST: &str = "HP lost";

pub(super) struct Headings<'a> {
    pub names: &'a str,
    pub wins: &'a str,
    pub cost: &'a str,
}

pub(super) fn table<'a>(
    out: &mut fmt::Formatter,
    Headings { names, wins, cost }: Headings,
    rows: impl IntoIterator<Item = (&'a str, &'a Summary)>,
) -> fmt::Result {
    let (wins, cost) = (format!("{wins} (95% CI)"), format!("{cost} (95% CI)"));
    write!(out, "{names:<30}{:>8}{wins:>24}{cost:>20}{:>7}", "episodes", "turns")?;
    for (name, row) in rows {
        let [low, high] = row.win_rate_ci95.map(|bound| 100.0 * bound);
        let wins = format!("{:.1}% ({low:.1}-{high:.1})", 100.0 * row.win_rate);
        let [low, high] = row.mean_hp_lost_ci95;
        let hp = format!("{:.1} ({low:.1}-{high:.1})", row.mean_hp_lost);
        write!(out, "\n{name:<30}{:>8}{wins:>24}{hp:>20}{:>7.1}", row.episodes, row.mean_turns)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use deckhand_core::episode::Verdict;

    use super::*;

    #[test]
    fn wilson_matches_the_textbook() {
        let [low, high] = wilson(0.8, 100.0);
        assert!((low - 0.7112).abs() < 1e-4 && (high - 0.8666).abs() < 1e-4, "{low} {high}");
    }

    #[test]
    fn an_unfinished_episode_is_no_win() {
        let played = [Played::fight(Stop::Over(Verdict::Win), 10), Played::fight(Stop::Capped, 70)];
        let summary = Report::new(&played).overall;
        assert_eq!((summary.win_rate, summary.mean_hp_lost, summary.unfinished), (0.5, 40.0, 1));
    }
}
