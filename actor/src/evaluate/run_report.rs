//! The figures of an evaluation of whole runs.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use deckhand_core::whole_run::{ACTS, MAX_FLOOR, RoomKind, RunResult};
use serde::Serialize;

use super::paired::t_interval;
use super::played::{Played, PlayedRun};
use super::report::wilson;
use crate::episode::Stop;

/// Serialises to the JSON of `eval --suite run`, and displays as its table.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct RunReport {
    /// The runs played.
    pub episodes: usize,
    /// The share won.
    pub win_rate: f64,
    /// Wilson's interval: low, high.
    pub win_rate_ci95: [f64; 2],
    /// Of the last floor that each run entered.
    pub mean_floor: f64,
    /// Student's interval: low, high. `None` for a single run.
    pub mean_floor_ci95: Option<[f64; 2]>,
    /// The share that entered each act, so the first is 1.
    pub reached_act: [f64; ACTS],
    /// Runs that were stopped for going on too long. They count as deaths where they stood.
    pub unfinished: usize,
    /// In the order of acts and rooms. A place where no run died is left out.
    pub deaths: Vec<DeathsByRoom>,
    /// The deadliest first.
    pub causes: Vec<DeathsByCause>,
    /// How the player chooses.
    pub choices: Choices,
}

/// The runs that died in one kind of room of one act.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct DeathsByRoom {
    /// From 1 to 3.
    pub act: u8,
    /// A fight within an event counts as the event.
    pub room: RoomKind,
    /// How many.
    pub runs: usize,
    /// Of all runs, the won ones included.
    pub share: f64,
}

/// The runs that died to one encounter or event.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct DeathsByCause {
    /// See [`RunResult::cause`].
    pub cause: &'static str,
    /// How many.
    pub runs: usize,
    /// Of all runs, the won ones included.
    pub share: f64,
}

/// A share is `None` if no run had the choice. The rest are means over the runs.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Choices {
    /// Of the card rewards that could be skipped.
    pub skip_share: Option<f64>,
    /// Of the choices at a rest site where a card could be upgraded.
    pub upgrade_share: Option<f64>,
    /// Bought in shops.
    pub removals: f64,
    /// Fought.
    pub elites: f64,
    /// Of cards, relics and potions, in shops.
    pub purchases: f64,
    /// In fights.
    pub potions_used: f64,
    /// At the end of the run.
    pub deck_size: f64,
}

impl RunReport {
    /// `None` unless the episodes are whole runs.
    pub(super) fn new(played: &[Played]) -> Option<Self> {
        let runs: Vec<_> = played.iter().map(|each| each.run.as_deref()).collect::<Option<_>>()?;
        let share = |count: usize| count as f64 / runs.len() as f64;
        let results = || runs.iter().map(|run| run.result);
        let win_rate = share(results().filter(|result| result.won).count());
        let floors: Vec<f64> = results().map(|result| result.floor.into()).collect();
        let (mean_floor, interval) = t_interval(&floors);
        let reached = |act| share(results().filter(|it| usize::from(it.act) > act).count());
        let is_unfinished = |(played, run): &(&Played, &&PlayedRun)| {
            run.counts.has_stalled || !matches!(played.stop, Stop::Over(_))
        };

        let deaths = deaths_by(&runs, |result| (result.act, result.room as usize));
        let deaths = deaths.into_iter().map(|((act, room), runs)| DeathsByRoom {
            act,
            room: RoomKind::ALL[room],
            runs,
            share: share(runs),
        });
        let mut causes: Vec<_> = deaths_by(&runs, |result| result.cause)
            .into_iter()
            .map(|(cause, runs)| DeathsByCause { cause, runs, share: share(runs) })
            .collect();
        causes.sort_by_key(|deaths| Reverse(deaths.runs));
        Some(Self {
            episodes: runs.len(),
            win_rate,
            win_rate_ci95: wilson(win_rate, runs.len() as f64),
            mean_floor,
            mean_floor_ci95: interval.map(|ends| ends.map(|end| end.clamp(1.0, MAX_FLOOR.into()))),
            reached_act: std::array::from_fn(reached),
            unfinished: played.iter().zip(&runs).filter(is_unfinished).count(),
            deaths: deaths.collect(),
            causes,
            choices: Choices::new(&runs),
        })
    }
}

fn deaths_by<K: Ord>(runs: &[&PlayedRun], key: fn(&RunResult) -> K) -> BTreeMap<K, usize> {
    let mut deaths = BTreeMap::new();
    for run in runs.iter().filter(|run| !run.result.won) {
        *deaths.entry(key(&run.result)).or_default() += 1;
    }
    deaths
}

impl Choices {
    fn new(runs: &[&PlayedRun]) -> Self {
        let mean = |of: fn(&PlayedRun) -> u32| {
            runs.iter().map(|run| u64::from(of(run))).sum::<u64>() as f64 / runs.len() as f64
        };
        let share = |taken: f64, offered: f64| (offered > 0.0).then(|| taken / offered);
        Self {
            skip_share: share(mean(|run| run.counts.skips), mean(|run| run.counts.card_rewards)),
            upgrade_share: share(mean(|run| run.counts.upgrades), mean(|run| run.counts.rests)),
            removals: mean(|run| run.counts.removals),
            elites: mean(|run| run.elites),
            purchases: mean(|run| run.counts.purchases),
            potions_used: mean(|run| run.counts.potions_used),
            deck_size: mean(|run| run.deck_size),
        }
    }
}
