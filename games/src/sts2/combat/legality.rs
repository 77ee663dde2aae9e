//! What a card costs, and whether it may be played.

use super::Combat;
use super::creature::Slot;
use super::piles::{CardRef, Zone};
use crate::sts2::rules::card::{Kind, PlayRule, Traits};
use crate::sts2::rules::effect::Aim;
use crate::sts2::tables::PowerId::*;
use crate::sts2::tables::{CardId, RelicId};

/// By kind: what powers and relics add to a card's cost.
type Surcharges = [i32; 4];
/// More than any card costs.
const WAIVED: i32 = -1_000;

/// What bars cards right now, worked out once for a whole hand.
#[derive(Clone, Copy)]
pub(super) struct Bars {
    /// The turn has had all the plays that it may.
    everything: bool,
    skills: bool,
    /// A card in hand must be played before the others there.
    others_in_hand: bool,
    surcharges: Surcharges,
}

impl Combat {
    pub(super) fn kind(&self, card: CardRef) -> Kind {
        self.piles[card].def().kind
    }

    pub(super) fn aim(&self, card: CardRef) -> Aim {
        let card = &self.piles[card];
        let fanned = card.id == CardId::SHIV && self.player.has(FAN_OF_KNIVES);
        if fanned { Aim::All } else { card.def().aim }
    }

    /// The energy that the card needs; 0 for an X cost.
    pub(super) fn cost(&self, card: CardRef) -> i32 {
        self.cost_with(card, &self.surcharges())
    }

    #[inline(always)]
    fn cost_with(&self, card: CardRef, surcharges: &Surcharges) -> i32 {
        let card = &self.piles[card];
        if card.is_free() || card.is(Traits::X_COST) {
            return 0;
        }
        let mut own = card.own_cost();
        if card.is(Traits::CHEAPER_PER_SKILL) {
            own -= self.played[Kind::Skill as usize];
        }
        (own.max(0) + surcharges[card.def().kind as usize]).max(0)
    }

    #[inline(always)]
    fn surcharges(&self) -> Surcharges {
        if self.passive(RelicId::BRILLIANT_SCARF) == Some(self.hand_plays) {
            return [WAIVED; 4];
        }
        let mut surcharges = [0; 4];
        surcharges[Kind::Attack as usize] = self.player.amount(TANGLED);
        surcharges[Kind::Skill as usize] = if self.player.has(FREE_SKILL) { WAIVED } else { 0 };
        surcharges[Kind::Power as usize] =
            self.passive(RelicId::SPIKED_GAUNTLETS).unwrap_or(0) - self.player.amount(CURIOUS);
        surcharges
    }

    #[inline(always)]
    pub(super) fn bars(&self) -> Bars {
        let mut limit = self.passive(RelicId::VELVET_CHOKER).unwrap_or(i32::MAX);
        if self.player.has(RINGING) {
            limit = 1;
        } else if self.player.has(SLOTH) {
            limit = limit.min(self.player.amount(SLOTH));
        }
        let mut others_in_hand = false;
        let hand = if self.piles.has_special_cards { self.piles.zone(Zone::Hand) } else { &[] };
        for &card in hand {
            match self.piles[card].def().rule {
                PlayRule::MustGoFirst => others_in_hand = true,
                PlayRule::LimitsPlays(most) => limit = limit.min(most.into()),
                _ => {}
            }
        }
        let begun = self.plays().saturating_add(self.piles.zone(Zone::Play).len() as i32);
        let skills = self.player.has(SMOGGY) && self.played[Kind::Skill as usize] > 0;
        Bars { everything: begun >= limit, skills, others_in_hand, surcharges: self.surcharges() }
    }

    /// From the hand.
    #[inline(always)]
    pub(super) fn can_play(&self, card: CardRef, bars: Bars) -> bool {
        self.cost_with(card, &bars.surcharges) <= self.energy
            && !self.is_barred(card, bars)
            && (!bars.others_in_hand || self.piles[card].def().rule == PlayRule::MustGoFirst)
    }

    /// These bars hold for auto-plays too.
    #[inline(always)]
    pub(super) fn is_barred(&self, card: CardRef, bars: Bars) -> bool {
        let card = &self.piles[card];
        let breaks_own_rule = match card.def().rule {
            PlayRule::NeedsEmptyDrawPile => !self.piles.zone(Zone::Draw).is_empty(),
            PlayRule::NeedsOnlyAttacksInHand => {
                self.piles.zone(Zone::Hand).iter().any(|&other| self.kind(other) != Kind::Attack)
            }
            _ => false,
        };
        bars.everything
            || breaks_own_rule
            || card.is(Traits::UNPLAYABLE)
            || bars.skills && card.def().kind == Kind::Skill
            || self.bound_played && card.is(Traits::BOUND)
    }

    /// The card and target of a play action, if it is legal.
    pub(super) fn find_play(
        &self,
        card_idx: usize,
        target_idx: i32,
    ) -> Option<(CardRef, Option<Slot>)> {
        let card = *self.piles.zone(Zone::Hand).get(card_idx)?;
        let target = match self.aim(card) {
            Aim::Chosen => Some(self.living().nth(target_idx.try_into().ok()?)?),
            _ if target_idx == -1 => None,
            _ => return None,
        };
        self.can_play(card, self.bars()).then_some((card, target))
    }
}
