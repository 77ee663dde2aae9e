//! Relics: an event, which of its occurrences count, and effects.

use super::PowerId::*;
use crate::sts2::rules::card::Kind;
use crate::sts2::rules::effect::Effect::{self, *};
use crate::sts2::rules::effect::flat;
use crate::sts2::rules::trigger::Event::{self, *};
use crate::sts2::rules::trigger::{RelicDef, When};

table! {
    RelicId: RelicDef;

    AKABEKO => on_turn(1, AfterHandDraw, &[Gain(VIGOR, flat(8))]),
    ANCHOR => on_turn(1, CombatStart, &[Block(flat(10))]),
    BAG_OF_MARBLES => on_turn(1, CombatStart, &[Apply(VULNERABLE, flat(1))]),
    FESTIVE_POPPER => on_turn(1, AfterHandDraw, &[Hits(flat(9), flat(1))]),
    HAPPY_FLOWER => every(3, AfterHandDraw, &[Energy(flat(1))]),
    RING_OF_THE_SNAKE => on_turn(1, BeforeHandDraw, &[HandDraw(flat(2))]),
    TUNING_FORK => every(10, AfterPlay(Kind::Skill), &[Block(flat(7))]),
}

const fn on_turn(turn: i32, on: Event, effects: &'static [Effect]) -> RelicDef {
    RelicDef { on, when: When::Turns(turn, turn), effects }
}

const fn every(period: u8, on: Event, effects: &'static [Effect]) -> RelicDef {
    RelicDef { on, when: When::Every(period), effects }
}
