//! The run as a player sees it.

use super::Run;
use super::hero::HeldRelic;
use super::map::ANCIENT;
use super::record::{FloorRecord, Standing};
use super::screen::{RunState, Screen};
use super::tables::RunRelicId;
use crate::sts2::state::Relic;

impl Run {
    /// `None` during a fight and once the run is over.
    pub fn screen(&self) -> Option<Screen> {
        let menu = &self.menu;
        (!menu.entries.is_empty()).then(|| Screen {
            kind: menu.kind,
            subject: menu.subject.map(Into::into),
            run: self.state(),
            options: menu.entries.iter().map(|entry| entry.label.option()).collect(),
        })
    }

    /// During a fight, HP, gold and potions are the fight's. The rest catches up when it ends.
    ///
    /// A relic that can be used up shows the uses left as its counter. An armed tea set is active,
    /// and so is Fur Coat in a room that it marked.
    pub fn state(&self) -> RunState {
        let (hero, Standing { hp, max_hp, gold }) = (&self.hero, self.standing());
        let potions = self.combat().map_or(&hero.potions[..], |combat| combat.potions_left());
        RunState {
            ascension: self.ascension,
            act: self.act(),
            floor: self.floor(),
            hp,
            max_hp,
            gold,
            deck: hero.cards().map(|card| card.name()).collect(),
            relics: hero.relics.iter().map(|relic| self.relic_view(relic)).collect(),
            potions: potions.iter().map(|potion| potion.name().into()).collect(),
            potion_slots: hero.potion_slots,
            boss: Some(self.act.boss.name().into()),
            map: self.act.nodes.clone(),
            position: Some(self.act.position).filter(|&place| place != ANCIENT),
        }
    }

    /// Every floor entered so far. The last shows things as they stand.
    pub fn floors(&self) -> Vec<FloorRecord> {
        self.log.records(self.standing())
    }

    fn standing(&self) -> Standing {
        self.combat().map_or(Standing::of(&self.hero), |combat| {
            let vitals = combat.vitals();
            Standing { hp: vitals.hp, max_hp: vitals.max_hp, gold: combat.gold_left() }
        })
    }

    fn relic_view(&self, relic: &HeldRelic) -> Relic {
        let counter = match relic.id {
            RunRelicId::PAELS_TOOTH => self.hero.stored.len() as i32,
            _ => relic.counter.into(),
        };
        Relic { id: relic.id.name().into(), counter, active: self.is_active(relic) }
    }
}
