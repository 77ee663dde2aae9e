//! Judging a run whose enchantments are not recorded, and assuming those that it points to.

use std::collections::BTreeSet;

use super::names::base;
use super::record::{Fight, Hidden};
use super::verdict::Verdict;
use super::{enchantments, fight};

/// Rounds that an enchantment must explain if no relic vouches for it. One may be a wrong number.
const WITNESSES: usize = 2;

/// For each fight, a verdict for each round. Each assumption adds a line to `findings`.
pub fn judge_run(run: &[Fight], findings: &mut Vec<String>) -> Vec<Vec<Verdict>> {
    let mut verdicts: Vec<_> = run.iter().map(|fight| fight::replay(fight, &[])).collect();
    let mut assumed: Vec<Hidden> = Vec::new();
    for suspect in suspects(run, &verdicts) {
        let failures = |at: &usize| failures_with(&run[*at], &verdicts[*at], &suspect.card);
        let is_possible = match suspect.source {
            Some((_, most)) => {
                assumed.iter().filter(|it| it.source == suspect.source).count() < most
            }
            None => {
                (0..run.len()).map(|at| failures(&at)).sum::<usize>() >= WITNESSES
                    && verdicts.iter().flatten().any(|verdict| points_at(verdict, &suspect))
            }
        };
        if !is_possible {
            continue;
        }
        let trial = [&assumed[..], std::slice::from_ref(&suspect)].concat();
        let mut tried = verdicts.clone();
        for at in (0..run.len()).filter(|at| failures(at) > 0) {
            tried[at] = fight::replay(&run[at], &trial);
        }
        let pairs = || verdicts.iter().flatten().zip(tried.iter().flatten());
        let explained = pairs().filter(|(old, new)| old.differences() > 0 && new.agrees()).count();
        // A round may need several of a relic's enchantments, so any gain counts for those.
        let reason = match suspect.source {
            Some((relic, _)) if pairs().any(|(old, new)| new.differences() < old.differences()) => {
                format!("from {relic}")
            }
            None if explained >= WITNESSES => format!("which explains {explained} rounds"),
            _ => continue,
        };
        let (line, Hidden { card, mark, .. }) = (run[0].line, &suspect);
        findings.push(format!("assumed: the run from line {line} has a {card}@{mark}, {reason}"));
        (assumed, verdicts) = (trial, tried);
    }
    verdicts
}

/// What the cards of the failed rounds may have, those from relics first.
fn suspects(run: &[Fight], verdicts: &[Vec<Verdict>]) -> Vec<Hidden> {
    let mut suspects = Vec::new();
    for (fight, verdicts) in run.iter().zip(verdicts).filter(|(fight, _)| fight.run.is_some()) {
        let failed = fight.rounds.iter().zip(verdicts).filter(|(_, it)| it.differences() > 0);
        let cards: BTreeSet<_> = failed.flat_map(|(round, _)| round.cards()).map(base).collect();
        for hidden in cards.into_iter().flat_map(|card| enchantments::possible(fight, card)) {
            if !suspects.contains(&hidden) {
                suspects.push(hidden);
            }
        }
    }
    suspects.sort_by_key(|hidden| hidden.source.is_none());
    suspects
}

/// Whether a difference came at a play of the card, or could be from its draws. Trying every
/// card of every failed round would take minutes on a recording that is simply wrong.
fn points_at(verdict: &Verdict, suspect: &Hidden) -> bool {
    let Verdict::Checked(differences) = verdict else { return false };
    let sign = match suspect.mark.starts_with("SWIFT") {
        true => "is not in the hand".to_owned(),
        false => format!("playing {}", suspect.card),
    };
    differences.iter().any(|what| what.contains(&sign))
}

/// How many rounds with this card disagree.
fn failures_with(fight: &Fight, verdicts: &[Verdict], card: &str) -> usize {
    let failed = fight.rounds.iter().zip(verdicts).filter(|(_, it)| it.differences() > 0);
    failed.filter(|(round, _)| round.cards().any(|other| base(other) == card)).count()
}
