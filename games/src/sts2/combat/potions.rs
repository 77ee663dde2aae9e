//! Potions: holding them, using them and brewing them.

use arrayvec::ArrayVec;
use rand::RngExt;
use rand::seq::IteratorRandom;

use super::creature::{Slot, Who};
use super::effects::Source;
use super::stack::Task;
use super::{Combat, IllegalAnswer, SLOTS};
use crate::sts2::potion::{Belt, MAX_POTIONS, PotionUse};
use crate::sts2::protocol::Action;
use crate::sts2::rules::card::Rarity;
use crate::sts2::rules::effect::{Aim, Brew};
use crate::sts2::rules::trigger::Event;
use crate::sts2::tables::{PotionId, PowerId, RelicId};

/// Each potion that can be used, at each of its targets.
pub type PotionUses = ArrayVec<PotionUse, { MAX_POTIONS * SLOTS }>;

/// A potion part of the way through its effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Drink {
    potion: PotionId,
    target: Option<Slot>,
    /// The index of the next effect.
    step: u8,
}

impl Combat {
    /// The potions held, and how they can be used now.
    pub fn belt(&self) -> Belt {
        let potions = self.potions.iter().map(|potion| potion.name().into());
        Belt::new(potions.collect(), self.potion_uses().to_vec())
    }

    /// Empty at a prompt and once the fight is over.
    pub fn potion_uses(&self) -> PotionUses {
        let mut uses = PotionUses::new();
        if self.is_over() || self.prompt.is_some() {
            return uses;
        }
        for (potion_idx, potion) in self.potions.iter().enumerate() {
            let targets = match potion.def() {
                def if def.revives.is_some() => 0..0,
                def if def.aim == Aim::Chosen => 0..self.living().count() as i32,
                _ => -1..0,
            };
            uses.extend(targets.map(|target_idx| PotionUse { potion_idx, target_idx }));
        }
        uses
    }

    /// Takes one of the [`potion_uses`](Self::potion_uses).
    pub fn use_potion(&mut self, potion: PotionUse) -> Result<(), IllegalAnswer> {
        self.check_at_decision()?;
        if !self.potion_uses().contains(&potion) {
            return Err(IllegalAnswer::NotOffered(Action::Unsupported));
        }
        let target = usize::try_from(potion.target_idx).ok().and_then(|at| self.living().nth(at));
        let potion = self.potions.remove(potion.potion_idx);
        self.face(target);
        self.push(Task::Drink(Drink { potion, target, step: 0 }));
        self.run();
        Ok(())
    }

    /// Performs effects until one leaves work on the stack, and queues the rest behind that work.
    pub(super) fn drink(&mut self, mut drink: Drink) {
        let (def, depth) = (drink.potion.def(), self.stack.len());
        while let Some(effect) = def.effects.get(usize::from(drink.step)) {
            drink.step += 1;
            self.perform(
                effect,
                &mut Source { target: drink.target, ..Source::unpowered(def.aim) },
            );
            if self.stack.len() > depth {
                return self.push_at(depth, Task::Drink(drink));
            }
        }
        self.after_potion();
    }

    pub(super) fn after_potion(&mut self) {
        self.fire(Event::PotionUsed);
        self.adjust_belt_buckle();
    }

    /// Returns the percentage of max HP that it leaves the player with.
    pub(super) fn spend_reviving_potion(&mut self) -> Option<i32> {
        let place = self.potions.iter().position(|potion| potion.def().revives.is_some())?;
        self.potions.remove(place).def().revives.map(i32::from)
    }

    pub(super) fn brew(&mut self, brew: Brew) {
        let potion = match brew {
            Brew::Just(potion) => potion,
            Brew::ForCombat => self.roll_potion(|potion| !potion.def().is_never_brewed),
        };
        self.gain_potion(potion);
    }

    pub(super) fn fill_potion_slots(&mut self) {
        for _ in self.potions.len()..self.potion_slots.into() {
            let potion = self.roll_potion(|_| true);
            self.gain_potion(potion);
        }
    }

    fn gain_potion(&mut self, potion: PotionId) {
        if self.potions.len() < self.potion_slots.into() && self.passive(RelicId::SOZU).is_none() {
            self.potions.push(potion);
            self.adjust_belt_buckle();
        }
    }

    fn roll_potion(&mut self, fits: impl Fn(PotionId) -> bool) -> PotionId {
        let rarity = match self.dice.targets.random_range(0..100) {
            0..10 => Rarity::Rare,
            10..35 => Rarity::Uncommon,
            _ => Rarity::Common,
        };
        let pool =
            PotionId::ALL.iter().copied().filter(|&id| id.def().rarity == rarity && fits(id));
        pool.choose(&mut self.dice.targets).expect("every rarity has potions that can be brewed")
    }

    /// Belt Buckle is spent, and its Dexterity gone, for as long as a potion is held.
    pub(super) fn adjust_belt_buckle(&mut self) {
        let Some(dexterity) = self.passive(RelicId::BELT_BUCKLE) else { return };
        if self.note_potions_on_buckle() {
            let change = if self.potions.is_empty() { dexterity } else { -dexterity };
            self.change_power(Who::Player, PowerId::DEXTERITY, change);
        }
    }

    /// Returns whether that changed anything.
    pub(super) fn note_potions_on_buckle(&mut self) -> bool {
        let holds_any = !self.potions.is_empty();
        let buckle = self.relics.iter_mut().find(|relic| relic.id == RelicId::BELT_BUCKLE);
        buckle.is_some_and(|buckle| std::mem::replace(&mut buckle.spent, holds_any) != holds_any)
    }
}
