//! Finding the move behind each intent that a game shows.

use arrayvec::ArrayVec;

use super::bodies::Monsters;
use super::shown::{Filled, Shown};
use crate::sts2::combat::creature::{Slot, Who};
use crate::sts2::combat::enemy::{Correction, Enemy};
use crate::sts2::combat::{Combat, SLOTS};
use crate::sts2::rules::monster::{Bonus, Deed};
use crate::sts2::tables::MonsterId;
use crate::sts2::{lookup, state};

/// What speaks against a move, by weight. A patch most often changes a number, so a move that is
/// due but has the wrong damage beats one that is not due.
const ATTACKS_OR_NOT: u32 = 32;
const HITS: u32 = 8;
const NOT_DUE: u32 = 6;
const DAMAGE: u32 = 4;
const ICON: u32 = 2;
const NOT_ROLLED: u32 = 1;
/// The furthest that an attack's damage is corrected.
const MAX_CORRECTION: i32 = 300;

#[derive(Default)]
pub(super) struct IntentFaults {
    /// Their move was not due, or had other numbers than the table's.
    pub unexpected: Monsters,
    /// Its intent could not be reproduced.
    pub unmatched: Option<MonsterId>,
    /// Intents that differ only in how a game may show them: in an icon, or by giving the damage
    /// before Strength and Weak.
    inexact: usize,
}

impl IntentFaults {
    pub fn count(&self) -> usize {
        self.unexpected.len() + self.inexact
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Pending {
    index: u8,
    is_stunned: bool,
}

impl Combat {
    /// `knows_past` is false when a fight is first seen, and any move may be due.
    pub(super) fn correct_intents(&mut self, shown: &Shown, knows_past: bool) -> IntentFaults {
        let mut faults = IntentFaults::default();
        let slots: ArrayVec<_, SLOTS> = self.living().collect();
        for (slot, real) in slots.into_iter().zip(&shown.enemies) {
            let predicted = self.enemy(slot).clone();
            let rolled = Pending { index: predicted.current, is_stunned: predicted.stunned };
            let is_due =
                |pending| !knows_past || pending == rolled || may_follow(&predicted, pending);
            let moves = (0..real.id.def().moves.len() as u8)
                .map(|index| Pending { index, is_stunned: false });
            let candidates = moves.chain([Pending { is_stunned: true, ..rolled }]);
            let doubt = |&pending: &Pending| {
                self.set_pending(slot, &predicted, pending);
                self.misfit(slot, real.view, shown.filled)
                    + NOT_DUE * u32::from(!is_due(pending))
                    + NOT_ROLLED * u32::from(pending != rolled)
            };
            let best = candidates.min_by_key(doubt).unwrap_or(rolled);
            self.set_pending(slot, &predicted, best);
            let had_fitted = self.enemy(slot).correction;
            if !self.fit_attack(slot, real.view, knows_past) {
                faults.unmatched = Some(real.id);
            }
            let was_corrected = self.enemy(slot).correction != had_fitted;
            if !is_due(best) || was_corrected || faults.unmatched == Some(real.id) {
                faults.unexpected.push(real.id);
            } else if self.misfit(slot, real.view, shown.filled) > 0 {
                faults.inexact += 1;
            }
        }
        faults
    }

    fn set_pending(&mut self, slot: Slot, predicted: &Enemy, pending: Pending) {
        let enemy = self.enemy_mut(slot);
        enemy.intend(pending.index);
        enemy.stunned = pending.is_stunned;
        if pending.index == predicted.current {
            enemy.correction = predicted.correction;
        }
    }

    /// How unlike the game's intent the pending move is.
    fn misfit(&self, slot: Slot, real: &state::Enemy, filled: Filled) -> u32 {
        let mut icons = state::Enemy::default();
        lookup::show_deeds(&mut icons, self.enemy(slot).intended());
        let wrong_icons = u32::from(icons.intends_block != real.intends_block)
            + u32::from(icons.intends_buff != real.intends_buff)
            + u32::from(icons.intends_debuff != real.intends_debuff);
        let attack = match (self.intended_attack(slot), attack_of(real)) {
            (Some((damage, hits)), Some((real_damage, real_hits))) => {
                DAMAGE * u32::from(damage != real_damage) + HITS * u32::from(hits != real_hits)
            }
            (None, None) => 0,
            _ => ATTACKS_OR_NOT,
        };
        attack + if filled.icons { ICON * wrong_icons } else { 0 }
    }

    /// Changes the pending attack's numbers to those shown. Returns false if it cannot.
    fn fit_attack(&mut self, slot: Slot, real: &state::Enemy, knows_past: bool) -> bool {
        let (level, enemy) = (self.ascension, self.enemy(slot));
        let printed = enemy.intended().iter().find_map(|deed| match deed {
            Deed::Attack(damage, hits) => Some((damage.at(level), hits.at(level))),
            _ => None,
        });
        let stored_hits = enemy.extra().hits - enemy.correction.hits;
        let (Some((printed_damage, printed_hits)), Some((damage, hits))) =
            (printed, attack_of(real))
        else {
            return printed.is_none() && attack_of(real).is_none();
        };
        let base = printed_damage + enemy.extra().damage;
        let gives =
            |change: &i32| self.hit_damage(Who::Enemy(slot), Who::Player, base + change) == damage;
        let mut changes = (0..=MAX_CORRECTION).flat_map(|size| [size, -size]);
        let is_unmodified = damage == printed_damage && damage == base;
        let change = if is_unmodified { Some(0) } else { changes.find(gives) };
        let Some(change) = change else { return false };
        let enemy = self.enemy_mut(slot);
        if enemy.current_move().bonus == Bonus::StoredDamage && !knows_past {
            enemy.stored += change;
        } else {
            enemy.correction =
                Correction { damage: enemy.correction.damage + change, ..enemy.correction };
        }
        if enemy.current_move().bonus == Bonus::StoredHits && !knows_past {
            enemy.stored = hits - printed_hits;
        } else {
            enemy.correction.hits = hits - printed_hits - stored_hits;
        }
        true
    }
}

/// Damage for each hit, and hits.
fn attack_of(real: &state::Enemy) -> Option<(i32, i32)> {
    (real.intends_attack || real.intent_damage > 0)
        .then_some((real.intent_damage, real.intent_hits.max(1)))
}

/// Whether the enemy's move graph leads from its last move to this one.
fn may_follow(enemy: &Enemy, pending: Pending) -> bool {
    let def = enemy.id.def();
    let next = enemy.history.latest().map_or(&def.opens, |last| &def.moves[usize::from(last)].next);
    !pending.is_stunned && !enemy.stunned && next.may_be(def.moves[usize::from(pending.index)].name)
}
