//! Effects that several tables use.

use super::PowerId;
use crate::sts2::rules::batch::{Among, Batch};
use crate::sts2::rules::card::Traits;
use crate::sts2::rules::effect::Effect::{self, *};
use crate::sts2::rules::effect::flat;
use crate::sts2::rules::pick::Pick;

/// One of three, or none; free for the turn.
pub(super) const fn discover(among: Among) -> Effect {
    Offer(Batch::different(among).free_this_turn(), 3, Pick::TakeOrSkip)
}

/// One, free for the turn.
pub(super) const fn create_free(among: Among) -> Effect {
    Create(Batch::random(among).free_this_turn(), flat(1))
}

pub(super) const fn block(amount: i16) -> Effect {
    Block(flat(amount))
}

pub(super) const fn damage(amount: i16) -> Effect {
    Hits(flat(amount), flat(1))
}

pub(super) const fn draw(count: i16) -> Effect {
    Draw(flat(count), Traits::NONE)
}

pub(super) const fn energy(amount: i16) -> Effect {
    Energy(flat(amount))
}

pub(super) const fn gain(power: PowerId, amount: i16) -> Effect {
    Gain(power, flat(amount))
}
