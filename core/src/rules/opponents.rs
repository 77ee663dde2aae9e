//! The mix of opponents in a two-player run.

use std::fmt;
use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::text::quote;

const MAX_SHARE: f64 = 1e6;

/// Names with their shares of the games, written `self=6,pool=2,heuristic=1`. Empty is `self`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Opponents(pub(crate) Vec<(String, f64)>);

impl FromStr for Opponents {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let entry = |entry: &str| {
            let (name, share) = entry.split_once('=').unwrap_or((entry, "1"));
            let share = share.trim().parse().ok().filter(|share| (0.0..=MAX_SHARE).contains(share));
            let share = share.with_context(|| {
                format!("`{}` is not NAME=SHARE, with a share from 0 to {MAX_SHARE}", quote(entry))
            })?;
            Ok((name.trim().to_owned(), share))
        };
        let entries = text.split(',').filter(|entry| !entry.trim().is_empty());
        let entries: Vec<_> = entries.map(entry).collect::<Result<_>>()?;
        ensure!(
            entries.is_empty() || entries.iter().any(|entry| entry.1 > 0.0),
            "every share is 0"
        );
        Ok(Self(entries))
    }
}

impl TryFrom<String> for Opponents {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl fmt::Display for Opponents {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let entries: Vec<_> =
            self.0.iter().map(|(name, share)| format!("{name}={share}")).collect();
        out.write_str(&entries.join(","))
    }
}

impl From<Opponents> for String {
    fn from(opponents: Opponents) -> Self {
        opponents.to_string()
    }
}
