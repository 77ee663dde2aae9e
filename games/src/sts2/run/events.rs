//! Which event comes, and what its pages offer.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::Run;
use super::bags::Source;
use super::dice::Stream;
use super::menu::Label;
use super::rules::edit::remove;
use super::rules::effect::Effect;
use super::rules::event::{EventOption, FIRST_PAGE, Form};
use super::rules::offer::{Offer, Upgrades};
use super::rules::relic::Tier;
use super::screen::{OptionKind, ScreenKind};
use super::shop::{RELIC_SPREAD, vary};
use super::tables::{EventId, RunRelicId};
use super::tasks::Task;
use crate::sts2::rules::card::{Kind, Rarity};
use crate::sts2::tables::PotionId;

/// Every nth dish is the one that has no weight.
const SPECIAL_DISH: u32 = 5;
const POTIONS_ASKED_FOR: usize = 3;

/// What the event in progress remembers from page to page.
#[derive(Clone, Debug, Default)]
pub struct Visit {
    event: Option<EventId>,
    page: &'static str,
    /// How many times running the page has come again.
    pub repeats: i32,
    pages_shown: u32,
    last_dish: &'static str,
    /// The places in the deck of the cards named so far.
    named_cards: Vec<usize>,
    named_relics: Vec<RunRelicId>,
    /// With their prices.
    wares: Vec<(RunRelicId, i32)>,
}

impl Visit {
    pub fn note_sale(&mut self, relic: RunRelicId) {
        self.wares.retain(|&(other, _)| other != relic);
    }
}

impl Run {
    pub(super) fn enter_event(&mut self) {
        let event =
            if self.is_led_by_key() { EventId::WAR_HISTORIAN_REPY } else { self.next_event() };
        self.seen_events.push(event);
        self.log.here_mut().event = Some(event.name());
        self.room.visit.event = Some(event);
        self.dice.start_room(Stream::Event, event as u8);
        self.tasks.push(Task::Do(Effect::Page(FIRST_PAGE)));
    }

    fn next_event(&mut self) -> EventId {
        let events = &self.act.events;
        let fits = |event: &EventId| self.meets_all(event.def().needs);
        let fresh =
            events.iter().position(|event| !self.seen_events.contains(event) && fits(event));
        let place = fresh.or_else(|| events.iter().position(fits)).unwrap_or(0);
        let event = events[place];
        self.act.events.rotate_left(place + 1);
        event
    }

    /// With a count, only that many of the page's options, at random.
    pub(super) fn show_page(&mut self, page: &'static str, count: Option<u8>) {
        let visit = &mut self.room.visit;
        let Some(event) = visit.event else { return };
        visit.repeats = if visit.page == page { visit.repeats + 1 } else { 0 };
        (visit.page, visit.pages_shown) = (page, visit.pages_shown + 1);
        let mut options: Vec<_> = event.def().page(page).collect();
        options.retain(|option| self.meets_all(option.need.as_slice()));
        while count.is_some_and(|count| options.len() > count.into()) {
            options.remove(self.dice.room.random_range(0..options.len()));
        }
        self.keep_one_dish(&mut options);
        self.menu.open(ScreenKind::Event, Some(event.name()));
        options.into_iter().for_each(|option| self.add_option(option));
        self.hide_deadly_options();
    }

    fn keep_one_dish(&mut self, options: &mut Vec<&'static EventOption>) {
        let visit = &mut self.room.visit;
        let is_special = visit.pages_shown.is_multiple_of(SPECIAL_DISH);
        let weight = |option: &&EventOption| match option.form {
            Form::Dish(weight) if is_special => u8::from(weight == 0),
            Form::Dish(weight) if option.key != visit.last_dish => weight,
            _ => 0,
        };
        if let Ok(dish) = options.choose_weighted(&mut self.dice.room, weight) {
            visit.last_dish = dish.key;
            options.retain(|it| !matches!(it.form, Form::Dish(_)) || it.key == visit.last_dish);
        }
    }

    fn add_option(&mut self, option: &'static EventOption) {
        let label = Label::named(OptionKind::Act, option.key);
        let price = self.dice.room.random_range(option.price.0..=option.price.1);
        let act = label.priced(price);
        match option.form {
            Form::LeftOut => {}
            Form::LastResort if !self.menu.entries.is_empty() => {}
            Form::Plain | Form::LastResort | Form::Dish(_) => self.add_event_entry(option, act, []),
            Form::Naming(id) => self.add_event_entry(option, act.with_plain_card(id), []),
            Form::Gift(relic) => self.add_event_entry(option, take(relic), [gain(relic)]),
            Form::ForPotion => {
                if let Some(&potion) = self.hero.potions.choose(&mut self.dice.room) {
                    let loss = Task::Do(Effect::LosePotion(potion));
                    self.add_event_entry(option, act.with_item(potion.name()), [loss]);
                }
            }
            Form::ForRelic => {
                if let Some(old) = self.name_relic() {
                    self.add_event_entry(option, act.with_item(old.name()), [Task::LoseRelic(old)]);
                }
            }
            Form::ForCard => {
                if let Some(place) = self.name_card() {
                    let label = act.with_card(self.hero.deck[place].card);
                    self.add_event_entry(option, label, [Task::Edit(remove(1), place)]);
                }
            }
            Form::Featured => {
                let relic = self.bags.draw(Source::Sellable, Tier::Rare, self.floor());
                self.add_event_entry(option, act.with_item(relic.name()), [gain(relic)]);
            }
            Form::Trade => {
                if let Some(old) = self.name_relic() {
                    let new = self.draw_random_relic();
                    let tasks = [Task::LoseRelic(old), gain(new)];
                    self.add_event_entry(option, take(new).with_item(old.name()), tasks);
                }
            }
            Form::PotionForCards => self.add_potion_trades(option),
            Form::Wares(count, relics) => self.add_wares(option, count, relics),
        }
    }

    /// Unless its price is too high.
    fn add_event_entry<const N: usize>(
        &mut self,
        option: &EventOption,
        label: Label,
        first: [Task; N],
    ) {
        if label.price <= self.hero.gold {
            let tasks = [Task::Pay(label.price)].into_iter().chain(first);
            self.menu.add(label, tasks.chain([Task::DoAll(option.effects)]));
        }
    }

    fn name_relic(&mut self) -> Option<RunRelicId> {
        let named = &mut self.room.visit.named_relics;
        let others = self.hero.tradable_relics().into_iter().filter(|id| !named.contains(id));
        others.choose(&mut self.dice.room).inspect(|&relic| named.push(relic))
    }

    /// The first is no Basic and a later one is new, where the deck allows.
    fn name_card(&mut self) -> Option<usize> {
        let (deck, named) = (&self.hero.deck, &mut self.room.visit.named_cards);
        let mut places = self.hero.qualifying(&remove(1));
        let is_preferred = |place: &usize| match named.last() {
            None => deck[*place].card.def().rarity != Rarity::Basic,
            Some(&last) => deck[*place].card.id != deck[last].card.id && !named.contains(place),
        };
        if places.iter().any(is_preferred) {
            places.retain(is_preferred);
        }
        places.choose(&mut self.dice.room).copied().inspect(|&place| named.push(place))
    }

    fn add_potion_trades(&mut self, option: &EventOption) {
        for place in 0..self.hero.potions.len().min(POTIONS_ASKED_FOR) {
            let potion = self.hero.potions[place];
            let rarity = match potion.def().rarity {
                Rarity::None if potion == PotionId::POTION_SHAPED_ROCK => Rarity::Common,
                Rarity::None => Rarity::Rare,
                rarity => rarity,
            };
            // The Silent has no Common Powers.
            let kinds = if rarity == Rarity::Common { 2 } else { 3 };
            let kind =
                [Kind::Attack, Kind::Skill, Kind::Power][self.dice.room.random_range(0..kinds)];
            let offer = Offer::of(3).rarity(rarity).kind(kind).upgrades(Upgrades::Always);
            let tasks = [Effect::LosePotion(potion), Effect::Cards(offer)].map(Task::Do);
            self.add_event_entry(
                option,
                Label::named(OptionKind::DiscardPotion, potion.name()),
                tasks,
            );
        }
    }

    fn add_wares(&mut self, option: &EventOption, count: u8, relics: &[RunRelicId]) {
        if self.room.visit.pages_shown == 1 {
            let rng = &mut self.dice.room;
            let shown = relics.sample(rng, count.into());
            let priced = shown.map(|&relic| (relic, vary(option.price.0, RELIC_SPREAD, rng)));
            self.room.visit.wares = priced.collect();
        }
        for (relic, price) in self.room.visit.wares.clone() {
            self.add_event_entry(
                option,
                take(relic).priced(price),
                [Task::Sold(relic), gain(relic)],
            );
        }
    }

    pub(super) fn take_unsold_wares(&mut self) {
        let wares = std::mem::take(&mut self.room.visit.wares);
        self.schedule(wares.into_iter().map(|(relic, _)| gain(relic)));
    }
}

fn take(relic: RunRelicId) -> Label {
    Label::named(OptionKind::TakeRelic, relic.name())
}

fn gain(relic: RunRelicId) -> Task {
    Task::Do(Effect::Relic(relic))
}
