//! Relics: when they fire, and what they display.

use std::mem;

use super::Combat;
use super::effects::Source;
use super::hooks::Subject;
use super::piles::Zone;
use crate::sts2::rules::card::Kind;
use crate::sts2::rules::relic::{Only, Shows, When};
use crate::sts2::rules::trigger::Event;
use crate::sts2::tables::{CardId, RelicId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Relic {
    pub id: RelicId,
    pub counter: u8,
    /// It acts once a fight or once a turn, and has done so.
    pub spent: bool,
}

impl Relic {
    pub fn new(id: RelicId, counter: u8) -> Self {
        Self { id, counter, spent: false }
    }
}

impl Combat {
    /// The table's amount for a passive relic, if the player has it.
    #[inline]
    pub(super) fn passive(&self, id: RelicId) -> Option<i32> {
        self.relic_ids.has(id as u8).then(|| id.def().amount)
    }

    /// The same for one that acts once a fight, and is spent by this call.
    #[inline]
    pub(super) fn spend_passive(&mut self, id: RelicId) -> Option<i32> {
        let amount = self.passive(id)?;
        self.relics.iter_mut().find(|relic| relic.id == id && !relic.spent)?.spent = true;
        Some(amount)
    }

    /// The same for one with a cooldown, which this call starts.
    pub(super) fn call_on(&mut self, id: RelicId) -> Option<i32> {
        let (amount, When::Cooldown(turns)) = (self.passive(id)?, id.def().when) else {
            return None;
        };
        self.relics.iter_mut().find(|relic| relic.id == id && relic.counter == 0)?.counter = turns;
        Some(amount)
    }

    /// The max energy that relics add on this turn.
    pub(super) fn relic_energy(&self) -> i32 {
        let gives = |relic: &&Relic| {
            let def = relic.id.def();
            def.energy_from.is_some_and(|first| self.turn >= first)
                && (relic.counter > 0 || !matches!(def.when, When::Charges(_)))
        };
        self.relics.iter().filter(gives).count() as i32
    }

    pub(super) fn reset_relics_for_turn(&mut self) {
        for relic in self.relics.iter_mut() {
            match relic.id.def().when {
                When::EveryInTurn(_) => relic.counter = 0,
                When::OnceATurn => relic.spent = false,
                When::Cooldown(_) => relic.counter = relic.counter.saturating_sub(1),
                _ => {}
            }
        }
    }

    pub(super) fn displayed_counter(&self, relic: &Relic) -> i32 {
        match relic.id.def().shows {
            Shows::Counter | Shows::Level(_) => relic.counter.into(),
            Shows::PlaysThisTurn => self.plays(),
            Shows::TurnBefore(last) if self.turn < last => self.turn,
            Shows::TurnBefore(_) => 0,
        }
    }

    #[inline(always)]
    pub(super) fn tell_relics(&mut self, event: Event, subject: Subject) {
        for index in 0..self.relics.len() {
            self.tell_relic(index, event, subject);
        }
    }

    #[inline(always)]
    pub(super) fn tell_relic(&mut self, index: usize, event: Event, subject: Subject) {
        if self.relics[index].id.def().hears.has(event) {
            self.tell_listening_relic(index, subject);
        }
    }

    #[inline(never)]
    fn tell_listening_relic(&mut self, index: usize, subject: Subject) {
        let def = self.relics[index].id.def();
        if self.notices(def.only, subject) && self.is_due(index) {
            let x = self.relics[index].counter.into();
            let mut source = Source { x, subject: subject.card, ..Source::unpowered(def.aim) };
            self.perform_all(def.effects, &mut source);
        }
    }

    pub(super) fn notices(&self, only: Only, subject: Subject) -> bool {
        let (player, last_turn) = (&self.player, &self.played_last_turn);
        match only {
            Only::Any => true,
            Only::Card(kind) => subject.card.is_some_and(|card| self.kind(card) == kind),
            Only::AttackOrSkill => subject
                .card
                .is_some_and(|card| matches!(self.kind(card), Kind::Attack | Kind::Skill)),
            Only::Shiv => subject.card.is_some_and(|card| self.piles[card].id == CardId::SHIV),
            Only::Paid(energy) => subject.paid >= energy,
            Only::Tier(tier) => self.tier == tier,
            Only::NoBlock => subject.had_no_block,
            Only::BlockAtLeast(block) => player.block >= block,
            Only::HpAtMost(percent) => player.hp <= player.share_of_max_hp(percent),
            Only::EmptyHand => self.piles.zone(Zone::Hand).is_empty(),
            Only::NoAttackInHand => {
                self.piles.zone(Zone::Hand).iter().all(|&card| self.kind(card) != Kind::Attack)
            }
            Only::FirstTurn => self.turn == 1,
            Only::GoldAtLeast(gold) => self.gold >= gold,
            Only::EnergyLeftLastTurn => self.had_energy_left,
            Only::IdleTurn => {
                let was_taken_over = self.turn == 1 && self.relics_hear.has(Event::TakingOver);
                self.hand_plays == 0 && !was_taken_over
            }
            Only::NoAttackThisTurn => self.played[Kind::Attack as usize] == 0,
            Only::NoAttackLastTurn => self.turn > 1 && last_turn[Kind::Attack as usize] == 0,
            Only::PlaysLastTurnAtMost(most) => self.turn > 1 && most >= last_turn.iter().sum(),
            Only::EveryKindPlayed => {
                [Kind::Attack, Kind::Skill, Kind::Power].map(|kind| self.played[kind as usize] > 0)
                    == [true; 3]
            }
        }
    }

    /// Counts an occurrence, and says whether it sets the relic off.
    fn is_due(&mut self, index: usize) -> bool {
        let relic = &mut self.relics[index];
        match relic.id.def().when {
            When::Turns(first, last) => (first..=last).contains(&self.turn),
            When::Every(period) | When::EveryInTurn(period) => {
                relic.counter = relic.counter.wrapping_add(1) % period;
                relic.counter == 0
            }
            When::Once | When::OnceATurn => !mem::replace(&mut relic.spent, true),
            When::Charges(_) => {
                let had_charge = relic.counter > 0;
                relic.counter -= u8::from(had_charge);
                had_charge
            }
            When::Cooldown(turns) => {
                let is_ready = relic.counter == 0;
                relic.counter = if is_ready { turns } else { relic.counter };
                is_ready
            }
        }
    }
}
