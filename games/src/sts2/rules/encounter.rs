//! A row of the encounter table.

use std::fmt;
use std::str::FromStr;

use crate::sts2::tables::MonsterId;

#[derive(Clone, Copy, Debug)]
pub struct EncounterDef {
    pub tier: Suite,
    /// From 1 to 3. `None` for the fight of an event.
    pub act: Option<u8>,
    pub line_up: LineUp,
    /// The slot of the first monster. Those before it are left for summons.
    pub first_slot: u8,
    pub openers: Openers,
    /// Each monster starts below its max HP by a roll in this inclusive range.
    pub wounds: Option<(i32, i32)>,
}

/// Monsters in turn order.
#[derive(Clone, Copy, Debug)]
pub enum LineUp {
    Just(&'static [MonsterId]),
    /// Each part in turn.
    Chain(&'static [LineUp]),
    /// One of the parts, uniformly.
    OneOf(&'static [LineUp]),
    /// This many of the monsters, none twice, in random order.
    Sample(usize, &'static [MonsterId]),
}

/// First moves that depend on a monster's place in the line-up. Those past the list open as usual.
#[derive(Clone, Copy, Debug)]
pub enum Openers {
    Usual,
    ByPlace(&'static [&'static str]),
    /// By place, from a random offset and wrapping round.
    Rotated(&'static [&'static str]),
}

impl LineUp {
    pub fn may_have(&self, monster: MonsterId) -> bool {
        match self {
            Self::Just(monsters) | Self::Sample(_, monsters) => monsters.contains(&monster),
            Self::Chain(parts) | Self::OneOf(parts) => {
                parts.iter().any(|part| part.may_have(monster))
            }
        }
    }
}

impl EncounterDef {
    pub const fn new(tier: Suite, line_up: LineUp) -> Self {
        Self { tier, act: Some(1), line_up, first_slot: 0, openers: Openers::Usual, wounds: None }
    }

    pub const fn act(self, act: Option<u8>) -> Self {
        Self { act, ..self }
    }

    pub const fn wounded(self, least: i32, most: i32) -> Self {
        Self { wounds: Some((least, most)), ..self }
    }

    pub const fn first_slot(self, first_slot: u8) -> Self {
        Self { first_slot, ..self }
    }

    pub const fn openers(self, openers: Openers) -> Self {
        Self { openers, ..self }
    }
}

/// All the encounters of one tier in an act.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the tier that it names")]
pub enum Suite {
    Weak,
    Normal,
    Elite,
    Boss,
}

/// A name that is no [`Suite`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown suite `{0}`: use weak, normal, elite or boss, or run for whole runs")]
pub struct UnknownSuite(String);

impl Suite {
    fn name(self) -> &'static str {
        match self {
            Self::Weak => "weak",
            Self::Normal => "normal",
            Self::Elite => "elite",
            Self::Boss => "boss",
        }
    }
}

impl FromStr for Suite {
    type Err = UnknownSuite;

    fn from_str(name: &str) -> Result<Self, UnknownSuite> {
        [Self::Weak, Self::Normal, Self::Elite, Self::Boss]
            .into_iter()
            .find(|suite| suite.name() == name)
            .ok_or_else(|| UnknownSuite(name.to_owned()))
    }
}

impl fmt::Display for Suite {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}
