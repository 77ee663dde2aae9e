//! Act 1 as a gauntlet: nine fights with HP carried over, and a card reward after all but the last.

use std::borrow::Cow::Borrowed;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::{Curriculum, encounters_of};
use crate::Rng;
use crate::sts2::combat::MAX_DECK;
use crate::sts2::protocol::{CardOption, Choice, Purpose, Setup};
use crate::sts2::rules::encounter::Suite::{self, *};
use crate::sts2::state::{Id, Player, Relic, State};
use crate::sts2::tables::CardId;

const FLOORS: [Suite; 9] = [Weak, Weak, Weak, Normal, Elite, Normal, Normal, Elite, Boss];
/// Of max HP, healed before each elite and the boss.
const REST_PERCENT: i32 = 30;

/// The seed fixes every fight, offer and relic, whatever is picked along the way.
#[derive(Clone, Debug)]
pub struct Act {
    /// The player as they stand.
    player: Setup,
    floor: usize,
    /// Each floor's encounter and seed.
    fights: [(Id, u64); FLOORS.len()],
    cards: Vec<(CardId, u32)>,
    /// Those still to be found, the next one last.
    relics: Vec<Id>,
}

impl Curriculum {
    /// From the starting deck at ascension 0, with the usual stage's cards and relics to find.
    pub fn act(&self, seed: u64) -> Act {
        let stage = &self.stages[self.usual_stage() as usize];
        let rng = &mut Rng::seed_from_u64(seed);
        let is_found = |(id, _): &(CardId, u32)| id.def().is_reward();
        Act {
            player: Setup {
                seed,
                stage: self.usual_stage(),
                encounter: Id::default(),
                ascension: 0,
                hp: self.hp,
                max_hp: self.hp,
                deck: self.deck.iter().map(|card| card.name()).collect(),
                relics: self.relics.clone(),
            },
            floor: 0,
            fights: FLOORS.map(|tier| roll_fight(tier, rng)),
            cards: stage.cards.iter().copied().filter(is_found).collect(),
            relics: stage.relics.sample(rng, FLOORS.len()).cloned().collect(),
        }
    }
}

impl Act {
    /// Whether its last fight has been won.
    pub fn is_cleared(&self) -> bool {
        self.floor == FLOORS.len()
    }

    /// Whether the coming fight is the boss, after which there is no reward.
    pub fn is_at_boss(&self) -> bool {
        self.floor == FLOORS.len() - 1
    }

    /// The encounter of its last fight.
    pub fn boss(&self) -> &str {
        &self.fights[FLOORS.len() - 1].0
    }

    /// What the player has left.
    pub fn hp(&self) -> i32 {
        self.player.hp
    }

    /// The coming fight. The act must not be cleared.
    pub fn fight(&self) -> Setup {
        let (encounter, seed) = self.fights[self.floor].clone();
        Setup { encounter, seed, ..self.player.clone() }
    }

    /// A fight like one of those to come, rolled afresh: the real ones are hidden information.
    pub fn likely_fight(&self, rng: &mut Rng) -> Setup {
        let (encounter, seed) = roll_fight(FLOORS[rng.random_range(self.floor..FLOORS.len())], rng);
        Setup { encounter, seed, ..self.player.clone() }
    }

    /// Moves past the coming fight, which ended with `hp`. An elite leaves a relic.
    pub fn win(&mut self, hp: i32) {
        if FLOORS[self.floor] == Elite {
            self.player.relics.extend(self.relics.pop());
        }
        self.floor += 1;
        let rests = matches!(FLOORS.get(self.floor), Some(Elite | Boss));
        let healed = i32::from(rests) * self.player.max_hp * REST_PERCENT / 100;
        self.player.hp = (hp + healed).clamp(1, self.player.max_hp);
    }

    /// Moves past the coming fight without playing it, with 30% to all of max HP left.
    pub fn assume_a_win(&mut self, rng: &mut Rng) {
        self.win(rng.random_range(self.player.max_hp * 3 / 10..=self.player.max_hp));
    }

    /// Skips to a random floor, taking a card of each reward on the way.
    pub fn wander(&mut self, rng: &mut Rng) {
        for _ in 0..rng.random_range(0..FLOORS.len()) {
            self.assume_a_win(rng);
            let reward = self.reward(1);
            self.take(reward.options.choose(rng));
        }
    }

    /// The reward for the fight just won: up to `picks` cards, of two more than that. The deck
    /// is shown as the draw pile.
    pub fn reward(&self, picks: usize) -> Choice {
        let rng = &mut Rng::seed_from_u64(!self.fights[self.floor - 1].1);
        let offered = self.cards.sample_weighted(rng, picks + 2, |&(_, weight)| weight);
        let option =
            |(id, _): &(CardId, u32)| CardOption { id: Borrowed(id.name()), hand_idx: None };
        let Setup { hp, max_hp, deck, relics, .. } = &self.player;
        let relic = |id: &Id| {
            let bare = id.split(':').next().unwrap_or_default();
            Relic { id: bare.to_owned().into(), ..Relic::default() }
        };
        Choice {
            purpose: Purpose::Reward,
            state: State {
                player: Player { hp: *hp, max_hp: *max_hp, max_energy: 3, ..Player::default() },
                draw_pile: deck.clone(),
                relics: relics.iter().map(relic).collect(),
                ..State::default()
            },
            options: offered.expect("every weight is positive").map(option).collect(),
            min_select: 0,
            max_select: picks,
        }
    }

    /// Adds these reward cards to the deck.
    pub fn take<'a>(&mut self, cards: impl IntoIterator<Item = &'a CardOption>) {
        self.player.deck.extend(cards.into_iter().map(|card| card.id.clone()));
        self.player.deck.truncate(MAX_DECK);
    }
}

fn roll_fight(tier: Suite, rng: &mut Rng) -> (Id, u64) {
    let encounters = encounters_of(tier, 1);
    (Borrowed(encounters[rng.random_range(0..encounters.len())].name()), rng.random::<u64>() >> 11)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sts2::Combat;

    #[test]
    fn hp_carries_over_with_rests_and_picks_change_nothing_but_the_deck() {
        let curriculum = Curriculum::parse(Curriculum::BUILT_IN).unwrap();
        let (mut taker, mut skipper) = (curriculum.act(5), curriculum.act(5));
        let mut seen = Vec::new();
        while !taker.is_at_boss() {
            [&mut taker, &mut skipper].into_iter().for_each(|act| act.win(act.hp() - 10));
            let reward = taker.reward(1);
            assert_eq!((reward.options.len(), &reward.options), (3, &skipper.reward(1).options));
            taker.take(&reward.options[..1]);
            let fight = taker.fight();
            assert!(Combat::new(&fight).is_ok());
            assert_eq!(Setup { deck: fight.deck[..12].into(), ..fight.clone() }, skipper.fight());
            seen.push((fight.hp, fight.relics.len()));
        }
        assert_eq!(seen, [(60, 1), (50, 1), (40, 1), (51, 1), (41, 2), (31, 2), (42, 2), (53, 3)]);
        assert_eq!(taker.fight().deck.len(), 20);
    }
}
