//! Slay the Spire 2. [`formats`] reads each kind of file into the model of [`record`]; [`fight`]
//! and [`round`] replay that, and [`skip`] says which rounds cannot be judged.

mod action;
mod change;
mod fight;
mod formats;
mod names;
mod opening;
mod record;
mod relics;
mod resync;
mod round;
mod setups;
mod sight;
mod skip;
#[cfg(test)]
mod tests;
mod verdict;
mod worlds;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;

use self::record::Fight;
pub use self::setups::setups;
use self::verdict::Verdict;
use crate::report::Report;

/// Rounds that a doubled card must explain. One alone may be a wrong number.
const WITNESSES: usize = 2;

pub fn replay(path: &Path) -> Result<Report> {
    Ok(judge(&formats::read(path)?))
}

fn judge(fights: &[Fight]) -> Report {
    let mut report = Report::default();
    for run in fights.chunk_by(|a, b| a.run.is_some() && a.run == b.run) {
        let verdicts = judge_run(run, &mut report.findings);
        let rounds = run.iter().flat_map(|fight| fight.rounds.iter().map(move |r| (fight, r)));
        for ((fight, round), verdict) in rounds.zip(verdicts) {
            let place = format!("line {}, round {}", fight.line, round.number);
            match verdict {
                Verdict::Checked(differences) => report.check(&place, &differences),
                Verdict::Skipped(skip) => report.skip(skip.rule.name(), &skip.cause),
            }
        }
    }
    report
}

/// A verdict for each round of a run. Card names do not show the enchantments that make a card
/// resolve twice, so such a copy is assumed where it makes several rounds agree in every number.
fn judge_run(run: &[Fight], findings: &mut Vec<String>) -> Vec<Verdict> {
    let replay = |doubled: &[&str]| -> Vec<Verdict> {
        run.iter().flat_map(|fight| fight::replay(fight, doubled)).collect()
    };
    let failures = |verdicts: &[Verdict]| verdicts.iter().filter(|v| v.disagrees()).count();
    let mut verdicts = replay(&[]);
    let rounds = run.iter().filter(|fight| fight.run.is_some()).flat_map(|fight| &fight.rounds);
    let failed = rounds.zip(&verdicts).filter(|(_, verdict)| verdict.disagrees());
    let suspects: BTreeSet<&str> = failed.flat_map(|(round, _)| round.plays()).collect();
    let mut doubled = Vec::new();
    for card in suspects {
        if failures(&verdicts) < WITNESSES {
            break;
        }
        let trial = replay(&[&doubled[..], &[card]].concat());
        let explained = failures(&verdicts).saturating_sub(failures(&trial));
        if explained >= WITNESSES {
            findings.push(format!(
                "assumed: the run from line {} has a {card} enchanted to resolve twice, which \
                 explains {explained} rounds",
                run[0].line
            ));
            doubled.push(card);
            verdicts = trial;
        }
    }
    verdicts
}
