//! Using a potion, and playing on without one that the game will not take.

use std::hash::BuildHasher;

use anyhow::{Context, Result, bail};
use deckhand_games::sts2::potion::PotionUse;

use super::{Asked, GRACE_OF_A_PLAY, ModBridge, TRIES_OF_A_MOVE};
use crate::source::mods::Format;
use crate::source::mods::screen::Potions;
use crate::source::mods::watch::{Awaited, Effect, Trouble};

impl ModBridge {
    pub(super) fn drink(&mut self, potion: PotionUse) -> Result<()> {
        let Some(Asked::Move(combat)) = self.asked.take() else {
            bail!("the answer does not fit the question")
        };
        let offered = combat.potions.uses.iter().find(|(offered, _)| *offered == potion);
        let (_, command) = offered.context("the potion's use was not offered")?;
        self.last_move = self.hasher.hash_one((self.last_move, command));
        self.fight.potions.open(potion.potion_idx);
        let effect = Effect::Potion(potion.potion_idx);
        match self.watch.insist(command, Awaited { effect, grace: Some(GRACE_OF_A_PLAY) }) {
            // Not every mod says which potions are usable, so a refusal is no sign of a broken fight.
            Err(Trouble::Refused(reason)) => {
                self.fight.potions.note_failure();
                self.is_belt_stale = self.format == Format::Cli;
                self.complain(&format!("a potion was refused, and play goes on; {reason}"));
            }
            sent => self.deferred = sent.err(),
        }
        Ok(())
    }

    /// Unlike a card, a potion is there on every screen, so its failures count for the whole fight.
    pub(super) fn withhold_failing(&mut self, Potions { held, uses }: &mut Potions) {
        let is_stale = std::mem::take(&mut self.is_belt_stale);
        let failures = |each: &PotionUse| self.fight.potions.failures(&held[each.potion_idx]);
        uses.retain(|(each, _)| !is_stale && failures(each) < TRIES_OF_A_MOVE);
    }
}
