//! Relics: an event, effects, and which occurrences count. A `passive` one changes a rule, by the
//! amount given.

use super::CardId::{self, DAZED, LUMINESCE, SOOT};
use super::PotionId::POTION_SHAPED_ROCK;
use super::PowerId::*;
use super::shorthand::{block, create_free, damage, draw, energy, gain};
use crate::sts2::rules::batch::{Among, Batch, Pile};
use crate::sts2::rules::card::Kind::{self, Attack, Power, Skill};
use crate::sts2::rules::card::{Pool, Traits};
use crate::sts2::rules::effect::Effect::{self, *};
use crate::sts2::rules::effect::{Brew, Count, ShivKind, Upgrading, X, flat, per};
use crate::sts2::rules::encounter::Suite::{Boss, Elite};
use crate::sts2::rules::pick::Pick;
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
    // Its amount is the Dexterity that goes while a potion is held.
    BELT_BUCKLE => passive(2).on(CombatStart, &[gain(DEXTERITY, 2)]),
    BRONZE_SCALES => on(CombatStart, &[gain(THORNS, 3)]),
    GHOST_SEED => on(CombatStart, &[MarkBasics(Traits::ETHEREAL)]),
    GIRYA => on(CombatStart, &[Gain(STRENGTH, X)]).shows(Shows::Level(3)),
    GORGET => on(CombatStart, &[gain(PLATING, 4)]),
    ODDLY_SMOOTH_STONE => on(CombatStart, &[gain(DEXTERITY, 1)]),
    PANTOGRAPH => on(CombatStart, &[Heal(flat(25))]).only(Tier(Boss)),
    RED_MASK => on(CombatStart, &[Apply(WEAK, flat(1))]),
    SLING_OF_COURAGE => on(CombatStart, &[gain(STRENGTH, 2)]).only(Tier(Elite)),
    STONE_CRACKER => on(CombatStart, &[Repeat(flat(2), &Upgrade(Upgrading::OneInDrawPile))]),
    TWISTED_FUNNEL => on(CombatStart, &[Apply(POISON, flat(4))]),
    VAJRA => on(CombatStart, &[gain(STRENGTH, 1)]),
    DELICATE_FROND => on(CombatStart, &[FillPotionSlots]),
    EMBER_TEA => on(CombatStart, &[gain(STRENGTH, 2)]).when(Charges(5)),
    FAKE_ANCHOR => on(CombatStart, &[block(4)]),
    FAKE_SNECKO_EYE => on(CombatStart, &[gain(CONFUSED, 1)]),
    FUR_COAT => on(CombatStart, &[SetHp(1)]),
    SWORD_OF_JADE => on(CombatStart, &[gain(STRENGTH, 3)]),
    TEA_OF_DISCOURTESY => on(CombatStart, &[shuffle_in(DAZED, 2)]),
    // It waits for all of those.
    PETRIFIED_TOAD => on(BlockCleared, &[GainPotion(Brew::Just(POTION_SHAPED_ROCK))]).turn(1),

    // The start of a turn.
    CAPTAINS_WHEEL => on(BlockCleared, &[block(18)]).turn(3),
    HORN_CLEAT => on(BlockCleared, &[block(14)]).turn(2),
    SPARKLING_ROUGE => on(BlockCleared, &[gain(STRENGTH, 1), gain(DEXTERITY, 1)]).turn(3),
    FAKE_VENERABLE_TEA_SET => on(EnergyReset, &[energy(1)]).turn(1),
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
    BIG_MUSHROOM => on(BeforeHandDraw, &[HandDraw(flat(-2))]).turn(1),
    FIDDLE => on(BeforeHandDraw, &[HandDraw(flat(2))]), // No other draw works on the player's turn.
    JEWELED_MASK => on(BeforeHandDraw, &[FetchPower]).turn(1),
    PAELS_BLOOD => on(BeforeHandDraw, &[HandDraw(flat(1))]),
    POLLINOUS_CORE => on(BeforeHandDraw, &[HandDraw(flat(2))]).when(Every(4)),
    RADIANT_PEARL => on(BeforeHandDraw, &[Create(Batch::of(LUMINESCE), flat(1))]).turn(1),
    SNECKO_EYE => on(BeforeHandDraw, &[If(FirstTurn, &[gain(CONFUSED, 1)]), HandDraw(flat(2))]),
    TOOLBOX => on(BeforeHandDraw, &[
        Offer(Batch::different(Among::All(Pool::Colorless)), 3, Pick::Take),
    ]).turn(1),
    AKABEKO => on(AfterHandDraw, &[gain(VIGOR, 8)]).turn(1),
    BELLOWS => on(AfterHandDraw, &[Upgrade(Upgrading::Hand)]).turn(1),
    BLOOD_VIAL => on(AfterHandDraw, &[Heal(flat(2))]).turn(1),
    CANDELABRA => on(AfterHandDraw, &[energy(2)]).turn(2),
    CHANDELIER => on(AfterHandDraw, &[energy(3)]).turn(3),
    FESTIVE_POPPER => on(AfterHandDraw, &[damage(9)]).turn(1),
    GAMBLING_CHIP => on(AfterHandDraw, &[Choose(Pick::Redraw, flat(10))]).turn(1),
    HAPPY_FLOWER => on(AfterHandDraw, &[energy(1)]).when(Every(3)),
    LANTERN => on(AfterHandDraw, &[energy(1)]).turn(1),
    MERCURY_HOURGLASS => on(AfterHandDraw, &[damage(3)]),
    VEXING_PUZZLEBOX => on(AfterHandDraw, &[create_free(Among::All(Pool::Silent))]).turn(1),
    BONE_TEA => on(AfterHandDraw, &[Upgrade(Upgrading::Hand)]).turn(1),
    CHOICES_PARADOX => on(AfterHandDraw, &[
        Offer(Batch::different(Among::All(Pool::Silent)).with(Traits::RETAIN), 5, Pick::Take),
    ]).turn(1),
    FAKE_BLOOD_VIAL => on(AfterHandDraw, &[Heal(flat(1))]).turn(1),
    MR_STRUGGLES => on(AfterHandDraw, &[Hits(per(Count::Turn, 1), flat(1))]),
    ROYAL_POISON => on(AfterHandDraw, &[LoseHp(flat(4))]).turn(1),
    TOASTY_MITTENS => on(AfterHandDraw, &[Choose(Pick::Exhaust, flat(1)), gain(STRENGTH, 1)]),
    CROSSBOW => on(Started(Player), &[create_free(Among::SilentOf(Attack))]),
    DIAMOND_DIADEM => on(Started(Player), &[block(20), gain(BLUR, 1)]).turn(1),
    FAKE_HAPPY_FLOWER => on(Started(Player), &[energy(1)]).when(Every(5)),
    PAELS_TEARS => on(Started(Player), &[energy(2)]).only(EnergyLeftLastTurn),
    SAI => on(Started(Player), &[block(7)]),
    SEAL_OF_GOLD => on(Started(Player), &[energy(1), Gold(flat(-3))]).only(GoldAtLeast(3)),
    VERY_HOT_COCOA => on(Started(Player), &[energy(4)]).turn(1),
    HISTORY_COURSE => on(Ready(Player), &[RepeatLastAttack]),

    // Max energy.
    BLESSED_ANTLER => on(BeforeHandDraw, &[shuffle_in(DAZED, 3)]).turn(1).energy_from(1),
    BLOOD_SOAKED_ROSE => passive(0).energy_from(1),
    BREAD => on(AfterHandDraw, &[energy(-2)]).turn(1).energy_from(2),
    ECTOPLASM => passive(0).energy_from(1), // No gold is gained.
    PAELS_FLESH => passive(0).energy_from(3),
    PHILOSOPHERS_STONE => passive(1).energy_from(1), // Strength for every enemy.
    PRISMATIC_GEM => passive(0).energy_from(1),
    PUMPKIN_CANDLE => on(Won, &[]).when(Charges(5)).energy_from(1),
    SOZU => passive(0).energy_from(1), // No potion is gained.
    SPIKED_GAUNTLETS => passive(1).energy_from(1), // Added to the cost of a Power.
    VELVET_CHOKER => passive(6).energy_from(1).shows(Shows::PlaysThisTurn), // Plays in a turn.
    WHISPERING_EARRING => on(TakingOver, &[PlayLeftmost(13)]).turn(1).energy_from(1),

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
    DAUGHTER_OF_THE_WIND => after(Attack, &[block(1)]),
    IRON_CLUB => on(AfterPlay, &[draw(1)]).when(Every(4)),
    LOST_WISP => after(Power, &[damage(8)]),
    MUSIC_BOX => after(Attack, &[CopyToHand(Traits::ETHEREAL)]).when(OnceATurn),
    RAZOR_TOOTH => on(AfterPlay, &[Upgrade(Upgrading::Subject)]).only(AttackOrSkill),

    // The end of a turn.
    FAKE_ORICHALCUM => on(Acted(Player), &[block(3)]).only(NoBlock),
    PAELS_EYE => on(Ending(Player), &[ExhaustHand, gain(AMBERGRIS, 1)]).only(IdleTurn).when(Once),
    ORICHALCUM => on(Acted(Player), &[block(6)]).only(NoBlock),
    CLOAK_CLASP => on(Ending(Player), &[Block(per(Count::Hand, 1))]),
    RIPPLE_BASIN => on(Ending(Player), &[block(4)]).only(NoAttackThisTurn),
    SCREAMING_FLAGON => on(Ending(Player), &[damage(20)]).only(EmptyHand),
    STONE_CALENDAR => on(Ending(Player), &[damage(52)]).turn(7).shows(Shows::TurnBefore(7)),
    PARRYING_SHIELD => on(Ended(Player), &[damage(6)]).only(BlockAtLeast(10)).at_random(),

    // Other events.
    BURNING_STICKS => on(Exhausted, &[CopyToHand(Traits::NONE)]).only(Card(Skill)).when(Once),
    CENTENNIAL_PUZZLE => on(Wounded, &[draw(3)]).when(Once),
    GREMLIN_HORN => on(EnemyDied, &[energy(1), draw(1)]),
    JOSS_PAPER => on(ExhaustCounted, &[draw(1)]).when(Every(5)),
    MEAT_ON_THE_BONE => on(Won, &[Heal(flat(12))]).only(HpAtMost(50)),
    THE_ABACUS => on(Reshuffled, &[block(6)]),
    TINGSHA => on(Discarded, &[damage(3)]).at_random(),
    TOUGH_BANDAGES => on(Discarded, &[block(3)]),
    UNCEASING_TOP => on(HandEmptied, &[draw(1)]),
    BIIIG_HUG => on(Reshuffled, &[shuffle_in(SOOT, 1)]),
    CHOSEN_CHEESE => on(Won, &[MaxHp(flat(1))]),
    FORGOTTEN_SOUL => on(Exhausted, &[damage(1)]).at_random(),
    REPTILE_TRINKET => on(PotionUsed, &[gain(REPTILE_TRINKET, 3)]),

    BRILLIANT_SCARF => passive(4), // Plays from the hand after which the next card is free.
    DRAGON_FRUIT => passive(1), // Max HP for each gain of gold.
    FAKE_STRIKE_DUMMY => passive(1), // Damage a hit, for a Strike.
    HAND_DRILL => passive(2), // Vulnerable for an enemy whose block is broken.
    LAVA_LAMP => passive(0), // Spent once damage gets past the player's block.
    PAELS_LEGION => passive(2).when(Cooldown(2)), // Multiplies a card's block.
    RUNIC_PYRAMID => passive(0), // Keeps the hand.
    THE_BOOT => passive(5), // The least HP that a hit of the player's costs.
    THROWING_AXE => passive(1), // More resolutions for the first play.
    BEATING_REMNANT => passive(20), // HP that a round can cost.
    CHEMICAL_X => passive(2), // Added to X.
    ICE_CREAM => passive(1), // Keeps energy.
    LIZARD_TAIL => passive(50), // Percent of max HP to survive with, once.
    MINIATURE_CANNON => passive(3), // Damage a hit, for an upgraded Attack.
    MYSTIC_LIGHTER => passive(9), // Damage a hit, for an enchanted Attack.
    PAPER_KRANE => passive(60), // Percent of its damage that a Weak enemy deals.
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

const fn shuffle_in(card: CardId, count: i16) -> Effect {
    Create(Batch::of(card).into(Pile::Draw), flat(count))
}
