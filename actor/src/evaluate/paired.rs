//! The difference between two players, taken seed by seed. The luck of a deal is the same for
//! both and cancels, so its interval is narrower than their own two would suggest.

use std::fmt;

use serde::Serialize;

use super::played::Played;
use super::report::Z_95;

/// The first player's figures less the second's. Intervals are low, high; that of a mean is `None`
/// for a single episode.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The difference in the share of wins.
    pub win_rate: f64,
    /// Agresti and Min's interval.
    pub win_rate_ci95: [f64; 2],
    /// The difference in the game's other figure.
    #[serde(flatten)]
    pub mean: MeanDifference,
}

/// A difference of means, with its interval.
#[derive(Debug, Serialize)]
#[serde(untagged)]
#[expect(missing_docs, reason = "these are the JSON keys of docs/evaluation.md")]
pub enum MeanDifference {
    HpLost { mean_hp_lost: f64, mean_hp_lost_ci95: Option<[f64; 2]> },
    Margin { mean_margin: f64, mean_margin_ci95: Option<[f64; 2]> },
    Floor { mean_floor: f64, mean_floor_ci95: Option<[f64; 2]> },
}

impl Difference {
    pub(super) fn new(first: &[Played], second: &[Played]) -> Self {
        let pairs = || first.iter().zip(second);
        let only_first = pairs().filter(|(a, b)| a.is_win() && !b.is_win()).count() as f64;
        let only_second = pairs().filter(|(a, b)| b.is_win() && !a.is_win()).count() as f64;
        let figure = |played: &Played| match &played.run {
            Some(run) => run.result.floor.into(),
            None => played.margin.map_or(played.cost.into(), f64::from),
        };
        let differences: Vec<_> = pairs().map(|(a, b)| figure(a) - figure(b)).collect();
        let (count, (mean, interval)) = (differences.len() as f64, t_interval(&differences));
        Self {
            win_rate: (only_first - only_second) / count,
            win_rate_ci95: agresti_min(only_first, only_second, count),
            mean: match first[0].margin {
                Some(_) => MeanDifference::Margin { mean_margin: mean, mean_margin_ci95: interval },
                None if first[0].run.is_some() => {
                    MeanDifference::Floor { mean_floor: mean, mean_floor_ci95: interval }
                }
                None => MeanDifference::HpLost { mean_hp_lost: mean, mean_hp_lost_ci95: interval },
            },
        }
    }
}

/// For paired rates (Agresti and Min, 2005). It adds half a pair of each kind, so that a few pairs
/// which all agree do not pass for certainty.
fn agresti_min(only_first: f64, only_second: f64, pairs: f64) -> [f64; 2] {
    let (lead, split, pairs) =
        (only_first - only_second, only_first + only_second + 1.0, pairs + 2.0);
    let margin = Z_95 * (split - lead * lead / pairs).sqrt();
    [lead - margin, lead + margin].map(|end| (end / pairs).clamp(-1.0, 1.0))
}

/// The mean, with Student's interval.
pub(super) fn t_interval(values: &[f64]) -> (f64, Option<[f64; 2]>) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let margin = |t: f64| t * (squares / (count - 1.0) / count).sqrt();
    (mean, t_95(values.len() - 1).map(|t| [mean - margin(t), mean + margin(t)]))
}

/// Past the table, Fisher's expansion around the normal quantile is within 0.2%.
fn t_95(degrees: usize) -> Option<f64> {
    const FIRST: [f64; 5] = [12.706, 4.303, 3.182, 2.776, 2.571];
    let n = degrees as f64;
    let expansion = Z_95 + 2.372_3 / n + 2.822_5 / (n * n) + 2.555_8 / (n * n * n);
    Some(FIRST.get(degrees.checked_sub(1)?).copied().unwrap_or(expansion))
}

impl Difference {
    /// Two lines, with the game's own name for what an episode costs.
    pub fn table<'a>(&'a self, cost: &'a str) -> impl fmt::Display + 'a {
        fmt::from_fn(move |out| {
            let points = self.win_rate_ci95.map(|end| 100.0 * end);
            row(
                out,
                "win rate, in points",
                100.0 * self.win_rate,
                Some(points),
                ["worse", "better"],
            )?;
            writeln!(out)?;
            match self.mean {
                MeanDifference::HpLost { mean_hp_lost, mean_hp_lost_ci95 } => {
                    row(out, cost, mean_hp_lost, mean_hp_lost_ci95, ["better", "worse"])
                }
                MeanDifference::Margin { mean_margin, mean_margin_ci95 } => {
                    row(out, "margin", mean_margin, mean_margin_ci95, ["worse", "better"])
                }
                MeanDifference::Floor { mean_floor, mean_floor_ci95 } => {
                    row(out, "floors", mean_floor, mean_floor_ci95, ["worse", "better"])
                }
            }
        })
    }
}

/// The last two say what a difference below 0 means, and one above.
fn row(
    out: &mut fmt::Formatter,
    name: &str,
    value: f64,
    interval: Option<[f64; 2]>,
    [below, above]: [&str; 2],
) -> fmt::Result {
    write!(out, "  {name:<20}{value:>+8.2}")?;
    let Some([low, high]) = interval else { return Ok(()) };
    let verdict = match (low > 0.0, high < 0.0) {
        (true, _) => above,
        (_, true) => below,
        _ => "no clear difference",
    };
    write!(out, "  (95% CI {low:+.2} to {high:+.2})  {verdict}")
}

#[cfg(test)]
mod tests {
    use deckhand_core::episode::Verdict;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::episode::Stop;

    #[test]
    fn the_luck_of_the_deal_cancels() {
        let fights = |lost: [u32; 4]| lost.map(|hp| Played::fight(Stop::Over(Verdict::Win), hp));
        let difference = Difference::new(&fights([0, 20, 41, 61]), &fights([2, 22, 42, 62]));
        let MeanDifference::HpLost { mean_hp_lost, mean_hp_lost_ci95 } = difference.mean else {
            panic!()
        };
        // -1.5 ± 3.182 × 0.5774 / 2, by hand.
        let [low, high] = mean_hp_lost_ci95.unwrap();
        assert!(
            mean_hp_lost == -1.5 && (low + 2.4186).abs() < 1e-3 && (high + 0.5814).abs() < 1e-3
        );
        assert!(difference.win_rate == 0.0 && difference.win_rate_ci95[1] > 0.3);
        assert!(difference.table("HP lost").to_string().ends_with("better"));
    }

    #[test]
    fn quantiles_match_the_tables() {
        for (degrees, t) in [(6, 2.447), (10, 2.228), (30, 2.042), (1000, 1.962)] {
            assert!((t_95(degrees).unwrap() / t - 1.0).abs() < 2e-3, "{degrees}");
        }
        assert_eq!(t_interval(&[3.0]), (3.0, None));
    }

    #[test]
    fn the_interval_of_win_rates_covers_the_truth_95_times_in_100() {
        let rng = &mut deckhand_core::Rng::seed_from_u64(0);
        let covers = |_: &u32| {
            let rolls: Vec<f64> = (0..200).map(|_| rng.random()).collect();
            let count = |range: std::ops::Range<f64>| {
                rolls.iter().filter(|roll| range.contains(roll)).count() as f64
            };
            let [low, high] = agresti_min(count(0.0..0.12), count(0.12..0.17), 200.0);
            (low..=high).contains(&0.07)
        };
        let covered = (0..4000).filter(covers).count();
        assert!((3740..3880).contains(&covered), "{covered}");
    }
}
