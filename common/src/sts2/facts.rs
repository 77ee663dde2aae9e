//! The end of an observation: the [`Forecast`] of its state, as integers. Its lists have the
//! lengths of the observation's hand and enemies.

use anyhow::Result;
use arrayvec::ArrayVec;
use deckhand_games::sts2::forecast::{Forecast, Impact, Printed};
use deckhand_games::sts2::state::State;

use super::{MAX_ENEMIES, MAX_HAND};
use crate::query::Words;

pub struct Facts<'a> {
    /// Damage that would get through if the turn ended now, and that of one Shiv.
    pub player: &'a [i32; 2],
    /// Playable, damage in all, hits, block, Poison, Weak, Vulnerable, draw, discard, energy, Shivs.
    pub hand: &'a [[i32; 11]],
    /// Threat, and HP after Poison.
    pub enemies: &'a [[i32; 2]],
    /// Card by card, for each enemy: dealt, averted, kills.
    impacts: &'a [[i32; 3]],
}

pub(super) fn write(state: &State, words: &mut Vec<i32>) {
    let forecast = Forecast::new(state);
    let enemies = state.enemies.iter().take(MAX_ENEMIES);
    let foes: ArrayVec<_, MAX_ENEMIES> = enemies.map(|enemy| forecast.foe(enemy)).collect();
    let hand: ArrayVec<_, MAX_HAND> =
        state.hand.iter().take(MAX_HAND).map(|card| forecast.card(card)).collect();
    words.extend([forecast.exposure(&foes, &hand), forecast.shiv_damage()]);
    for (card, printed) in state.hand.iter().zip(&hand) {
        let Printed {
            damage,
            hits,
            block,
            poison,
            weak,
            vulnerable,
            draw,
            discard,
            energy,
            shivs,
            ..
        } = *printed;
        let playable = (0..=state.player.energy).contains(&card.cost).into();
        words.extend([playable, damage * hits, hits, block, poison, weak, vulnerable]);
        words.extend([draw, discard, energy, shivs]);
    }
    words.extend(foes.iter().flat_map(|foe| [foe.threat, foe.hp_left]));
    for card in &hand {
        for foe in &foes {
            let Impact { dealt, averted, kills } = forecast.impact(card, foe);
            words.extend([dealt, averted, kills.into()]);
        }
    }
}

impl<'a> Facts<'a> {
    pub(super) fn read(words: &mut Words<'a>, cards: usize, enemies: usize) -> Result<Self> {
        Ok(Self {
            player: words.fixed()?,
            hand: words.exactly(cards)?,
            enemies: words.exactly(enemies)?,
            impacts: words.exactly(cards * enemies)?,
        })
    }

    /// Of one card, on each enemy.
    pub fn impacts(&self, card: usize) -> &'a [[i32; 3]] {
        &self.impacts[card * self.enemies.len()..][..self.enemies.len()]
    }
}
