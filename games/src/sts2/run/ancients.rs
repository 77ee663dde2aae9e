//! What an Ancient offers.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};

use super::Run;
use super::menu::Label;
use super::rules::ancient::{Deal, Gift};
use super::rules::effect::Effect;
use super::screen::{OptionKind, ScreenKind};
use super::tables::AncientId;
use super::tasks::Task;

impl Run {
    pub(super) fn show_ancient(&mut self) {
        let ancient = self.act.ancient;
        self.menu.open(ScreenKind::Ancient, Some(ancient.name()));
        for gift in self.deal_gifts(ancient.def().deal).iter().filter(|gift| !gift.is_left_out) {
            let label = Label::named(OptionKind::TakeRelic, gift.relic.name());
            self.menu.add(label, [Task::Do(Effect::Relic(gift.relic))]);
        }
        self.hide_deadly_options();
    }

    fn deal_gifts(&mut self, deal: Deal) -> Vec<Gift> {
        match deal {
            Deal::Slots(slots) => {
                let slots = slots.map(|slot| self.available(slot));
                let rng = &mut self.dice.room;
                let drawn = slots.iter().map(|slot| slot.choose_weighted(rng, |gift| gift.weight));
                drawn.flatten().copied().collect()
            }
            Deal::Any(gifts, third) => {
                let mut gifts = self.available(gifts);
                gifts.shuffle(&mut self.dice.room);
                let third = third.filter(|_| self.dice.room.random());
                gifts.into_iter().take(3 - third.as_slice().len()).chain(third).collect()
            }
            Deal::Bargain { boons, pairs, prices } => {
                let rng = &mut self.dice.room;
                let price = prices[rng.random_range(0..prices.len())];
                let mut boons = boons.to_vec();
                boons.extend(pairs.iter().map(|pair| pair[rng.random_range(0..2)]));
                boons.retain(|boon| boon.barred_by != Some(price.relic));
                boons.shuffle(rng);
                boons.into_iter().take(2).chain([price]).collect()
            }
        }
    }

    fn available(&self, gifts: &[Gift]) -> Vec<Gift> {
        gifts.iter().copied().filter(|gift| self.meets_all(gift.need.as_slice())).collect()
    }

    pub(super) fn gain_neow_relics(&mut self, count: u8) {
        let relics = AncientId::NEOW.def().gifts().map(|gift| gift.relic);
        let others = relics.filter(|&relic| !self.hero.holds(relic));
        let mut drawn = others.sample(&mut self.dice.room, count.into());
        drawn.shuffle(&mut self.dice.room);
        self.schedule(drawn.into_iter().map(|relic| Task::Do(Effect::Relic(relic))));
    }
}
