//! Events: where each is drawn, what it needs, and its options, on the first page unless another
//! is named.

use super::Region::{self, *};
use super::RunRelicId::{self, *};
use crate::sts2::rules::card::Kind::{Attack, Power, Skill};
use crate::sts2::rules::card::Rarity;
use crate::sts2::run::rules::edit::Change::{self, Become, Downgrade};
use crate::sts2::run::rules::edit::{
    DEFENDS, Edit, Only, STRIKES, enchant, remove, transform, upgrade,
};
use crate::sts2::run::rules::effect::Effect::{self, *};
use crate::sts2::run::rules::effect::{HEAL_FULLY, gold};
use crate::sts2::run::rules::event::Form::*;
use crate::sts2::run::rules::event::{EVERY_PAGE, EventDef, EventOption, FIRST_PAGE};
use crate::sts2::run::rules::need::Need::{
    self, Can, Either, Floor, FreeSlot, HasCard, HasPotion, Hp, HpAtMost, Hurt, NoPet, Potions,
    RelicsInBag, TradableRelics,
};
use crate::sts2::run::rules::offer::Offer;
use crate::sts2::run::rules::relic::Tier;
use crate::sts2::tables::CardId::{self, *};
use crate::sts2::tables::EnchantmentId::*;
use crate::sts2::tables::EncounterId::*;
use crate::sts2::tables::PotionId::{FOUL_POTION, GLOWWATER_POTION};
use crate::sts2::tables::table;

table! {
    EventId: EventDef;

    AROMA_OF_CHAOS => event(&[Overgrowth], &[
        act("LET_GO", &[Deck(transform(1))]),
        act("MAINTAIN_CONTROL", &[Deck(upgrade(1))]),
    ]),
    BYRDONIS_NEST => event(&[Overgrowth], &[
        act("EAT", &[MaxHp(7)]),
        act("TAKE", &[Card(BYRDONIS_EGG)]),
    ]).needs(&[NoPet]),
    DENSE_VEGETATION => event(&[Overgrowth], &[
        act("TRUDGE_ON", &[LoseHp(8), Gold(61, 99)]),
        act("REST", &[Rest, Fight(DENSE_VEGETATION_EVENT_ENCOUNTER)]),
    ]),
    JUNGLE_MAZE_ADVENTURE => event(&[Overgrowth], &[
        act("SOLO_QUEST", &[LoseHp(18), Gold(135, 164)]),
        act("JOIN_FORCES", &[Gold(35, 64)]),
    ]),
    LUMINOUS_CHOIR => event(&[Overgrowth], &[
        act("REACH_INTO_THE_FLESH", &[Deck(remove(2)), Card(SPORE_MIND)]),
        act("OFFER_TRIBUTE", &[RandomRelic]).costs_between(100, 149),
    ]).needs(&[Need::Gold(149), RelicsInBag]),
    MORPHIC_GROVE => event(&[Overgrowth], &[
        act("GROUP", &[LoseAllGold, Deck(transform(2))]),
        act("LONER", &[MaxHp(5)]),
    ]).needs(&[Need::Gold(100), Can(transform(2))]),
    SAPPHIRE_SEED => event(&[Overgrowth], &[
        act("EAT", &[Heal(9), Deck(upgrade(1))]),
        act("PLANT", &[Deck(enchant(1, SOWN, 1))]),
    ]),
    TABLET_OF_TRUTH => event(&[Overgrowth], &[
        act("DECIPHER_1", &[MaxHp(-3), RANDOM_UPGRADE, Page("2")]),
        act("SMASH", &[Heal(20)]),
        act("DECIPHER", &[MaxHp(-6), RANDOM_UPGRADE, Page("3")]).on("2"),
        act("GIVE_UP", &[]).on("2"),
        act("DECIPHER", &[MaxHp(-12), RANDOM_UPGRADE, Page("4")]).on("3"),
        act("GIVE_UP", &[]).on("3"),
        act("DECIPHER", &[MaxHp(-24), RANDOM_UPGRADE, Page("5")]).on("4"),
        act("GIVE_UP", &[]).on("4"),
        act("DECIPHER", &[MaxHpToOne, Deck(Edit::every(Change::Upgrade, Only::Any))]).on("5"),
        act("GIVE_UP", &[]).on("5"),
    ]),
    UNREST_SITE => event(&[Overgrowth], &[
        act("REST", &[HEAL_FULLY, Card(POOR_SLEEP)]),
        act("KILL", &[MaxHp(-8), RandomRelic]),
    ]).needs(&[HpAtMost(70)]),
    WELLSPRING => event(&[Overgrowth], &[
        act("BOTTLE", &[FlatPotion]),
        act("BATHE", &[Deck(remove(1)), Card(GUILTY)]),
    ]),
    WHISPERING_HOLLOW => event(&[Overgrowth], &[
        act("GOLD", &[Times(2, &RandomPotion)]).costs_between(26, 44),
        act("HUG", &[Deck(transform(1)), LoseHp(9)]),
    ]).needs(&[Need::Gold(44)]),
    WOOD_CARVINGS => event(&[Overgrowth], &[
        act("BIRD", &[Deck(Edit::new(Become(PECK), 1).only(Only::Basic))]),
        act("SNAKE", &[Deck(enchant(1, SLITHER, 1))]).needs(Can(enchant(1, SLITHER, 1))),
        act("TORUS", &[Deck(Edit::new(Become(TORIC_TOUGHNESS), 1).only(Only::Basic))]),
    ]).needs(&[Can(remove(1).only(Only::Basic))]),

    ABYSSAL_BATHS => event(&[Underdocks], &[
        act("IMMERSE", &[MaxHp(2), LoseHp(3), Page("BATH")]),
        act("ABSTAIN", &[Heal(10)]),
        act("LINGER", &[MaxHp(2), LoseMoreHp(4), Page("BATH")]).on("BATH"),
        act("EXIT_BATHS", &[]).on("BATH"),
    ]),
    DOORS_OF_LIGHT_AND_DARK => event(&[Underdocks], &[
        act("LIGHT", &[Deck(upgrade(2).at_random())]),
        act("DARK", &[Deck(remove(1))]),
    ]),
    DROWNING_BEACON => event(&[Underdocks], &[
        act("BOTTLE", &[Potion(GLOWWATER_POTION)]),
        act("CLIMB", &[MaxHp(-13), Relic(FRESNEL_LENS)]),
    ]),
    ENDLESS_CONVEYOR => event(&[Underdocks], &[
        dish("CAVIAR", 6, &[MaxHp(4), BELT]),
        dish("CLAM_ROLL", 6, &[Heal(10), BELT]).needs(Hurt),
        dish("SPICY_SNAPPY", 3, &[RANDOM_UPGRADE, BELT]),
        dish("JELLY_LIVER", 3, &[Deck(transform(1)), BELT]),
        dish("FRIED_EEL", 3, &[RandomCard(Offer::of(1).colorless()), BELT]),
        dish("SUSPICIOUS_CONDIMENT", 3, &[FlatPotion, BELT]).needs(FreeSlot),
        dish("GOLDEN_FYSH", 1, &[gold(75), BELT]).on("BELT").costs(0).needs(Need::Gold(40)),
        dish("SEAPUNK_SALAD", 0, &[Card(FEEDING_FRENZY), BELT]),
        act("OBSERVE_CHEF", &[RANDOM_UPGRADE]),
        act("LEAVE", &[]).on("BELT"),
    ]).needs(&[Need::Gold(120)]),
    PUNCH_OFF => event(&[Underdocks], &[
        act("NAB", &[Card(INJURY), RandomRelic]),
        act("I_CAN_TAKE_THEM", &[Fight(PUNCH_OFF_EVENT_ENCOUNTER), RandomRelic, RandomPotion]),
    ]).needs(&[Floor(6)]),
    SPIRALING_WHIRLPOOL => event(&[Underdocks], &[
        act("OBSERVE", &[Deck(enchant(1, SPIRAL, 1))]),
        act("DRINK", &[HealPercent(33)]),
    ]).needs(&[Can(enchant(1, SPIRAL, 1))]),
    SUNKEN_TREASURY => event(&[Underdocks], &[
        act("FIRST_CHEST", &[Gold(52, 67)]),
        act("SECOND_CHEST", &[Gold(303, 363), Card(GREED)]),
    ]),
    TRASH_HEAP => event(&[Underdocks], &[
        act("DIVE_IN", &[
            LoseHp(8),
            OneRelicOf(&[DARKSTONE_PERIAPT, DREAM_CATCHER, HAND_DRILL, MAW_BANK, THE_BOOT]),
        ]),
        act("GRAB", &[gold(100), OneCardOf(&[
            CALTROPS, CLASH, DISTRACTION, DUAL_WIELD, ENTRENCH, HELLO_WORLD, OUTMANEUVER, REBOUND,
            RIP_AND_TEAR, STACK,
        ])]),
    ]).needs(&[Hp(6)]),
    WATERLOGGED_SCRIPTORIUM => event(&[Underdocks], &[
        act("BLOODY_INK", &[MaxHp(6)]),
        act("TENTACLE_QUILL", &[Deck(enchant(1, STEADY, 1))]).costs(55),
        act("PRICKLY_SPONGE", &[Deck(enchant(2, STEADY, 1))]).costs(99),
    ]).needs(&[Need::Gold(55)]),

    SUNKEN_STATUE => event(ACT_1, &[
        act("GRAB_SWORD", &[Relic(SWORD_OF_STONE)]),
        act("DIVE_INTO_WATER", &[Gold(101, 121), LoseHp(7)]),
    ]),
    THE_LEGENDS_WERE_TRUE => event(ACT_1, &[
        act("NAB_THE_MAP", &[Card(SPOILS_MAP)]),
        act("SLOWLY_FIND_AN_EXIT", &[LoseHp(8), FlatPotion]),
    ]).needs(&[Hp(10)]),

    AMALGAMATOR => event(&[Hive], &[
        act("COMBINE_STRIKES", &[Deck(remove(2).only(STRIKES)), Card(ULTIMATE_STRIKE)]),
        act("COMBINE_DEFENDS", &[Deck(remove(2).only(DEFENDS)), Card(ULTIMATE_DEFEND)]),
    ]).needs(&[Can(remove(2).only(STRIKES)), Can(remove(2).only(DEFENDS))]),
    BUGSLAYER => event(&[Hive], &[
        act("EXTERMINATION", &[Card(EXTERMINATE)]),
        act("SQUASH", &[Card(SQUASH)]),
    ]),
    COLORFUL_PHILOSOPHERS => event(&[Hive], &[
        act("IRONCLAD", &[]).form(LeftOut),
        act("DEFECT", &[]).form(LeftOut),
        act("REGENT", &[]).form(LeftOut),
        act("NECROBINDER", &[]).form(LeftOut),
    ]),
    COLOSSAL_FLOWER => event(&[Hive], &[
        act("EXTRACT_CURRENT_PRIZE_1", &[gold(35)]),
        act("REACH_DEEPER_1", &[LoseHp(5), Page("2")]),
        act("EXTRACT_CURRENT_PRIZE_2", &[gold(75)]).on("2"),
        act("REACH_DEEPER_2", &[LoseHp(6), Page("3")]).on("2"),
        act("EXTRACT_INSTEAD", &[gold(135)]).on("3"),
        act("POLLINOUS_CORE", &[LoseHp(7), Relic(POLLINOUS_CORE)]).on("3"),
    ]).needs(&[Hp(19)]),
    DOLL_ROOM => event(&[Hive], &[
        act("RANDOM", &[OneRelicOf(&[DAUGHTER_OF_THE_WIND, MR_STRUGGLES, BING_BONG])]),
        act("TAKE_SOME_TIME", &[LoseHp(5), SomeOf(2, "DOLLS")]),
        act("EXAMINE", &[LoseHp(15), SomeOf(3, "DOLLS")]),
        act("DAUGHTER_OF_THE_WIND", &[]).on("DOLLS").form(Gift(DAUGHTER_OF_THE_WIND)),
        act("MR_STRUGGLES", &[]).on("DOLLS").form(Gift(MR_STRUGGLES)),
        act("BING_BONG", &[]).on("DOLLS").form(Gift(BING_BONG)),
    ]),
    FIELD_OF_MAN_SIZED_HOLES => event(&[Hive], &[
        act("RESIST", &[Deck(remove(2)), Card(NORMALITY)]),
        act("ENTER_YOUR_HOLE", &[Deck(enchant(1, PERFECT_FIT, 1))]),
    ]).needs(&[Can(enchant(1, PERFECT_FIT, 1))]),
    INFESTED_AUTOMATON => event(&[Hive], &[
        act("STUDY", &[RandomCard(Offer::of(1).kind(Power))]),
        act("TOUCH_CORE", &[RandomCard(Offer::of(1).free())]),
    ]),
    LOST_WISP => event(&[Hive], &[
        act("CLAIM", &[Card(DECAY), Relic(LOST_WISP)]),
        act("SEARCH", &[Gold(45, 75)]),
    ]),
    SPIRIT_GRAFTER => event(&[Hive], &[
        act("LET_IT_IN", &[Heal(25), Card(METAMORPHOSIS)]),
        act("REJECTION", &[Deck(upgrade(1)), LoseHp(10)]),
    ]),
    STONE_OF_ALL_TIME => event(&[Hive], &[
        act("LIFT", &[MaxHp(10)]).form(ForPotion),
        act("PUSH", &[LoseHp(6), Deck(enchant(1, VIGOROUS, 8))])
            .needs(Can(enchant(1, VIGOROUS, 8))),
    ]).needs(&[Potions(1)]),
    THE_LANTERN_KEY => event(&[Hive], &[
        act("RETURN_THE_KEY", &[gold(100)]),
        act("KEEP_THE_KEY", &[Fight(MYSTERIOUS_KNIGHT_EVENT_ENCOUNTER), OptionalCard(LANTERN_KEY)]),
    ]),
    WELCOME_TO_WONGOS => event(&[Hive], &[
        act("BARGAIN_BIN", &[SellableRelic(Tier::Common)]).costs(100),
        act("FEATURED_ITEM", &[]).costs(200).form(Featured),
        act("MYSTERY_BOX", &[Relic(WONGOS_MYSTERY_TICKET)]).costs(300),
        act("LEAVE", &[Deck(Edit::new(Downgrade, 1).at_random())]),
    ]).needs(&[Need::Gold(100)]),
    ZEN_WEAVER => event(&[Hive], &[
        act("BREATHING_TECHNIQUES", &[Times(2, &Card(ENLIGHTENMENT))]).costs(50),
        act("EMOTIONAL_AWARENESS", &[Deck(remove(1))]).costs(125),
        act("ARACHNID_ACUPUNCTURE", &[Deck(remove(2))]).costs(250),
    ]).needs(&[Need::Gold(125)]),

    BRAIN_LEECH => event(ACTS_1_AND_2, &[
        act("SHARE_KNOWLEDGE", &[Cards(Offer::of(5).must_take(1))]),
        act("RIP", &[LoseHp(5), Cards(Offer::of(3).colorless())]),
    ]),
    ROOM_FULL_OF_CHEESE => event(ACTS_1_AND_2, &[
        act("GORGE", &[Cards(Offer::of(8).rarity(Rarity::Common).must_take(2))]),
        act("SEARCH", &[LoseHp(14), Relic(CHOSEN_CHEESE)]),
    ]),
    TEA_MASTER => event(ACTS_1_AND_2, &[
        act("BONE_TEA", &[Relic(BONE_TEA)]).costs(50),
        act("EMBER_TEA", &[Relic(EMBER_TEA)]).costs(150),
        act("TEA_OF_DISCOURTESY", &[Relic(TEA_OF_DISCOURTESY)]),
    ]).needs(&[Need::Gold(150)]),

    BATTLEWORN_DUMMY => event(&[Glory], &[
        act("SETTING_1", &[TimedFight(BATTLEWORN_DUMMY_EVENT_V1_ENCOUNTER, &[FlatPotion])]),
        act("SETTING_2", &[
            TimedFight(BATTLEWORN_DUMMY_EVENT_V2_ENCOUNTER, &[Deck(upgrade(2).at_random())]),
        ]),
        act("SETTING_3", &[TimedFight(BATTLEWORN_DUMMY_EVENT_V3_ENCOUNTER, &[RandomRelic])]),
    ]),
    GRAVE_OF_THE_FORGOTTEN => event(&[Glory], &[
        act("CONFRONT", &[Card(DECAY), Deck(enchant(1, SOULS_POWER, 1))]),
        act("ACCEPT", &[Relic(FORGOTTEN_SOUL)]),
    ]).needs(&[Can(enchant(1, SOULS_POWER, 1))]),
    HUNGRY_FOR_MUSHROOMS => event(&[Glory], &[
        act("BIG_MUSHROOM", &[Relic(BIG_MUSHROOM)]),
        act("FRAGRANT_MUSHROOM", &[Relic(FRAGRANT_MUSHROOM)]),
    ]),
    REFLECTIONS => event(&[Glory], &[
        act("TOUCH_A_MIRROR", &[
            Deck(Edit::new(Downgrade, 2).at_random()), Deck(upgrade(4).at_random()),
        ]),
        act("SHATTER", &[Deck(Edit::every(Change::Copy, Only::Any)), Card(BAD_LUCK)]),
    ]),
    ROUND_TEA_PARTY => event(&[Glory], &[
        act("ENJOY_TEA", &[Relic(ROYAL_POISON), HEAL_FULLY]),
        act("PICK_FIGHT", &[LoseHp(11), RandomRelic]),
    ]).needs(&[Hp(12)]),
    TINKER_TIME => event(&[Glory], &[
        act("CHOOSE_CARD_TYPE", &[SomeOf(2, "TYPES")]),
        act("ATTACK", &[SomeOf(2, "ATTACK")]).on("TYPES"),
        act("SKILL", &[SomeOf(2, "SKILL")]).on("TYPES"),
        act("POWER", &[SomeOf(2, "POWER")]).on("TYPES"),
        act("SAPPING", &[Card(MAD_SCIENCE_SAPPING)]).on("ATTACK"),
        act("VIOLENCE", &[Card(MAD_SCIENCE_VIOLENCE)]).on("ATTACK"),
        act("CHOKING", &[Card(MAD_SCIENCE_CHOKING)]).on("ATTACK"),
        act("ENERGIZED", &[Card(MAD_SCIENCE_ENERGIZED)]).on("SKILL"),
        act("WISDOM", &[Card(MAD_SCIENCE_WISDOM)]).on("SKILL"),
        act("CHAOS", &[Card(MAD_SCIENCE_CHAOS)]).on("SKILL"),
        act("EXPERTISE", &[Card(MAD_SCIENCE_EXPERTISE)]).on("POWER"),
        act("CURIOUS", &[Card(MAD_SCIENCE_CURIOUS)]).on("POWER"),
        act("IMPROVEMENT", &[Card(MAD_SCIENCE_IMPROVEMENT)]).on("POWER"),
    ]),
    TRIAL => event(&[Glory], &[
        act("ACCEPT", &[DEFENDANT]),
        act("REJECT", &[Page("REJECT")]),
        act("ACCEPT", &[DEFENDANT]).on("REJECT"),
        act("DOUBLE_DOWN", &[Abandon]).on("REJECT"),
        verdict("MERCHANT", "GUILTY", REGRET, &[Card(REGRET), Times(2, &RandomRelic)]),
        verdict("MERCHANT", "INNOCENT", SHAME, &[Card(SHAME), Deck(upgrade(2))]),
        act("GUILTY", &[Heal(10)]).on("NOBLE"),
        verdict("NOBLE", "INNOCENT", REGRET, &[Card(REGRET), gold(300)]),
        verdict("NONDESCRIPT", "GUILTY", DOUBT, &[Card(DOUBT), Times(2, &Cards(Offer::of(3)))]),
        verdict("NONDESCRIPT", "INNOCENT", DOUBT, &[Card(DOUBT), Deck(transform(2))]),
    ]),
    // It is never drawn: the Lantern Key leads to it.
    WAR_HISTORIAN_REPY => event(&[], &[
        act("UNLOCK_CAGE", &[SPEND_KEY, Relic(HISTORY_COURSE), Page("CHEST")]),
        act("UNLOCK_CHEST", &[
            SPEND_KEY, Times(2, &RandomPotion), Times(2, &RandomRelic), Page("CAGE"),
        ]),
        act("UNLOCK_CAGE", &[SPEND_KEY, Relic(HISTORY_COURSE)]).on("CAGE")
            .needs(HasCard(LANTERN_KEY)),
        act("UNLOCK_CHEST", &[SPEND_KEY, Times(2, &RandomPotion), Times(2, &RandomRelic)])
            .on("CHEST").needs(HasCard(LANTERN_KEY)),
    ]).needs(&[Need::Act(3), HasCard(LANTERN_KEY)]),

    CRYSTAL_SPHERE => event(ACTS_2_AND_3, &[
        act("UNCOVER_FUTURE", &[Probes(3)]).costs_between(51, 99),
        act("PAYMENT_PLAN", &[Card(DEBT), Probes(6)]),
    ]).needs(&[Need::Gold(100)]),
    FAKE_MERCHANT => event(ACTS_2_AND_3, &[
        act("BUY", &[Page(FIRST_PAGE)]).costs(50).form(Wares(6, FAKES)),
        act("THROW", &[
            LosePotion(FOUL_POTION), RichFight(FAKE_MERCHANT_EVENT_ENCOUNTER, 300),
            Relic(FAKE_MERCHANTS_RUG), UnsoldWares,
        ]).needs(HasPotion(FOUL_POTION)),
        act("LEAVE", &[]),
    ]).needs(&[Either(&Need::Gold(100), &HasPotion(FOUL_POTION))]),
    POTION_COURIER => event(ACTS_2_AND_3, &[
        act("GRAB_POTIONS", &[Times(3, &Potion(FOUL_POTION))]),
        act("RANSACK", &[PotionOfRarity(Rarity::Uncommon)]),
    ]),
    RANWID_THE_ELDER => event(ACTS_2_AND_3, &[
        act("POTION", &[RandomRelic]).form(ForPotion),
        act("GOLD", &[RandomRelic]).costs(100),
        act("RELIC", &[Times(2, &RandomRelic)]).form(ForRelic),
    ]).needs(&[Need::Gold(100), Potions(1), TradableRelics(1)]),
    RELIC_TRADER => event(ACTS_2_AND_3, &[
        act("TOP", &[]).form(Trade),
        act("MIDDLE", &[]).form(Trade),
        act("BOTTOM", &[]).form(Trade),
    ]).needs(&[TradableRelics(5)]),
    SYMBIOTE => event(ACTS_2_AND_3, &[
        act("APPROACH", &[Deck(enchant(1, CORRUPTED, 1))]).needs(Can(enchant(1, CORRUPTED, 1))),
        act("KILL_WITH_FIRE", &[Deck(transform(1))]),
    ]),

    SELF_HELP_BOOK => event(EVERY_ACT, &[
        act("READ_THE_BACK", &[Deck(SHARPEN)]).needs(Can(SHARPEN)),
        act("READ_PASSAGE", &[Deck(LIMBER)]).needs(Can(LIMBER)),
        act("READ_ENTIRE_BOOK", &[Deck(QUICKEN)]).needs(Can(QUICKEN)),
        act("NO_OPTIONS", &[]).form(LastResort),
    ]),
    SLIPPERY_BRIDGE => event(EVERY_ACT, &[
        act("OVERCOME", &[]).on(EVERY_PAGE).form(ForCard),
        act("HOLD_ON_0", &[LoseHp(3), Page("1")]),
        act("HOLD_ON_1", &[LoseHp(4), Page("2")]).on("1"),
        act("HOLD_ON_2", &[LoseHp(5), Page("3")]).on("2"),
        act("HOLD_ON_3", &[LoseHp(6), Page("4")]).on("3"),
        act("HOLD_ON_4", &[LoseHp(7), Page("5")]).on("4"),
        act("HOLD_ON_5", &[LoseHp(8), Page("6")]).on("5"),
        act("HOLD_ON_6", &[LoseHp(9), Page("LOOP")]).on("6"),
        act("HOLD_ON_LOOP", &[LoseMoreHp(10), Page("LOOP")]).on("LOOP"),
    ]).needs(&[Floor(7), Can(remove(1))]),
    THE_FUTURE_OF_POTIONS => event(EVERY_ACT, &[act("POTION", &[]).form(PotionForCards)])
        .needs(&[Potions(2)]),
    THIS_OR_THAT => event(EVERY_ACT, &[
        act("PLAIN", &[LoseHp(6), Gold(41, 68)]),
        act("ORNATE", &[RandomRelic, Card(CLUMSY)]),
    ]),
}

const ACT_1: &[Region] = &[Overgrowth, Underdocks];
const ACTS_1_AND_2: &[Region] = &[Overgrowth, Underdocks, Hive];
const ACTS_2_AND_3: &[Region] = &[Hive, Glory];
const EVERY_ACT: &[Region] = &[Overgrowth, Underdocks, Hive, Glory];

const RANDOM_UPGRADE: Effect = Deck(upgrade(1).at_random());
const BELT: Effect = Page("BELT");
const DEFENDANT: Effect = OnePageOf(&["MERCHANT", "NOBLE", "NONDESCRIPT"]);
const SPEND_KEY: Effect = Deck(remove(1).only(Only::Just(LANTERN_KEY)).at_random());
const SHARPEN: Edit = enchant(1, SHARP, 2).only(Only::OfKind(Attack));
const LIMBER: Edit = enchant(1, NIMBLE, 2).only(Only::OfKind(Skill));
const QUICKEN: Edit = enchant(1, SWIFT, 2).only(Only::OfKind(Power));
const FAKES: &[RunRelicId] = &[
    FAKE_ANCHOR,
    FAKE_BLOOD_VIAL,
    FAKE_HAPPY_FLOWER,
    FAKE_LEES_WAFFLE,
    FAKE_MANGO,
    FAKE_ORICHALCUM,
    FAKE_SNECKO_EYE,
    FAKE_STRIKE_DUMMY,
    FAKE_VENERABLE_TEA_SET,
];

const fn event(regions: &'static [Region], options: &'static [EventOption]) -> EventDef {
    EventDef::new(regions, options)
}

const fn act(key: &'static str, effects: &'static [Effect]) -> EventOption {
    EventOption::new(key, effects)
}

const fn dish(key: &'static str, weight: u8, effects: &'static [Effect]) -> EventOption {
    act(key, effects).on(EVERY_PAGE).costs(40).form(Dish(weight))
}

/// The Trial's pages share their keys, so only the curse tells them apart.
const fn verdict(
    page: &'static str,
    key: &'static str,
    curse: CardId,
    effects: &'static [Effect],
) -> EventOption {
    act(key, effects).on(page).form(Naming(curse))
}
