//! A mod's screens between fights, as the menus that a model of whole runs was trained on.
//!
//! `layout` knows where each mod keeps things, and the `journal` remembers what it leaves out. A
//! reader for each room (`map`, `rewards`, `shop`, `events`) says what to do next there. `errands`
//! and `grids` tell what a choice of cards is for.

#[cfg(test)]
mod captures;
mod errands;
mod events;
mod grids;
mod journal;
mod layout;
mod map;
mod rewards;
mod shop;
mod titles;
mod visit;

use deckhand_games::sts2::lookup;
use deckhand_games::sts2::run::{OptionKind, RunOption, Screen as RunScreen, ScreenKind};
use deckhand_games::sts2::spelling::Category;
use deckhand_games::sts2::state::Id;
use serde_json::Value;

pub(super) use self::errands::Errand;
pub(super) use self::journal::Journal;
use self::layout::{Layout, Room};
use super::fields::{self, Fields};
use super::screen::Screen;
use super::ways::is_open;
use super::{Format, cards};

/// What to do next at a screen.
pub(super) enum Step {
    Ask(Menu),
    /// A command that needs no thought, such as taking gold.
    Do(Value),
    /// The screen is not ready.
    Wait,
    /// Whatever a model that only fights would have done.
    Rule,
}

/// A choice, with what carries out each option.
pub(super) struct Menu {
    pub kind: ScreenKind,
    pub subject: Option<Id>,
    pub entries: Vec<(RunOption, Deed)>,
}

#[derive(Clone)]
pub(super) enum Deed {
    Send(Value),
    /// Picks this one of the open prompt's options.
    Pick(usize),
    /// There is nothing to send: it is enough that the journal knows.
    Pass,
}

/// Whether a command has been sent from this very screen too often to be tried again.
pub(super) type IsSpent<'a> = &'a dyn Fn(&Value) -> bool;

impl Menu {
    pub fn new(kind: ScreenKind, subject: Option<Id>) -> Self {
        Self { kind, subject, entries: Vec::new() }
    }

    /// As in the simulator, an option that looks like an earlier one is left out.
    pub fn add(&mut self, option: RunOption, deed: Deed) {
        if self.entries.iter().all(|(earlier, _)| *earlier != option) {
            self.entries.push((option, deed));
        }
    }

    pub fn add_skip(&mut self, deed: Deed) {
        self.add(RunOption::new(OptionKind::Skip), deed);
    }
}

/// What to do at a screen of a run that is neither a fight nor a choice of cards.
pub(super) fn step(
    format: Format,
    message: &Value,
    journal: &mut Journal,
    is_spent: IsSpent,
) -> Step {
    let layout = Layout::new(format, message);
    if layout.room != Room::Rewards {
        journal.visit.rewards = Default::default();
    }
    let step = match layout.room {
        Room::Map => map::step(&layout),
        Room::Rewards => rewards::step(&layout, journal, is_spent),
        Room::Shop => shop::step(&layout, journal),
        Room::Event => events::step(&layout, journal),
        Room::Rest => rest(&layout, journal),
        Room::Bundles => bundles(&layout),
        Room::Relics => relics(&layout),
        Room::Other => Step::Rule,
    };
    match step {
        Step::Ask(mut menu) => {
            menu.entries.retain(|(_, deed)| !matches!(deed, Deed::Send(it) if is_spent(it)));
            if menu.entries.is_empty() { Step::Rule } else { Step::Ask(menu) }
        }
        Step::Do(command) if is_spent(&command) => Step::Rule,
        Step::Wait if is_spent(&Value::Null) => Step::Rule,
        step => step,
    }
}

/// The choice that one message shows, for a reader who answers nothing.
pub(super) fn ask(
    format: Format,
    message: &Value,
    shown: &Screen,
    journal: &mut Journal,
) -> Option<RunScreen> {
    journal.observe(format, message, false);
    let menu = match (shown, step(format, message, journal, &|_| false)) {
        (Screen::Prompt(prompt), _)
            if Errand::is_between_fights(format, message, prompt, journal) =>
        {
            let errand = Errand::of_prompt(format, message, prompt, journal)?;
            errand.menu(prompt, &[], prompt.skip.is_some() && prompt.min == 0)
        }
        (Screen::Place(_), Step::Ask(menu)) => menu,
        _ => return None,
    };
    Some(journal.screen(&menu))
}

fn rest(layout: &Layout, journal: &Journal) -> Step {
    let mut menu = Menu::new(ScreenKind::Rest, None);
    for (index, entry) in layout.entries().filter(|(_, entry)| is_open(entry)) {
        let id = fields::id(Category::Card, entry, "option_id id");
        menu.add(RunOption::named(OptionKind::Rest, id), Deed::Send(layout.pick(index, entry)));
    }
    // Once an action has been taken, only Miniature Tent allows another.
    match layout.way_out() {
        Some(leave) if journal.visit.has_rested && !journal.holds("MINIATURE_TENT") => {
            return Step::Do(leave);
        }
        Some(leave) if journal.holds("MINIATURE_TENT") && !menu.entries.is_empty() => {
            menu.add_skip(Deed::Send(leave));
        }
        _ => {}
    }
    Step::Ask(menu)
}

fn bundles(layout: &Layout) -> Step {
    if layout.body.flag("can_confirm") || layout.offers("confirm_bundle") {
        return Step::Rule;
    }
    let mut menu = Menu::new(ScreenKind::CardReward, None);
    for (index, entry) in layout.entries() {
        let mut option = RunOption::new(OptionKind::TakeBundle);
        option.cards = cards::pile(entry.list("cards"), "");
        menu.add(option, Deed::Send(layout.pick(index, entry)));
    }
    Step::Ask(menu)
}

/// A lone relic is simply taken. Several are put as an Ancient's offer is.
fn relics(layout: &Layout) -> Step {
    let mut menu = Menu::new(ScreenKind::Ancient, None);
    for (index, entry) in layout.entries() {
        let id = lookup::relic_of_name(&fields::id(Category::Relic, entry, "relic_id id"));
        menu.add(
            RunOption::named(OptionKind::TakeRelic, id),
            Deed::Send(layout.pick(index, entry)),
        );
    }
    if menu.entries.len() > 1 { Step::Ask(menu) } else { Step::Rule }
}
