//! Potions. Their damage and block are unpowered.

use super::CardId::SHIV;
use super::PowerId::{self, *};
use super::shorthand::{create_free, damage, discover, draw, gain};
use crate::sts2::rules::batch::Among::{self, SilentOf};
use crate::sts2::rules::batch::{self, Batch};
use crate::sts2::rules::card::Kind::{Attack, Power, Skill};
use crate::sts2::rules::card::{Pool, Rarity};
use crate::sts2::rules::effect::Aim::{All, Chosen};
use crate::sts2::rules::effect::Effect::{self, *};
use crate::sts2::rules::effect::{Count, Upgrading, flat, per};
use crate::sts2::rules::pick::Pick;
use crate::sts2::rules::potion::PotionDef;

table! {
    PotionId: PotionDef;

    ATTACK_POTION => common(&[discover(SilentOf(Attack))]),
    BLOCK_POTION => common(&[Block(flat(12))]),
    COLORLESS_POTION => common(&[discover(Among::All(Pool::Colorless))]),
    DEXTERITY_POTION => common(&[gain(DEXTERITY, 2)]),
    ENERGY_POTION => common(&[Energy(flat(2))]),
    EXPLOSIVE_AMPOULE => common(&[damage(10)]).aim(All),
    FIRE_POTION => common(&[damage(20)]).aim(Chosen),
    FLEX_POTION => common(&[gain(FLEX_POTION, 5)]),
    POISON_POTION => common(&[apply(POISON, 6)]).aim(Chosen),
    POWER_POTION => common(&[discover(SilentOf(Power))]),
    SKILL_POTION => common(&[discover(SilentOf(Skill))]),
    SPEED_POTION => common(&[gain(SPEED_POTION, 5)]),
    STRENGTH_POTION => common(&[gain(STRENGTH, 2)]),
    SWIFT_POTION => common(&[draw(3)]),
    VULNERABLE_POTION => common(&[apply(VULNERABLE, 3)]).aim(Chosen),
    WEAK_POTION => common(&[apply(WEAK, 3)]).aim(Chosen),

    BLESSING_OF_THE_FORGE => uncommon(&[Upgrade(Upgrading::Hand)]),
    CLARITY => uncommon(&[draw(1), gain(CLARITY, 3)]),
    CUNNING_POTION => uncommon(&[
        Create(Batch::of(SHIV).upgraded(batch::Upgrade::Always), flat(3)),
    ]),
    CURE_ALL => uncommon(&[Energy(flat(1)), draw(2)]),
    DUPLICATOR => uncommon(&[gain(DUPLICATION, 1)]),
    FORTIFIER => uncommon(&[Block(per(Count::Block, 2))]),
    FYSH_OIL => uncommon(&[gain(STRENGTH, 1), gain(DEXTERITY, 1)]),
    GAMBLERS_BREW => uncommon(&[Choose(Pick::Redraw, flat(10))]),
    HEART_OF_IRON => uncommon(&[gain(PLATING, 7)]),
    LIQUID_BRONZE => uncommon(&[gain(THORNS, 3)]),
    POTION_OF_BINDING => uncommon(&[apply(WEAK, 1), apply(VULNERABLE, 1)]).aim(All),
    POWDERED_DEMISE => uncommon(&[apply(DEMISE, 9)]).aim(Chosen),
    RADIANT_TINCTURE => uncommon(&[Energy(flat(1)), gain(RADIANCE, 3)]),
    REGEN_POTION => uncommon(&[gain(REGEN, 5)]).never_brewed(),
    STABLE_SERUM => uncommon(&[gain(RETAIN_HAND, 2)]),
    TOUCH_OF_INSANITY => uncommon(&[Choose(Pick::MakeFree, flat(1))]),

    BEETLE_JUICE => rare(&[apply(SHRINK, 4)]).aim(Chosen),
    BOTTLED_POTENTIAL => rare(&[ShuffleAllIn, draw(5)]),
    DISTILLED_CHAOS => rare(&[PlayFromTop(flat(3))]),
    DROPLET_OF_PRECOGNITION => rare(&[Choose(Pick::Fetch(None), flat(1))]),
    ENTROPIC_BREW => rare(&[FillPotionSlots]),
    FAIRY_IN_A_BOTTLE => rare(&[]).revives(30).never_brewed(),
    FRUIT_JUICE => rare(&[MaxHp(flat(5))]).never_brewed(),
    GHOST_IN_A_JAR => rare(&[gain(INTANGIBLE, 1)]),
    GIGANTIFICATION_POTION => rare(&[gain(GIGANTIFICATION, 1)]),
    LIQUID_MEMORIES => rare(&[Choose(Pick::RecoverFree, flat(1))]),
    LUCKY_TONIC => rare(&[gain(BUFFER, 1)]),
    MAZALETHS_GIFT => rare(&[gain(RITUAL, 1)]),
    OROBIC_ACID => rare(&[
        create_free(SilentOf(Attack)), create_free(SilentOf(Skill)), create_free(SilentOf(Power)),
    ]),
    SHACKLING_POTION => rare(&[apply(SHACKLING_POTION, 7)]).aim(All),
    SHIP_IN_A_BOTTLE => rare(&[Block(flat(10)), gain(BLOCK_NEXT_TURN, 10)]),
    SNECKO_OIL => rare(&[draw(7), RollHandCosts]),

    // From events and relics.
    AMBERGRIS => special(&[HealPercent(50), gain(AMBERGRIS, 1)]),
    FOUL_POTION => special(&[TakeDamage(flat(12)), damage(12)]).aim(All),
    GLOWWATER_POTION => special(&[ExhaustHand, draw(10)]),
    POTION_SHAPED_ROCK => special(&[damage(15)]).aim(Chosen),
}

const fn common(effects: &'static [Effect]) -> PotionDef {
    PotionDef::new(Rarity::Common, effects)
}

const fn uncommon(effects: &'static [Effect]) -> PotionDef {
    PotionDef::new(Rarity::Uncommon, effects)
}

const fn rare(effects: &'static [Effect]) -> PotionDef {
    PotionDef::new(Rarity::Rare, effects)
}

const fn special(effects: &'static [Effect]) -> PotionDef {
    PotionDef::new(Rarity::None, effects)
}

const fn apply(power: PowerId, amount: i16) -> Effect {
    Apply(power, flat(amount))
}
