//! Ways onward from a screen outside fights, and which of its choices to consider.

use serde_json::Value;

use super::fields::{Fields, numbered};

/// More ways from one screen than this are not tried.
const MAX_WAYS: usize = 256;
/// Words of an option's description that are read.
const MAX_WORDS: usize = 200;

pub(super) const NEW_EPOCH: &str =
    "a person must open the game's timeline and reveal the new epoch";
pub(super) const SILENT_IS_LOCKED: &str =
    "the Silent is locked, so no run is started; a person must unlock her in the game";

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Ways {
    /// Best first.
    pub steps: Vec<Way>,
    /// What a person must do if they lead nowhere, where we know.
    pub obstacle: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Way {
    pub command: Value,
    pub kind: WayKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum WayKind {
    Plain,
    /// The next page may look just like this one.
    TurnsPage,
    /// The ways after it must not be taken if it is refused.
    PicksCharacter,
}

impl Way {
    pub fn turns_page(command: Value) -> Self {
        Self { command, kind: WayKind::TurnsPage }
    }

    pub fn picks_character(command: Value) -> Self {
        Self { command, kind: WayKind::PicksCharacter }
    }
}

impl From<Value> for Way {
    fn from(command: Value) -> Self {
        Self { command, kind: WayKind::Plain }
    }
}

impl<W: Into<Way>> FromIterator<W> for Ways {
    fn from_iter<I: IntoIterator<Item = W>>(steps: I) -> Self {
        Self { steps: steps.into_iter().take(MAX_WAYS).map(W::into).collect(), obstacle: None }
    }
}

impl Ways {
    pub fn blocked(obstacle: impl Into<String>) -> Self {
        Self { steps: Vec::new(), obstacle: Some(obstacle.into()) }
    }
}

/// The numbers of the entries that are not locked, disabled or taken. Those that would kill a
/// player with this `hp` count only if there is no other.
pub(super) fn open_choices(entries: &[Value], hp: Option<i32>) -> Vec<i64> {
    let (lethal, safe): (Vec<_>, Vec<_>) = numbered(entries)
        .filter(|(_, entry)| is_open(entry))
        .partition(|(_, entry)| is_lethal(entry, hp));
    if safe.is_empty() { lethal } else { safe }.into_iter().map(|(index, _)| index).collect()
}

pub(super) fn is_open(entry: &Value) -> bool {
    !entry.flag("is_locked locked") && entry.any("is_enabled enabled claimable") != false
}

/// Only STS2-Agent marks such an option. With the others, its English text has to tell.
fn is_lethal(option: &Value, hp: Option<i32>) -> bool {
    let by_text = || hp.is_some_and(|hp| hp_cost(option) >= hp.max(1));
    option["will_kill_player"].as_bool().unwrap_or_else(by_text)
}

/// From `Lose 7 HP` or `Take [red]7[/red] damage`. sts2-cli has `{HpLoss}` there, with the number
/// in `vars`.
fn hp_cost(option: &Value) -> i32 {
    let variable = |name: &str| {
        let mut vars = option["vars"].as_object()?.iter();
        vars.find(|(key, _)| key.eq_ignore_ascii_case(name))?.1.as_f64().map(|number| number as i32)
    };
    let unmarked = option.text("description").split('[');
    let text: String = unmarked.map(|part| part.split_once(']').map_or(part, |p| p.1)).collect();
    if text.is_empty() {
        return variable("HpLoss").or_else(|| variable("Damage")).unwrap_or(0);
    }
    let text = text.to_lowercase();
    let cores = text.split_whitespace().filter_map(|word| {
        word.split(|c: char| !c.is_alphanumeric()).find(|core| !core.is_empty())
    });
    let words: Vec<_> = cores.take(MAX_WORDS).collect();
    let costs = words.windows(3).filter_map(|phrase| match *phrase {
        ["lose", amount, "hp"] | ["take", amount, "damage"] => {
            amount.parse().ok().or_else(|| variable(amount))
        }
        _ => None,
    });
    costs.fold(0, i32::saturating_add)
}
