//! Means and confidence intervals of an evaluation.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::episodes::Played;
use crate::episode::Stop;

pub(super) const Z_95: f64 = 1.959_964;

/// Serialises to the JSON of `eval`, and displays as its table.
#[derive(Debug, Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub overall: Summary,
    pub encounters: BTreeMap<String, Summary>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    pub episodes: usize,
    pub win_rate: f64,
    /// Wilson's interval: low, high.
    pub win_rate_ci95: [f64; 2],
    pub mean_hp_lost: f64,
    /// The normal interval: low, high.
    pub mean_hp_lost_ci95: [f64; 2],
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
        let hp = mean(&Played::hp_lost);
        let variance = (mean(&|p| p.hp_lost().pow(2)) - hp * hp).max(0.0);
        let margin = Z_95 * (variance / (count - 1.0).max(1.0)).sqrt();
        Self {
            episodes: played.len(),
            win_rate,
            win_rate_ci95: wilson(win_rate, count),
            mean_hp_lost: hp,
            mean_hp_lost_ci95: [(hp - margin).max(0.0), hp + margin],
            mean_turns: mean(&|p| p.tally.turns.into()),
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

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let rows = self.encounters.iter().map(|(name, summary)| (&name[..], summary));
        table(out, ["encounter", "win rate"], rows.chain([("all", &self.overall)]))?;
        match self.overall.unfinished {
            0 => Ok(()),
            count => write!(out, "\n{count} unfinished episodes count as losses."),
        }
    }
}

/// The headings are those of the names and of the wins.
pub(super) fn table<'a>(
    out: &mut fmt::Formatter,
    [names, wins]: [&str; 2],
    rows: impl IntoIterator<Item = (&'a str, &'a Summary)>,
) -> fmt::Result {
    let wins = format!("{wins} (95% CI)");
    write!(out, "{names:<30}{:>8}{wins:>24}{:>20}{:>7}", "episodes", "HP lost (95% CI)", "turns")?;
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
    use deckhand_common::rollout::Verdict;

    use super::*;

    #[test]
    fn wilson_matches_the_textbook() {
        let [low, high] = wilson(0.8, 100.0);
        assert!((low - 0.7112).abs() < 1e-4 && (high - 0.8666).abs() < 1e-4, "{low} {high}");
    }

    #[test]
    fn stalling_costs_all_hp() {
        let played = [Stop::Over(Verdict::Win), Stop::Capped].map(|stop| Played::fight(stop, 10));
        let summary = Report::new(&played).overall;
        assert_eq!((summary.win_rate, summary.mean_hp_lost, summary.unfinished), (0.5, 40.0, 1));
    }
}
