//! Checkpoints to go back to: one from the start of each stage, and one an hour, thinned with age.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use anyhow::{Context, Result};
use serde::Serialize;

use super::{RunDirectory, checkpoint};
use crate::state::TrainingState;

pub(super) const HISTORY: &str = "history";
/// Neighbours are kept this many times closer to each other than to the present, at most.
const DENSITY: u64 = 4;

/// A checkpoint in a run's history. Its file's name holds all three fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Milestone {
    /// The updates behind its weights.
    pub update: u64,
    /// Of training, over the whole run.
    pub seconds: u64,
    /// Of the curriculum.
    pub stage: u32,
}

impl Milestone {
    pub(crate) fn of(TrainingState { model, counters, .. }: &TrainingState) -> Self {
        Self { update: model.version, seconds: counters.seconds as u64, stage: counters.stage }
    }

    /// Within the run directory.
    pub fn file(self) -> PathBuf {
        let Self { update, seconds, stage } = self;
        Path::new(HISTORY).join(format!("{update:010}-stage{stage}-{seconds}s.safetensors"))
    }

    fn parse(name: &str) -> Option<Self> {
        let (update, rest) = name.strip_suffix("s.safetensors")?.split_once("-stage")?;
        let (stage, seconds) = rest.split_once('-')?;
        let (update, seconds) = (update.parse().ok()?, seconds.parse().ok()?);
        Some(Self { update, seconds, stage: stage.parse().ok()? })
            .filter(|milestone| milestone.file().ends_with(name))
    }

    /// Whether it is to be kept, when `last` is the newest that was.
    pub(crate) fn is_due_after(self, last: Self, interval_seconds: f64) -> bool {
        let waited = self.seconds.abs_diff(last.seconds) as f64;
        self.stage != last.stage || (self.update > last.update && waited >= interval_seconds)
    }
}

impl fmt::Display for Milestone {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (hours, minutes) = (self.seconds / 3600, self.seconds / 60 % 60);
        write!(
            out,
            "update {}, at stage {}, after {hours} h {minutes:02} min",
            self.update, self.stage
        )
    }
}

/// Of the run in `directory`, oldest first.
pub fn milestones(directory: &Path) -> Result<Vec<Milestone>> {
    let (folder, mut found) = (directory.join(HISTORY), Vec::new());
    if folder.exists() {
        let unreadable = || format!("cannot read {}", folder.display());
        for entry in fs::read_dir(&folder).with_context(unreadable)? {
            found.extend(entry?.file_name().to_str().and_then(Milestone::parse));
        }
    }
    found.sort();
    Ok(found)
}

/// Those that can go, of a history that is oldest first. What is left grows as the logarithm of the
/// run's length.
fn surplus(history: &[Milestone]) -> Vec<Milestone> {
    let [first, later @ .., newest] = history else { return Vec::new() };
    let (mut kept, mut surplus) = (first, Vec::new());
    for (milestone, next) in later.iter().zip(&history[2..]) {
        let gap_without_it = next.seconds.saturating_sub(kept.seconds);
        let age = newest.seconds.saturating_sub(next.seconds);
        if milestone.stage == kept.stage && gap_without_it <= age / DENSITY {
            surplus.push(*milestone);
        } else {
            kept = milestone;
        }
    }
    surplus
}

impl RunDirectory {
    pub(crate) fn last_milestone(&self) -> Result<Option<Milestone>> {
        Ok(milestones(&self.location())?.pop())
    }

    pub(crate) fn add_to_history(&self, state: &TrainingState) -> Result<()> {
        self.folder.replace(&Milestone::of(state).file(), &checkpoint::encode(state)?)?;
        let surplus = surplus(&milestones(&self.location())?);
        surplus.iter().try_for_each(|milestone| self.folder.remove(&milestone.file()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_month_keeps_each_stage_each_recent_hour_and_little_else() {
        let mut history = Vec::new();
        for hour in 0..=720 {
            history.push(Milestone {
                update: hour,
                seconds: 3600 * hour,
                stage: hour.min(3) as u32,
            });
            let surplus = surplus(&history);
            history.retain(|milestone| !surplus.contains(milestone));
        }
        let hours: Vec<_> = history.iter().map(|milestone| milestone.update).collect();
        assert!(hours.starts_with(&[0, 1, 2, 3]) && hours.ends_with(&Vec::from_iter(712..=720)));
        assert!(hours.len() <= 50, "{hours:?}");
        assert!(hours.windows(2).all(|two| two[1] - two[0] <= ((720 - two[1]) / DENSITY).max(1)));
    }

    #[test]
    fn only_our_own_names_are_read() {
        let milestone = Milestone { update: 12, seconds: 3600, stage: 4 };
        assert_eq!(Milestone::parse("0000000012-stage4-3600s.safetensors"), Some(milestone));
        assert_eq!(Milestone::parse("12-stage4-3600s.safetensors"), None);
        assert_eq!(Milestone::parse("mine.safetensors"), None);
    }
}
