//! What a run brings into a fight, and what it takes back out.

use rand::seq::index;

use super::Run;
use super::dice::Stream;
use super::hero::HeldRelic;
use super::rules::effect::Effect;
use super::rules::offer::Odds;
use super::tables::RunRelicId::*;
use crate::sts2::combat::{Combat, MAX_DECK, MAX_HP, MAX_RELICS, Purse};
use crate::sts2::protocol::{POTION_PREFIX, Setup};
use crate::sts2::rules::enchantment::AfterUse;
use crate::sts2::state::Id;
use crate::sts2::tables::EncounterId;

#[derive(Clone, Debug)]
pub struct Fight {
    pub combat: Combat,
    pub setup: Setup,
    pub prize: Prize,
    /// Where each card of the setup is in the run's deck.
    pub places: Vec<usize>,
}

/// What winning earns.
#[derive(Clone, Copy, Debug)]
pub enum Prize {
    /// The rewards of the room that has these odds.
    Usual(Odds),
    /// A monster room's, with this much gold.
    Rich(i32),
    /// These, unless the enemy left alive.
    ForKill(&'static [Effect]),
    Nothing,
}

impl Run {
    pub(super) fn start_fight(&mut self, encounter: EncounterId, prize: Prize) {
        self.log.here_mut().encounter = Some(encounter);
        let rng = &mut self.dice.stream(Stream::Fight, self.floor());
        let (hero, seed) = (&self.hero, rand::Rng::next_u64(rng));
        let mut places: Vec<_> = (0..hero.deck.len()).collect();
        if places.len() > MAX_DECK {
            places = index::sample(rng, places.len(), MAX_DECK).into_vec();
        }
        let relics = hero.relics.iter().filter_map(|relic| self.as_brought(relic)).take(MAX_RELICS);
        let potions = hero.potions.iter().map(|id| [POTION_PREFIX, id.name()].concat().into());
        let setup = Setup {
            seed,
            stage: 0,
            encounter: encounter.name().into(),
            ascension: self.ascension,
            hp: hero.hp,
            max_hp: hero.max_hp,
            deck: places.iter().map(|&place| hero.deck[place].card.name()).collect(),
            relics: relics.chain(potions).collect(),
        };
        let purse = Purse { gold: hero.gold, potion_slots: hero.potion_slots };
        let combat = Combat::with_purse(&setup, purse).expect("a run keeps to a fight's limits");
        // Relics can end a fight before it asks for anything.
        let is_over = combat.outcome().is_some();
        self.fight = Some(Box::new(Fight { combat, setup, prize, places }));
        if is_over {
            self.close_fight();
        }
    }

    /// `None` for a relic that does nothing in this fight.
    fn as_brought(&self, relic: &HeldRelic) -> Option<Id> {
        let id = relic.in_fights?;
        let is_waiting = relic.id == FUR_COAT || relic.is_tea_set();
        if relic.is_spent() || is_waiting && !self.is_active(relic) {
            return None;
        }
        let counter = relic.counter.min(id.def().max_counter());
        Some(match counter == id.def().usual_counter() {
            true => id.name().into(),
            false => format!("{}:{counter}", id.name()).into(),
        })
    }

    /// Whether a relic that acts in only some fights would act here and now.
    pub(super) fn is_active(&self, relic: &HeldRelic) -> bool {
        relic.is_armed || relic.id == FUR_COAT && self.act.marked.contains(&self.act.position)
    }

    pub(super) fn carry_over(&mut self, fight: &Fight) {
        let combat = &fight.combat;
        let (vitals, bonus) = (combat.vitals(), self.hat_bonus(combat.ledger().gold_earned));
        let hero = &mut self.hero;
        hero.max_hp = vitals.max_hp.min(MAX_HP);
        hero.hp = vitals.hp.min(hero.max_hp);
        hero.gold = combat.gold_left().saturating_add(bonus);
        hero.potions = combat.potions_left().to_vec();
        for worn in combat.worn_relics() {
            let held = hero.relics.iter_mut().find(|held| held.in_fights == Some(worn.id));
            let Some(held) = held else { continue };
            held.is_armed = false;
            match held.id {
                LAVA_LAMP => self.room.is_unscathed = !worn.is_spent,
                LIZARD_TAIL if worn.is_spent => held.counter = 0,
                BONE_TEA | TEA_OF_DISCOURTESY => held.counter = 0,
                _ if worn.id.def().max_counter() > 0 => held.counter = worn.counter,
                _ => {}
            }
        }
        for (worn, &place) in combat.worn_deck().iter().zip(&fight.places) {
            let card = &mut hero.deck[place].card;
            if card.enchantment_def().is_some_and(|def| def.after_use == AfterUse::Grows) {
                card.level = card.level.max(worn.level);
            }
        }
    }
}
