//! The spelling rule for ids, as one model needs it.

use deckhand_core::vocabulary::{UNKNOWN, Vocabulary};
use deckhand_games::sts2::spelling::{Category, Speller};

use super::{CARDS, ENEMIES, POWERS, RELICS};

/// Leaves alone every id that has a row as it stands, since the model has learned that row.
pub(super) fn speller(vocabulary: &Vocabulary) -> Speller<impl Fn(Category, &str) -> bool> {
    Speller(move |category, id: &str| {
        let (list, id) = match category {
            Category::Card => (CARDS, id.trim_end_matches('+')),
            Category::Enemy => (ENEMIES, id),
            Category::Relic => (RELICS, id),
            Category::Power => (POWERS, id),
        };
        id == UNKNOWN || vocabulary.token(list, id).is_some()
    })
}
