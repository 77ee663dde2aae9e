//! The stack of unfinished work, which lets a run rest at a screen or a fight and be cloned there.

use super::Run;
use super::fight::Prize;
use super::rules::edit::Edit;
use super::rules::effect::Effect;
use super::rules::relic::Moment;
use super::screen::Place;
use super::tables::{RestId, RunRelicId};
use crate::sts2::combat::Card;
use crate::sts2::tables::{EncounterId, PotionId};

#[derive(Clone, Copy, Debug)]
pub enum Task {
    Do(Effect),
    DoAll(&'static [Effect]),
    Fire(Moment),
    Travel(Place),
    Fight(EncounterId, Prize),
    OpenChest,
    MeetAncient,
    Pay(i32),
    LoseRelic(RunRelicId),
    /// Empties the slot of this potion for another.
    MakeRoom(PotionId),

    AddCard(Card),
    /// A card reward of just this card.
    OfferCard(Card),
    /// Takes this one of the cards on offer, and offers the rest if more are due.
    TakeOffered(usize),
    Reroll,
    /// Changes the card at this place, and goes on with the rest of the edit.
    Edit(Edit, usize),

    ShowRestSite,
    Rest(RestId),
    ShowShop,
    /// This ware of the shop, at this price.
    Buy(usize, i32),
    BuyRemoval(i32),
    /// The Fake Merchant has sold it.
    Sold(RunRelicId),
}

impl Run {
    /// Works until the player is needed or the run ends.
    pub(super) fn advance(&mut self) {
        while self.result.is_none() && self.fight.is_none() {
            match self.menu.entries.len() {
                _ if self.hero.hp == 0 => self.end(false),
                0 => match self.tasks.pop() {
                    Some(task) => self.work(task),
                    None => self.move_on(),
                },
                1 => self.take(0),
                _ => return,
            }
        }
    }

    /// Closes the screen with one of its options.
    pub(super) fn take(&mut self, option: usize) {
        let entry = self.menu.entries.swap_remove(option);
        self.menu.entries.clear();
        self.schedule(entry.tasks);
    }

    /// The tasks run in this order, before everything already waiting.
    pub(super) fn schedule(&mut self, tasks: impl IntoIterator<Item = Task>) {
        let depth = self.tasks.len();
        self.tasks.extend(tasks);
        self.tasks[depth..].reverse();
    }

    /// The relics that wait for the moment act before everything already waiting.
    pub(super) fn fire(&mut self, moment: Moment) {
        let depth = self.tasks.len();
        self.tasks.extend(self.hero.react(moment).map(Task::DoAll));
        self.tasks[depth..].reverse();
    }

    pub(super) fn work(&mut self, task: Task) {
        match task {
            Task::Do(effect) => self.perform(effect),
            Task::DoAll(effects) => self.schedule(effects.iter().copied().map(Task::Do)),
            Task::Fire(moment) => self.fire(moment),
            Task::Travel(place) => self.travel(place),
            Task::Fight(encounter, prize) => self.start_fight(encounter, prize),
            Task::OpenChest => self.open_chest(),
            Task::MeetAncient => self.show_ancient(),
            Task::Pay(price) => self.hero.gold -= price,
            Task::LoseRelic(relic) => self.hero.relics.retain(|held| held.id != relic),
            Task::MakeRoom(potion) => self.make_room(potion),

            Task::AddCard(card) => self.add_card(card),
            Task::OfferCard(card) => self.offer_card(card),
            Task::TakeOffered(place) => self.take_offered(place),
            Task::Reroll => self.reroll(),
            Task::Edit(edit, place) => self.edit_picked(edit, place),

            Task::ShowRestSite => self.show_rest_site(),
            Task::Rest(action) => self.rest(action),
            Task::ShowShop => self.show_shop(),
            Task::Buy(ware, price) => self.buy(ware, price),
            Task::BuyRemoval(price) => self.buy_removal(price),
            Task::Sold(relic) => self.room.visit.note_sale(relic),
        }
    }
}
