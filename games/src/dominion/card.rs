//! The 33 cards, and what is printed on them apart from their texts.

use std::fmt;

use self::Card::*;

/// The kinds of card, the seven basic ones included.
pub const CARDS: usize = 33;

/// In the order of their ids: the basic cards, then the kingdom cards alphabetically.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[rustfmt::skip]
#[expect(missing_docs, reason = "each is the card of that name")]
pub enum Card {
    Copper, Silver, Gold, Estate, Duchy, Province, Curse,
    Artisan, Bandit, Bureaucrat, Cellar, Chapel, CouncilRoom, Festival, Gardens, Harbinger,
    Laboratory, Library, Market, Merchant, Militia, Mine, Moat, Moneylender, Poacher, Remodel,
    Sentry, Smithy, ThroneRoom, Vassal, Village, Witch, Workshop,
}

/// What an Action gives before its text applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the amount that it names")]
pub struct Bonus {
    pub cards: u8,
    pub actions: u8,
    pub buys: u8,
    pub coins: u8,
}

impl Card {
    /// In the order of their ids.
    pub const ALL: [Self; CARDS] = [
        Copper,
        Silver,
        Gold,
        Estate,
        Duchy,
        Province,
        Curse,
        Artisan,
        Bandit,
        Bureaucrat,
        Cellar,
        Chapel,
        CouncilRoom,
        Festival,
        Gardens,
        Harbinger,
        Laboratory,
        Library,
        Market,
        Merchant,
        Militia,
        Mine,
        Moat,
        Moneylender,
        Poacher,
        Remodel,
        Sentry,
        Smithy,
        ThroneRoom,
        Vassal,
        Village,
        Witch,
        Workshop,
    ];

    /// Ignores case, spaces and punctuation.
    pub fn named(name: &str) -> Option<Self> {
        let name: String = name.chars().filter(|c| c.is_alphanumeric()).collect();
        Self::ALL.into_iter().find(|card| format!("{card:?}").eq_ignore_ascii_case(&name))
    }

    /// In coins.
    pub fn cost(self) -> u8 {
        match self {
            Copper | Curse => 0,
            Estate | Cellar | Chapel | Moat => 2,
            Silver | Harbinger | Merchant | Vassal | Village | Workshop => 3,
            Bureaucrat | Gardens | Militia | Moneylender | Poacher | Remodel | Smithy
            | ThroneRoom => 4,
            Duchy | Bandit | CouncilRoom | Festival | Laboratory | Library | Market | Mine
            | Sentry | Witch => 5,
            Gold | Artisan => 6,
            Province => 8,
        }
    }

    /// What playing it gives at once.
    pub fn bonus(self) -> Bonus {
        let [cards, actions, buys, coins] = match self {
            Cellar => [0, 1, 0, 0],
            CouncilRoom => [4, 0, 1, 0],
            Festival => [0, 2, 1, 2],
            Harbinger | Merchant | Sentry => [1, 1, 0, 0],
            Laboratory => [2, 1, 0, 0],
            Market => [1, 1, 1, 1],
            Militia | Vassal => [0, 0, 0, 2],
            Moat | Witch => [2, 0, 0, 0],
            Poacher => [1, 1, 0, 1],
            Smithy => [3, 0, 0, 0],
            Village => [1, 2, 0, 0],
            _ => [0; 4],
        };
        Bonus { cards, actions, buys, coins }
    }

    /// Coins, as a Treasure.
    pub fn value(self) -> u8 {
        if self.is_treasure() { self as u8 + 1 } else { 0 }
    }

    /// Those of Gardens depend on the collection, and are not counted here.
    pub fn points(self) -> i32 {
        match self {
            Estate => 1,
            Duchy => 3,
            Province => 6,
            Curse => -1,
            _ => 0,
        }
    }

    /// Of its supply pile at the start.
    pub fn pile_size(self) -> u8 {
        match self {
            Copper => 46,
            Silver => 40,
            Gold => 30,
            _ if self.is_victory() => 8,
            _ => 10,
        }
    }

    /// In the deck that each player starts with.
    pub fn dealt(self) -> u8 {
        match self {
            Copper => 7,
            Estate => 3,
            _ => 0,
        }
    }

    /// Whether it is not one of the seven basic cards.
    pub fn is_kingdom(self) -> bool {
        self > Curse
    }

    /// Whether it has the type Treasure.
    pub fn is_treasure(self) -> bool {
        self <= Gold
    }

    /// Whether it has the type Victory.
    pub fn is_victory(self) -> bool {
        matches!(self, Estate | Duchy | Province | Gardens)
    }

    /// Whether it has the type Action.
    pub fn is_action(self) -> bool {
        self.is_kingdom() && self != Gardens
    }

    /// Whether it has the type Attack.
    pub fn is_attack(self) -> bool {
        matches!(self, Bandit | Bureaucrat | Militia | Witch)
    }
}

impl fmt::Display for Card {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            CouncilRoom => out.pad("Council Room"),
            ThroneRoom => out.pad("Throne Room"),
            _ => out.pad(&format!("{self:?}")),
        }
    }
}
