//! Scripted players: Big Money and its relatives. `docs/dominion.md` credits their buying rules.

use rand::seq::IndexedRandom;

use super::action::Move;
use super::card::Card::{self, *};
use super::view::View;
use crate::Rng;

/// A scripted player.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "docs/dominion.md gives the rules of each")]
pub enum Bot {
    Random,
    BigMoney,
    OneSmithy,
    SmithyAtFour,
    BigMoneyUltimate,
    OptimisedSmithy,
    Militia,
    Witch,
}

impl Bot {
    /// What users call each.
    pub const NAMES: [&str; 8] =
        ["random", "bm", "smithy-1", "smithy-4", "bmu", "smithy-opt", "militia", "witch"];

    /// The bot with one of [`Self::NAMES`].
    pub fn named(name: &str) -> Option<Self> {
        let bots = [
            Self::Random,
            Self::BigMoney,
            Self::OneSmithy,
            Self::SmithyAtFour,
            Self::BigMoneyUltimate,
            Self::OptimisedSmithy,
            Self::Militia,
            Self::Witch,
        ];
        Some(bots[Self::NAMES.iter().position(|&known| known == name)?])
    }

    /// The kingdom card that it buys.
    pub fn needs(self) -> Option<Card> {
        match self {
            Self::Random | Self::BigMoney | Self::BigMoneyUltimate => None,
            Self::OneSmithy | Self::SmithyAtFour | Self::OptimisedSmithy => Some(Smithy),
            Self::Militia => Some(Militia),
            Self::Witch => Some(Witch),
        }
    }

    /// Its pick among the `legal` moves.
    pub fn choose(self, view: &View, legal: &[Move], rng: &mut Rng) -> Option<Move> {
        match legal.first()? {
            _ if self == Self::Random => legal.choose(rng).copied(),
            Move::Buy(_) => {
                let wanted = self.wishes(view).into_iter().filter(|&(_, is_wanted)| is_wanted);
                let mut buys = wanted.map(|(card, _)| Move::Buy(Some(card)));
                buys.find(|buy| legal.contains(buy)).or(Some(Move::Buy(None)))
            }
            // Plays its Action, and gives up to an attack what it will miss least.
            _ => legal.iter().copied().min_by_key(|chosen| chosen.card().map_or(u8::MAX, worth)),
        }
    }

    /// It buys the first of these that it wants and can get.
    fn wishes(self, view: &View) -> Vec<(Card, bool)> {
        let (owned, left) = (view.own.owned(), view.supply[Province]);
        let money = owned.sum(Card::value);
        let (province, gold, silver) = ((Province, true), (Gold, true), (Silver, true));
        let (duchy, estate) = (|from| (Duchy, left <= from), (Estate, left <= 2));
        match self {
            Self::Random | Self::BigMoney => vec![province, gold, silver],
            Self::OneSmithy => vec![province, gold, (Smithy, owned[Smithy] == 0), silver],
            Self::SmithyAtFour => vec![province, gold, (Smithy, view.turn.coins == 4), silver],
            Self::BigMoneyUltimate => {
                vec![(Province, money > 18), duchy(4), estate, gold, duchy(6), silver]
            }
            Self::OptimisedSmithy => {
                let smithy = (Smithy, 11 * i32::from(owned[Smithy]) < owned.sum(Card::is_treasure));
                vec![(Province, money > 15), duchy(4), estate, gold, duchy(6), smithy, silver]
            }
            Self::Militia => {
                let militia = (Militia, owned[Militia] < 3);
                vec![(Province, owned[Gold] > 0), duchy(6), estate, gold, militia, silver]
            }
            Self::Witch => {
                let witch = |most| (Witch, owned[Witch] < most);
                vec![
                    (Province, owned[Gold] > 0),
                    duchy(5),
                    estate,
                    witch(1),
                    gold,
                    witch(2),
                    silver,
                ]
            }
        }
    }
}

/// In a hand.
fn worth(card: Card) -> u8 {
    match card {
        Copper => 1,
        Silver => 2,
        Gold => 4,
        _ if card.is_action() => 3,
        _ => 0,
    }
}
