//! Cards. `up(a, b)` is `a`, or `b` once upgraded; a constructor's first argument is the cost.

use super::PowerId::*;
use crate::sts2::rules::card::{CardDef, Kind, Traits};
use crate::sts2::rules::effect::Aim::{self, All, Chosen, Random};
use crate::sts2::rules::effect::Effect::{self, *};
use crate::sts2::rules::effect::{Amount, Count, Pick, ShivKind, flat, per, up};

table! {
    CardId: CardDef;

    ASSASSINATE => attack(0, &[hit(10, 13), Apply(VULNERABLE, up(1, 2))]).is(INNATE).is(EXHAUST),
    BACKSTAB => attack(0, &[hit(11, 15)]).is(INNATE).is(EXHAUST),
    DAGGER_SPRAY => attack(1, &[Hits(up(4, 6), flat(2))]).aim(All),
    DAGGER_THROW => attack(1, &[hit(9, 12), draw(1, 1), discard(1, 1)]),
    DASH => attack(2, &[block(10, 13), hit(10, 13)]),
    ECHOING_SLASH => attack(1, &[EchoingHit(up(10, 13))]).aim(All),
    FINISHER => attack(1, &[Hits(up(6, 8), per(Count::AttacksPlayed, 1))]),
    FLECHETTES => attack(1, &[Hits(up(5, 7), per(Count::SkillsInHand, 1))]),
    FLICK_FLACK => attack(1, &[hit(7, 9)]).aim(All).is(SLY),
    GRAND_FINALE => attack(0, &[hit(60, 75)]).aim(All).is(Traits::NEEDS_EMPTY_DRAW_PILE),
    LEADING_STRIKE => attack(1, &[hit(3, 6), shivs(2, 2)]).is(STRIKE),
    MEMENTO_MORI => attack(1, &[Hits(up(9, 11).and_per(Count::Discarded, 4, 5), flat(1))]),
    MURDER => attack(3, &[Hits(flat(1).and_per(Count::Drawn, 1, 1), flat(1))]).upgraded_cost(2),
    NEUTRALIZE => attack(0, &[hit(3, 4), Apply(WEAK, up(1, 2))]).is(SPECIAL),
    PINPOINT => attack(3, &[hit(15, 19)]).is(Traits::CHEAPER_PER_SKILL),
    POISONED_STAB => attack(1, &[hit(6, 8), Apply(POISON, up(3, 4))]),
    POUNCE => attack(2, &[hit(14, 20), Gain(FREE_SKILL, flat(1))]),
    PRECISE_CUT => attack(0, &[Hits(up(13, 16).and_per(Count::Hand, -2, -2), flat(1))]),
    PREDATOR => attack(2, &[hit(15, 20), Gain(DRAW_CARDS_NEXT_TURN, flat(2))]),
    RICOCHET => attack(2, &[Hits(flat(3), up(4, 5))]).aim(Random).is(SLY),
    SHIV => attack(0, &[hit(4, 6)]).is(EXHAUST).is(SPECIAL),
    SKEWER => attack(0, &[Hits(up(8, 11), X)]).is(X_COST),
    SLICE => attack(0, &[hit(6, 9)]),
    STRANGLE => attack(1, &[hit(8, 10), Apply(STRANGLE, up(2, 3))]),
    STRIKE_SILENT => attack(1, &[hit(6, 9)]).is(STRIKE).is(SPECIAL),
    SUCKER_PUNCH => attack(1, &[hit(8, 10), Apply(WEAK, up(1, 2))]),
    SUPPRESS => attack(0, &[hit(11, 17), Apply(WEAK, up(3, 5))]).is(INNATE).is(SPECIAL),
    THE_HUNT => attack(1, &[hit(10, 15)]).is(EXHAUST),

    ACROBATICS => skill(1, &[draw(3, 4), discard(1, 1)]),
    ADRENALINE => skill(0, &[Energy(up(1, 2)), draw(2, 2)]).is(EXHAUST),
    ANTICIPATE => skill(0, &[Gain(ANTICIPATE, up(2, 4))]),
    BACKFLIP => skill(1, &[block(5, 8), draw(2, 2)]),
    BLADE_DANCE => skill(1, &[shivs(3, 4)]).is(EXHAUST),
    BLADE_OF_INK => skill(1, &[Shivs(up(2, 3), ShivKind::Inky)]),
    BLUR => skill(1, &[block(5, 8), Gain(BLUR, flat(1))]),
    BOUNCING_FLASK => skill(2, &[Repeat(up(3, 4), &Apply(POISON, flat(3)))]).aim(Random),
    BUBBLE_BUBBLE => skill(1, &[IfTargetHas(POISON, &Apply(POISON, up(9, 12)))]).aim(Chosen),
    BULLET_TIME => skill(3, &[MarkHand(Traits::FREE), Gain(NO_DRAW, flat(1))]).upgraded_cost(2),
    BURST => skill(1, &[Gain(BURST, up(1, 2))]),
    CALCULATED_GAMBLE => skill(0, &[DiscardHand { redraw: true }]).is(EXHAUST).upgraded_is(RETAIN),
    CLOAK_AND_DAGGER => skill(1, &[block(6, 6), shivs(1, 2)]),
    CORROSIVE_WAVE => skill(1, &[Gain(CORROSIVE_WAVE, up(2, 3))]),
    DEADLY_POISON => skill(1, &[Apply(POISON, up(5, 7))]).aim(Chosen),
    DEFEND_SILENT => skill(1, &[block(5, 8)]).is(SPECIAL),
    DEFLECT => skill(0, &[block(4, 7)]),
    DODGE_AND_ROLL => skill(1, &[block(4, 6), Gain(BLOCK_NEXT_TURN, TALLY)]),
    ESCAPE_PLAN => skill(0, &[draw(1, 1), Repeat(TALLY, &block(3, 5))]),
    EXPERTISE => skill(1, &[Draw(up(2, 3), RETAIN)]),
    EXPOSE => skill(0, &[StripDefences, Apply(VULNERABLE, up(2, 3))]).aim(Chosen).is(EXHAUST),
    HAND_TRICK => skill(1, &[block(7, 10), Choose(Pick::MakeSly, flat(1))]),
    HAZE => skill(2, &[Apply(POISON, up(4, 6)), Apply(WEAK, up(1, 2))]).aim(All),
    HIDDEN_DAGGERS => skill(0, &[discard(2, 2), Shivs(flat(2), ShivKind::Matching)]),
    KNIFE_TRAP => skill(2, &[ReplayShivs]).aim(Chosen),
    LEG_SWEEP => skill(2, &[block(11, 14), Apply(WEAK, up(2, 3))]).aim(Chosen),
    MALAISE => skill(0, &[
        Apply(STRENGTH, per(Count::X, -1).plus(0, -1)), Apply(WEAK, X.plus(0, 1)),
    ]).aim(Chosen).is(X_COST).is(EXHAUST),
    MIRAGE => skill(1, &[Block(per(Count::EnemyPoison, 1))]).plain_is(EXHAUST),
    NIGHTMARE => skill(3, &[Choose(Pick::Remember(3), flat(1))]).upgraded_cost(2).is(EXHAUST),
    OUTBREAK => skill(3, &[Apply(POISON, up(9, 12)), TriggerPoison]).aim(All),
    PIERCING_WAIL => skill(1, &[Apply(PIERCING_WAIL, up(6, 8))]).aim(All).is(EXHAUST),
    PREPARED => skill(0, &[draw(1, 2), discard(1, 2)]),
    REFLEX => skill(3, &[draw(2, 3)]).is(SLY),
    SHADOWMELD => skill(1, &[Gain(SHADOWMELD, flat(1))]).upgraded_cost(0),
    SHADOW_STEP => skill(1, &[DiscardHand { redraw: false }, Gain(SHADOW_STEP, flat(1))])
        .upgraded_cost(0),
    SIDESTEP => skill(0, &[Gain(ENERGY_NEXT_TURN, up(1, 2))]),
    SNAKEBITE => skill(2, &[Apply(POISON, up(7, 10))]).aim(Chosen).is(RETAIN),
    STORM_OF_STEEL => skill(1, &[DiscardHand { redraw: false }, Shivs(TALLY, ShivKind::Matching)]),
    SURVIVOR => skill(1, &[block(8, 11), discard(1, 1)]).is(SPECIAL),
    TACTICIAN => skill(3, &[Energy(up(1, 2))]).is(SLY),
    UNTOUCHABLE => skill(2, &[block(6, 9)]).is(SLY),
    UP_MY_SLEEVE => skill(2, &[shivs(3, 4), Cheapen]),

    ABRASIVE => power(3, &[Gain(DEXTERITY, flat(1)), Gain(THORNS, up(4, 6))]).is(SLY),
    ACCELERANT => power(1, &[Gain(ACCELERANT, up(1, 2))]),
    ACCURACY => power(1, &[Gain(ACCURACY, up(4, 6))]),
    AFTERIMAGE => power(1, &[Gain(AFTERIMAGE, flat(1))]).upgraded_is(INNATE),
    ENVENOM => power(2, &[Gain(ENVENOM, up(1, 2))]),
    FAN_OF_KNIVES => power(2, &[Gain(FAN_OF_KNIVES, flat(1)), shivs(4, 5)]),
    FOOTWORK => power(1, &[Gain(DEXTERITY, up(2, 3))]),
    INFINITE_BLADES => power(1, &[Gain(INFINITE_BLADES, flat(1))]).upgraded_is(INNATE),
    MASTER_PLANNER => power(2, &[Gain(MASTER_PLANNER, flat(1))]).upgraded_cost(1),
    NOXIOUS_FUMES => power(1, &[Gain(NOXIOUS_FUMES, up(2, 3))]),
    PHANTOM_BLADES => power(1, &[Gain(PHANTOM_BLADES, up(9, 12))]),
    SERPENT_FORM => power(3, &[Gain(SERPENT_FORM, up(4, 6))]),
    SPEEDSTER => power(2, &[Gain(SPEEDSTER, flat(2))]).upgraded_is(INNATE),
    TOOLS_OF_THE_TRADE => power(1, &[Gain(TOOLS_OF_THE_TRADE, flat(1))]).upgraded_cost(0),
    TRACKING => power(2, &[Gain(TRACKING, flat(50))]).upgraded_cost(1),
    WELL_LAID_PLANS => power(2, &[Gain(WELL_LAID_PLANS, flat(1))]).upgraded_cost(1),
    WRAITH_FORM => power(3, &[Gain(INTANGIBLE, up(2, 3)), Gain(WRAITH_FORM, flat(1))]).is(SPECIAL),

    ASCENDERS_BANE => UNPLAYABLE.is(ETHEREAL),
    BECKON => junk(1, &[]).when_held(&[LoseHp(flat(6))]),
    CLUMSY => UNPLAYABLE.is(ETHEREAL),
    DAZED => UNPLAYABLE.is(ETHEREAL),
    INFECTION => UNPLAYABLE.when_held(&[TakeDamage(flat(3))]),
    SLIMED => junk(1, &[draw(1, 1)]).is(EXHAUST),
    WOUND => UNPLAYABLE,
}

const ETHEREAL: Traits = Traits::ETHEREAL;
const EXHAUST: Traits = Traits::EXHAUST;
const INNATE: Traits = Traits::INNATE;
const RETAIN: Traits = Traits::RETAIN;
const SLY: Traits = Traits::SLY;
const SPECIAL: Traits = Traits::SPECIAL;
const STRIKE: Traits = Traits::STRIKE;
const X_COST: Traits = Traits::X_COST;

const X: Amount = per(Count::X, 1);
const TALLY: Amount = per(Count::Tally, 1);
const UNPLAYABLE: CardDef = junk(0, &[]).is(Traits::UNPLAYABLE);

const fn attack(cost: u8, effects: &'static [Effect]) -> CardDef {
    CardDef::new(Kind::Attack, cost, Chosen, effects)
}

const fn skill(cost: u8, effects: &'static [Effect]) -> CardDef {
    CardDef::new(Kind::Skill, cost, Aim::Nobody, effects)
}

const fn power(cost: u8, effects: &'static [Effect]) -> CardDef {
    CardDef::new(Kind::Power, cost, Aim::Nobody, effects)
}

const fn junk(cost: u8, effects: &'static [Effect]) -> CardDef {
    CardDef::new(Kind::Junk, cost, Aim::Nobody, effects)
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
