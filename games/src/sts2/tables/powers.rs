//! Powers: whether each is a debuff and when it wears off. What it does is in the engine.

use super::MonsterId::{SHRINKER_BEETLE, SLITHERING_STRANGLER};
use crate::sts2::rules::trigger::Event::*;
use crate::sts2::rules::trigger::Side::{Enemies, Player};
use crate::sts2::rules::trigger::{Polarity, PowerDef};

table! {
    PowerId: PowerDef;

    ARTIFACT => BUFF,
    DEXTERITY => SIGNED,
    FRAIL => DEBUFF.ticks(Ended(Enemies)),
    INTANGIBLE => BUFF.ticks(Ended(Enemies)),
    PLATING => BUFF,
    POISON => DEBUFF,
    STRENGTH => SIGNED,
    THORNS => BUFF,
    VIGOR => BUFF,
    VULNERABLE => DEBUFF.ticks(Ended(Enemies)),
    WEAK => DEBUFF.ticks(Ended(Enemies)),

    // From monsters.
    CONSTRICT => DEBUFF.ends(Died(SLITHERING_STRANGLER)),
    ILLUSION => BUFF,
    MINION => BUFF,
    RAVENOUS => BUFF,
    RINGING => DEBUFF.ends(Ended(Player)),
    RITUAL => BUFF,
    SHRINK => DEBUFF.ends(Died(SHRINKER_BEETLE)),
    SLIPPERY => BUFF,
    SMOGGY => DEBUFF,
    SUCK => BUFF,
    SURPRISE => BUFF,
    TANGLED => DEBUFF.ends(Ended(Player)),
    THIEVERY => BUFF,

    // From the Silent's cards.
    ACCURACY => BUFF,
    AFTERIMAGE => BUFF,
    ANTICIPATE => BUFF.lends(PowerId::DEXTERITY, 1).ends(Ended(Player)),
    BLOCK_NEXT_TURN => BUFF.ends(BlockCleared),
    BLUR => BUFF.ticks(Started(Player)),
    BURST => BUFF.ends(Ended(Player)),
    DRAW_CARDS_NEXT_TURN => BUFF.ends(BeforeHandDraw),
    ENERGY_NEXT_TURN => BUFF.ends(EnergyReset),
    FREE_SKILL => BUFF,
    NO_DRAW => DEBUFF.ends(Ended(Player)),
    PIERCING_WAIL => DEBUFF.lends(PowerId::STRENGTH, -1).ends(Ended(Enemies)),
    STRANGLE => DEBUFF.ends(Ended(Enemies)),
    TOOLS_OF_THE_TRADE => BUFF,
    WRAITH_FORM => DEBUFF,
}

const BUFF: PowerDef = PowerDef::new(Polarity::Buff);
const DEBUFF: PowerDef = PowerDef::new(Polarity::Debuff);
const SIGNED: PowerDef = PowerDef::new(Polarity::Signed);
