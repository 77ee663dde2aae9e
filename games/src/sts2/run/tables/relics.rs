//! Every relic of a run: its bag, and what it does between fights. What it does in a fight is in
//! the fights' table, under the same name. The engine reads a row with a comment where its rule
//! applies.

use crate::sts2::rules::card::Kind::{Attack, Skill};
use crate::sts2::rules::card::Rarity::{Common, Rare, Uncommon};
use crate::sts2::run::rules::edit::Change::{self, *};
use crate::sts2::run::rules::edit::Only::*;
use crate::sts2::run::rules::edit::{DEFENDS, Edit, STRIKES, enchant, remove, transform, upgrade};
use crate::sts2::run::rules::effect::Effect::*;
use crate::sts2::run::rules::effect::{HEAL_FULLY, gold};
use crate::sts2::run::rules::offer::Odds::{Boss, Elite, Monster};
use crate::sts2::run::rules::offer::{Offer, Upgrades};
use crate::sts2::run::rules::relic::Moment::*;
use crate::sts2::run::rules::relic::{RunRelicDef, Tier};
use crate::sts2::tables::CardId::*;
use crate::sts2::tables::EnchantmentId::*;
use crate::sts2::tables::{PotionId, table};

table! {
    RunRelicId: RunRelicDef;

    RING_OF_THE_SNAKE => SPECIAL,
    RING_OF_THE_DRAKE => SPECIAL,
    CIRCLET => SPECIAL, // What an empty bag gives.

    AMETHYST_AUBERGINE => COMMON.early().never_sold().on(Rewarded, &[gold(15)]),
    ANCHOR => COMMON,
    BAG_OF_MARBLES => COMMON,
    BAG_OF_PREPARATION => COMMON,
    BLOOD_VIAL => COMMON,
    BOOK_OF_FIVE_RINGS => COMMON.early().on(CardAdded, &[Heal(20)]).every(5),
    BRONZE_SCALES => COMMON,
    CENTENNIAL_PUZZLE => COMMON,
    FESTIVE_POPPER => COMMON,
    GORGET => COMMON,
    HAPPY_FLOWER => COMMON,
    JUZU_BRACELET => COMMON.early(), // Unknown nodes hold no monsters.
    LANTERN => COMMON,
    MEAL_TICKET => COMMON.early().on(EnteredShop, &[Heal(15)]),
    ODDLY_SMOOTH_STONE => COMMON,
    PENDULUM => COMMON,
    POTION_BELT => COMMON.gives(&[PotionSlots(2)]),
    RED_MASK => COMMON,
    REGAL_PILLOW => COMMON.on(Rested, &[Heal(15)]),
    SNECKO_SKULL => COMMON.silents(),
    STRAWBERRY => COMMON.gives(&[MaxHp(7)]),
    STRIKE_DUMMY => COMMON,
    VAJRA => COMMON,
    VENERABLE_TEA_SET => COMMON, // A rest site arms it for one fight.
    WAR_PAINT => COMMON.gives(&[Deck(upgrade(2).only(OfKind(Skill)).at_random())]),
    WHETSTONE => COMMON.gives(&[Deck(upgrade(2).only(OfKind(Attack)).at_random())]),

    AKABEKO => UNCOMMON,
    BOWLER_HAT => UNCOMMON.early().never_sold(), // A quarter more gold.
    CANDELABRA => UNCOMMON,
    ETERNAL_FEATHER => UNCOMMON.on(EnteredRestSite, &[HealPerFiveCards(3)]),
    GREMLIN_HORN => UNCOMMON,
    HORN_CLEAT => UNCOMMON,
    JOSS_PAPER => UNCOMMON,
    KUSARIGAMA => UNCOMMON,
    LASTING_CANDY => UNCOMMON.early().every(2), // Adds a Power to a fight's card rewards.
    LETTER_OPENER => UNCOMMON,
    LUCKY_FYSH => UNCOMMON.early().never_sold().on(CardAdded, &[gold(15)]),
    MERCURY_HOURGLASS => UNCOMMON,
    MINIATURE_CANNON => UNCOMMON,
    NUNCHAKU => UNCOMMON,
    ORICHALCUM => UNCOMMON,
    ORNAMENTAL_FAN => UNCOMMON,
    PANTOGRAPH => UNCOMMON,
    PARRYING_SHIELD => UNCOMMON,
    PEAR => UNCOMMON.gives(&[MaxHp(10)]),
    PEN_NIB => UNCOMMON,
    PERMAFROST => UNCOMMON,
    PETRIFIED_TOAD => UNCOMMON,
    PLANISPHERE => UNCOMMON.early().on(EnteredUnknown, &[Heal(5)]),
    REPTILE_TRINKET => UNCOMMON,
    RIPPLE_BASIN => UNCOMMON,
    SPARKLING_ROUGE => UNCOMMON,
    STONE_CRACKER => UNCOMMON,
    TINGSHA => UNCOMMON.silents(),
    TINY_MAILBOX => UNCOMMON.on(Rested, &[Times(2, &RandomPotion)]),
    TUNING_FORK => UNCOMMON,
    TWISTED_FUNNEL => UNCOMMON.silents(),
    VAMBRACE => UNCOMMON,

    ART_OF_WAR => RARE,
    BEATING_REMNANT => RARE,
    BELLOWS => RARE,
    CAPTAINS_WHEEL => RARE,
    CHANDELIER => RARE,
    CLOAK_CLASP => RARE,
    FROZEN_EGG => RARE.early(), // Upgrades new Powers.
    GAMBLING_CHIP => RARE,
    GAME_PIECE => RARE,
    GIRYA => RARE.early(),
    HELICAL_DART => RARE.silents(),
    ICE_CREAM => RARE,
    INTIMIDATING_HELMET => RARE,
    KUNAI => RARE,
    LIZARD_TAIL => RARE.charges(1),
    MANGO => RARE.gives(&[MaxHp(14)]),
    MEAT_ON_THE_BONE => RARE,
    MOLTEN_EGG => RARE.early(), // Upgrades new Attacks.
    MUMMIFIED_HAND => RARE,
    OLD_COIN => RARE.early().never_sold().gives(&[gold(300)]),
    PAPER_KRANE => RARE.silents(),
    POCKETWATCH => RARE,
    PRAYER_WHEEL => RARE.on(RewardedFor(Monster), &[Cards(Offer::of_fight(Monster))]),
    RAINBOW_RING => RARE,
    RAZOR_TOOTH => RARE,
    SHOVEL => RARE.early(),
    SHURIKEN => RARE,
    STONE_CALENDAR => RARE,
    STURDY_CLAMP => RARE,
    THE_COURIER => RARE.never_sold(), // Shops are cheaper, and restock.
    TOUGH_BANDAGES => RARE.silents(),
    TOXIC_EGG => RARE.early(), // Upgrades new Skills.
    TUNGSTEN_ROD => RARE,
    UNCEASING_TOP => RARE,
    UNSETTLING_LAMP => RARE,
    VEXING_PUZZLEBOX => RARE,
    WHITE_BEAST_STATUE => RARE.early(), // Every reward has a potion.
    WHITE_STAR => RARE.early().on(RewardedFor(Elite), &[Cards(Offer::of_fight(Boss))]),

    BELT_BUCKLE => SHOP,
    BREAD => SHOP,
    BURNING_STICKS => SHOP,
    CAULDRON => SHOP.gives(&[Times(5, &RandomPotion)]),
    CHEMICAL_X => SHOP,
    DINGY_RUG => SHOP, // Card rewards draw on the Colorless pool too.
    DOLLYS_MIRROR => SHOP.gives(&[Deck(Edit::new(Change::Copy, 1).only(NoQuest))]),
    DRAGON_FRUIT => SHOP.early().on(GoldGained, &[MaxHp(1)]),
    GHOST_SEED => SHOP,
    GNARLED_HAMMER => SHOP.gives(&[Deck(enchant(3, SHARP, 3).or_fewer())]),
    KIFUDA => SHOP.gives(&[Deck(enchant(3, ADROIT, 3).or_fewer())]),
    LAVA_LAMP => SHOP, // Upgrades the card rewards of a fight without a scratch.
    LEES_WAFFLE => SHOP.gives(&[MaxHp(7), HEAL_FULLY]),
    MEMBERSHIP_CARD => SHOP, // Shops are half price.
    MINIATURE_TENT => SHOP, // Every action of a rest site can be taken.
    MYSTIC_LIGHTER => SHOP,
    NINJA_SCROLL => SHOP.silents(),
    ORRERY => SHOP.gives(&[Times(5, &Cards(Offer::of(3).upgrades(Upgrades::Rolled)))]),
    PUNCH_DAGGER => SHOP.gives(&[Deck(enchant(1, MOMENTUM, 5))]),
    RINGING_TRIANGLE => SHOP,
    ROYAL_STAMP => SHOP.gives(&[Deck(enchant(1, ROYALLY_APPROVED, 1))]),
    SCREAMING_FLAGON => SHOP,
    SLING_OF_COURAGE => SHOP,
    THE_ABACUS => SHOP,
    TOOLBOX => SHOP,
    WING_CHARM => SHOP, // One card of each reward is Swift.

    // From events.
    BIG_MUSHROOM => SPECIAL.gives(&[MaxHp(20)]),
    BING_BONG => SPECIAL, // Each new card comes twice.
    BONE_TEA => SPECIAL.charges(1),
    BYRDPIP => SPECIAL.gives(&[Deck(Edit::every(Become(BYRD_SWOOP), Just(BYRDONIS_EGG)))]),
    CHOSEN_CHEESE => SPECIAL,
    DARKSTONE_PERIAPT => SPECIAL.on(CurseAdded, &[MaxHp(6)]),
    DAUGHTER_OF_THE_WIND => SPECIAL,
    DREAM_CATCHER => SPECIAL.on(Rested, &[Cards(Offer::of_fight(Monster))]),
    EMBER_TEA => SPECIAL.charges(5),
    FAKE_ANCHOR => SPECIAL,
    FAKE_BLOOD_VIAL => SPECIAL,
    FAKE_HAPPY_FLOWER => SPECIAL,
    FAKE_LEES_WAFFLE => SPECIAL.gives(&[HealPercent(10)]),
    FAKE_MANGO => SPECIAL.gives(&[MaxHp(3)]),
    FAKE_MERCHANTS_RUG => SPECIAL,
    FAKE_ORICHALCUM => SPECIAL,
    FAKE_SNECKO_EYE => SPECIAL,
    FAKE_STRIKE_DUMMY => SPECIAL,
    FAKE_VENERABLE_TEA_SET => SPECIAL, // A rest site arms it for one fight.
    FORGOTTEN_SOUL => SPECIAL,
    FRAGRANT_MUSHROOM => SPECIAL.gives(&[LoseHp(15), Deck(upgrade(2).at_random())]),
    FRESNEL_LENS => SPECIAL, // New cards that give block are Nimble.
    HAND_DRILL => SPECIAL,
    HISTORY_COURSE => SPECIAL,
    LOST_WISP => SPECIAL,
    MAW_BANK => SPECIAL.on(EnteredRoom, &[gold(12)]).charges(1), // Until a shop is paid.
    MR_STRUGGLES => SPECIAL,
    POLLINOUS_CORE => SPECIAL,
    ROYAL_POISON => SPECIAL,
    SWORD_OF_JADE => SPECIAL,
    SWORD_OF_STONE => SPECIAL.every(5)
        .on(Beat(Elite), &[SwapRelic(RunRelicId::SWORD_OF_STONE, RunRelicId::SWORD_OF_JADE)]),
    TEA_OF_DISCOURTESY => SPECIAL.charges(1),
    THE_BOOT => SPECIAL,
    WONGOS_MYSTERY_TICKET => SPECIAL.on(Rewarded, &[Times(3, &RandomRelic)]).every(5).once(),

    // From Neow.
    ARCANE_SCROLL => SPECIAL.gives(&[RandomCard(Offer::of(1).rarity(Rare))]),
    BOOMING_CONCH => SPECIAL,
    FISHING_ROD => SPECIAL.on(Beat(Monster), &[Deck(upgrade(1).at_random())]).every(3),
    GOLDEN_PEARL => SPECIAL.gives(&[gold(150)]),
    KALEIDOSCOPE => SPECIAL,
    LEAD_PAPERWEIGHT => SPECIAL.gives(&[Cards(Offer::of(2).colorless())]),
    LOST_COFFER => SPECIAL.gives(&[Cards(Offer::of(3)), RandomPotion]),
    NEOWS_TORMENT => SPECIAL.gives(&[Card(NEOWS_FURY)]),
    NEW_LEAF => SPECIAL.gives(&[Deck(transform(1))]),
    PHIAL_HOLSTER => SPECIAL.gives(&[PotionSlots(1), Times(2, &RandomPotion)]),
    PRECISE_SCISSORS => SPECIAL.gives(&[Deck(remove(1))]),
    SCROLL_BOXES => SPECIAL.gives(&[Bundles]),
    WINGED_BOOTS => SPECIAL.charges(3), // Steps that follow no edge.
    LAVA_ROCK => SPECIAL.on(RewardedFor(Boss), &[Times(2, &RandomRelic)]).once(),
    SMALL_CAPSULE => SPECIAL.gives(&[RandomRelic]),
    NUTRITIOUS_OYSTER => SPECIAL.gives(&[MaxHp(11)]),
    STONE_HUMIDIFIER => SPECIAL.on(Rested, &[MaxHp(5)]),
    NEOWS_TALISMAN => SPECIAL.gives(&[
        Deck(upgrade(1).only(STRIKES).at_random()), Deck(upgrade(1).only(DEFENDS).at_random()),
    ]),
    POMANDER => SPECIAL.gives(&[Deck(upgrade(1))]),
    CURSED_PEARL => SPECIAL.gives(&[Card(GREED), gold(333)]),
    DOWSING_ROD => SPECIAL.gives(&[Card(DOWSING)]),
    HEFTY_TABLET => SPECIAL.gives(&[Cards(Offer::of(3).rarity(Rare)), Card(INJURY)]),
    LARGE_CAPSULE => SPECIAL.gives(&[
        Times(2, &RandomRelic), Card(STRIKE_SILENT), Card(DEFEND_SILENT),
    ]),
    LEAFY_POULTICE => SPECIAL.gives(&[
        MaxHp(-12), Deck(transform(1).only(STRIKES).at_random()),
        Deck(transform(1).only(DEFENDS).at_random()),
    ]),
    NEOWS_BONES => SPECIAL.gives(&[NeowRelics(2), Curses(1)]),
    NEOWS_SACRIFICE => SPECIAL.gives(&[Potion(PotionId::AMBERGRIS), Card(GUILTY)]),
    PRECARIOUS_SHEARS => SPECIAL.gives(&[Deck(remove(2)), LoseHp(16)]),
    SILKEN_TRESS => SPECIAL.gives(&[LoseAllGold]).charges(1), // Glam for a card reward.
    SILVER_CRUCIBLE => SPECIAL.charges(3), // Upgrades card rewards. The first chest is empty.

    // From Orobas.
    ELECTRIC_SHRYMP => SPECIAL.gives(&[Deck(enchant(1, IMBUED, 1))]),
    GLASS_EYE => SPECIAL.gives(&[
        Times(2, &Cards(Offer::of(3).rarity(Common))),
        Times(2, &Cards(Offer::of(3).rarity(Uncommon))), Cards(Offer::of(3).rarity(Rare)),
    ]),
    PRISMATIC_GEM => SPECIAL,
    SEA_GLASS => SPECIAL,
    ALCHEMICAL_COFFER => SPECIAL.gives(&[PotionSlots(4), Times(4, &RandomPotion)]),
    DRIFTWOOD => SPECIAL, // Each card reward can be rolled again.
    RADIANT_PEARL => SPECIAL,
    SAND_CASTLE => SPECIAL.gives(&[Deck(upgrade(6).at_random())]),
    TOUCH_OF_OROBAS => SPECIAL.gives(&[
        SwapRelic(RunRelicId::RING_OF_THE_SNAKE, RunRelicId::RING_OF_THE_DRAKE),
    ]),
    ARCHAIC_TOOTH => SPECIAL.gives(&[
        Deck(Edit::new(GrowInto(SUPPRESS), 1).only(Just(NEUTRALIZE)).at_random()),
    ]),

    // From Pael.
    PAELS_FLESH => SPECIAL,
    PAELS_HORN => SPECIAL.gives(&[Times(2, &Card(RELAX))]),
    PAELS_TEARS => SPECIAL,
    PAELS_WING => SPECIAL.on(Sacrificed, &[RandomRelic]).every(2),
    PAELS_CLAW => SPECIAL.gives(&[Deck(Edit::every(Enchant(GOOPY, 1), Any))]),
    PAELS_TOOTH => SPECIAL.gives(&[Deck(Edit::new(Store, 5))]).on(Won, &[ReturnStoredCard]),
    PAELS_GROWTH => SPECIAL.gives(&[Deck(enchant(1, CLONE, 1))]),
    PAELS_EYE => SPECIAL,
    PAELS_BLOOD => SPECIAL,
    PAELS_LEGION => SPECIAL,

    // From Tezcatara.
    VERY_HOT_COCOA => SPECIAL,
    YUMMY_COOKIE => SPECIAL.gives(&[Deck(upgrade(4))]),
    NUTRITIOUS_SOUP => SPECIAL.gives(&[Deck(Edit::every(Enchant(TEZCATARAS_EMBER, 1), STRIKES))]),
    BIIIG_HUG => SPECIAL.gives(&[Deck(remove(4))]),
    STORYBOOK => SPECIAL.gives(&[Card(BRIGHTEST_FLAME)]),
    TOASTY_MITTENS => SPECIAL,
    GOLDEN_COMPASS => SPECIAL.gives(&[GoldenPath]),
    PUMPKIN_CANDLE => SPECIAL.charges(5),
    TOY_BOX => SPECIAL.gives(&[Times(5, &WaxRelic)]).on(Won, &[MeltWax]).every(3),
    SEAL_OF_GOLD => SPECIAL,

    // From Nonupeipe.
    BLESSED_ANTLER => SPECIAL,
    BRILLIANT_SCARF => SPECIAL,
    DELICATE_FROND => SPECIAL,
    DIAMOND_DIADEM => SPECIAL,
    FUR_COAT => SPECIAL.gives(&[MarkFights(8)]),
    GLITTER => SPECIAL, // Glam for every card reward.
    JEWELRY_BOX => SPECIAL.gives(&[Card(APOTHEOSIS)]),
    LOOMING_FRUIT => SPECIAL.gives(&[MaxHp(31)]),
    SIGNET_RING => SPECIAL.gives(&[gold(888)]),
    BEAUTIFUL_BRACELET => SPECIAL.gives(&[Deck(enchant(4, SWIFT, 2).at_random())]),

    // From Tanx.
    CLAWS => SPECIAL.gives(&[Deck(Edit::new(GrowInto(MAUL), 6).or_fewer())]),
    CROSSBOW => SPECIAL,
    IRON_CLUB => SPECIAL,
    MEAT_CLEAVER => SPECIAL,
    SAI => SPECIAL,
    SPIKED_GAUNTLETS => SPECIAL,
    TANXS_WHISTLE => SPECIAL.gives(&[Card(WHISTLE)]),
    THROWING_AXE => SPECIAL,
    WAR_HAMMER => SPECIAL.on(Beat(Elite), &[Deck(upgrade(4).at_random())]),
    TRI_BOOMERANG => SPECIAL.gives(&[Deck(enchant(3, INSTINCT, 1))]),

    // From Vakuu.
    BLOOD_SOAKED_ROSE => SPECIAL.gives(&[Card(ENTHRALLED)]),
    WHISPERING_EARRING => SPECIAL,
    FIDDLE => SPECIAL,
    PRESERVED_FOG => SPECIAL.gives(&[Deck(remove(3)), Card(FOLLY)]),
    SERE_TALON => SPECIAL.gives(&[MaxHp(-9), Times(3, &Card(WISH))]),
    DISTINGUISHED_CAPE => SPECIAL.gives(&[Curses(2), Times(3, &Card(APPARITION))]),
    CHOICES_PARADOX => SPECIAL,
    MUSIC_BOX => SPECIAL,
    LORDS_PARASOL => SPECIAL.on(EnteredShop, &[EmptyShop]),
    JEWELED_MASK => SPECIAL,

    // From Darv.
    ASTROLABE => SPECIAL.gives(&[Deck(Edit::new(TransformAndUpgrade, 3))]),
    BLACK_STAR => SPECIAL.on(RewardedFor(Elite), &[RandomRelic]),
    CALLING_BELL => SPECIAL.gives(&[
        Card(CURSE_OF_THE_BELL), RelicOfTier(Tier::Common), RelicOfTier(Tier::Uncommon),
        RelicOfTier(Tier::Rare),
    ]),
    EMPTY_CAGE => SPECIAL.gives(&[Deck(remove(2))]),
    PANDORAS_BOX => SPECIAL.gives(&[Deck(Edit::every(Transform, StrikeOrDefend))]),
    RUNIC_PYRAMID => SPECIAL,
    SNECKO_EYE => SPECIAL,
    ECTOPLASM => SPECIAL, // No gold is gained.
    SOZU => SPECIAL, // No potion is gained.
    PHILOSOPHERS_STONE => SPECIAL,
    VELVET_CHOKER => SPECIAL,
    DUSTY_TOME => SPECIAL.gives(&[UpgradedCard(WRAITH_FORM)]),
}

const COMMON: RunRelicDef = RunRelicDef::new(Tier::Common);
const UNCOMMON: RunRelicDef = RunRelicDef::new(Tier::Uncommon);
const RARE: RunRelicDef = RunRelicDef::new(Tier::Rare);
const SHOP: RunRelicDef = RunRelicDef::new(Tier::Shop);
const SPECIAL: RunRelicDef = RunRelicDef::new(Tier::Special);
