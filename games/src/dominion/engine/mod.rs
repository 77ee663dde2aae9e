//! Scripted players that do not play money. Each has its own way to buy, and all play their cards
//! by one set of rules. `docs/dominion.md` credits the lists.

mod buying;
mod playing;
mod rating;

use super::action::Move;
use super::card::Card::{self, *};
use super::counts::Counts;
use super::view::View;

/// A scripted player that builds its deck around several kingdom cards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "docs/dominion.md gives the rules of each")]
pub enum Engine {
    VillageSmithy,
    LabChapel,
    Sentry,
    Gardens,
    Generalist,
}

impl Engine {
    /// Every one.
    pub const ALL: &[Self] =
        &[Self::VillageSmithy, Self::LabChapel, Self::Sentry, Self::Gardens, Self::Generalist];

    /// What users call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::VillageSmithy => "village-smithy",
            Self::LabChapel => "lab-chapel",
            Self::Sentry => "sentry",
            Self::Gardens => "gardens",
            Self::Generalist => "generalist",
        }
    }

    /// The one with this [name](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|engine| engine.name() == name)
    }

    /// The kingdom cards that it cannot do without.
    pub fn needs(self) -> &'static [Card] {
        match self {
            Self::VillageSmithy => {
                &[Cellar, Market, Militia, Mine, Remodel, Smithy, Village, Workshop]
            }
            Self::LabChapel => &[Chapel, Festival, Laboratory, Market, Militia],
            Self::Sentry => &[Harbinger, Laboratory, Militia, Poacher, Sentry, ThroneRoom, Vassal],
            Self::Gardens => &[Gardens, Workshop],
            Self::Generalist => &[],
        }
    }

    /// Its pick among the `legal` moves.
    pub fn choose(self, view: &View, legal: &[Move]) -> Option<Move> {
        let position = Position { engine: self, view, owned: view.own.owned() };
        let offered: Vec<_> = legal.iter().filter_map(|chosen| chosen.card()).collect();
        let pick = match (legal.first()?, view.question()) {
            (_, Some(question)) => position.answer(question, &offered),
            (Move::Buy(_), None) => position.purchase(|card| offered.contains(&card)),
            (_, None) => position.action(&offered),
        };
        // Where it wants none of the cards and may not decline, it parts with the least.
        let least = || legal.iter().min_by_key(|chosen| chosen.card().map(playing::worth));
        legal.iter().find(|chosen| chosen.card() == pick).or_else(least).copied()
    }
}

/// What one decision is made from.
struct Position<'a> {
    engine: Engine,
    view: &'a View,
    owned: Counts,
}

impl Position<'_> {
    fn provinces_left(&self) -> u8 {
        self.view.supply[Province]
    }

    /// The coins that all of its Treasures and Actions give.
    fn money(&self) -> i32 {
        self.owned.sum(|card| card.value() + card.bonus().coins)
    }
}
