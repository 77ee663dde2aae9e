//! What a custom game says of itself.

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::query::MAX_OBSERVATION_WORDS;
use crate::text::quote;

/// The longest observation. Each feature may take two words of a query.
pub const MAX_FEATURES: usize = MAX_OBSERVATION_WORDS / 2;
/// The most actions, all of which may be legal at once.
pub const MAX_ACTIONS: usize = 16_384;
/// The most players.
pub const MAX_SEATS: usize = 16;
/// It travels in a small gRPC message.
const MAX_SPACES_BYTES: usize = 12 << 10;
const MAX_NAME_BYTES: usize = 256;
/// Well under what a JSON reader allows, so that a model's metadata can hold it.
const MAX_SPACES_NESTING: usize = 64;

/// Its spaces and seats. Every seat has the same spaces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Description {
    /// For people. Games of different names may share a run.
    #[serde(default)]
    pub name: String,
    /// The floats of a flat observation.
    pub features: usize,
    /// They are numbered from 0.
    pub actions: usize,
    /// How many play.
    #[serde(default = "one")]
    pub seats: usize,
    /// How the game flattens its observations, in its own terms. It is only kept and compared.
    #[serde(default)]
    pub spaces: Value,
}

fn one() -> usize {
    1
}

impl Description {
    /// Refuses one that is past a limit.
    pub fn check(&self) -> Result<()> {
        for (field, count, most) in [
            ("features", self.features, MAX_FEATURES),
            ("actions", self.actions, MAX_ACTIONS),
            ("seats", self.seats, MAX_SEATS),
        ] {
            ensure!((1..=most).contains(&count), "{field}: {count} is not from 1 to {most}");
        }
        ensure!(self.name.len() <= MAX_NAME_BYTES, "name: it is over {MAX_NAME_BYTES} bytes");
        ensure!(
            self.spaces.to_string().len() <= MAX_SPACES_BYTES
                && nesting(&self.spaces) <= MAX_SPACES_NESTING,
            "spaces: it is over {MAX_SPACES_BYTES} bytes, or {MAX_SPACES_NESTING} levels deep"
        );
        Ok(())
    }

    /// Refuses a `game` that a model of this one cannot play.
    pub fn check_fits(&self, game: &Self) -> Result<()> {
        let sizes = |it: &Self| (it.features, it.actions, it.seats);
        let [ours, theirs] = if sizes(self) != sizes(game) {
            [self, game].map(Self::sizes_in_words)
        } else if self.spaces != game.spaces {
            [self, game].map(|it| quote(&it.spaces.to_string()))
        } else {
            return Ok(());
        };
        bail!(
            "the run was trained on other spaces: `{}` has {ours}, but `{}` has {theirs}; use another run",
            quote(&self.name),
            quote(&game.name)
        )
    }

    /// Such as "4 features, 2 actions and 1 seat".
    pub fn sizes_in_words(&self) -> String {
        let count = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let (features, actions) = (count(self.features, "feature"), count(self.actions, "action"));
        format!("{features}, {actions} and {}", count(self.seats, "seat"))
    }
}

fn nesting(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(nesting).max().unwrap_or(0),
        Value::Object(fields) => 1 + fields.values().map(nesting).max().unwrap_or(0),
        _ => 0,
    }
}
