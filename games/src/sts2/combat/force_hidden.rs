//! Reading and setting what `State` does not show, for replays that have to search for it.

use super::enemy::{Enemy, Presence};
use super::force::{read_card, unknown};
use super::piles::Zone;
use super::{Combat, ForceError, SLOTS};
use crate::sts2::marks::MarkedId;
use crate::sts2::rules::card::Traits;
use crate::sts2::tables::MonsterId;

impl Combat {
    /// Every enemy that the game lists, and whether it is down and waiting to revive.
    pub fn roster(&self) -> impl Iterator<Item = (&'static str, bool)> {
        self.present().map(|enemy| (enemy.id.name(), enemy.presence == Presence::Downed))
    }

    /// Numbers that tell apart fights which look the same. They have no other meaning.
    pub fn hidden_numbers(&self) -> impl Iterator<Item = i32> {
        let of = |enemy: &Enemy| [enemy.current.into(), enemy.stunned.into(), enemy.stored];
        let counts = self.player.powers.iter().map(|held| held.count.into());
        self.present().flat_map(of).chain(counts.filter(|&count| count != 0))
    }

    /// The player's powers whose amount is the sum of several copies.
    pub fn powers_in_copies(&self) -> impl Iterator<Item = &'static str> {
        let ids = self.player.powers.iter().map(|held| held.id);
        ids.filter(|&id| self.copies.iter().filter(|copy| copy.id == id).count() > 1)
            .map(|id| id.name())
    }

    /// As [`force_line_up`](Self::force_line_up), but an enemy of a kind that was there inherits
    /// its past moves and stored number. With `true`, it is down and revives on its next turn.
    pub fn force_roster(&mut self, roster: &[(&str, bool)]) -> Result<(), ForceError> {
        let read = |&(name, _): &(&str, bool)| {
            MonsterId::parse(name).ok_or_else(|| unknown("monster", name))
        };
        let ids: Vec<_> = roster.iter().map(read).collect::<Result<_, _>>()?;
        let last_start = SLOTS
            .checked_sub(ids.len())
            .ok_or(ForceError::TooMany { given: ids.len(), limit: SLOTS })?;
        if ids.is_empty() {
            return Err(ForceError::EmptyLineUp);
        }
        let mut old: Vec<_> = self.present().cloned().collect();
        // Whoever leads keeps its slot, since summons are placed around it.
        let anchors = ids.iter().enumerate().filter_map(|(place, &id)| {
            let is_it = |enemy: &Enemy| enemy.id == id && enemy.presence != Presence::Vacant;
            let slot = self.enemies.iter().position(is_it)?;
            Some((self.enemies[slot].body.max_hp, slot.saturating_sub(place)))
        });
        let first = anchors.max().map_or(0, |(_, first)| first).min(last_start);
        self.enemies.fill(Enemy::vacant());
        self.last_summoned = None;
        for ((slot, id), &(_, is_down)) in (first as u8..).zip(ids).zip(roster) {
            self.spawn(id, slot);
            let enemy = self.enemy_mut(slot);
            if let Some(at) = old.iter().position(|other| other.id == id) {
                let before = old.remove(at);
                (enemy.history, enemy.stored) = (before.history, before.stored);
                enemy.body.max_hp = before.body.max_hp;
                enemy.body.hp = before.body.max_hp;
            }
            if is_down {
                (enemy.presence, enemy.body.hp) = (Presence::Downed, 0);
                enemy.switch_to("REATTACH");
                enemy.switch_to("RESPAWN");
            }
        }
        Ok(())
    }

    /// Stuns an enemy. Its pending move waits a turn.
    pub fn force_stun(&mut self, enemy: usize) -> Result<(), ForceError> {
        self.enemy_mut(self.slot_of(enemy)?).stunned = true;
        Ok(())
    }

    /// Sets the number that an enemy's moves build up, such as the Test Subject's extra hits.
    pub fn force_stored(&mut self, enemy: usize, number: u8) -> Result<(), ForceError> {
        self.enemy_mut(self.slot_of(enemy)?).stored = number.into();
        Ok(())
    }

    /// Turns a Surrounded player towards an enemy.
    pub fn force_facing(&mut self, enemy: usize) -> Result<(), ForceError> {
        self.face(Some(self.slot_of(enemy)?));
        Ok(())
    }

    /// Gives a card of the hand the id and marks of `name`. It stays the same copy, and an
    /// enchantment that it already has keeps its level unless `name` gives one.
    pub fn force_marks(&mut self, place: usize, name: &str) -> Result<(), ForceError> {
        let held = *self.piles.zone(Zone::Hand).get(place).ok_or(ForceError::NoSuchCard(place))?;
        let (new, card) = (read_card(name)?, &mut self.piles[held]);
        if card.enchantment != new.enchantment || MarkedId::read(name).level.is_some() {
            let lent = card.enchantment_def().map_or(Traits::NONE, |def| def.traits);
            card.lasting = card.lasting.without(lent).with(new.lasting);
            (card.enchantment, card.level) = (new.enchantment, new.level);
        }
        (card.id, card.upgraded) = (new.id, new.upgraded);
        card.this_turn = card.this_turn.without(Traits::BOUND).with(new.this_turn);
        Ok(())
    }

    /// Moves the draw pile to the discard pile.
    pub fn force_empty_draw_pile(&mut self) {
        self.piles.send_all(Zone::Draw, Zone::Discard);
    }

    fn present(&self) -> impl Iterator<Item = &Enemy> {
        self.enemies.iter().filter(|enemy| enemy.presence != Presence::Vacant)
    }
}
