//! Powers: whether each is a debuff, what it reacts to and when it wears off. One with no reaction
//! changes a rule, and the engine reads it where that rule applies. A rule that speaks of "the
//! owner's turn" names the side `Owner`, so that it holds for whoever has the power.

use PowerId::*;

use super::CardId::{DAZED, WITHER};
use super::MonsterId::{
    FAT_GREMLIN, MAGI_KNIGHT, SHRINKER_BEETLE, SLITHERING_STRANGLER, SNEAKY_GREMLIN,
    SPECTRAL_KNIGHT, TURRET_OPERATOR, WRIGGLER,
};
use super::shorthand::{energy, gain};
use crate::sts2::rules::batch::{Among, Batch, Pile};
use crate::sts2::rules::card::Kind::{Attack, Power, Skill};
use crate::sts2::rules::effect::{Aim, Amount, Count, Effect, ShivKind, X, flat, per};
use crate::sts2::rules::pick::Pick;
use crate::sts2::rules::power::Reaction::*;
use crate::sts2::rules::power::{Blow, CopyReaction, Polarity, PowerDef};
use crate::sts2::rules::trigger::Event::*;
use crate::sts2::rules::trigger::Side::{Enemies, Owner, Player};

table! {
    PowerId: PowerDef;

    ARTIFACT => BUFF,
    DEXTERITY => SIGNED,
    FRAIL => DURATION.percent(75),
    INTANGIBLE => BUFF.ticks(Ended(Enemies)),
    PLATING => BUFF.on(&[(Started(Owner), Decay), (Ending(Owner), Block(1))]),
    POISON => DEBUFF.on(&[(Started(Owner), Fester)]),
    STRENGTH => SIGNED,
    THORNS => BUFF,
    VIGOR => BUFF,
    VULNERABLE => DURATION.percent(150),
    WEAK => DURATION.percent(75),

    // From the monsters of Act 1.
    ASLEEP => BUFF.on(&[(Acted(Owner), IfLast(&Remove(PLATING)))]).ticks(Ended(Owner))
        .interrupts(Blow::Wound, "SLASH", &[PLATING]),
    CONSTRICT => DEBUFF.on(&[(Ended(Owner), TakeDamage)]).dies_with(SLITHERING_STRANGLER),
    HARDENED_SHELL => BUFF,
    ILLUSION => BUFF,
    INFESTED => BUFF.releases(&[WRIGGLER; 4]),
    MINION => BUFF,
    PLOW => DEBUFF.interrupts(
        Blow::DeepWound, "BEAST_CRY", &[PIERCING_WAIL, DARK_SHACKLES, SHACKLING_POTION, STRENGTH],
    ),
    RAVENOUS => BUFF.on(&[(EnemyDied, Stun), (EnemyDied, Gain(STRENGTH, 1))]),
    RINGING => DEBUFF.ends(Ended(Player)),
    RITUAL => BUFF.on(&[(Ended(Owner), Gain(STRENGTH, 1))]).waits_on(Enemies),
    SHRIEK => DEBUFF.interrupts(Blow::DeepWound, "TERROR", &[]),
    SHRINK => DEBUFF.percent(70).ticks(Ended(Owner)).dies_with(SHRINKER_BEETLE),
    SKITTISH => BUFF,
    SLIPPERY => BUFF,
    SLOW => DEBUFF.percent(10), // For each play finished this turn.
    SMOGGY => DEBUFF,
    STEAM_ERUPTION => BUFF.interrupts(Blow::Death, "ABOUT_TO_BLOW", &[]),
    SUCK => BUFF,
    SURPRISE => BUFF.releases(&[SNEAKY_GREMLIN, FAT_GREMLIN]),
    TANGLED => DEBUFF.ends(Ended(Player)),
    TERRITORIAL => BUFF.on(&[(Ended(Owner), Gain(STRENGTH, 1))]),
    THIEVERY => BUFF,

    // From the monsters of Act 2. Those with no rule here have it in their monster's row.
    BACK_ATTACK_LEFT => BUFF,
    BACK_ATTACK_RIGHT => BUFF,
    BURROWED => BUFF.on(&[(BlockBroken, WearDown(Some("BITE")))]), // Keeps its block.
    CRAB_RAGE => BUFF.on(&[(EnemyDied, Gain(STRENGTH, 6)), (EnemyDied, Block(99))]).ends(EnemyDied),
    CURL_UP => BUFF.on(&[
        (Struck, SetCount(1)),
        (AfterPlay, IfCounted(&Block(1))), (AfterPlay, IfCounted(&Remove(CURL_UP))),
    ]),
    DISINTEGRATION => DEBUFF.on(&[(HandingOver, TakeDamage)]),
    ESCAPE_ARTIST => BUFF.on(&[(Ended(Owner), CountDown)]),
    FLUTTER => BUFF.percent(50).on(&[(Cut, WearDown(None))]),
    HARD_TO_KILL => BUFF,
    HATCH => BUFF.ticks(Ended(Owner)),
    IMBALANCED => DEBUFF.on(&[(Parried, Stun)]),
    MIND_ROT => DEBUFF.on(&[(BeforeHandDraw, Do(&[Effect::HandDraw(MINUS_X)]))]),
    PERSONAL_HIVE => BUFF.on(&[
        (Struck, Do(&[Effect::Create(Batch::of(DAZED).into(Pile::Draw), X)])),
    ]),
    REATTACH => BUFF.interrupts(Blow::Fall { keeps: &[], needs_company: true }, "DEAD", &[]),
    SANDPIT => BUFF.on(&[(Ready(Enemies), IfLast(&Do(&[Effect::Perish])))]).ticks(Ready(Enemies)),
    SLOTH => DEBUFF,
    SLUMBER => BUFF.ticks(Ended(Owner))
        .on(&[(Hurt, WearDown(Some("ROLL_OUT"))), (Ended(Owner), IfLast(&Remove(PLATING)))]),
    // Its private count is 1 while the player faces left.
    SURROUNDED => DEBUFF.percent(150).on(&[(EnemyDied, FaceSurvivor)]),
    SWIPE => BUFF,
    TAINTED => DEBUFF.ends(Ended(Enemies)),
    TENDER => DEBUFF.on(&[
        (AfterPlay, Do(&[gain(STRENGTH, -1), gain(DEXTERITY, -1)])),
        (Ended(Player), Do(&[Effect::Gain(STRENGTH, PLAYS), Effect::Gain(DEXTERITY, PLAYS)])),
    ]),
    VITAL_SPARK => BUFF.on(&[(AfterPlay, IfCard(Skill, &Do(&[Effect::Gain(TAINTED, X)])))]),
    WASTE_AWAY => DEBUFF,

    // From the monsters of Act 3 and of events.
    ADAPTABLE => BUFF
        .interrupts(Blow::Fall { keeps: &[PAINFUL_STABS], needs_company: false }, "RESPAWN", &[]),
    BATTLEWORN_DUMMY_TIME_LIMIT => BUFF.on(&[(Ended(Owner), IfLast(&Escape))]).ticks(Ended(Owner)),
    CHAINS_OF_BINDING => DEBUFF.on(&[(Drawn, Bind), (Ended(Player), SetCount(0))]),
    DAMPEN => DEBUFF.dies_with(MAGI_KNIGHT),
    ENRAGE => BUFF.on(&[(AfterPlay, IfCard(Skill, &Gain(STRENGTH, 1)))]),
    GALVANIC => BUFF.on(&[(AfterPlay, IfCard(Power, &Do(&[Effect::TakeDamage(X)])))]),
    HEX => DEBUFF.dies_with(SPECTRAL_KNIGHT),
    HIGH_VOLTAGE => BUFF.on(&[(Ended(Owner), Gain(STRENGTH, 1))]),
    // One of the two stacks ticks away at once.
    NEMESIS => BUFF.on(&[(Ending(Enemies), GainIfLacking(INTANGIBLE, 2))]),
    PAINFUL_STABS => BUFF,
    PAPER_CUTS => BUFF.on(&[(DrewBlood, Do(&[Effect::MaxHp(MINUS_X)]))]),
    POSSESS_SPEED => BUFF,
    POSSESS_STRENGTH => BUFF,
    RAMPART => BUFF.on(&[(Started(Player), Shield(TURRET_OPERATOR))]),
    SOAR => BUFF.percent(50),
    STOCK => BUFF,
    WITHERING_PRESENCE => BUFF.on(&[
        (AfterPlay, Every(6, &Do(&[Effect::Create(Batch::of(WITHER), flat(1))]))),
    ]),

    // From the Silent's cards and relics.
    ACCELERANT => BUFF,
    ACCURACY => BUFF,
    AFTERIMAGE => BUFF.on(&[(AfterPlay, Block(1))]),
    ANTICIPATE => for_the_turn(DEXTERITY),
    BLOCK_NEXT_TURN => BUFF.on(&[(BlockCleared, Block(1))]).ends(BlockCleared),
    BLUR => BUFF.ticks(Started(Owner)),
    BURST => BUFF.ends(Ended(Player)),
    CORROSIVE_WAVE => BUFF.on(&[(Drawn, Do(&[Effect::Apply(POISON, X)]))]).ends(Ended(Player)),
    DOUBLE_DAMAGE => BUFF.ticks(Ended(Owner)),
    DRAW_CARDS_NEXT_TURN => BUFF.on(&[(BeforeHandDraw, Do(&[Effect::HandDraw(X)]))])
        .ends(BeforeHandDraw),
    ENERGY_NEXT_TURN => BUFF.on(&[(EnergyReset, Do(&[Effect::Energy(X)]))]).ends(EnergyReset),
    ENVENOM => BUFF,
    FAN_OF_KNIVES => BUFF,
    FREE_SKILL => BUFF,
    HELICAL_DART => for_the_turn(DEXTERITY),
    INFINITE_BLADES => BUFF.on(&[(BeforeHandDraw, Do(&[Effect::Shivs(X, ShivKind::Plain)]))]),
    MASTER_PLANNER => BUFF.on(&[(AfterPlay, IfCard(Skill, &MakeSly))]),
    NIGHTMARE => BUFF.on(&[(BeforeHandDraw, Recall)]).ends(BeforeHandDraw),
    NO_DRAW => DEBUFF.ends(Ended(Player)),
    NOXIOUS_FUMES => BUFF.on(&[(Started(Player), Do(&[Effect::Apply(POISON, X)]))]),
    PHANTOM_BLADES => BUFF,
    PIERCING_WAIL => SHACKLES,
    SERPENT_FORM => BUFF.on(&[(AfterPlay, Damage(Aim::Random))]),
    SHADOWMELD => BUFF.ends(Ended(Owner)),
    SHADOW_STEP => BUFF.on(&[(Started(Owner), Gain(DOUBLE_DAMAGE, 1))]).ends(Started(Owner)),
    SPEEDSTER => BUFF.on(&[(DrawnExtra, Damage(Aim::All))]),
    STRANGLE => DEBUFF.on(&[(AfterPlay, LoseHp)]).ends(Ended(Owner)),
    TOOLS_OF_THE_TRADE => BUFF.on(&[
        (BeforeHandDraw, Do(&[Effect::HandDraw(X)])),
        (AfterHandDraw, Do(&[Effect::Choose(Pick::Discard, X)])),
    ]),
    TRACKING => BUFF,
    WELL_LAID_PLANS => BUFF,
    WRAITH_FORM => DEBUFF.on(&[(Started(Owner), Gain(DEXTERITY, -1))]),

    // From potions and shared relics.
    AMBERGRIS => BUFF,
    BUFFER => BUFF,
    CLARITY => BUFF.on(&[(BeforeHandDraw, Do(&[Effect::HandDraw(flat(1))]))])
        .ticks(Started(Player)),
    CONFUSED => DEBUFF.on(&[(Drawn, Do(&[Effect::RollCost]))]),
    DEMISE => DEBUFF.on(&[(Ended(Owner), LoseHp)]),
    DUPLICATION => BUFF.ends(Ended(Player)),
    FLEX_POTION => for_the_turn(STRENGTH),
    GIGANTIFICATION => BUFF.percent(300),
    RADIANCE => BUFF.on(&[(EnergyReset, Do(&[energy(1)]))]).ticks(EnergyReset),
    REGEN => BUFF.on(&[(Ending(Owner), Heal)]).ticks(Ending(Owner)),
    REPTILE_TRINKET => for_the_turn(STRENGTH),
    RETAIN_HAND => BUFF.ticks(Ended(Player)),
    SHACKLING_POTION => SHACKLES,
    SPEED_POTION => for_the_turn(DEXTERITY),

    // From Colorless and event cards.
    AUTOMATION => BUFF.on(&[(Drawn, EachCopy(CopyReaction::Every(10, &Effect::Energy(X))))]),
    CALAMITY => BUFF.on(&[(AfterPlay, IfCard(Attack, &Do(&[
        Effect::Create(Batch::random(Among::SilentOf(Attack)), X),
    ])))]),
    CURIOUS => BUFF,
    DARK_SHACKLES => SHACKLES,
    ENTROPY => BUFF.on(&[(AfterHandDraw, Do(&[Effect::Choose(Pick::Transform, X)]))]),
    FASTEN => BUFF,
    FEEDING_FRENZY => for_the_turn(STRENGTH),
    HELLO_WORLD => BUFF.on(&[
        (BeforeHandDraw, Do(&[Effect::Create(Batch::different(Among::SilentCommons), X)])),
    ]),
    IMPROVEMENT => BUFF, // Acts after the fight.
    MAYHEM => BUFF.on(&[(Ready(Player), Do(&[Effect::PlayFromTop(X)]))]),
    NO_BLOCK => DEBUFF.ticks(Ended(Enemies)),
    NOSTALGIA => BUFF,
    PANACHE => BUFF.on(&[
        (AfterPlay, EachCopy(CopyReaction::Every(5, &DAMAGE_ALL))),
        (Ended(Player), EachCopy(CopyReaction::RestartCount)),
    ]),
    PREP_TIME => BUFF.on(&[(Started(Owner), Gain(VIGOR, 1))]),
    REBOUND => BUFF.ends(Ended(Player)),
    ROLLING_BOULDER => BUFF.on(&[(AfterHandDraw, EachCopy(CopyReaction::Growing(5, &DAMAGE_ALL)))]),
    STRATAGEM => BUFF.on(&[(Reshuffled, Do(&[Effect::Choose(Pick::Fetch(None), X)]))]),
    THE_BOMB => BUFF.on(&[(Ending(Player), EachCopy(CopyReaction::Fuse(&DAMAGE_ALL)))]),
    THE_GAMBIT => DEBUFF.on(&[(Cut, Collapse)]).ends(Cut),
    TORIC_TOUGHNESS => BUFF.on(&[
        (BlockCleared, EachCopy(CopyReaction::Ticking(&Effect::Block(X)))),
    ]),
}

const BUFF: PowerDef = PowerDef::new(Polarity::Buff);
const DEBUFF: PowerDef = PowerDef::new(Polarity::Debuff);
const SIGNED: PowerDef = PowerDef::new(Polarity::Signed);
const DURATION: PowerDef = DEBUFF.ticks(Ended(Enemies)).waits_on(Player);
/// Takes Strength until the end of the owner's turn.
const SHACKLES: PowerDef = DEBUFF.lends(STRENGTH, -1).ends(Ended(Owner));

const MINUS_X: Amount = per(Count::X, -1);
const PLAYS: Amount = per(Count::Plays, 1);
const DAMAGE_ALL: Effect = Effect::Hits(X, flat(1));

const fn for_the_turn(power: PowerId) -> PowerDef {
    BUFF.lends(power, 1).ends(Ended(Owner))
}
