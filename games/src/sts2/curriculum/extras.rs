//! What a run picks up beside card rewards and ordinary relics. A stage that has none of it takes
//! no roll here.

use std::borrow::Cow::Borrowed;

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use crate::Rng;
use crate::sts2::combat::{Card, potion_slots, relic_id};
use crate::sts2::protocol::Setup;
use crate::sts2::rules::card::{Rarity, Tag};
use crate::sts2::state::Id;
use crate::sts2::tables::{CardId, EnchantmentId, PotionId};

/// The pairs are inclusive ranges.
#[derive(Clone, Debug, Default)]
pub(super) struct Extras {
    pub hp: Option<(i32, i32)>,
    pub removal_count: (usize, usize),
    pub card_count: (usize, usize),
    pub cards: Vec<CardId>,
    pub enchant_chance: f64,
    pub relic_count: (usize, usize),
    pub relics: Vec<Id>,
    pub potion_count: (usize, usize),
}

impl Extras {
    pub fn alter_starting_deck(&self, cards: &mut Vec<Card>, rng: &mut Rng) {
        for _ in 0..roll(self.removal_count, rng) {
            let basics = (0..cards.len()).filter(|&at| cards[at].def().tag != Tag::None);
            basics.choose(rng).map(|at| cards.remove(at));
        }
        for _ in 0..roll(self.card_count, rng) {
            cards.extend(self.cards.choose(rng).map(|&id| Card::plain(id)));
        }
    }

    pub fn enchant(&self, card: Card, rng: &mut Rng) -> Card {
        if self.enchant_chance == 0.0 || !rng.random_bool(self.enchant_chance) {
            return card;
        }
        let fits = |id: &EnchantmentId| id.def().goes_on.fits(card.def(), card.upgraded);
        let enchantment = EnchantmentId::ALL.iter().copied().filter(fits).choose(rng);
        enchantment.map_or(card, |id| card.enchanted(id, None))
    }

    pub fn add_to(&self, mut setup: Setup, rng: &mut Rng) -> Setup {
        if let Some((least, most)) = self.hp {
            setup.max_hp = rng.random_range(least..=most);
            setup.hp = setup.max_hp;
        }
        if let count @ 1.. = roll(self.relic_count, rng) {
            let is_new =
                |name: &&Id| setup.relics.iter().all(|held| relic_id(held) != relic_id(name));
            let found: Vec<_> = self.relics.sample(rng, count).filter(is_new).cloned().collect();
            setup.relics.extend(found);
        }
        match roll(self.potion_count, rng).min(potion_slots(setup.ascension).into()) {
            0 => setup,
            count => setup.with_potions((0..count).map(|_| roll_potion(rng))),
        }
    }
}

fn roll((least, most): (usize, usize), rng: &mut Rng) -> usize {
    if most == 0 { 0 } else { rng.random_range(least..=most) }
}

/// At the game's odds by rarity, with a small share for those that only events and relics give.
fn roll_potion(rng: &mut Rng) -> Id {
    let weight = |id: &PotionId| match id.def().rarity {
        Rarity::Common => 13,
        Rarity::Uncommon => 5,
        _ => 2,
    };
    Borrowed(PotionId::ALL.choose_weighted(rng, weight).expect("the weights are positive").name())
}
