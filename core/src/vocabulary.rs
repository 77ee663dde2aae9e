//! Append-only lists that turn a game's ids into embedding rows.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use foldhash::HashMap;

use crate::text::{parse_json, quote};

/// Entry 0 of every list. Its embedding is a zero vector that never trains.
pub const UNKNOWN: &str = "<unk>";
/// Entries in one list. Ids past it stay unknown.
pub const MAX_TOKENS: usize = 8192;
/// The longest id that gets a row.
pub const MAX_ID_BYTES: usize = 128;
/// New ids that one episode may report; the rest wait for a later one.
pub const MAX_NEW_IDS: usize = 512;

/// A game's lists, addressed by their position in [`crate::game::Game::vocabulary_lists`].
#[derive(Clone, Debug, PartialEq)]
pub struct Vocabulary {
    lists: Vec<List>,
}

#[derive(Clone, Debug, PartialEq)]
struct List {
    name: &'static str,
    ids: Vec<String>,
    tokens: HashMap<String, usize>,
}

impl Vocabulary {
    /// Lists of these names, each holding only the unknown id.
    pub fn new(names: &[&'static str]) -> Self {
        let list = |&name| List { name, ids: vec![UNKNOWN.into()], tokens: HashMap::default() };
        Self { lists: names.iter().map(list).collect() }
    }

    /// The names of its lists, in order.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.lists.iter().map(|list| list.name)
    }

    /// Rows in a list, the unknown one included.
    pub fn rows(&self, list: usize) -> usize {
        self.lists[list].ids.len()
    }

    /// The ids of a list, from row 1 on.
    pub fn ids(&self, list: usize) -> impl Iterator<Item = &str> {
        self.lists[list].ids[1..].iter().map(String::as_str)
    }

    /// The row of an id; `None` if it has none.
    pub fn token(&self, list: usize, id: &str) -> Option<usize> {
        self.lists.get(list)?.tokens.get(id).copied()
    }

    /// Appends an id unless it is known, unfit, or the list is full. Returns whether it did.
    pub fn add(&mut self, list: usize, id: &str) -> bool {
        let Some(list) = self.lists.get_mut(list) else { return false };
        let fits = is_fit(id) && list.ids.len() < MAX_TOKENS && !list.tokens.contains_key(id);
        if fits {
            list.tokens.insert(id.into(), list.ids.len());
            list.ids.push(id.into());
        }
        fits
    }

    /// The `vocab` metadata of a model file.
    pub fn to_json(&self) -> String {
        let lists = self.lists.iter().map(|list| (list.name.to_owned(), list.ids.clone().into()));
        serde_json::Value::Object(lists.collect()).to_string()
    }

    /// Reads what [`Self::to_json`] wrote.
    pub fn from_json(names: &[&'static str], json: &str) -> Result<Self> {
        let lists: BTreeMap<String, Vec<String>> = parse_json(json.as_bytes())?;
        let mut vocabulary = Self::new(names);
        for (list, &name) in names.iter().enumerate() {
            let ids = lists.get(name).with_context(|| format!("it has no list `{name}`"))?;
            ensure!(
                ids.first().is_some_and(|id| id == UNKNOWN),
                "`{name}` must start with {UNKNOWN}"
            );
            ensure!(ids.len() <= MAX_TOKENS, "`{name}` has more than {MAX_TOKENS} entries");
            for id in &ids[1..] {
                ensure!(
                    vocabulary.add(list, id),
                    "`{name}` has a repeated or unfit id `{}`",
                    quote(id)
                );
            }
        }
        Ok(vocabulary)
    }
}

fn is_fit(id: &str) -> bool {
    (1..=MAX_ID_BYTES).contains(&id.len()) && id != UNKNOWN && !id.contains(char::is_control)
}

/// What an encoder could not represent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EncodingMisses {
    /// Ids encoded as unknown, each with its list.
    pub new_ids: BTreeSet<(usize, String)>,
    /// Values that hit a cap.
    pub clipped: u32,
    /// Cards, enemies and actions beyond the network's slots.
    pub left_out: u32,
}

impl EncodingMisses {
    /// Adds an id to `new_ids` if there is room. Returns whether it was not there before.
    pub fn note(&mut self, new_id: (usize, String)) -> bool {
        self.new_ids.len() < MAX_NEW_IDS && self.new_ids.insert(new_id)
    }
}

/// An encoder's view of the vocabulary: looks ids up and notes the misses.
pub struct Tokenizer<'a> {
    /// The ids that have rows.
    pub vocabulary: &'a Vocabulary,
    /// Collects what could not be encoded.
    pub gaps: &'a mut EncodingMisses,
    /// Whether the network also reads what the game can work out from the state.
    pub wants_facts: bool,
}

impl Tokenizer<'_> {
    /// The row of an id, or 0 if it has none yet.
    pub fn token(&mut self, list: usize, id: &str) -> i32 {
        let token = self.vocabulary.token(list, id);
        if token.is_none() && is_fit(id) {
            self.gaps.note((list, id.into()));
        }
        token.unwrap_or(0) as i32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_id_is_zero_and_reported_until_it_is_added() {
        let mut vocabulary = Vocabulary::new(&["cards"]);
        let mut gaps = EncodingMisses::default();
        assert_eq!(
            Tokenizer { vocabulary: &vocabulary, gaps: &mut gaps, wants_facts: false }
                .token(0, "ZAP"),
            0
        );
        assert_eq!(gaps.new_ids, [(0, "ZAP".to_owned())].into());
        assert!(vocabulary.add(0, "ZAP") && vocabulary.add(0, "ARC"));
        assert_eq!(vocabulary.to_json(), r#"{"cards":["<unk>","ZAP","ARC"]}"#);
        assert_eq!(Vocabulary::from_json(&["cards"], &vocabulary.to_json()).unwrap(), vocabulary);
    }

    #[test]
    fn unfit_ids_and_overflow_are_refused() {
        let mut vocabulary = Vocabulary::new(&["cards"]);
        for id in ["", UNKNOWN, "a\nb", &"x".repeat(MAX_ID_BYTES + 1)] {
            assert!(!vocabulary.add(0, id));
        }
        assert!(!vocabulary.add(1, "no such list"));
        let added = (0..2 * MAX_TOKENS).filter(|n| vocabulary.add(0, &n.to_string())).count();
        assert_eq!(added, MAX_TOKENS - 1);
    }
}
