//! A report of whole runs in words.

use std::fmt;

use deckhand_core::whole_run::RoomKind;

use super::run_report::{Choices, RunReport};

/// The JSON has them all.
const SHOWN_CAUSES: usize = 5;

impl fmt::Display for RunReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [low, high] = self.win_rate_ci95.map(percent);
        writeln!(out, "  runs        {:>7}", self.episodes)?;
        writeln!(out, "  win rate    {:>7}  (95% CI {low} to {high})", percent(self.win_rate))?;
        write!(out, "  mean floor  {:>7.1}", self.mean_floor)?;
        if let Some([low, high]) = self.mean_floor_ci95 {
            write!(out, "  (95% CI {low:.1} to {high:.1})")?;
        }
        self.write_deaths(out)?;
        write!(out, "\n\n{}", self.choices)?;
        match self.unfinished {
            0 => Ok(()),
            count => write!(out, "\n  {count} of the runs stalled, and count as deaths."),
        }
    }
}

impl RunReport {
    fn write_deaths(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let is_deadly = |room: &RoomKind| self.deaths.iter().any(|deaths| deaths.room == *room);
        let rooms: Vec<_> = RoomKind::ALL.into_iter().filter(is_deadly).collect();
        write!(
            out,
            "\n\n  of all runs reached{}",
            if rooms.is_empty() { "" } else { "  died at:" }
        )?;
        rooms.iter().try_for_each(|room| write!(out, "{:>9}", room.name()))?;
        for (act, reached) in (1..).zip(self.reached_act) {
            write!(out, "\n  Act {act}{:>14}", percent(reached))?;
            for (column, &room) in rooms.iter().enumerate() {
                let deaths = self.deaths.iter().find(|it| (it.act, it.room) == (act, room));
                let share = deaths.map_or("-".into(), |deaths| percent(deaths.share));
                write!(out, "{share:>width$}", width = if column == 0 { 19 } else { 9 })?;
            }
        }
        if !self.causes.is_empty() {
            write!(out, "\n\n  deadliest")?;
        }
        self.causes.iter().take(SHOWN_CAUSES).try_for_each(|deaths| {
            write!(out, "\n  {:<32}{:>7}", deaths.cause, percent(deaths.share))
        })
    }
}

impl fmt::Display for Choices {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { removals, elites, purchases, potions_used, deck_size, .. } = self;
        let [skips, upgrades] =
            [self.skip_share, self.upgrade_share].map(|share| share.map_or("-".into(), percent));
        writeln!(out, "  {:<32}{skips:>7}", "card rewards skipped")?;
        writeln!(out, "  {:<32}{upgrades:>7}", "rests that upgrade")?;
        for (name, mean) in [
            ("removals bought, a run", removals),
            ("other purchases, a run", purchases),
            ("elites fought, a run", elites),
            ("potions used, a run", potions_used),
        ] {
            writeln!(out, "  {name:<32}{mean:>7.2}")?;
        }
        write!(out, "  {:<32}{deck_size:>7.1}", "cards in the final deck")
    }
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
