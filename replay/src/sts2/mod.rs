//! Slay the Spire 2. [`formats`] reads each kind of file into the model of [`record`]; [`fight`]
//! and [`round`] replay that, [`guess`] and [`assume`] fill in what it leaves open, and [`skip`]
//! and [`patches`] say which rounds cannot be judged.

mod action;
mod assume;
mod change;
mod enchantments;
mod fight;
mod formats;
mod guess;
mod hand;
mod names;
mod opening;
mod patches;
mod prompts;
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
mod version;
mod worlds;

use std::path::Path;

use anyhow::Result;

use self::record::Fight;
pub use self::setups::setups;
use self::verdict::Verdict;
use crate::report::Report;

pub fn replay(path: &Path) -> Result<Report> {
    Ok(judge(&formats::read(path)?))
}

fn judge(fights: &[Fight]) -> Report {
    let mut report = Report::default();
    for run in fights.chunk_by(|a, b| a.run.is_some() && a.run == b.run) {
        let verdicts = assume::judge_run(run, &mut report.findings).into_iter().flatten();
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
