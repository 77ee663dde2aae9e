//! The end of an observation: the [`Forecast`] of its state, as integers. Its lists have the
//! lengths of the observation's hand and enemies.

use anyhow::Result;
use arrayvec::ArrayVec;
use deckhand_core::query::Words;
use deckhand_games::sts2::forecast::{Forecast, Impact, Printed};
use deckhand_games::sts2::state::State;

use super::{MAX_ENEMIES, MAX_HAND};

/// The forecast of an observation, read back without copying.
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

/// What playing a card would give. `playable` is 0 or 1, and `damage` is that of all its hits.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "each is the amount that it names")]
pub struct CardFacts {
    pub playable: i32,
    pub damage: i32,
    pub hits: i32,
    pub block: i32,
    pub poison: i32,
    pub weak: i32,
    pub vulnerable: i32,
    pub draw: i32,
    pub discard: i32,
    pub energy: i32,
    pub shivs: i32,
}

/// What an enemy's next turn holds.
#[derive(Clone, Copy)]
pub struct EnemyFacts {
    /// The damage that it is about to deal.
    pub threat: i32,
    /// After its Poison.
    pub hp_left: i32,
}

/// What one card would do to one enemy.
#[derive(Clone, Copy)]
pub struct ImpactFacts {
    /// Damage.
    pub dealt: i32,
    /// The part of the enemy's threat that it would take away.
    pub averted: i32,
    /// 0 or 1.
    pub kills: i32,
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

    /// Damage that would get through if the turn ended now.
    pub fn exposure(&self) -> i32 {
        let &[exposure, _] = self.player;
        exposure
    }

    /// The damage of one Shiv.
    pub fn shiv_damage(&self) -> i32 {
        let &[_, damage] = self.player;
        damage
    }

    /// Of the card in this slot of the hand.
    pub fn card(&self, slot: usize) -> CardFacts {
        let [playable, damage, hits, block, poison, weak, vulnerable, draw, discard, energy, shivs] =
            self.hand[slot];
        CardFacts {
            playable,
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
        }
    }

    /// Of each enemy.
    pub fn of_enemies(&self) -> impl Iterator<Item = EnemyFacts> + use<'a> {
        self.enemies.iter().map(|&[threat, hp_left]| EnemyFacts { threat, hp_left })
    }

    /// What the card in this slot would do to each enemy.
    pub fn impacts_of(&self, slot: usize) -> impl Iterator<Item = ImpactFacts> + use<'a> {
        self.impacts(slot).iter().map(|&[dealt, averted, kills]| ImpactFacts {
            dealt,
            averted,
            kills,
        })
    }

    /// The same, as words.
    pub fn impacts(&self, card: usize) -> &'a [[i32; 3]] {
        &self.impacts[card * self.enemies.len()..][..self.enemies.len()]
    }
}
