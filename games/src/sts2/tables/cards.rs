//! Cards. `up(a, b)` is `a`, or `b` once upgraded; a constructor's first argument is the cost.

use super::PowerId::*;
use super::shorthand::{create_free, discover};
use crate::sts2::rules::batch::Upgrade::{Always, Matching};
use crate::sts2::rules::batch::{Among, Batch, Pile};
use crate::sts2::rules::card::PlayRule::{
    LimitsPlays, MustGoFirst, NeedsEmptyDrawPile, NeedsOnlyAttacksInHand,
};
use crate::sts2::rules::card::{CardDef, Kind, Pool, Rarity, Tag, Traits};
use crate::sts2::rules::effect::Aim::{self, All, Chosen, Random};
use crate::sts2::rules::effect::Effect::{self, *};
use crate::sts2::rules::effect::{Amount, Brew, Count, ShivKind, Upgrading, X, flat, per, up};
use crate::sts2::rules::pick::Pick;
use crate::sts2::rules::relic::Only;

table! {
    CardId: CardDef;

    // The Silent's.
    ASSASSINATE => RARE.attack(0, &[hit(10, 13), Apply(VULNERABLE, up(1, 2))]).is(INNATE)
        .is(EXHAUST),
    BACKSTAB => UNCOMMON.attack(0, &[hit(11, 15)]).is(INNATE).is(EXHAUST),
    DAGGER_SPRAY => COMMON.attack(1, &[Hits(up(4, 6), flat(2))]).aim(All),
    DAGGER_THROW => COMMON.attack(1, &[hit(9, 12), draw(1, 1), discard(1, 1)]),
    DASH => UNCOMMON.attack(2, &[block(10, 13), hit(10, 13)]),
    ECHOING_SLASH => UNCOMMON.attack(1, &[EchoingHit(up(10, 13))]).aim(All),
    FINISHER => UNCOMMON.attack(1, &[Hits(up(6, 8), per(Count::AttacksPlayed, 1))]),
    FLECHETTES => UNCOMMON.attack(1, &[Hits(up(5, 7), per(Count::SkillsInHand, 1))]),
    FLICK_FLACK => COMMON.attack(1, &[hit(7, 9)]).aim(All).is(SLY),
    GRAND_FINALE => RARE.attack(0, &[hit(60, 75)]).aim(All).rule(NeedsEmptyDrawPile),
    LEADING_STRIKE => COMMON.attack(1, &[hit(3, 6), shivs(2, 2)]).tag(Tag::Strike),
    MEMENTO_MORI => UNCOMMON.attack(1, &[Hits(up(9, 11).and_per(Count::Discarded, 4, 5), flat(1))]),
    MURDER => RARE.attack(3, &[Hits(flat(1).and_per(Count::Drawn, 1, 1), flat(1))])
        .upgraded_cost(2),
    NEUTRALIZE => BASIC.attack(0, &[hit(3, 4), Apply(WEAK, up(1, 2))]),
    PINPOINT => UNCOMMON.attack(3, &[hit(15, 19)]).is(Traits::CHEAPER_PER_SKILL),
    POISONED_STAB => COMMON.attack(1, &[hit(6, 8), Apply(POISON, up(3, 4))]),
    POUNCE => UNCOMMON.attack(2, &[hit(14, 20), Gain(FREE_SKILL, flat(1))]),
    PRECISE_CUT => UNCOMMON.attack(0, &[Hits(up(13, 16).and_per(Count::Hand, -2, -2), flat(1))]),
    PREDATOR => COMMON.attack(2, &[hit(15, 20), Gain(DRAW_CARDS_NEXT_TURN, flat(2))]),
    RICOCHET => COMMON.attack(2, &[Hits(flat(3), up(4, 5))]).aim(Random).is(SLY),
    SHIV => TOKEN.attack(0, &[hit(4, 6)]).is(EXHAUST),
    SKEWER => UNCOMMON.attack(0, &[Hits(up(8, 11), X)]).is(X_COST),
    SLICE => COMMON.attack(0, &[hit(6, 9)]),
    STRANGLE => UNCOMMON.attack(1, &[hit(8, 10), Apply(STRANGLE, up(2, 3))]),
    STRIKE_SILENT => BASIC.attack(1, &[hit(6, 9)]).tag(Tag::Strike),
    SUCKER_PUNCH => COMMON.attack(1, &[hit(8, 10), Apply(WEAK, up(1, 2))]),
    SUPPRESS => ANCIENT.attack(0, &[hit(11, 17), Apply(WEAK, up(3, 5))]).is(INNATE),
    THE_HUNT => RARE.attack(1, &[hit(10, 15)]).is(EXHAUST).never_generated(),

    ACROBATICS => UNCOMMON.skill(1, &[draw(3, 4), discard(1, 1)]),
    ADRENALINE => RARE.skill(0, &[Energy(up(1, 2)), draw(2, 2)]).is(EXHAUST),
    ANTICIPATE => COMMON.skill(0, &[Gain(ANTICIPATE, up(2, 4))]),
    BACKFLIP => COMMON.skill(1, &[block(5, 8), draw(2, 2)]),
    BLADE_DANCE => COMMON.skill(1, &[shivs(3, 4)]).is(EXHAUST),
    BLADE_OF_INK => RARE.skill(1, &[Shivs(up(2, 3), ShivKind::Inky)]),
    BLUR => UNCOMMON.skill(1, &[block(5, 8), Gain(BLUR, flat(1))]),
    BOUNCING_FLASK => UNCOMMON.skill(2, &[Repeat(up(3, 4), &Apply(POISON, flat(3)))]).aim(Random),
    BUBBLE_BUBBLE => UNCOMMON.skill(1, &[IfTargetHas(POISON, &Apply(POISON, up(9, 12)))])
        .aim(Chosen),
    BULLET_TIME => RARE.skill(3, &[MarkHand(Traits::FREE), Gain(NO_DRAW, flat(1))])
        .upgraded_cost(2),
    BURST => RARE.skill(1, &[Gain(BURST, up(1, 2))]),
    CALCULATED_GAMBLE => UNCOMMON.skill(0, &[DiscardHand { redraw: true }]).is(EXHAUST)
        .upgraded_is(RETAIN),
    CLOAK_AND_DAGGER => COMMON.skill(1, &[block(6, 6), shivs(1, 2)]),
    CORROSIVE_WAVE => RARE.skill(1, &[Gain(CORROSIVE_WAVE, up(2, 3))]),
    DEADLY_POISON => COMMON.skill(1, &[Apply(POISON, up(5, 7))]).aim(Chosen),
    DEFEND_SILENT => BASIC.skill(1, &[block(5, 8)]).tag(Tag::Defend),
    DEFLECT => COMMON.skill(0, &[block(4, 7)]),
    DODGE_AND_ROLL => COMMON.skill(1, &[block(4, 6), Gain(BLOCK_NEXT_TURN, TALLY)]),
    ESCAPE_PLAN => UNCOMMON.skill(0, &[draw(1, 1), Repeat(TALLY, &block(3, 5))]),
    EXPERTISE => UNCOMMON.skill(1, &[Draw(up(2, 3), RETAIN)]),
    EXPOSE => UNCOMMON.skill(0, &[StripDefences, Apply(VULNERABLE, up(2, 3))]).aim(Chosen)
        .is(EXHAUST),
    HAND_TRICK => UNCOMMON.skill(1, &[block(7, 10), Choose(Pick::MakeSly, flat(1))]),
    HAZE => UNCOMMON.skill(2, &[Apply(POISON, up(4, 6)), Apply(WEAK, up(1, 2))]).aim(All),
    HIDDEN_DAGGERS => UNCOMMON.skill(0, &[discard(2, 2), Shivs(flat(2), ShivKind::Matching)]),
    KNIFE_TRAP => RARE.skill(2, &[ReplayShivs]).aim(Chosen),
    LEG_SWEEP => UNCOMMON.skill(2, &[block(11, 14), Apply(WEAK, up(2, 3))]).aim(Chosen),
    MALAISE => RARE.skill(0, &[
        Apply(STRENGTH, per(Count::X, -1).plus(0, -1)), Apply(WEAK, X.plus(0, 1)),
    ]).aim(Chosen).is(X_COST).is(EXHAUST),
    MIRAGE => UNCOMMON.skill(1, &[Block(per(Count::EnemyPoison, 1))]).plain_is(EXHAUST),
    NIGHTMARE => RARE.skill(3, &[Choose(Pick::Remember(3), flat(1))]).upgraded_cost(2).is(EXHAUST)
        .never_generated(),
    OUTBREAK => RARE.skill(3, &[Apply(POISON, up(9, 12)), TriggerPoison]).aim(All),
    PIERCING_WAIL => COMMON.skill(1, &[Apply(PIERCING_WAIL, up(6, 8))]).aim(All).is(EXHAUST),
    PREPARED => COMMON.skill(0, &[draw(1, 2), discard(1, 2)]),
    REFLEX => UNCOMMON.skill(3, &[draw(2, 3)]).is(SLY),
    SHADOWMELD => RARE.skill(1, &[Gain(SHADOWMELD, flat(1))]).upgraded_cost(0),
    SHADOW_STEP => RARE.skill(1, &[DiscardHand { redraw: false }, Gain(SHADOW_STEP, flat(1))])
        .upgraded_cost(0),
    SIDESTEP => UNCOMMON.skill(0, &[Gain(ENERGY_NEXT_TURN, up(1, 2))]),
    SNAKEBITE => COMMON.skill(2, &[Apply(POISON, up(7, 10))]).aim(Chosen).is(RETAIN),
    STORM_OF_STEEL => RARE.skill(1, &[
        DiscardHand { redraw: false }, Shivs(TALLY, ShivKind::Matching),
    ]),
    SURVIVOR => BASIC.skill(1, &[block(8, 11), discard(1, 1)]),
    TACTICIAN => UNCOMMON.skill(3, &[Energy(up(1, 2))]).is(SLY),
    UNTOUCHABLE => COMMON.skill(2, &[block(6, 9)]).is(SLY),
    UP_MY_SLEEVE => UNCOMMON.skill(2, &[shivs(3, 4), AddCost(-1)]),

    ABRASIVE => RARE.power(3, &[Gain(DEXTERITY, flat(1)), Gain(THORNS, up(4, 6))]).is(SLY),
    ACCELERANT => UNCOMMON.power(1, &[Gain(ACCELERANT, up(1, 2))]),
    ACCURACY => UNCOMMON.power(1, &[Gain(ACCURACY, up(4, 6))]),
    AFTERIMAGE => RARE.power(1, &[Gain(AFTERIMAGE, flat(1))]).upgraded_is(INNATE),
    ENVENOM => RARE.power(2, &[Gain(ENVENOM, up(1, 2))]),
    FAN_OF_KNIVES => RARE.power(2, &[Gain(FAN_OF_KNIVES, flat(1)), shivs(4, 5)]),
    FOOTWORK => UNCOMMON.power(1, &[Gain(DEXTERITY, up(2, 3))]),
    INFINITE_BLADES => UNCOMMON.power(1, &[Gain(INFINITE_BLADES, flat(1))]).upgraded_is(INNATE),
    MASTER_PLANNER => RARE.power(2, &[Gain(MASTER_PLANNER, flat(1))]).upgraded_cost(1),
    NOXIOUS_FUMES => UNCOMMON.power(1, &[Gain(NOXIOUS_FUMES, up(2, 3))]),
    PHANTOM_BLADES => UNCOMMON.power(1, &[Gain(PHANTOM_BLADES, up(9, 12))]),
    SERPENT_FORM => RARE.power(3, &[Gain(SERPENT_FORM, up(4, 6))]),
    SPEEDSTER => UNCOMMON.power(2, &[Gain(SPEEDSTER, flat(2))]).upgraded_is(INNATE),
    TOOLS_OF_THE_TRADE => RARE.power(1, &[Gain(TOOLS_OF_THE_TRADE, flat(1))]).upgraded_cost(0),
    TRACKING => RARE.power(2, &[Gain(TRACKING, flat(50))]).upgraded_cost(1),
    WELL_LAID_PLANS => RARE.power(2, &[Gain(WELL_LAID_PLANS, flat(1))]).upgraded_cost(1),
    WRAITH_FORM => ANCIENT.power(3, &[Gain(INTANGIBLE, up(2, 3)), Gain(WRAITH_FORM, flat(1))]),

    // Colorless.
    ALCHEMIZE => RARE_COLORLESS.skill(1, &[GainPotion(Brew::ForCombat)]).upgraded_cost(0)
        .is(EXHAUST).never_generated(),
    ANOINTED => RARE_COLORLESS.skill(1, &[FetchRares]).is(EXHAUST).upgraded_is(RETAIN),
    AUTOMATION => COLORLESS.power(1, &[GainCopy(AUTOMATION, flat(1), flat(0))]).upgraded_cost(0),
    BEAT_DOWN => RARE_COLORLESS.skill(3, &[PlayDiscardedAttacks(up(3, 4))]).aim(Random),
    BOLAS => RARE_COLORLESS.attack(0, &[hit(3, 4), Return]),
    CALAMITY => RARE_COLORLESS.power(3, &[Gain(CALAMITY, flat(1))]).upgraded_cost(2),
    CATASTROPHE => COLORLESS.skill(2, &[PlayFromDrawPile(up(2, 3))]),
    DARK_SHACKLES => COLORLESS.skill(0, &[Apply(DARK_SHACKLES, up(9, 15))]).aim(Chosen).is(EXHAUST),
    DISCOVERY => COLORLESS.skill(1, &[discover(Among::All(Pool::Silent))]).plain_is(EXHAUST),
    DRAMATIC_ENTRANCE => COLORLESS.attack(0, &[hit(11, 15)]).aim(All).is(EXHAUST).is(INNATE),
    ENTROPY => RARE_COLORLESS.power(1, &[Gain(ENTROPY, flat(1))]).upgraded_is(INNATE),
    EQUILIBRIUM => COLORLESS.skill(2, &[block(13, 16), Gain(RETAIN_HAND, flat(1))]),
    ETERNAL_ARMOR => RARE_COLORLESS.power(3, &[Gain(PLATING, up(9, 12))]),
    FASTEN => COLORLESS.power(1, &[Gain(FASTEN, up(4, 6))]),
    FINESSE => COLORLESS.skill(0, &[block(4, 7), draw(1, 1)]),
    FISTICUFFS => COLORLESS.attack(1, &[hit(7, 9), Block(TALLY)]),
    FLASH_OF_STEEL => COLORLESS.attack(0, &[hit(5, 8), draw(1, 1)]),
    GOLD_AXE => RARE_COLORLESS.attack(1, &[Hits(per(Count::AllPlays, 1), flat(1))])
        .upgraded_is(RETAIN),
    HAND_OF_GREED => RARE_COLORLESS.attack(2, &[GreedyHit(up(20, 25), up(20, 25))])
        .never_generated(),
    HIDDEN_GEM => RARE_COLORLESS.skill(1, &[GiveReplays(up(2, 3))]).never_generated(),
    IMPATIENCE => COLORLESS.skill(0, &[If(Only::NoAttackInHand, &[draw(2, 3)])]),
    JACK_OF_ALL_TRADES => COLORLESS.skill(0, &[Create(
        Batch::different(Among::AllBut(Pool::Colorless, CardId::JACK_OF_ALL_TRADES)), up(1, 2),
    )]).is(EXHAUST),
    JACKPOT => RARE_COLORLESS.attack(3, &[
        hit(25, 30), Create(Batch::random(Among::SilentFree).upgraded(Matching), flat(3)),
    ]),
    MASTER_OF_STRATEGY => RARE_COLORLESS.skill(0, &[draw(3, 4)]).is(EXHAUST),
    MAYHEM => RARE_COLORLESS.power(2, &[Gain(MAYHEM, flat(1))]).upgraded_cost(1),
    MIND_BLAST => COLORLESS.attack(1, &[Hits(per(Count::DrawPile, 1), flat(1))]).upgraded_cost(0)
        .is(INNATE),
    NOSTALGIA => RARE_COLORLESS.power(1, &[Gain(NOSTALGIA, flat(1))]).upgraded_cost(0),
    OMNISLICE => COLORLESS.attack(0, &[hit(8, 11), DamageOthers(TALLY)]),
    PANACHE => COLORLESS.power(0, &[GainCopy(PANACHE, up(10, 14), flat(0))]),
    PANIC_BUTTON => COLORLESS.skill(0, &[block(30, 40), Gain(NO_BLOCK, flat(2))]).is(EXHAUST),
    PREP_TIME => COLORLESS.power(1, &[Gain(PREP_TIME, up(4, 6))]),
    PRODUCTION => COLORLESS.skill(0, &[Energy(up(2, 3))]).is(EXHAUST),
    PROLONG => COLORLESS.skill(0, &[Gain(BLOCK_NEXT_TURN, per(Count::Block, 1))]).plain_is(EXHAUST),
    PROWESS => COLORLESS.power(1, &[Gain(STRENGTH, up(1, 2)), Gain(DEXTERITY, up(1, 2))]),
    PURITY => COLORLESS.skill(0, &[Choose(Pick::ExhaustSome, up(3, 5))]).is(RETAIN).is(EXHAUST),
    REND => RARE_COLORLESS.attack(1, &[
        Hits(up(10, 12).and_per(Count::TargetDebuffs, 5, 8), flat(1)),
    ]),
    RESTLESSNESS => COLORLESS.skill(0, &[If(Only::EmptyHand, &[draw(2, 3), Energy(up(2, 3))])])
        .is(RETAIN),
    ROLLING_BOULDER => RARE_COLORLESS.power(3, &[GainCopy(ROLLING_BOULDER, up(5, 10), flat(0))]),
    SALVO => COLORLESS.attack(1, &[hit(12, 16), Gain(RETAIN_HAND, flat(1))]),
    SCRAWL => RARE_COLORLESS.skill(1, &[Draw(flat(10).and_per(Count::Hand, -1, -1), Traits::NONE)])
        .is(EXHAUST).upgraded_is(RETAIN),
    SECRET_TECHNIQUE => RARE_COLORLESS.skill(0, &[fetch(Some(Kind::Skill))]).plain_is(EXHAUST),
    SECRET_WEAPON => RARE_COLORLESS.skill(0, &[fetch(Some(Kind::Attack))]).plain_is(EXHAUST),
    SEEKER_STRIKE => COLORLESS.attack(1, &[hit(9, 12), Choose(Pick::FetchAmong(3), flat(1))])
        .tag(Tag::Strike),
    SHOCKWAVE => COLORLESS.skill(2, &[Apply(WEAK, up(3, 5)), Apply(VULNERABLE, up(3, 5))]).aim(All)
        .is(EXHAUST),
    // It offers other characters' Attacks, which the table lacks, so the offer is always declined.
    SPLASH => RARE_COLORLESS.skill(1, &[]),
    STRATAGEM => COLORLESS.power(1, &[Gain(STRATAGEM, flat(1))]).upgraded_cost(0),
    THE_BOMB => COLORLESS.skill(2, &[GainCopy(THE_BOMB, flat(3), up(40, 50))]),
    THE_GAMBIT => RARE_COLORLESS.skill(0, &[block(50, 75), Gain(THE_GAMBIT, flat(1))]),
    THINKING_AHEAD => COLORLESS.skill(0, &[draw(2, 2), Choose(Pick::PutBack, flat(1))])
        .plain_is(EXHAUST),
    THRUMMING_HATCHET => COLORLESS.attack(1, &[hit(11, 14), Return]),
    ULTIMATE_DEFEND => COLORLESS.skill(1, &[block(11, 15)]).tag(Tag::Defend),
    ULTIMATE_STRIKE => COLORLESS.attack(1, &[hit(14, 20)]).tag(Tag::Strike),
    VOLLEY => COLORLESS.attack(0, &[Hits(up(10, 14), X)]).aim(Random).is(X_COST),

    // From Ancients.
    ABUNDANCE => ANCIENT_EVENT.skill(1, &[Offer(
        Batch::different(Among::SilentOf(Kind::Power)).upgraded(Always).free_this_turn(), 3,
        Pick::Take,
    )]).upgraded_cost(0).is(EXHAUST),
    APOTHEOSIS => ANCIENT_EVENT.skill(2, &[Upgrade(Upgrading::Others)]).upgraded_cost(1).is(EXHAUST)
        .is(INNATE),
    APPARITION => ANCIENT_EVENT.skill(1, &[Gain(INTANGIBLE, flat(1))]).is(EXHAUST)
        .plain_is(ETHEREAL),
    BRIGHTEST_FLAME => ANCIENT_EVENT.skill(0, &[Energy(up(2, 3)), draw(2, 3), MaxHp(flat(-2))]),
    MAUL => ANCIENT_EVENT.attack(1, &[Hits(up(5, 6), flat(2)), GrowCopies(up(2, 3))]),
    NEOWS_FURY => ANCIENT_EVENT.attack(1, &[hit(10, 14), Choose(Pick::RecoverSome, up(2, 3))])
        .is(EXHAUST),
    RELAX => ANCIENT_EVENT.skill(3, &[
        block(16, 18), Gain(DRAW_CARDS_NEXT_TURN, up(2, 3)), Gain(ENERGY_NEXT_TURN, up(2, 3)),
    ]).is(EXHAUST),
    WHISTLE => ANCIENT_EVENT.attack(2, &[hit(33, 44), Stun]).is(EXHAUST),
    WISH => ANCIENT_EVENT.skill(0, &[fetch(None)]).is(EXHAUST).upgraded_is(RETAIN),
    LUMINESCE => TOKEN.skill(0, &[Energy(up(2, 3))]).is(EXHAUST).is(RETAIN),

    // From events.
    BYRD_SWOOP => EVENT.attack(0, &[hit(14, 18)]),
    CALTROPS => EVENT.power(1, &[Gain(THORNS, up(3, 5))]),
    CLASH => EVENT.attack(0, &[hit(14, 18)]).rule(NeedsOnlyAttacksInHand),
    DISTRACTION => EVENT.skill(1, &[create_free(Among::SilentOf(Kind::Skill))]).upgraded_cost(0)
        .is(EXHAUST),
    DUAL_WIELD => EVENT.skill(1, &[Duplicate(up(1, 2))]),
    ENLIGHTENMENT => EVENT.skill(0, &[CapHandCosts]).is(EXHAUST),
    ENTRENCH => EVENT.skill(2, &[PlainBlock(per(Count::Block, 1))]).upgraded_cost(1),
    EXTERMINATE => EVENT.attack(1, &[Hits(up(3, 4), flat(4))]).aim(All),
    FEEDING_FRENZY => EVENT.skill(0, &[Gain(FEEDING_FRENZY, up(5, 7))]),
    HELLO_WORLD => EVENT.power(1, &[Gain(HELLO_WORLD, flat(1))]).upgraded_is(INNATE),
    METAMORPHOSIS => EVENT.skill(2, &[Create(
        Batch::random(Among::SilentOf(Kind::Attack)).with(Traits::FREE).into(Pile::Draw), up(3, 5),
    )]).is(EXHAUST),
    OUTMANEUVER => EVENT.skill(1, &[Gain(ENERGY_NEXT_TURN, up(2, 3))]),
    PECK => EVENT.attack(1, &[Hits(flat(2), up(3, 4))]),
    REBOUND => EVENT.attack(1, &[hit(9, 12), Gain(REBOUND, flat(1))]),
    RIP_AND_TEAR => EVENT.attack(1, &[Hits(up(7, 9), flat(2))]).aim(Random),
    SQUASH => EVENT.attack(1, &[hit(10, 12), Apply(VULNERABLE, up(2, 3))]),
    STACK => EVENT.skill(1, &[Block(per(Count::DiscardPile, 1).plus(0, 3))]),
    TORIC_TOUGHNESS => EVENT.skill(2, &[block(5, 7), GainCopy(TORIC_TOUGHNESS, flat(2), TALLY)]),

    // The game has one id for these. Its event gives each copy a type and a rider.
    MAD_SCIENCE => mad(Kind::Attack, &[hit(12, 12)]),
    MAD_SCIENCE_SAPPING => mad(Kind::Attack, &[
        hit(12, 12), Apply(WEAK, flat(2)), Apply(VULNERABLE, flat(2)),
    ]),
    MAD_SCIENCE_VIOLENCE => mad(Kind::Attack, &[Hits(flat(12), flat(3))]),
    MAD_SCIENCE_CHOKING => mad(Kind::Attack, &[hit(12, 12), Apply(STRANGLE, flat(6))]),
    MAD_SCIENCE_ENERGIZED => mad(Kind::Skill, &[block(8, 8), Energy(flat(2))]),
    MAD_SCIENCE_WISDOM => mad(Kind::Skill, &[block(8, 8), draw(3, 3)]),
    MAD_SCIENCE_CHAOS => mad(Kind::Skill, &[block(8, 8), create_free(Among::All(Pool::Silent))]),
    MAD_SCIENCE_EXPERTISE => mad(Kind::Power, &[Gain(STRENGTH, flat(2)), Gain(DEXTERITY, flat(2))]),
    MAD_SCIENCE_CURIOUS => mad(Kind::Power, &[Gain(CURIOUS, flat(1))]),
    MAD_SCIENCE_IMPROVEMENT => mad(Kind::Power, &[Gain(IMPROVEMENT, flat(1))]),

    BYRDONIS_EGG => QUEST,
    DOWSING => QUEST,
    LANTERN_KEY => QUEST,
    SPOILS_MAP => QUEST,

    BECKON => junk(Pool::Status, 1, &[]).when_held(&[LoseHp(flat(6))]),
    BURN => STATUS.when_held(&[TakeDamage(flat(2))]),
    DAZED => STATUS.is(ETHEREAL),
    DEBRIS => junk(Pool::Status, 1, &[]).is(EXHAUST),
    FRANTIC_ESCAPE => junk(Pool::Status, 1, &[Raise(SANDPIT), AddCost(1)]).never_generated(),
    INFECTION => STATUS.when_held(&[TakeDamage(flat(3))]),
    SLIMED => junk(Pool::Status, 1, &[draw(1, 1)]).is(EXHAUST),
    SOOT => STATUS.never_generated(),
    TOXIC => junk(Pool::Status, 1, &[]).is(EXHAUST).when_held(&[TakeDamage(flat(5))]),
    VOID => STATUS.is(ETHEREAL).when_drawn(&[Energy(flat(-1))]),
    WITHER => STATUS.when_held(&[TakeDamage(flat(3).and_per(Count::Stored, 3, 3))]),
    WOUND => STATUS,

    // The Knowledge Demon's options. X is how often it has asked before.
    DISINTEGRATION => choice(&[Gain(DISINTEGRATION, X.plus(6, 6))]),
    MIND_ROT => choice(&[Gain(MIND_ROT, flat(1))]),
    SLOTH => choice(&[Gain(SLOTH, flat(3))]),
    WASTE_AWAY => choice(&[Gain(WASTE_AWAY, flat(1))]),

    ASCENDERS_BANE => CURSE.is(ETHEREAL).is(ETERNAL).never_generated(),
    BAD_LUCK => CURSE.is(ETERNAL).when_held(&[LoseHp(flat(13))]),
    CLUMSY => CURSE.is(ETHEREAL),
    CURSE_OF_THE_BELL => CURSE.is(ETERNAL),
    DEBT => CURSE.when_held(&[Gold(flat(-10))]),
    DECAY => CURSE.when_held(&[TakeDamage(flat(2))]),
    DOUBT => CURSE.when_held(&[Gain(WEAK, flat(1))]),
    ENTHRALLED => junk(Pool::Curse, 2, &[]).is(ETERNAL).rule(MustGoFirst),
    FOLLY => CURSE.is(ETERNAL).is(INNATE).is(ETHEREAL),
    GREED => CURSE.is(ETERNAL),
    GUILTY => CURSE,
    INJURY => CURSE,
    NORMALITY => CURSE.rule(LimitsPlays(3)),
    POOR_SLEEP => CURSE.is(RETAIN),
    REGRET => CURSE.when_held(&[LoseHp(X)]),
    SHAME => CURSE.when_held(&[Gain(FRAIL, flat(1))]),
    SPORE_MIND => junk(Pool::Curse, 1, &[]).is(EXHAUST),
    WRITHE => CURSE.is(INNATE),
}

const ETERNAL: Traits = Traits::ETERNAL;
const ETHEREAL: Traits = Traits::ETHEREAL;
const EXHAUST: Traits = Traits::EXHAUST;
const INNATE: Traits = Traits::INNATE;
const RETAIN: Traits = Traits::RETAIN;
const SLY: Traits = Traits::SLY;
const X_COST: Traits = Traits::X_COST;

const TALLY: Amount = per(Count::Tally, 1);

/// A pool and a rarity.
#[derive(Clone, Copy)]
struct Class(Pool, Rarity);

const BASIC: Class = Class(Pool::Silent, Rarity::Basic);
const COMMON: Class = Class(Pool::Silent, Rarity::Common);
const UNCOMMON: Class = Class(Pool::Silent, Rarity::Uncommon);
const RARE: Class = Class(Pool::Silent, Rarity::Rare);
const ANCIENT: Class = Class(Pool::Silent, Rarity::Ancient);
/// That pool has no Commons.
const COLORLESS: Class = Class(Pool::Colorless, Rarity::Uncommon);
const RARE_COLORLESS: Class = Class(Pool::Colorless, Rarity::Rare);
const ANCIENT_EVENT: Class = Class(Pool::Event, Rarity::Ancient);
const EVENT: Class = Class(Pool::Event, Rarity::None);
const TOKEN: Class = Class(Pool::Token, Rarity::None);

const CURSE: CardDef = junk(Pool::Curse, 0, &[]).is(Traits::UNPLAYABLE);
const QUEST: CardDef = junk(Pool::Quest, 0, &[]).is(Traits::UNPLAYABLE);
const STATUS: CardDef = junk(Pool::Status, 0, &[]).is(Traits::UNPLAYABLE);

impl Class {
    const fn card(self, kind: Kind, cost: u8, effects: &'static [Effect]) -> CardDef {
        let aim = if matches!(kind, Kind::Attack) { Chosen } else { Aim::Nobody };
        CardDef::new(kind, cost, aim, effects).of(self.0, self.1)
    }

    const fn attack(self, cost: u8, effects: &'static [Effect]) -> CardDef {
        self.card(Kind::Attack, cost, effects)
    }

    const fn skill(self, cost: u8, effects: &'static [Effect]) -> CardDef {
        self.card(Kind::Skill, cost, effects)
    }

    const fn power(self, cost: u8, effects: &'static [Effect]) -> CardDef {
        self.card(Kind::Power, cost, effects)
    }
}

const fn junk(pool: Pool, cost: u8, effects: &'static [Effect]) -> CardDef {
    Class(pool, Rarity::None).card(Kind::Junk, cost, effects)
}

const fn choice(effects: &'static [Effect]) -> CardDef {
    junk(Pool::Choice, 0, effects).is(Traits::UNPLAYABLE)
}

const fn mad(kind: Kind, effects: &'static [Effect]) -> CardDef {
    EVENT.card(kind, 1, effects).upgraded_is(INNATE)
}

const fn fetch(kind: Option<Kind>) -> Effect {
    Choose(Pick::Fetch(kind), flat(1))
}

const fn hit(plain: i16, upgraded: i16) -> Effect {
    Hits(up(plain, upgraded), flat(1))
}

const fn block(plain: i16, upgraded: i16) -> Effect {
    Block(up(plain, upgraded))
}

const fn draw(plain: i16, upgraded: i16) -> Effect {
    Draw(up(plain, upgraded), Traits::NONE)
}

const fn discard(plain: i16, upgraded: i16) -> Effect {
    Choose(Pick::Discard, up(plain, upgraded))
}

const fn shivs(plain: i16, upgraded: i16) -> Effect {
    Shivs(up(plain, upgraded), ShivKind::Plain)
}
