//! Which piles a game has.

use std::fmt;
use std::str::FromStr;

use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::card::Card::{self, *};
use super::counts::Counts;
use crate::Rng;

/// Kingdom piles in a game.
pub const KINGDOM: usize = 10;
/// With the seven basic piles.
pub const PILES: usize = KINGDOM + 7;
const FIRST_GAME: [Card; KINGDOM] =
    [Cellar, Market, Merchant, Militia, Mine, Moat, Remodel, Smithy, Village, Workshop];

/// Up to ten different kingdom cards; each game draws the rest. Written `random`, `first`, or as
/// names between commas.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Kingdom(Vec<Card>);

/// Why some text is no kingdom.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "the message of each says what it is")]
pub enum KingdomError {
    #[error("{0:?} is not a kingdom card; give `random`, `first`, or up to ten of {all}", all = all_names())]
    Unknown(String),
    #[error("{0} is named twice")]
    Repeated(Card),
    #[error("a kingdom has at most {KINGDOM} cards")]
    TooMany,
}

fn kingdom_cards() -> impl Iterator<Item = Card> {
    Card::ALL.into_iter().filter(|card| card.is_kingdom())
}

fn all_names() -> String {
    kingdom_cards().map(|card| card.to_string()).collect::<Vec<_>>().join(", ")
}

impl Kingdom {
    /// A `needed` card that is missing displaces the last card that is not needed. The draws do not
    /// depend on `needed`, so a seed deals nearly the same kingdom whoever plays.
    pub fn draw(&self, needed: &[Card], rng: &mut Rng) -> Piles {
        let mut rest: Vec<_> = kingdom_cards().collect();
        rest.shuffle(rng);
        let mut chosen = Vec::with_capacity(KINGDOM);
        for &card in needed.iter().chain(&self.0).chain(&rest) {
            if card.is_kingdom() && !chosen.contains(&card) && chosen.len() < KINGDOM {
                chosen.push(card);
            }
        }
        chosen.sort();
        Piles::new(&chosen).expect("ten different kingdom cards, in order")
    }
}

impl FromStr for Kingdom {
    type Err = KingdomError;

    fn from_str(text: &str) -> Result<Self, KingdomError> {
        match &*text.trim().to_lowercase() {
            "random" => return Ok(Self::default()),
            "first" => return Ok(Self(FIRST_GAME.into())),
            _ => {}
        }
        let mut cards = Vec::new();
        for name in text.split(',').map(str::trim).filter(|name| !name.is_empty()) {
            let unknown = || KingdomError::Unknown(name.chars().take(40).collect());
            match Card::named(name).filter(|card| card.is_kingdom()).ok_or_else(unknown)? {
                card if cards.contains(&card) => return Err(KingdomError::Repeated(card)),
                _ if cards.len() == KINGDOM => return Err(KingdomError::TooMany),
                card => cards.push(card),
            }
        }
        Ok(Self(cards))
    }
}

impl TryFrom<String> for Kingdom {
    type Error = KingdomError;

    fn try_from(text: String) -> Result<Self, KingdomError> {
        text.parse()
    }
}

impl fmt::Display for Kingdom {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<_> = self.0.iter().map(|card| format!("{card:?}")).collect();
        match &self.0[..] {
            [] => out.write_str("random"),
            cards if cards == FIRST_GAME => out.write_str("first"),
            _ => out.write_str(&names.join(",")),
        }
    }
}

impl From<Kingdom> for String {
    fn from(kingdom: Kingdom) -> Self {
        kingdom.to_string()
    }
}

/// The basic piles and ten kingdom piles, in the order of their ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piles([Card; PILES]);

impl Piles {
    /// `None` unless `kingdom` is ten kingdom cards in rising order.
    pub fn new(kingdom: &[Card]) -> Option<Self> {
        let kingdom: &[Card; KINGDOM] = kingdom.try_into().ok()?;
        let piles: [Card; PILES] = std::array::from_fn(|at| {
            at.checked_sub(PILES - KINGDOM).map_or(Card::ALL[at], |at| kingdom[at])
        });
        piles.is_sorted_by(|a, b| a < b).then_some(Self(piles))
    }

    /// The cards of all 17 piles.
    pub fn all(&self) -> [Card; PILES] {
        self.0
    }

    /// The cards of the ten kingdom piles.
    pub fn kingdom(&self) -> &[Card] {
        &self.0[PILES - KINGDOM..]
    }

    /// The supply at the start.
    pub fn full(&self) -> Counts {
        let mut supply = Counts::NONE;
        self.0.into_iter().for_each(|card| supply[card] = card.pile_size());
        supply
    }

    /// How many of them have run out.
    pub fn empty_in(&self, supply: &Counts) -> u8 {
        self.0.iter().filter(|&&card| supply[card] == 0).count() as u8
    }
}
