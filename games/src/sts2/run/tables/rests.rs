//! The actions of a rest site.

use super::RunRelicId::*;
use crate::sts2::run::rules::edit::{Change, Edit, Only, remove, upgrade};
use crate::sts2::run::rules::effect::Effect::{self, *};
use crate::sts2::run::rules::need::Need::{self, *};
use crate::sts2::tables::{CardId, EnchantmentId, table};

#[derive(Clone, Copy, Debug)]
pub struct RestDef {
    pub needs: &'static [Need],
    pub effects: &'static [Effect],
}

table! {
    RestId: RestDef;

    HEAL => action(&[], &[Rest]),
    SMITH => action(&[Can(upgrade(1))], &[Deck(upgrade(1))]),
    DIG => action(&[HasRelic(SHOVEL)], &[RandomRelic]),
    LIFT => action(&[CounterBelow(GIRYA, 3)], &[Charge(GIRYA, 1)]),
    COOK => action(&[HasRelic(MEAT_CLEAVER), Can(remove(2))], &[Deck(remove(2)), MaxHp(5)]),
    KINDLE => action(&[HasRelic(PUMPKIN_CANDLE)], &[Charge(PUMPKIN_CANDLE, 5)]),
    CLONE => action(&[HasRelic(PAELS_GROWTH)], &[
        Deck(Edit::every(Change::Copy, Only::Enchanted(EnchantmentId::CLONE))),
    ]),
    HATCH => action(&[HasCard(CardId::BYRDONIS_EGG)], &[Relic(BYRDPIP)]),
}

const fn action(needs: &'static [Need], effects: &'static [Effect]) -> RestDef {
    RestDef { needs, effects }
}
