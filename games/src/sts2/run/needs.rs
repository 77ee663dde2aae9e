//! Whether a [`Need`] is met, and whether an option would kill.

use super::Run;
use super::hero::Hero;
use super::menu::Entry;
use super::rules::effect::Effect;
use super::rules::need::Need;
use super::tables::RunRelicId::{BYRDPIP, PAELS_LEGION};
use super::tasks::Task;
use crate::sts2::tables::CardId;

impl Run {
    pub(super) fn meets_all(&self, needs: &[Need]) -> bool {
        needs.iter().all(|need| self.meets(need))
    }

    pub(super) fn meets(&self, need: &Need) -> bool {
        let hero = &self.hero;
        match *need {
            Need::Gold(gold) => hero.gold >= gold,
            Need::Hp(hp) => hero.hp >= hp,
            Need::HpAtMost(percent) => hero.hp * 100 <= hero.max_hp * percent,
            Need::Hurt => hero.hp < hero.max_hp,
            Need::Floor(floor) => self.floor() >= floor,
            Need::Act(act) => self.act() == act,
            Need::Can(edit) => hero.qualifying(&edit).len() >= edit.count.into(),
            Need::HasCard(id) => hero.has_card(id),
            Need::HasRelic(id) => hero.holds(id),
            Need::TradableRelics(count) => hero.tradable_relics().len() >= count.into(),
            Need::CounterBelow(id, most) => hero.relic(id).is_some_and(|it| it.counter < most),
            Need::RelicsInBag => !self.bags.is_empty(),
            Need::NoPet => {
                !hero.has_card(CardId::BYRDONIS_EGG)
                    && !hero.holds(BYRDPIP)
                    && !hero.holds(PAELS_LEGION)
            }
            Need::Potions(count) => hero.potions.len() >= count.into(),
            Need::HasPotion(potion) => hero.potions.contains(&potion),
            Need::FreeSlot => hero.has_free_slot(),
            Need::Either(one, other) => self.meets(one) || self.meets(other),
        }
    }

    /// Takes the options that would certainly end the run off the screen, unless all would.
    pub(super) fn hide_deadly_options(&mut self) {
        let (hero, repeats) = (&self.hero, self.room.visit.repeats);
        let is_safe = |entry: &Entry| {
            let mut hero = hero.clone();
            entry.tasks.iter().all(|task| match *task {
                Task::Do(effect) => survives(&mut hero, &[effect], repeats),
                Task::DoAll(effects) => survives(&mut hero, effects, repeats),
                _ => true,
            })
        };
        if self.menu.entries.iter().any(is_safe) {
            self.menu.entries.retain(is_safe);
        }
    }
}

fn survives(hero: &mut Hero, effects: &[Effect], repeats: i32) -> bool {
    effects.iter().all(|&effect| match effect {
        Effect::Relic(id) => survives(hero, id.def().on_pickup, repeats),
        _ => {
            hero.feel(effect, repeats);
            hero.hp > 0
        }
    })
}
