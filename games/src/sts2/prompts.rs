//! What the tables say of the prompts that a move opens.

use super::marks::MarkedId;
use super::rules::effect::Effect;
use super::rules::pick::Origin;
use super::tables::{CardId, PotionId};

/// Whether this card or potion has the player pick among the cards of a pile, or among new ones.
pub fn picks_outside_hand(id: &str) -> bool {
    let card = CardId::parse(MarkedId::read(id).id).map(|id| id.def().effects);
    let effects = card.or(PotionId::parse(id).map(|id| id.def().effects)).unwrap_or_default();
    effects.iter().any(|effect| match effect {
        Effect::Choose(pick, _) | Effect::Offer(_, _, pick) => pick.origin() != Origin::Hand,
        _ => false,
    })
}
