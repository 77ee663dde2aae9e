//! Enchantments. X is the level. The engine reads a row with no effect where its rule applies.

use super::PowerId::WEAK;
use crate::sts2::rules::card::Kind::{Attack, Skill};
use crate::sts2::rules::card::Traits;
use crate::sts2::rules::effect::Effect::*;
use crate::sts2::rules::effect::{X, flat};
use crate::sts2::rules::enchantment::AfterUse::{Grows, Sharpens, Spent};
use crate::sts2::rules::enchantment::EnchantmentDef;
use crate::sts2::rules::enchantment::GoesOn::{self, *};

table! {
    EnchantmentId: EnchantmentDef;

    ADROIT => on(Any).level(3).after_play(&[Block(X)]),
    CLONE => on(Any), // Acts at rest sites.
    CORRUPTED => on(Only(Attack)).damage_percent(150).after_play(&[LoseHp(flat(2))]),
    GLAM => on(Any).replays(X).then(Spent),
    GOOPY => on(Defend).gives(Traits::EXHAUST).block(X.plus(-1, -1)).then(Grows),
    IMBUED => on(Only(Skill)), // Starts at the bottom of the pile, and plays itself on turn 1.
    INKY => on(Any).after_play(&[Apply(WEAK, flat(1))]),
    INSTINCT => on(Only(Attack)).damage_percent(200),
    MOMENTUM => on(Only(Attack)).level(5).then(Sharpens),
    NIMBLE => on(GivesBlock).level(2).block(X),
    PERFECT_FIT => on(Any), // Goes on top at each reshuffle.
    ROYALLY_APPROVED => on(AttackOrSkill).gives(Traits::INNATE).gives(Traits::RETAIN),
    SHARP => on(Only(Attack)).level(3).damage(X),
    SLITHER => on(FixedCost).when_drawn(&[RollCost]),
    // Its level is taken off the cost, and rises each time that a turn ends with the card in hand.
    SLUMBERING_ESSENCE => on(Any).level(0).then(Spent),
    SOULS_POWER => on(Exhausting), // Loses Exhaust.
    SOWN => on(Any).after_play(&[Energy(X)]).then(Spent),
    SPIRAL => on(Basic).replays(flat(1)),
    STEADY => on(Any).gives(Traits::RETAIN),
    SWIFT => on(Any).level(2).after_play(&[Draw(X, Traits::NONE)]).then(Spent),
    TEZCATARAS_EMBER => on(Any).gives(Traits::ETERNAL).damage(flat(3)), // Costs 0.
    VIGOROUS => on(Only(Attack)).level(8).damage(X).then(Spent),
}

const fn on(cards: GoesOn) -> EnchantmentDef {
    EnchantmentDef::new(cards)
}
