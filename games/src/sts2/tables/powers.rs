//! Powers: whether each is a debuff, what it reacts to and when it wears off. One with no reaction
//! changes a rule, and the engine reads it where that rule applies.

use PowerId::*;

use super::MonsterId::{
    FAT_GREMLIN, SHRINKER_BEETLE, SLITHERING_STRANGLER, SNEAKY_GREMLIN, WRIGGLER,
};
use crate::sts2::rules::effect::Aim;
use crate::sts2::rules::power::Reaction::*;
use crate::sts2::rules::power::{Blow, Polarity, PowerDef};
use crate::sts2::rules::trigger::Event::*;
use crate::sts2::rules::trigger::Side::{Enemies, Player};

table! {
    PowerId: PowerDef;

    ARTIFACT => BUFF,
    DEXTERITY => SIGNED,
    FRAIL => DEBUFF.percent(75).ticks(Ended(Enemies)),
    INTANGIBLE => BUFF.ticks(Ended(Enemies)),
    PLATING => BUFF.on(&[
        (Started(Player), Decay), (Ending(Player), Block),
        (Started(Enemies), Decay), (Ending(Enemies), Block),
    ]),
    POISON => DEBUFF.on(&[(Started(Player), Fester), (Started(Enemies), Fester)]),
    STRENGTH => SIGNED,
    THORNS => BUFF,
    VIGOR => BUFF,
    VULNERABLE => DEBUFF.percent(150).ticks(Ended(Enemies)),
    WEAK => DEBUFF.percent(75).ticks(Ended(Enemies)),

    // From monsters.
    ASLEEP => BUFF.on(&[(Acted(Enemies), LastRemoves(PLATING))]).ticks(Ended(Enemies))
        .interrupts(Blow::Wound, "SLASH", &[PLATING]),
    CONSTRICT => DEBUFF.on(&[(Ended(Player), TakeDamage)]).dies_with(SLITHERING_STRANGLER),
    HARDENED_SHELL => BUFF,
    ILLUSION => BUFF,
    INFESTED => BUFF.releases(&[WRIGGLER; 4]),
    MINION => BUFF,
    PLOW => DEBUFF.interrupts(Blow::DeepWound, "BEAST_CRY", &[PIERCING_WAIL, STRENGTH]),
    RAVENOUS => BUFF.on(&[(EnemyDied, Stun), (EnemyDied, Gain(STRENGTH, 1))]),
    RINGING => DEBUFF.ends(Ended(Player)),
    RITUAL => BUFF.on(&[(Ended(Enemies), Gain(STRENGTH, 1))]),
    SHRIEK => DEBUFF.interrupts(Blow::DeepWound, "TERROR", &[]),
    SHRINK => DEBUFF.percent(70).dies_with(SHRINKER_BEETLE),
    SKITTISH => BUFF,
    SLIPPERY => BUFF,
    SLOW => DEBUFF.percent(10), // For each play finished this turn.
    SMOGGY => DEBUFF,
    STEAM_ERUPTION => BUFF.interrupts(Blow::Death, "ABOUT_TO_BLOW", &[]),
    SUCK => BUFF,
    SURPRISE => BUFF.releases(&[SNEAKY_GREMLIN, FAT_GREMLIN]),
    TANGLED => DEBUFF.ends(Ended(Player)),
    TERRITORIAL => BUFF.on(&[(Ended(Enemies), Gain(STRENGTH, 1))]),
    THIEVERY => BUFF,

    // From the Silent's cards and relics.
    ACCELERANT => BUFF,
    ACCURACY => BUFF,
    AFTERIMAGE => BUFF.on(&[(AfterPlay, Block)]),
    ANTICIPATE => BUFF.lends(DEXTERITY, 1).ends(Ended(Player)),
    BLOCK_NEXT_TURN => BUFF.on(&[(BlockCleared, Block)]).ends(BlockCleared),
    BLUR => BUFF.ticks(Started(Player)),
    BURST => BUFF.ends(Ended(Player)),
    CORROSIVE_WAVE => BUFF.on(&[(Drawn, Spread(POISON))]).ends(Ended(Player)),
    DOUBLE_DAMAGE => BUFF.ticks(Ended(Player)),
    DRAW_CARDS_NEXT_TURN => BUFF.on(&[(BeforeHandDraw, HandDraw)]).ends(BeforeHandDraw),
    ENERGY_NEXT_TURN => BUFF.on(&[(EnergyReset, Energy)]).ends(EnergyReset),
    ENVENOM => BUFF,
    FAN_OF_KNIVES => BUFF,
    FREE_SKILL => BUFF,
    HELICAL_DART => BUFF.lends(DEXTERITY, 1).ends(Ended(Player)),
    INFINITE_BLADES => BUFF.on(&[(BeforeHandDraw, Shivs)]),
    MASTER_PLANNER => BUFF.on(&[(AfterPlay, MakeSly)]),
    NIGHTMARE => BUFF.on(&[(BeforeHandDraw, Recall)]).ends(BeforeHandDraw),
    NO_DRAW => DEBUFF.ends(Ended(Player)),
    NOXIOUS_FUMES => BUFF.on(&[(Started(Player), Spread(POISON))]),
    PHANTOM_BLADES => BUFF,
    PIERCING_WAIL => DEBUFF.lends(STRENGTH, -1).ends(Ended(Enemies)),
    SERPENT_FORM => BUFF.on(&[(AfterPlay, Damage(Aim::Random))]),
    SHADOWMELD => BUFF.ends(Ended(Player)),
    SHADOW_STEP => BUFF.on(&[(Started(Player), Gain(DOUBLE_DAMAGE, 1))]).ends(Started(Player)),
    SPEEDSTER => BUFF.on(&[(DrawnExtra, Damage(Aim::All))]),
    STRANGLE => DEBUFF.on(&[(AfterPlay, LoseHp)]).ends(Ended(Enemies)),
    TOOLS_OF_THE_TRADE => BUFF.on(&[(BeforeHandDraw, HandDraw), (AfterHandDraw, Discard)]),
    TRACKING => BUFF,
    WELL_LAID_PLANS => BUFF,
    WRAITH_FORM => DEBUFF.on(&[(Started(Player), Gain(DEXTERITY, -1))]),
}

const BUFF: PowerDef = PowerDef::new(Polarity::Buff);
const DEBUFF: PowerDef = PowerDef::new(Polarity::Debuff);
const SIGNED: PowerDef = PowerDef::new(Polarity::Signed);
