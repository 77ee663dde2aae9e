//! Relics: an event, effects, and which occurrences count. A `passive` one changes a rule, by the
//! amount given.

use super::PowerId::{self, *};
use crate::sts2::rules::card::Kind::{self, Attack, Power, Skill};
use crate::sts2::rules::card::Traits;
use crate::sts2::rules::effect::Effect::{self, *};
use crate::sts2::rules::effect::{Count, Pick, ShivKind, flat, per};
use crate::sts2::rules::encounter::Suite::{Boss, Elite};
use crate::sts2::rules::relic::Only::*;
use crate::sts2::rules::relic::When::*;
use crate::sts2::rules::relic::{RelicDef, Shows};
use crate::sts2::rules::trigger::Event::{self, *};
use crate::sts2::rules::trigger::Side::Player;

table! {
    RelicId: RelicDef;

    // The start of the fight.
    ANCHOR => on(CombatStart, &[block(10)]),
    BAG_OF_MARBLES => on(CombatStart, &[Apply(VULNERABLE, flat(1))]),
    BELT_BUCKLE => on(CombatStart, &[gain(DEXTERITY, 2)]),
    BRONZE_SCALES => on(CombatStart, &[gain(THORNS, 3)]),
    GHOST_SEED => on(CombatStart, &[MarkBasics(Traits::ETHEREAL)]),
    GIRYA => on(CombatStart, &[Gain(STRENGTH, per(Count::X, 1))]).shows(Shows::Level(3)),
    GORGET => on(CombatStart, &[gain(PLATING, 4)]),
    ODDLY_SMOOTH_STONE => on(CombatStart, &[gain(DEXTERITY, 1)]),
    PANTOGRAPH => on(CombatStart, &[Heal(flat(25))]).only(Tier(Boss)),
    RED_MASK => on(CombatStart, &[Apply(WEAK, flat(1))]),
    SLING_OF_COURAGE => on(CombatStart, &[gain(STRENGTH, 2)]).only(Tier(Elite)),
    STONE_CRACKER => on(CombatStart, &[Repeat(flat(2), &UpgradeInDrawPile)]),
    TWISTED_FUNNEL => on(CombatStart, &[Apply(POISON, flat(4))]),
    VAJRA => on(CombatStart, &[gain(STRENGTH, 1)]),

    // The start of a turn.
    CAPTAINS_WHEEL => on(BlockCleared, &[block(18)]).turn(3),
    HORN_CLEAT => on(BlockCleared, &[block(14)]).turn(2),
    ART_OF_WAR => on(EnergyReset, &[energy(1)]).only(NoAttackLastTurn),
    VENERABLE_TEA_SET => on(EnergyReset, &[energy(2)]).turn(1),
    BAG_OF_PREPARATION => on(BeforeHandDraw, &[HandDraw(flat(2))]).turn(1),
    BOOMING_CONCH => on(BeforeHandDraw, &[HandDraw(flat(2)), energy(1)]).turn(1).only(Tier(Elite)),
    NINJA_SCROLL => on(BeforeHandDraw, &[Shivs(flat(3), ShivKind::Plain)]).turn(1),
    PENDULUM => on(BeforeHandDraw, &[HandDraw(flat(1))]).when(Every(3)),
    POCKETWATCH => on(BeforeHandDraw, &[HandDraw(flat(3))])
        .only(PlaysLastTurnAtMost(3)).shows(Shows::PlaysThisTurn),
    RING_OF_THE_DRAKE => on(BeforeHandDraw, &[HandDraw(flat(2))]).when(Turns(1, 3)),
    RING_OF_THE_SNAKE => on(BeforeHandDraw, &[HandDraw(flat(2))]).turn(1),
    AKABEKO => on(AfterHandDraw, &[gain(VIGOR, 8)]).turn(1),
    BELLOWS => on(AfterHandDraw, &[UpgradeHand]).turn(1),
    BLOOD_VIAL => on(AfterHandDraw, &[Heal(flat(2))]).turn(1),
    CANDELABRA => on(AfterHandDraw, &[energy(2)]).turn(2),
    CHANDELIER => on(AfterHandDraw, &[energy(3)]).turn(3),
    FESTIVE_POPPER => on(AfterHandDraw, &[damage(9)]).turn(1),
    GAMBLING_CHIP => on(AfterHandDraw, &[Choose(Pick::Redraw, flat(10))]).turn(1),
    HAPPY_FLOWER => on(AfterHandDraw, &[energy(1)]).when(Every(3)),
    LANTERN => on(AfterHandDraw, &[energy(1)]).turn(1),
    MERCURY_HOURGLASS => on(AfterHandDraw, &[damage(3)]),
    VEXING_PUZZLEBOX => on(AfterHandDraw, &[RandomCard(Traits::FREE)]).turn(1),

    // Card plays.
    INTIMIDATING_HELMET => on(BeforePlay, &[block(4)]).only(Paid(2)),
    PEN_NIB => on(BeforePlay, &[DoubleAttack]).only(Card(Attack)).when(Every(10)),
    GAME_PIECE => after(Power, &[draw(1)]),
    HELICAL_DART => on(AfterPlay, &[gain(HELICAL_DART, 1)]).only(Shiv),
    KUNAI => after(Attack, &[gain(DEXTERITY, 1)]).when(EveryInTurn(3)),
    KUSARIGAMA => after(Attack, &[damage(6)]).when(EveryInTurn(3)).at_random(),
    LETTER_OPENER => after(Skill, &[damage(5)]).when(EveryInTurn(3)),
    MUMMIFIED_HAND => after(Power, &[FreeRandomCard]),
    NUNCHAKU => after(Attack, &[energy(1)]).when(Every(10)),
    ORNAMENTAL_FAN => after(Attack, &[block(4)]).when(EveryInTurn(3)),
    PERMAFROST => after(Power, &[block(7)]).when(Once),
    RAINBOW_RING => on(AfterPlay, &[gain(STRENGTH, 1), gain(DEXTERITY, 1)])
        .only(EveryKindPlayed).when(OnceATurn),
    SHURIKEN => after(Attack, &[gain(STRENGTH, 1)]).when(EveryInTurn(3)),
    TUNING_FORK => after(Skill, &[block(7)]).when(Every(10)),

    // The end of a turn.
    ORICHALCUM => on(Acted(Player), &[block(6)]).only(NoBlock),
    CLOAK_CLASP => on(Ending(Player), &[Block(per(Count::Hand, 1))]),
    RIPPLE_BASIN => on(Ending(Player), &[block(4)]).only(NoAttackThisTurn),
    SCREAMING_FLAGON => on(Ending(Player), &[damage(20)]).only(EmptyHand),
    STONE_CALENDAR => on(Ending(Player), &[damage(52)]).turn(7).shows(Shows::TurnBefore(7)),
    PARRYING_SHIELD => on(Ended(Player), &[damage(6)]).only(BlockAtLeast(10)).at_random(),

    // Other events.
    BURNING_STICKS => on(Exhausted, &[CopyToHand]).only(Card(Skill)).when(Once),
    CENTENNIAL_PUZZLE => on(Wounded, &[draw(3)]).when(Once),
    GREMLIN_HORN => on(EnemyDied, &[energy(1), draw(1)]),
    JOSS_PAPER => on(ExhaustCounted, &[draw(1)]).when(Every(5)),
    MEAT_ON_THE_BONE => on(Won, &[Heal(flat(12))]).only(HpAtMost(50)),
    THE_ABACUS => on(Reshuffled, &[block(6)]),
    TINGSHA => on(Discarded, &[damage(3)]).at_random(),
    TOUGH_BANDAGES => on(Discarded, &[block(3)]),
    UNCEASING_TOP => on(HandEmptied, &[draw(1)]),

    BEATING_REMNANT => passive(20), // HP that a round can cost.
    BREAD => passive(1).on(AfterHandDraw, &[energy(-2)]).turn(1), // Max energy from turn 2.
    CHEMICAL_X => passive(2), // Added to X.
    ICE_CREAM => passive(1), // Keeps energy.
    LIZARD_TAIL => passive(50), // Percent of max HP to survive with, once.
    MINIATURE_CANNON => passive(3), // Damage a hit, for an upgraded Attack.
    MYSTIC_LIGHTER => passive(9), // Damage a hit, for an enchanted Attack.
    PAPER_KRANE => passive(60), // Percent of its damage that a Weak enemy deals.
    REPTILE_TRINKET => passive(0), // Waits for a potion, and there are none.
    RINGING_TRIANGLE => passive(1), // The last turn on which the hand is kept.
    SNECKO_SKULL => passive(1), // Added to each application of Poison.
    STRIKE_DUMMY => passive(3), // Damage a hit, for a Strike.
    STURDY_CLAMP => passive(10), // Block kept.
    TUNGSTEN_ROD => passive(1), // Taken off each loss of HP.
    UNSETTLING_LAMP => passive(2), // Multiplies the debuffs of the first card to apply one.
    VAMBRACE => passive(2), // Multiplies the block of the first card to give any.
}

const fn passive(amount: i32) -> RelicDef {
    RelicDef::passive(amount)
}

const fn on(event: Event, effects: &'static [Effect]) -> RelicDef {
    passive(0).on(event, effects)
}

const fn after(kind: Kind, effects: &'static [Effect]) -> RelicDef {
    on(AfterPlay, effects).only(Card(kind))
}

const fn block(amount: i16) -> Effect {
    Block(flat(amount))
}

const fn damage(amount: i16) -> Effect {
    Hits(flat(amount), flat(1))
}

const fn draw(count: i16) -> Effect {
    Draw(flat(count), Traits::NONE)
}

const fn energy(amount: i16) -> Effect {
    Energy(flat(amount))
}

const fn gain(power: PowerId, amount: i16) -> Effect {
    Gain(power, flat(amount))
}
