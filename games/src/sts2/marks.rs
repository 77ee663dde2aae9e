//! What a card's id says beyond which card it is: `STRIKE_SILENT@SHARP:2+` is an upgraded Strike
//! with the enchantment Sharp at level 2, and `SLICE@BOUND` has the affliction Bound.

use std::fmt;

const BOUND: &str = "BOUND";

/// A card's id, taken apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MarkedId<'a> {
    /// Such as `STRIKE_SILENT`.
    pub id: &'a str,
    /// Such as `SHARP`.
    pub enchantment: Option<&'a str>,
    /// The enchantment's, where it is not the usual one.
    pub level: Option<u8>,
    /// Only one Bound card can be played in a turn.
    pub is_bound: bool,
    /// The id has a `+`, before its marks or after them.
    pub is_upgraded: bool,
}

impl<'a> MarkedId<'a> {
    /// Marks that are malformed stay in `enchantment`, where no table will know them.
    pub fn read(text: &'a str) -> Self {
        let bare = text.strip_suffix('+').unwrap_or(text);
        let Some((card, marks)) = bare.split_once('@') else {
            return Self { id: bare, is_upgraded: bare != text, ..Self::default() };
        };
        let id = card.strip_suffix('+').unwrap_or(card);
        let is_upgraded = bare != text || id != card;
        if marks == BOUND {
            return Self { id, is_bound: true, is_upgraded, ..Self::default() };
        }
        let unbound = marks.strip_suffix(BOUND).and_then(|rest| rest.strip_suffix('@'));
        let mark = unbound.unwrap_or(marks);
        let levelled = mark.split_once(':').and_then(|(name, n)| Some((name, n.parse().ok()?)));
        Self {
            id,
            enchantment: Some(levelled.map_or(mark, |(name, _)| name)),
            level: levelled.map(|(_, level)| level),
            is_bound: unbound.is_some(),
            is_upgraded,
        }
    }
}

impl fmt::Display for MarkedId<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.id)?;
        if let Some(enchantment) = self.enchantment {
            write!(out, "@{enchantment}")?;
            self.level.map_or(Ok(()), |level| write!(out, ":{level}"))?;
        }
        if self.is_bound {
            write!(out, "@{BOUND}")?;
        }
        out.write_str(if self.is_upgraded { "+" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_written_as_it_was_read() {
        for text in ["A", "A+", "A@B", "A@B:2+", "A@BOUND", "A@B:0@BOUND+", "", "@", "A@B:x@C"] {
            assert_eq!(MarkedId::read(text).to_string(), text);
        }
    }

    #[test]
    fn the_upgrade_may_come_before_the_marks() {
        let read = MarkedId::read("SLICE+@SHARP:2@BOUND");
        let expected = MarkedId {
            id: "SLICE",
            enchantment: Some("SHARP"),
            level: Some(2),
            is_bound: true,
            is_upgraded: true,
        };
        assert_eq!(read, expected);
        assert_eq!(MarkedId::read("SLICE@SHARP:300").enchantment, Some("SHARP:300"));
    }
}
